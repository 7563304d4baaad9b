//! The type of a term that is already elaborated. Nothing is checked again.

use plumbago_kernel::{
    BuiltinType, Constructor, Entry, Inductive, Instance, Kind, Level, LevelContext, Match, Name,
    Position, Projection, Rule, Sort, Term,
};

use crate::engine::Engine;
use crate::terms::{
    Memo, Occurrence, Terms, at_instance, instantiate, instantiate_reducing, spine,
};
use crate::universes::successor;
use crate::{Context, Fault, Result, State, Unfold};

/// What is left of the type of a function after some arguments, which wait to be put into it.
#[derive(Clone)]
pub(crate) struct Remainder {
    ty: Term,
    values: Terms,
    /// Whether β-redexes are reduced as they go in. They are in an inferred type, not in a goal.
    reducing: bool,
}

impl From<Term> for Remainder {
    fn from(ty: Term) -> Remainder {
        Remainder { ty, values: Terms::new(), reducing: true }
    }
}

impl Remainder {
    pub fn as_written(ty: Term) -> Remainder {
        Remainder { reducing: false, ..ty.into() }
    }

    fn placed(&self, term: &Term) -> Term {
        if self.reducing {
            instantiate_reducing(term, &self.values)
        } else {
            instantiate(term, &self.values)
        }
    }

    pub fn term(&self) -> Term {
        self.placed(&self.ty)
    }

    /// Whether it is written as a product.
    pub fn is_product(&self) -> bool {
        matches!(self.ty.kind(), Kind::Product(..))
    }

    /// Its first binder, if it reduces to a product. Otherwise it is left as it is.
    pub fn binder(
        &mut self,
        state: &State,
        context: &Context,
        unfold: Unfold,
    ) -> Result<Option<(Name, Term)>> {
        if !self.is_product() {
            (self.ty, self.values) = (self.term(), Terms::new());
            let reduced = state.whnf(context, &self.ty, unfold)?;
            if matches!(reduced.kind(), Kind::Product(..)) {
                self.ty = reduced;
            }
        }
        let Kind::Product(name, domain, _) = self.ty.kind() else { return Ok(None) };
        Ok(Some((name.clone(), self.placed(domain))))
    }

    /// Gives the first binder its value.
    pub fn give(&mut self, value: Term) {
        if let Kind::Product(_, _, codomain) = self.ty.kind() {
            self.ty = codomain.clone();
            self.values.push(value);
        }
    }
}

/// The types of the block of `inductive`, which the terms of its constructors refer to.
fn block_types(inductive: &Inductive, instance: &Instance) -> Terms {
    let types = (0..).map_while(|rank| inductive.block().inductive(rank));
    types.map(|own| Term::new(Kind::Inductive(own, instance.clone()))).collect()
}

/// An inductive type at some parameters.
#[derive(Clone)]
pub struct Family {
    /// The type.
    pub inductive: Inductive,
    /// Its universes.
    pub instance: Instance,
    /// Its parameters.
    pub parameters: Vec<Term>,
}

impl Family {
    /// `ty` as a family and its indices, if it is written as one.
    pub fn of(ty: &Term) -> Option<(Family, &[Term])> {
        let (head, arguments) = spine(ty);
        let Kind::Inductive(inductive, instance) = head.kind() else { return None };
        let count = inductive.block().parameters().iter().filter(|own| own.value.is_none()).count();
        let (parameters, indices) = arguments.split_at_checked(count)?;
        Some((
            Family {
                inductive: inductive.clone(),
                instance: instance.clone(),
                parameters: parameters.into(),
            },
            indices,
        ))
    }

    /// The family that `case` is for.
    pub fn matched_by(case: &Match) -> Family {
        Family {
            inductive: case.inductive.clone(),
            instance: case.instance.clone(),
            parameters: case.parameters.to_vec(),
        }
    }

    /// The type at `indices`.
    pub fn at(&self, indices: &[Term]) -> Term {
        let head = Term::new(Kind::Inductive(self.inductive.clone(), self.instance.clone()));
        head.apply(self.parameters.iter().chain(indices).cloned())
    }

    /// Its constructors, in order.
    pub fn constructors(&self) -> impl Iterator<Item = Constructor> + use<> {
        let inductive = self.inductive.clone();
        (0..).map_while(move |rank| inductive.constructor(rank))
    }

    /// What the indices and fields lie under.
    fn values(&self) -> Terms {
        let (mut values, mut given) =
            (block_types(&self.inductive, &self.instance), self.parameters.iter());
        for entry in self.inductive.block().parameters() {
            let defined = entry
                .value
                .as_ref()
                .map(|value| instantiate(&at_instance(value, &self.instance), &values));
            values.extend(defined.or_else(|| given.next().cloned()));
        }
        values
    }

