//! Refining a block of inductive or coinductive types into what the kernel takes.

use plumbago_kernel::{
    BlockSpec, ConstructorSpec, FamilySpec, Kind, Name, Position, Recursion, Rule, Sort, Term,
};

use super::Expected;
use crate::engine::{Cause, Engine};
use crate::family::children;
use crate::terms::{abstract_from, position, relocate, spine};
use crate::typing::ResidualType;
use crate::{Context, Expr, Fault, Relation, Result, State, Unfold};

/// One type of a block, as it is written.
#[derive(Clone)]
pub struct FamilyExpr {
    /// Its name, which is in scope in the constructors of the block.
    pub name: Name,
    /// Its type, under the parameters.
    pub arity: Expr,
    /// The names and types of its constructors, under the parameters.
    pub constructors: Vec<(Name, Expr)>,
}

/// A block that has been elaborated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ElaboratedBlock {
    /// What the kernel is to be given.
    pub spec: BlockSpec,
    /// For each type, its own type and those of its constructors, as they were written. They begin
    /// with the parameters, and refer to the types of the block with [`Term::free`].
    pub written: Vec<(Term, Vec<Term>)>,
}

impl State {
    /// Elaborates a block of mutually defined types. No metavariable may be left in it.
    pub fn elaborate_block(
        &mut self,
        parameters: &[(Name, Expr)],
        families: &[FamilyExpr],
        recursion: Recursion,
    ) -> Result<ElaboratedBlock> {
        let named =
            parameters.iter().chain(families.iter().flat_map(|family| &family.constructors));
        let exprs = named.map(|(_, expr)| expr).chain(families.iter().map(|family| &family.arity));
        let written = self.search(exprs, |engine| engine.block(parameters, families))?;
        let mut block =
            self.transact(|engine| engine.describe(parameters.len(), families, written))?;
        block.spec.recursion = recursion;
        Ok(block)
    }
}

type Written = Vec<(Term, Vec<Term>)>;

impl Engine {
    //                      ⊢ parameters ⇝ Δ    Δ ⊢ eᵢ type ⇝ Aᵢ : s
    //               I₁ : ∀ Δ, A₁, …, Iₙ : ∀ Δ, Aₙ, Δ ⊢ eᵢₖ type ⇝ Cᵢₖ : s
    // ──────────────────────────────────────────────────────────────────────────────────
    //  ⊢ inductive Iᵢ parameters : eᵢ := cᵢₖ : eᵢₖ  ⇝  inductive Iᵢ Δ : Aᵢ := cᵢₖ : Cᵢₖ
    //
    // Positivity is left to the kernel.
    fn block(&mut self, parameters: &[(Name, Expr)], families: &[FamilyExpr]) -> Result<Written> {
        let (mut outer, count) = (Context::default(), families.len() as u32);
        for (name, ty) in parameters {
            outer = outer.assume(name.clone(), self.refine(&outer, ty, &Expected::Type)?.term).0;
        }
        let (mut context, mut written) = (Context::default(), Vec::new());
        for family in families {
            let ty = outer.products(0, &self.refine(&outer, &family.arity, &Expected::Type)?.term);
            context = context.assume(family.name.clone(), ty.clone()).0;
            written.push((ty, Vec::new()));
        }
        let shifted: Vec<Term> = (count..count + outer.len()).map(Term::free).collect();
        for (_, entry) in outer.entries_from(0) {
            context = context.assume(entry.name.clone(), relocate(&entry.ty, 0, &shifted)).0;
        }
        for (family, (_, types)) in families.iter().zip(&mut written) {
            for (_, ty) in &family.constructors {
                let ty = self.refine(&context, ty, &Expected::Type)?.term;
                self.make_uniform(&context, &self.state.instantiate(&ty), count, &shifted)?;
                types.push(context.products(count, &ty));
            }
        }
        self.settle().map(|()| written)
    }

    /// A parameter that is left open in a recursive occurrence is the parameter itself.
    fn make_uniform(
        &mut self,
        context: &Context,
        term: &Term,
        count: u32,
        parameters: &[Term],
    ) -> Result<()> {
        let (head, arguments) = spine(term);
        if position(head).is_some_and(|Position(at)| at < count) {
            for (argument, parameter) in
                arguments.iter().zip(parameters).filter(|(argument, _)| argument.has_metas())
            {
                self.attempt(|engine| engine.unify(context, argument, parameter, Relation::Equal))?;
            }
        }
        let mut parts = children(context, term).into_iter().filter(|(_, part)| part.has_metas());
        parts.try_for_each(|(inner, part)| {
            self.nested(|engine| engine.make_uniform(&inner, &part, count, parameters))
        })
    }

