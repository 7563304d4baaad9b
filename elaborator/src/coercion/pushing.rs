//! Pushing a coercion into a function, a local definition or the branches of a `match`.
//!
//! So a program can be given a richer type than its own, `∀ n, Σ m. n ≤ m` for `nat → nat`, with
//! a goal for each of its results. In a branch, that goal may use what the scrutinee was matched with.

use plumbago_kernel::{Entry, Kind, Match, Term};

use crate::engine::Engine;
use crate::family::{Family, opened};
use crate::refine::Typed;
use crate::refine::case::scope;
use crate::terms::{self, abstract_from, beta, instantiate_reducing};
use crate::{Context, Relation, Result, Unfold};

impl Engine {
    /// If there is no way, the state is left as it is.
    pub(super) fn push_coercion(
        &mut self,
        context: &Context,
        found: &Typed,
        expected: &Term,
    ) -> Result<Option<Term>> {
        let (from, to) =
            (self.state.instantiate_head(&found.ty), self.state.instantiate_head(expected));
        let functions = matches!((from.kind(), to.kind()), (Kind::Product(..), Kind::Product(..)));
        if !functions && !matches!(found.term.kind(), Kind::Match(_) | Kind::Let(..)) {
            return Ok(None);
        }
        let mut pushed = None;
        self.nested(|engine| {
            engine.attempt(|engine| {
                pushed = match found.term.kind() {
                    Kind::Match(case) => engine.push_into_branches(context, case, &to)?,
                    Kind::Let(name, ty, value, body) => {
                        let inner = context.with(Entry {
                            name: context.unused(name.as_str()),
                            ty: ty.clone(),
                            value: Some(value.clone()),
                        });
                        let body = Typed { term: opened(body, context, &inner), ty: from.clone() };
                        engine
                            .adapt(&inner, body, &to)?
                            .map(|body| inner.lambdas(context.len(), &body))
                    }
                    _ => engine.push_into_function(context, &found.term, &from, &to)?,
                };
                Ok(pushed.is_some())
            })
        })?;
        Ok(pushed)
    }

    fn adapt(&mut self, context: &Context, found: Typed, expected: &Term) -> Result<Option<Term>> {
        if self.attempt(|engine| engine.unify(context, &found.ty, expected, Relation::Subtype))? {
            return Ok(Some(found.term));
        }
        Ok(self.coerce(context, &found, expected)?.map(|coerced| coerced.term))
    }

    //  x : A' ⊢ x ⇝ a : A        x : A' ⊢ f a ⇝ b : B'
    // ─────────────────────────────────────────────────
    //     f : ∀ x : A, B  ⇝  λ x, b : ∀ x : A', B'
    fn push_into_function(
        &mut self,
        context: &Context,
        function: &Term,
        from: &Term,
        to: &Term,
    ) -> Result<Option<Term>> {
        let (Kind::Product(name, domain, codomain), Kind::Product(_, new_domain, new_codomain)) =
            (from.kind(), to.kind())
        else {
            return Ok(None);
        };
        let name = if let Kind::Lambda(written, ..) = function.kind() { written } else { name };
        let name =
            context.unused(if matches!(name.as_str(), "" | "_") { "H" } else { name.as_str() });
        let (inner, variable) = context.assume(name, new_domain.clone());
        let Some(argument) =
            self.adapt(&inner, Typed { term: variable, ty: new_domain.clone() }, domain)?
        else {
            return Ok(None);
        };
        let argument = std::slice::from_ref(&argument);
        let result =
            Typed { term: beta(function, argument), ty: instantiate_reducing(codomain, argument) };
        Ok(self
            .adapt(&inner, result, &opened(new_codomain, context, &inner))?
            .map(|body| inner.lambdas(context.len(), &body)))
    }

    /// `context` with `left ≃ right` for each pair, if there is such an equality.
    fn with_equations(
        &mut self,
        context: &Context,
        left: &[Term],
        right: &[Term],
    ) -> Result<Context> {
        let (mut inner, equality) =
            (context.clone(), self.state.signature.heterogeneous_equality().cloned());
        for (equality, (at, (a, b))) in
            equality.iter().cycle().zip(left.iter().zip(right).enumerate())
        {
            let sides =
                [self.type_of(context, a)?, a.clone(), self.type_of(context, b)?, b.clone()];
            let name = inner.unused(&format!("p{}", left.len() - at));
            inner = inner.assume(name, equality.term().apply(sides)).0;
        }
        Ok(inner)
    }

    /// The new motive is `expected`, abstracted over the indices and the scrutinee where they are
    /// written in it, under the equations that say what those are.
    fn push_into_branches(
        &mut self,
        context: &Context,
        case: &Match,
        expected: &Term,
    ) -> Result<Option<Term>> {
        let family = Family::matched_by(case);
        let ty = self.type_of(context, &case.scrutinee)?;
        let ty = self.state.whnf(context, &ty, Unfold::All)?;
        let Some((_, indices)) = Family::of(&ty) else { return Ok(None) };
        let matched: Vec<Term> = indices
            .iter()
            .chain([&case.scrutinee])
            .map(|term| self.state.instantiate(term))
            .collect();
        let over = family.open_motive(context, &case.motive.names);
        let variables = over.variables_from(context.len());
        let mut generalise = |part: &Term, _| {
            matched.iter().rposition(|term| term == part).map(|at| variables[at].clone())
        };
        let general =
            terms::rewrite(&self.state.instantiate(expected), &mut generalise, &|same| same);
        let (old, new) = (family.motive(context, case), over.lambdas(context.len(), &general));

        let mut branches = Vec::new();
        for (constructor, branch) in
            family.constructors().collect::<Vec<_>>().iter().zip(&case.branches).rev()
        {
            let (fields, constructed) = family.open_fields(context, constructor, &branch.names);
            let inner = self.with_equations(&fields, &matched, &constructed)?;
            let found = Typed {
                term: opened(&branch.body, context, &fields),
                ty: beta(&old, &constructed),
            };
            let Some(body) = self.adapt(&inner, found, &beta(&new, &constructed))? else {
                return Ok(None);
            };
            let body = abstract_from(
                &inner.lambdas(fields.len(), &body),
                context.len(),
                branch.names.len() as u32,
            );
            branches.push(plumbago_kernel::Scope { names: branch.names.clone(), body });
        }
        let motive =
            self.with_equations(&over, &matched, &variables)?.products(over.len(), &general);
        let motive = scope(&over.lambdas(context.len(), &motive), context, &over);
        let whole = Term::new(Kind::Match(Box::new(Match {
            motive,
            branches: branches.into_iter().rev().collect(),
            ..case.clone()
        })));
        let reflexivity = self
            .state
            .signature
            .heterogeneous_equality()
            .and_then(|equality| equality.constructor(0));
        let proofs = reflexivity.iter().cycle().zip(&matched).map(|(refl, term)| {
            Ok(refl.term().apply([self.type_of(context, term)?, term.clone()]))
        });
        Ok(Some(whole.apply(proofs.collect::<Result<Vec<_>>>()?)))
    }
}