    fn open(&self, context: &Context, entries: &[Entry], names: &[Name]) -> (Context, Terms) {
        let (mut inner, mut values) = (context.clone(), self.values());
        for (at, entry) in entries.iter().enumerate() {
            let placed = |term| instantiate_reducing(&at_instance(term, &self.instance), &values);
            let name = names.get(at).unwrap_or(&entry.name).clone();
            inner = inner.with(Entry {
                name,
                ty: placed(&entry.ty),
                value: entry.value.as_ref().map(placed),
            });
            values.push(inner.variable(Position(inner.len() - 1)));
        }
        (inner, values)
    }

    /// `context` with the indices and then a value of the type, under `names` if there are any.
    pub fn open_motive(&self, context: &Context, names: &[Name]) -> Context {
        let (inner, _) = self.open(context, self.inductive.indices(), names);
        let name = names.get(self.inductive.indices().len()).cloned().unwrap_or_default();
        inner.assume(name, self.at(&inner.variables_from(context.len()))).0
    }

    /// `context` with the fields of `constructor`; and the indices of its result, then that result.
    pub fn open_fields(
        &self,
        context: &Context,
        constructor: &Constructor,
        names: &[Name],
    ) -> (Context, Vec<Term>) {
        let (inner, values) = self.open(context, constructor.fields(), names);
        let head = Term::new(Kind::Constructor(constructor.clone(), self.instance.clone()));
        let value =
            head.apply(self.parameters.iter().cloned().chain(inner.variables_from(context.len())));
        let indices = constructor
            .indices()
            .iter()
            .map(|index| instantiate_reducing(&at_instance(index, &self.instance), &values));
        let result = indices.chain([value]).collect();
        (inner, result)
    }

    /// The motive of `case`, as a function of the indices and the scrutinee.
    pub fn motive(&self, context: &Context, case: &Match) -> Term {
        let inner = self.open_motive(context, &case.motive.names);
        inner.lambdas(context.len(), &opened(&case.motive.body, context, &inner))
    }

    /// The branch of `case` for `constructor`, as a function of the fields.
    pub fn branch(
        &self,
        context: &Context,
        case: &Match,
        constructor: &Constructor,
    ) -> Option<Term> {
        let scope = case.branches.get(constructor.rank())?;
        let (inner, _) = self.open_fields(context, constructor, &scope.names);
        Some(inner.lambdas(context.len(), &opened(&scope.body, context, &inner)))
    }
}

/// `body` with the entries that `inner` adds to `outer` for its variables.
pub(crate) fn opened(body: &Term, outer: &Context, inner: &Context) -> Term {
    instantiate(
        body,
        &(outer.len()..inner.len()).map(|at| inner.variable(Position(at))).collect::<Terms>(),
    )
}

/// The context of each direct subterm of `term`, in the order of [`Kind::for_each_child`], and
/// the subterm in it. A hole has none.
pub fn children(context: &Context, term: &Term) -> Vec<(Context, Term)> {
    let mut scopes = match term.kind() {
        Kind::Hole(..) => return Vec::new(),
        Kind::Lambda(name, domain, _) | Kind::Product(name, domain, _) => {
            vec![context.assume(name.clone(), domain.clone()).0]
        }
        Kind::Let(name, ty, value, _) => vec![context.with(Entry {
            name: name.clone(),
            ty: ty.clone(),
            value: Some(value.clone()),
        })],
        Kind::Match(case) => {
            let family = Family::matched_by(case);
            let branches = family
                .constructors()
                .zip(&case.branches)
                .filter(|(_, scope)| !scope.names.is_empty());
            let branches =
                branches.map(|(own, scope)| family.open_fields(context, &own, &scope.names).0);
            std::iter::once(family.open_motive(context, &case.motive.names))
                .chain(branches)
                .collect()
        }
        Kind::Fix(fix) => {
            let inner = fix.functions.iter().fold(context.clone(), |so_far, own| {
                so_far.assume(own.name.clone(), own.ty.clone()).0
            });
            vec![inner; fix.functions.len()]
        }
        _ => Vec::new(),
    }
    .into_iter();
    let mut found = Vec::new();
    term.kind().for_each_child(|child, binders| {
        let inner = if binders == 0 { None } else { scopes.next() };
        found.push(inner.map_or_else(
            || (context.clone(), child.clone()),
            |inner| (inner.clone(), opened(child, context, &inner)),
        ));
    });
    found
}

impl Engine {
    pub fn type_of(&mut self, context: &Context, term: &Term) -> Result<Term> {
        self.typed(context, term, &mut Memo::default())
    }

