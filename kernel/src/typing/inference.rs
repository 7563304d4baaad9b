//! The judgements `t : T`, `T : s` and `t : T ≤ U`, with the rules of all but the eliminations.

use crate::machine::goal::Relation;
use crate::machine::heap::{Cell, Env, InstanceId, Node};
use crate::machine::session::Session;
use crate::machine::telescope::Product;
use crate::primitive::array::MAX_LENGTH;
use crate::primitive::compute::MAX_INT;
use crate::primitive::string;
use crate::syntax::global::Header;
use crate::{
    Array, BuiltinType, CastKind, Constraint, Entry, Error, Kind, Level, Result, Rule, Sort, Term,
    limits,
};

impl<'a> Session<'a> {
    /// The least type of `cell`.
    #[inline]
    pub fn infer(&mut self, cell: Cell) -> Result<Cell> {
        self.infer_lazily(cell).map(|ty| self.shared(ty))
    }

    /// The same, perhaps as a thunk. Most types are only ever found alike to another.
    #[inline]
    pub fn infer_lazily(&mut self, cell: Cell) -> Result<Cell> {
        match (self.heap[cell], self.types.get(cell.0 as usize)) {
            (Node::Variable { ty, .. } | Node::Local { ty, .. }, _) | (_, Some(&ty))
                if ty != Cell::NONE =>
            {
                Ok(ty)
            }
            _ => self.infer_and_record(cell),
        }
    }

    fn infer_and_record(&mut self, cell: Cell) -> Result<Cell> {
        let ty = self.nested(|session| session.infer_form(cell))?;
        if self.is_plain() {
            return Ok(ty);
        } else if self.types.len() <= cell.0 as usize {
            self.types.resize(self.heap.len(), Cell::NONE);
        }
        self.types[cell.0 as usize] = ty;
        Ok(ty)
    }

    /// The sort of the type `ty`.
    pub fn sort_of(&mut self, ty: Cell) -> Result<Sort> {
        let kind = self.infer_lazily(ty)?;
        match self.expose_sort(kind)? {
            Some(sort) => Ok(sort),
            None => Err(self.refuse(Rule::NotAType, &[("term", ty), ("its type", kind)])),
        }
    }

    /// The sort that `ty` reduces to, if any.
    #[inline]
    pub fn expose_sort(&mut self, mut ty: Cell) -> Result<Option<Sort>> {
        if self.as_sort(ty).is_none() {
            ty = self.shared(ty);
            ty = self.whnf(ty)?;
        }
        Ok(self.as_sort(ty).cloned())
    }

    /// Checks `cell : expected`, on pain of `rule`.
    #[inline]
    pub fn check(&mut self, cell: Cell, expected: Cell, rule: Rule) -> Result<()> {
        let ty = self.infer_lazily(cell)?;
        self.check_inferred(cell, ty, expected, rule)
    }

    #[inline]
    pub fn check_inferred(
        &mut self,
        cell: Cell,
        ty: Cell,
        expected: Cell,
        rule: Rule,
    ) -> Result<()> {
        if ty == expected || self.subtype(ty, expected)? {
            return Ok(());
        }
        Err(self.mismatch(rule, cell, ty, expected))
    }

    /// The error that `cell` has the type `ty`, and not `expected`.
    pub fn mismatch(&mut self, rule: Rule, cell: Cell, ty: Cell, expected: Cell) -> Error {
        self.refuse(rule, &[("term", cell), ("its type", ty), ("expected", expected)])
    }

    /// `ty ≤ expected`, for an inferred `ty`. The variable of an arrow was made for one function
    /// and is free nowhere outside it, so it serves to open the other side too.
    fn subtype(&mut self, mut ty: Cell, mut expected: Cell) -> Result<bool> {
        while let Node::Arrow { variable, codomain } = self.heap[ty] {
            let Some(product) = self.expose_product(expected)? else { return Ok(false) };
            let domain = self.suspend(product.domain, product.env);
            if !self.related(self.declared_type(variable), domain, Relation::Equal)? {
                return Ok(false);
            }
            let env = self.heap.bind(product.env, variable);
            (ty, expected) = (codomain, self.suspend(product.codomain, env));
        }
        self.related(ty, expected, Relation::Subtype)
    }