    /// `context` with all the binders of `ty`, and the weak head normal form of the rest.
    fn open_all(&mut self, context: &Context, ty: &Term) -> Result<(Context, Term)> {
        let (mut inner, mut ty) =
            (context.clone(), ResidualType::as_written(self.state.instantiate(ty)));
        while let Some((name, domain)) = ty.binder(&self.state, &inner, Unfold::All)? {
            let variable;
            (inner, variable) = inner.assume(name, domain);
            ty.push_argument(variable);
        }
        let rest = self.state.whnf(&inner, &ty.term(), Unfold::All)?;
        Ok((inner, rest))
    }

    /// The indices and the sort of a type.
    fn open_arity(&mut self, ty: &Term) -> Result<(Context, Sort)> {
        let (inner, end) = self.open_all(&Context::default(), ty)?;
        let Kind::Sort(sort) = end.kind() else {
            return Err(self
                .error(Fault::Kernel(Rule::InductiveShape), &inner)
                .because("its type does not end in a sort")
                .with("type", &end));
        };
        Ok((inner, sort.clone()))
    }

    /// The fields must fit in the sort of their type. The kernel says so if they cannot be made to.
    fn fit_fields(&mut self, fields: &Context, first: u32, sort: &Sort) -> Result<()> {
        let limit = Term::sort(sort.clone().like(&Sort::set()));
        if sort.parts().next().is_none() {
            return Ok(());
        }
        for (at, field) in fields.entries_from(first) {
            let (scope, field_sort) =
                (fields.prefix(at.0), self.type_of(fields.prefix(at.0), &field.ty)?);
            self.cause = None;
            if !self
                .attempt(|engine| engine.unify(scope, &field_sort, &limit, Relation::Subtype))?
                && matches!(self.cause, Some(Cause::Cycle(_)))
            {
                return Err(self
                    .mismatch(Fault::Mismatch, scope)
                    .with("type", &field.ty)
                    .with("its sort", &field_sort)
                    .with("expected", &limit));
            }
        }
        Ok(())
    }

    fn describe(
        &mut self,
        parameters: usize,
        families: &[FamilyExpr],
        mut written: Written,
    ) -> Result<ElaboratedBlock> {
        let types =
            families.iter().zip(&written).fold(Context::default(), |so_far, (family, (ty, _))| {
                so_far.assume(family.name.clone(), ty.clone()).0
            });
        let (count, first_field) = (types.len(), types.len() + parameters as u32);
        for (family, (arity, constructors)) in families.iter().zip(&written) {
            self.span = family.arity.span();
            let (_, sort) = self.open_arity(arity)?;
            for ((_, expr), ty) in family.constructors.iter().zip(constructors) {
                self.span = expr.span();
                let (fields, _) = self.open_all(&types, ty)?;
                self.fit_fields(&fields, first_field, &sort)?;
            }
        }
        for ty in written
            .iter_mut()
            .flat_map(|(arity, constructors)| std::iter::once(arity).chain(constructors))
        {
            self.finish(ty)?;
            *ty = self.state.instantiate(ty);
        }
        let mut spec = BlockSpec::new(Vec::new(), Vec::new());
        for (rank, (family, (arity, types_written))) in families.iter().zip(&written).enumerate() {
            let (binders, sort) = self.open_arity(arity)?;
            spec.parameters = binders.telescope(0);
            let (indices, mut constructors) = (spec.parameters.split_off(parameters), Vec::new());
            for ((name, expr), ty) in family.constructors.iter().zip(types_written) {
                let (inner, result) = self.open_all(&types, ty)?;
                let (head, arguments) = spine(&result);
                let variables = (count..first_field).map(Term::free);
                if position(head) != Some(Position(rank as u32))
                    || !arguments.iter().take(parameters).cloned().eq(variables)
                {
                    let note = format!(
                        "{name} must build {}, at the parameters of its declaration",
                        family.name
                    );
                    return Err(Fault::Kernel(Rule::InductiveShape)
                        .at(&self.state, &inner)
                        .within(expr.span())
                        .because(note)
                        .with("it builds", &result));
                }
                let indices = arguments[parameters..]
                    .iter()
                    .map(|index| abstract_from(index, count, inner.len() - count))
                    .collect();
                constructors.push(ConstructorSpec {
                    name: name.clone(),
                    fields: inner.telescope(count).split_off(parameters),
                    indices,
                });
            }
            spec.families.push(FamilySpec {
                name: family.name.clone(),
                indices,
                sort,
                constructors,
            });
        }
        spec.name = families.first().map(|first| first.name.clone()).unwrap_or_default();
        Ok(ElaboratedBlock { spec, written })
    }
}