    /// The type of `head`, ready to take arguments.
    pub fn function_type(&mut self, context: &Context, head: &Term) -> Result<Remainder> {
        let Kind::Constructor(constructor, instance) = head.kind() else {
            return Ok(self.type_of(context, head)?.into());
        };
        Ok(Remainder {
            ty: at_instance(constructor.ty(), instance),
            values: block_types(&constructor.inductive(), instance),
            reducing: true,
        })
    }

    /// A node that is met again has the same free variables, so it has the same type.
    fn typed(&mut self, context: &Context, term: &Term, memo: &mut Memo<Term>) -> Result<Term> {
        Ok(match term.kind() {
            Kind::Free(at) => {
                context.get(*at).ok_or(Fault::Kernel(Rule::UnboundVariable))?.ty.clone()
            }
            Kind::Sort(sort) => Term::sort(successor(sort)),
            Kind::Constant(constant, instance) => at_instance(constant.ty(), instance),
            Kind::Inductive(inductive, instance) => at_instance(inductive.ty(), instance),
            Kind::Constructor(..) => self.function_type(context, term)?.term(),
            Kind::Cast(_, ty, _) => ty.clone(),
            Kind::Int(_) => self.builtin(BuiltinType::Int, &[]),
            Kind::Float(_) => self.builtin(BuiltinType::Float, &[]),
            Kind::Array(array) => {
                self.builtin(BuiltinType::Array, &[array.level]).apply([array.element_type.clone()])
            }
            Kind::Fix(fix) => {
                fix.functions.get(fix.selected).ok_or(Fault::Kernel(Rule::FixShape))?.ty.clone()
            }
            _ => match memo.get(term, 0) {
                Some(ty) => ty,
                None => {
                    let ty = self.nested(|engine| engine.compound_type(context, term, memo))?;
                    memo.insert(term, 0, &ty);
                    ty
                }
            },
        })
    }

    pub fn builtin(&self, ty: BuiltinType, levels: &[Level]) -> Term {
        let constant = self.state.signature.environment().builtin(ty).clone();
        Term::new(Kind::Constant(constant, levels.iter().copied().collect()))
    }

    fn compound_type(
        &mut self,
        context: &Context,
        term: &Term,
        memo: &mut Memo<Term>,
    ) -> Result<Term> {
        let exposed = self.state.expose(term);
        if exposed.address() != term.address() {
            return self.typed(context, &exposed, memo);
        }
        match term.kind() {
            Kind::App(head, arguments) => {
                let mut ty = self.function_type(context, head)?;
                for argument in arguments {
                    if !ty.is_product() && ty.binder(&self.state, context, Unfold::All)?.is_none() {
                        return Err(self
                            .error(Fault::Kernel(Rule::NotAFunction), context)
                            .with("term", term));
                    }
                    ty.give(argument.clone());
                }
                Ok(ty.term())
            }
            Kind::Lambda(..) => {
                let (mut inner, mut body) = (context.clone(), term);
                while let Kind::Lambda(name, domain, rest) = body.kind() {
                    (inner, body) =
                        (inner.assume(name.clone(), opened(domain, context, &inner)).0, rest);
                }
                let ty = self.typed(&inner, &opened(body, context, &inner), memo)?;
                Ok(inner.products(context.len(), &ty))
            }
            Kind::Product(name, domain, codomain) => {
                let (inner, variable) = context.assume(name.clone(), domain.clone());
                let to = self.typed(&inner, &instantiate(codomain, &[variable]), memo)?;
                let to = self.as_sort(&inner, &to)?.ok_or(Fault::Kernel(Rule::NotAType))?;
                if !matches!(to.kind(), Kind::Sort(Sort::Type(_) | Sort::CProp(_))) {
                    return Ok(to);
                }
                let from = self.typed(context, domain, memo)?;
                Ok(self.product_sort(&self.state.whnf(context, &from, Unfold::All)?, &to))
            }
            Kind::Let(_, _, value, body) => {
                self.typed(context, &instantiate(body, std::slice::from_ref(value)), memo)
            }
            Kind::Match(case) => {
                let indices = if case.inductive.indices().is_empty() {
                    Vec::new()
                } else {
                    let ty = self.typed(context, &case.scrutinee, memo)?;
                    let ty = self.state.whnf(context, &ty, Unfold::All)?;
                    Family::of(&ty).ok_or(Fault::Kernel(Rule::Scrutinee))?.1.to_vec()
                };
                let motive = Family::matched_by(case).motive(context, case);
                Ok(crate::terms::beta(&motive, &[indices, vec![case.scrutinee.clone()]].concat()))
            }
            Kind::Project(projection, record) => {
                let ty = self.typed(context, record, memo)?;
                self.field_type(context, projection, record, &ty)
            }
            _ => {
                let hole = Occurrence::of(term).ok_or(Fault::Kernel(Rule::UnboundVariable))?;
                Ok(hole.apply_to(&self.state.hole_type(hole.id).ok_or(Fault::Kernel(Rule::Hole))?))
            }
        }
    }