    /// Conversion, after the quick ways to it.
    #[inline]
    pub fn related(&mut self, ty: Cell, expected: Cell, relation: Relation) -> Result<bool> {
        if let (Some(small), Some(large)) = (self.as_sort(ty), self.as_sort(expected)) {
            return Ok(self.order.includes(small, large)
                && (relation == Relation::Subtype || self.order.includes(large, small)));
        }
        if self.syntactically_equal(ty, expected) {
            return Ok(true);
        }
        let (ty, expected) = (self.shared(ty), self.shared(expected));
        self.convert(ty, expected, relation)
    }

    /// `ty` as a sort, if it is plainly one.
    #[inline]
    pub fn as_sort(&self, ty: Cell) -> Option<&Sort> {
        match self.heap[ty] {
            Node::Sort(sort) => Some(self.tables.sort(sort)),
            Node::Thunk(term, _) if !term.summary().level_variables() => match term.kind() {
                Kind::Sort(sort) => Some(sort),
                _ => None,
            },
            _ => None,
        }
    }

    /// The product that `ty` reduces to, if any.
    #[inline]
    pub fn expose_product(&mut self, ty: Cell) -> Result<Option<Product<'a>>> {
        if let Some(product) = self.as_product(ty) {
            return Ok(Some(product));
        }
        let ty = self.shared(ty);
        self.whnf(ty).map(|reduced| self.as_product(reduced))
    }

    fn infer_form(&mut self, cell: Cell) -> Result<Cell> {
        match self.heap.form(cell) {
            Node::Apply { head, args, .. } => self.infer_application(head, args),
            Node::Match { scrutinee, clauses, .. } => self.infer_match(scrutinee, clauses),
            Node::Project { block, number, record, .. } => {
                self.infer_projection(block, number, record)
            }
            Node::Thunk(term, env) | Node::Closure(term, env) => self.infer_closure(term, env),
            Node::Fix { term, env, index } => self.infer_fix(cell, term, env, index),
            // SProp, Prop : Type(Set + 1)        Type(u), CProp(u), Type(q; u) : Type(u + 1)
            Node::Sort(sort) => {
                let sort = self.tables.sort(sort);
                sort.levels().try_for_each(|level| self.order.require(level))?;
                if sort.parts().any(|(_, raise)| raise == u32::MAX) {
                    return Err(Rule::TooLarge.because("a universe is raised too far"));
                }
                self.order.require_quality(sort.quality())?;
                match (sort, self.checker.environment.theory().cprop) {
                    (Sort::CProp(_), false) => {
                        return Err(Rule::UndeclaredLevel.because("this theory has no CProp"));
                    }
                    (Sort::Polymorphic(..), true) => {
                        return Err(Rule::UndeclaredQuality.because("a theory with CProp has none"));
                    }
                    _ => {}
                }
                let small = matches!(sort, Sort::SProp | Sort::Prop).then_some((Level::SET, 0));
                let above = sort.parts().chain(small).map(|(level, raise)| (level, raise + 1));
                Ok(self.sort(Sort::greatest(above)))
            }
            // c : T is declared with constraints C        C[u] holds
            // ──────────────────────────────────────────────────────
            //                    c@{u} : T[u]
            Node::Constant(constant, instance) => {
                self.check_instance(&constant.0.header, instance)?;
                let env = self.levels(instance);
                Ok(self.suspend(constant.ty(), env))
            }
            Node::Inductive(block, number, instance) => {
                self.check_instance(&block.0.header, instance)?;
                let env = self.levels(instance);
                Ok(self.suspend(&block.family(number).ty, env))
            }
            Node::Constructor(block, number, instance) => {
                self.check_instance(&block.0.header, instance)?;
                let env = self.block_env(block, instance);
                Ok(self.suspend(&block.constructor(number).ty, env))
            }
            Node::Int(value) if value > MAX_INT => Err(Rule::Literal.because("it has 64 bits")),
            Node::Int(_) => Ok(self.builtin(BuiltinType::Int, InstanceId::default())),
            Node::Float(_) => Ok(self.builtin(BuiltinType::Float, InstanceId::default())),
            Node::String(text) if self.heap[text].len() > string::MAX_LENGTH => {
                Err(Rule::Literal.because("the string is too long"))
            }
            Node::String(_) => Ok(self.builtin(BuiltinType::String, InstanceId::default())),
            Node::Array { details, .. } => {
                let (_, element_type, instance) = self.array_details(details);
                let array = self.builtin(BuiltinType::Array, instance);
                Ok(self.apply(array, &[element_type]))
            }
            Node::Variable { ty, .. } | Node::Local { ty, .. } if ty != Cell::NONE => Ok(ty),
            _ => Err(Rule::UnboundVariable.into()),
        }
    }

    fn builtin(&mut self, ty: BuiltinType, instance: InstanceId) -> Cell {
        self.constant(self.checker.environment.builtin(ty), instance)
    }

    /// Checks that `instance` gives the variables of a declaration values that keep its constraints.
    pub fn check_instance(&self, header: &Header, instance: InstanceId) -> Result<()> {
        let levels = self.tables.instance(instance);
        let qualities = levels.qualities();
        if levels.len() != header.levels.variables as usize
            || qualities.len() != header.qualities.variables as usize
        {
            return Err(Rule::InstanceLength.into());
        }
        qualities.iter().try_for_each(|quality| self.order.require_quality(*quality))?;
        let mut edges = header.qualities.constraints.iter();
        if !edges.all(|edge| self.order.eliminates(edge.0.at(qualities), edge.1.at(qualities))) {
            return Err(Rule::UnsatisfiedElimination.because(format!("it is of {}", header.name)));
        }
        levels.iter().try_for_each(|level| self.order.require(*level))?;
        let constraints = header.levels.constraints.iter();
        let mut required = constraints.map(|c| Constraint(c.0.at(levels), c.1, c.2.at(levels)));
        match required.find(|constraint| !self.order.holds(*constraint)) {
            Some(unmet) => {
                Err(Error::from(Rule::UnsatisfiedConstraint).with_constraints(vec![unmet]))
            }
            None => Ok(()),
        }
    }

    pub fn infer_closure(&mut self, term: &'a Term, env: Env) -> Result<Cell> {
        match term.kind() {
            //   A : s    x : A ⊢ t : B
            // ─────────────────────────
            // λ x : A, t  :  ∀ x : A, B
            Kind::Lambda(name, domain, body) => {
                let [variable, body] = self.open(name, domain, body, env);
                self.sort_of(self.declared_type(variable))?;
                let codomain = self.infer_lazily(body)?;
                Ok(self.heap.alloc(Node::Arrow { variable, codomain }))
            }
            // A : s    x : A ⊢ B : s'
            // ─────────────────────── where s'' is s' if that is impredicative, and else
            //    ∀ x : A, B  :  s''         max(s, s'), in the family of s'
            Kind::Product(name, domain, codomain) => {
                let [variable, codomain] = self.open(name, domain, codomain, env);
                let from = self.sort_of(self.declared_type(variable))?;
                let to = self.sort_of(codomain)?;
                let sort = match self.is_impredicative(&to) {
                    true => to,
                    false => Sort::greatest(from.parts().chain(to.parts())).like(&to),
                };
                Ok(self.sort(sort))
            }
            // A : s    t : A    x := t : A ⊢ u : B
            // ────────────────────────────────────
            //     let x : A := t in u  :  B
            Kind::Let(_, ty, value, body) => {
                let local = self.check_local(ty, value, env)?;
                let body = self.instantiate(body, env, local);
                self.infer_lazily(body)
            }
            // A : s    t : A
            // ──────────────
            //  (t : A) : A
            Kind::Cast(inner, ty, kind) => {
                let (inner, ty) = (self.share(inner, env), self.share(ty, env));
                let inferred = self.infer(inner)?;
                self.sort_of(ty)?;
                let outer = std::mem::replace(&mut self.eager, *kind == CastKind::Compute);
                let checked = self.check_inferred(inner, inferred, ty, Rule::Cast);
                self.eager = outer;
                checked.map(|()| ty)
            }
            Kind::Array(array) => self.infer_array(array, env),
            Kind::Hole(..) => self.infer_metavariable(term, env),
            _ => {
                let shared = self.share(term, env);
                self.infer(shared)
            }
        }
    }

    pub fn is_impredicative(&self, sort: &Sort) -> bool {
        matches!(sort, Sort::SProp | Sort::Prop)
            || sort.is_set() && self.checker.environment.theory().impredicative_set
    }

    fn check_local(&mut self, ty: &'a Term, value: &'a Term, env: Env) -> Result<Cell> {
        let (ty, value) = (self.share(ty, env), self.share(value, env));
        self.sort_of(ty)?;
        self.check(value, ty, Rule::LocalDefinition)?;
        Ok(self.heap.alloc(Node::Local { value, ty }))
    }

    /// Checks one entry of a context. Gives its cell, and its sort if it is a variable.
    pub fn check_entry(&mut self, entry: &'a Entry, env: Env) -> Result<(Cell, Option<Sort>)> {
        if let Some(value) = &entry.value {
            return Ok((self.check_local(&entry.ty, value, env)?, None));
        }
        let ty = self.share(&entry.ty, env);
        let sort = self.sort_of(ty)?;
        Ok((self.fresh(&entry.name, ty), Some(sort)))
    }

    /// Checks `entries`, and makes them the values of positions.
    pub fn check_context(&mut self, entries: &'a [Entry]) -> Result<()> {
        for entry in entries {
            let (cell, _) = self.check_entry(entry, Env::EMPTY)?;
            self.context.push(cell);
        }
        Ok(())
    }

    /// `forall variables, conclusion`. Local definitions among them need no binder.
    pub fn arrows(&mut self, variables: &[Cell], conclusion: Cell) -> Cell {
        variables.iter().rfold(conclusion, |codomain, &variable| match self.heap[variable] {
            Node::Variable { .. } => self.heap.alloc(Node::Arrow { variable, codomain }),
            _ => codomain,
        })
    }

    // A : Type(u)    each element, and the default, : A
    // ─────────────────────────────────────────────────
    //      [| elements | default : A |] : array@{u} A
    fn infer_array(&mut self, array: &'a Array, env: Env) -> Result<Cell> {
        if array.elements.len() > MAX_LENGTH as usize {
            return Err(Rule::Literal.because("the array is too long"));
        }
        let instance = self.array_instance(array, env);
        let head = self.builtin(BuiltinType::Array, instance);
        let element_type = self.share(&array.element_type, env);
        let ty = self.apply(head, &[element_type]);
        self.infer(ty)?;
        for element in array.elements.iter().chain([&array.default]) {
            let element = self.share(element, env);
            self.check(element, element_type, Rule::Literal)?;
        }
        Ok(ty)
    }

    // Aᵢ : sᵢ    f₁ : A₁, …, fₙ : Aₙ ⊢ tᵢ : Aᵢ    the calls are guarded
    // ─────────────────────────────────────────────────────────────────
    //        fix f₁ : A₁ := t₁ with … with fₙ : Aₙ := tₙ for fᵢ  :  Aᵢ
    fn infer_fix(&mut self, cell: Cell, term: &'a Term, env: Env, index: u16) -> Result<Cell> {
        let Kind::Fix(fix) = term.kind() else { return Err(Rule::FixShape.into()) };
        let (count, functions) = (fix.functions.len(), fix.functions.iter());
        let recursive = functions.filter(|function| function.decreasing.is_some()).count();
        if count > limits::BLOCK_MEMBERS {
            return Err(Rule::TooLarge.because("a fixpoint has too many functions"));
        } else if fix.selected >= count || recursive != 0 && recursive != count {
            return Err(self.refuse(Rule::FixShape, &[("term", cell)]));
        }
        let (variables, inner) = self.open_functions(fix, env);
        for variable in &variables {
            self.sort_of(self.declared_type(*variable))?;
        }
        let bodies: Vec<Cell> = fix.functions.iter().map(|f| self.share(&f.body, inner)).collect();
        for (body, variable) in bodies.iter().zip(&variables) {
            self.check(*body, self.declared_type(*variable), Rule::FixBody)?;
        }
        match recursive {
            0 => self.check_corecursion(&variables, &bodies)?,
            _ => self.check_recursion(fix, &variables, &bodies)?,
        }
        Ok(self.declared_type(variables[usize::from(index)]))
    }
}