    /// The sort of a product from those of its domain and codomain; the latter if one is a hole.
    pub fn product_sort(&self, from: &Term, to: &Term) -> Term {
        let impredicative_set = self.state.signature.environment().theory().impredicative_set;
        match (from.kind(), to.kind()) {
            (Kind::Sort(from), Kind::Sort(sort @ (Sort::Type(_) | Sort::CProp(_))))
                if from != sort && !(impredicative_set && *sort == Sort::set()) =>
            {
                Term::sort(Sort::greatest(from.parts().chain(sort.parts())).like(sort))
            }
            _ => to.clone(),
        }
    }

    /// The type of a field of `record`, which has the type `ty`.
    pub fn field_type(
        &mut self,
        context: &Context,
        projection: &Projection,
        record: &Term,
        ty: &Term,
    ) -> Result<Term> {
        let ty = self.state.whnf(context, ty, Unfold::All)?;
        let own = Family::of(&ty).map(|(family, _)| family);
        let own = own.filter(|family| {
            family.inductive.projection(projection.rank()).as_ref() == Some(projection)
        });
        let Some((family, constructor)) =
            own.and_then(|family| Some((family.clone(), family.constructors().next()?)))
        else {
            return Err(self
                .error(Fault::Kernel(Rule::Projection), context)
                .with("term", record)
                .with("its type", &ty));
        };
        let (inner, _) = family.open_fields(context, &constructor, &[]);
        let mut ty = Remainder::from(inner.products(context.len(), &ty));
        for earlier in (0..projection.rank()).map_while(|rank| family.inductive.projection(rank)) {
            ty.binder(&self.state, context, Unfold::Nothing)?;
            ty.give(Term::new(Kind::Project(earlier, record.clone())));
        }
        Ok(ty
            .binder(&self.state, context, Unfold::Nothing)?
            .ok_or(Fault::Kernel(Rule::Projection))?
            .1)
    }

    /// Gives a new hole to each binder of `ty`, but for the last `spared`. Returns them, and what is left.
    pub fn saturate(
        &mut self,
        context: &Context,
        ty: &Term,
        unfold: Unfold,
        spared: usize,
    ) -> Result<(Vec<Term>, Term)> {
        let mut ty = Remainder::from(ty.clone());
        let wanted =
            if spared == 0 { usize::MAX } else { leading_products(&ty.ty).saturating_sub(spared) };
        let mut holes = Vec::new();
        while holes.len() < wanted
            && let Some((_, domain)) = ty.binder(&self.state, context, unfold)?
        {
            holes.push(self.state.make(
                context,
                Some(domain),
                crate::state::Demand::Term,
                self.span,
            ));
            ty.give(holes[holes.len() - 1].clone());
        }
        Ok((holes, self.state.whnf(context, &ty.term(), unfold)?))
    }
}

/// How many products `ty` is written with.
pub fn leading_products(ty: &Term) -> usize {
    let (mut ty, mut count) = (ty, 0);
    while let Kind::Product(_, _, codomain) = ty.kind() {
        (ty, count) = (codomain, count + 1);
    }
    count
}

impl State {
    /// The type of an elaborated term.
    pub fn type_of(&mut self, context: &Context, term: &Term) -> Result<Term> {
        self.transact(|engine| engine.type_of(context, term))
    }

    /// Fresh levels for the universe variables of a polymorphic declaration.
    pub fn fresh_instance(&mut self, levels: &LevelContext) -> Result<Instance> {
        self.signature.fresh_instance(levels, None)
    }

    /// The sort of the type `ty`, as one that can be written; `None` if that is not known yet.
    pub fn sort_of(&mut self, context: &Context, ty: &Term) -> Result<Option<Sort>> {
        let kind = self.type_of(context, ty)?;
        let kind = self.whnf(context, &kind, Unfold::All)?;
        let Kind::Sort(sort) = kind.kind() else { return Ok(None) };
        self.signature.round_up(sort, None).map(Some)
    }

    /// Gives a new hole to each binder that `ty` has when reduced. Returns them, and the weak head
    /// normal form of what is left.
    pub fn saturate(
        &mut self,
        context: &Context,
        ty: &Term,
        unfold: Unfold,
    ) -> Result<(Vec<Term>, Term)> {
        self.transact(|engine| engine.saturate(context, ty, unfold, 0))
    }
}
