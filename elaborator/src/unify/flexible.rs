//! Problems with a metavariable at the head of a side.
//!
//! `?m[σ] xs` is a *pattern* if `σ` and `xs` are distinct variables. A pattern has a most general
//! solution, by inverting its substitution. Against a rigid term, anything else is solved by two
//! heuristics that give up on the other solutions: a subterm that unifies with an argument is taken
//! to be that argument (projection), and any other is copied (mimic). With no pattern on either
//! side the problem waits.
//!
//! Solving patterns is Miller's *pattern unification* (1991): `?m x y ≡ f y x` gives
//! `?m := λ x y, f y x`. Projection and mimic are the two kinds of step in Huet's algorithm (1975),
//! without its backtracking: `?P 0 ≡ 0 + n = n` gives `?P := λ x, x + n = n`.

use plumbago_kernel::{Kind, MetaId, Term};

use super::inversion::Selection;
use super::is_flexible;
use crate::engine::{Cause, Engine};
use crate::machine::StateHook;
use crate::state::MetaKind;
use crate::store::{Constraint, Relation};
use crate::terms::{Occurrence, Terms, beta, eta_reduce, position, spine};
use crate::typing::ResidualType;
use crate::universes::successor;
use crate::{Context, Result, Unfold};

/// A term with an unsolved metavariable at its head.
#[derive(Clone, Copy)]
struct Flexible<'t> {
    term: &'t Term,
    meta: Occurrence<'t>,
    arguments: &'t [Term],
}

impl<'t> Flexible<'t> {
    fn of(term: &'t Term) -> Option<Flexible<'t>> {
        let (head, arguments) = spine(term);
        Some(Flexible { term, meta: Occurrence::of(head)?, arguments })
    }

    fn values(self) -> impl Iterator<Item = &'t Term> + Clone {
        self.meta.rest.iter().chain(self.arguments)
    }
}

impl Engine {
    fn is_pattern(&self, flexible: Flexible) -> bool {
        let mut seen = smallvec::SmallVec::<[u32; 16]>::new();
        flexible.values().all(|value| match position(&self.state.instantiate_head(value)) {
            Some(at) if at.0 >= flexible.meta.kept && !seen.contains(&at.0) => {
                seen.push(at.0);
                true
            }
            _ => false,
        })
    }

    pub(super) fn flexible(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        let problem = || Constraint::unify(context, left, right, by);
        let (flexible, other, below) = match (Flexible::of(left), Flexible::of(right)) {
            (Some(_), Some(_)) if left == right => return Ok(true),
            (Some(a), Some(b)) if !self.guessing && !self.is_pattern(a) && !self.is_pattern(b) => {
                return self.suspend(problem());
            }
            (Some(a), Some(b)) if a.meta.id == b.meta.id => return self.same_meta(context, a, b),
            (Some(a), Some(b)) => {
                // The more general is solved; else the one that sees more, so that nothing is pruned.
                let rank = |side: Flexible| {
                    let seen = side.meta.kept as usize + side.meta.rest.len();
                    (self.is_pattern(side), side.arguments.is_empty(), seen, side.meta.id.0)
                };
                let (first, second) = if rank(a) > rank(b) { (a, b) } else { (b, a) };
                return Ok(self
                    .attempt(|engine| engine.solve(context, first, second.term, false))?
                    || self.solve(context, second, first.term, false)?);
            }
            (Some(a), None) => (a, right, by == Relation::Subtype),
            (None, Some(b)) => (b, left, false),
            (None, None) => return Ok(false),
        };
        if self.state.has_rules()
            && !self.is_pattern(flexible)
            && let Some(outcome) = self.show_to_rules(problem())?
        {
            return Ok(outcome);
        }
        self.solve(context, flexible, other, below)
    }

    /// `?m[σ] xs ≡ ?m[τ] ys`: the metavariable cannot use the variables on which the substitutions
    /// differ.
    fn same_meta(&mut self, context: &Context, left: Flexible, right: Flexible) -> Result<bool> {
        let kept = left.meta.kept.min(right.meta.kept);
        let mut differing = Vec::new();
        for (at, (a, b)) in
            (kept..).zip(left.meta.values_from(kept).zip(right.meta.values_from(kept)))
        {
            if !self.attempt(|engine| engine.unify(context, &a, &b, Relation::Equal))? {
                differing.push(at);
            }
        }
        let mut arguments = left.arguments.iter().zip(right.arguments);
        let same = left.arguments.len() == right.arguments.len()
            && self.attempt(|engine| {
                arguments.try_fold(true, |same, (a, b)| {
                    Ok(same && engine.unify(context, a, b, Relation::Equal)?)
                })
            })?;
        if same && differing.is_empty() {
            return Ok(true);
        }
        let id = left.meta.id;
        let narrowed = self.state.is_solved(id)
            || if same {
                self.prune(id, &differing, true)?.is_some()
            } else {
                self.eta_expand_meta(id, left.arguments.len().min(right.arguments.len()))?
            };
        Ok(narrowed && self.unify(context, left.term, right.term, Relation::Equal)?)
    }

    /// The context of a metavariable with binders for `count` arguments, and its type there.
    fn under_arguments(
        &mut self,
        id: MetaId,
        count: usize,
    ) -> Result<Option<(Context, Option<Term>)>> {
        let Some(meta) = self.state.meta(id) else { return Ok(None) };
        let (mut inner, Some(ty)) = (meta.context.clone(), meta.ty.clone()) else {
            return Ok((count == 0).then(|| (meta.context.clone(), None)));
        };
        let mut ty = ResidualType::as_written(ty);
        for _ in 0..count {
            let Some((name, domain)) = ty.binder(&self.state, &inner, Unfold::All)? else {
                return Ok(None);
            };
            let variable;
            (inner, variable) = inner.assume(name, domain);
            ty.push_argument(variable);
        }
        Ok(Some((inner, Some(ty.term()))))
    }

    /// `?m := λ xs, ?k`, so that its arguments join a substitution.
    pub(super) fn eta_expand_meta(&mut self, id: MetaId, count: usize) -> Result<bool> {
        if count == 0 {
            return Ok(false);
        }
        let Some((inner, ty)) = self.under_arguments(id, count)? else {
            return Ok(false);
        };
        let body = self.state.fresh_meta(&inner, ty, MetaKind::Term, self.span);
        self.set_solution(id, inner.lambdas(inner.len() - count as u32, &body))
    }

    /// Solves the metavariable of `flexible` so that it is `value`, or is `below` it.
    fn solve(
        &mut self,
        context: &Context,
        flexible: Flexible,
        value: &Term,
        below: bool,
    ) -> Result<bool> {
        let unknown = |argument: &Term| is_flexible(&self.state.instantiate_head(argument));
        if let (head, arguments @ [_, ..]) = spine(value)
            && flexible.arguments.iter().any(unknown)
            && self
                .attempt(|engine| engine.unify_first_order(context, flexible, head, arguments))?
        {
            return Ok(true);
        }
        self.assign(context, flexible, value, below, None)
    }

    /// `?m xs ≡ f ys` by pairing the last arguments, since nothing can be projected on a
    /// metavariable.
    fn unify_first_order(
        &mut self,
        context: &Context,
        flexible: Flexible,
        head: &Term,
        arguments: &[Term],
    ) -> Result<bool> {
        let count = flexible.arguments.len().min(arguments.len());
        let split = |head: &Term, all: &[Term]| -> Terms {
            let (first, last) = all.split_at(all.len() - count);
            std::iter::once(head.apply(first.iter().cloned())).chain(last.iter().cloned()).collect()
        };
        let mut pairs = split(spine(flexible.term).0, flexible.arguments)
            .into_iter()
            .zip(split(head, arguments));
        pairs.try_fold(true, |same, (a, b)| {
            Ok(same && self.unify(context, &a, &b, Relation::Equal)?)
        })
    }

    /// Solves the flexible type `ty` so that it is `goal`, abstracting only within `selection`.
    pub fn abstract_within(
        &mut self,
        context: &Context,
        ty: &Term,
        goal: &Term,
        selection: &Selection,
    ) -> Result<bool> {
        let ty = self.state.whnf(context, ty, Unfold::All)?;
        let Some(flexible) = Flexible::of(&ty) else { return Ok(false) };
        self.assign(context, flexible, goal, false, Some(selection))
    }

    //  Δ ⊢ ?m : ∀ ys, B      Γ ⊢ t : A ≤ B[σ, xs]      u[σ, xs] ≡ t      ?m does not occur in u
    // ──────────────────────────────────────────────────────────────────────────────────────────
    //                         Γ ⊢ ?m[σ] xs ≡ t    by    ?m := λ ys, u
    fn assign(
        &mut self,
        context: &Context,
        flexible: Flexible,
        value: &Term,
        below: bool,
        selection: Option<&Selection>,
    ) -> Result<bool> {
        let id = flexible.meta.id;
        let Some(meta) = self.state.meta(id) else { return Ok(false) };
        let (kind, typed, outer) = (meta.kind, meta.ty.clone(), meta.context.len());
        let mut value = if selection.is_some() { value.clone() } else { self.head_beta(value) };
        if kind == MetaKind::Sort {
            let Some(sort) = self.as_sort(context, &value)? else { return Ok(false) };
            value = self.shrink_to_fit(sort, if below { typed.as_ref() } else { None });
        }
        let value = self.state.signature.round_type(&value, self.span)?;
        if typed.is_some() && !self.state.is_solved(id) {
            let (found, expected) =
                (self.type_of(context, &value)?, self.type_of(context, flexible.term)?);
            if !self.unify(context, &found, &expected, Relation::Subtype)? {
                return Ok(false);
            }
        }
        let values: Terms = flexible.values().cloned().collect();
        let inverse = match self.state.is_solved(id) {
            true => None,
            false => match self.invert(
                context,
                &value,
                Occurrence { rest: &values, ..flexible.meta },
                selection,
            )? {
                None => return Ok(false),
                inverse => inverse,
            },
        };
        // Unifying the types, or a subterm with an argument, may have solved the metavariable.
        let (Some(inverse), false) = (inverse, self.state.is_solved(id)) else {
            return self.unify(context, flexible.term, &value, Relation::Equal);
        };
        if values.is_empty() {
            return self.set_solution(id, inverse.term);
        }
        let Some((inner, ty)) = self.under_arguments(id, flexible.arguments.len())? else {
            return Ok(false);
        };
        let ty = ty.map(|ty| self.state.instantiate(&ty));
        let dependent = ty.as_ref().is_some_and(|ty| ty.positions_needed() > flexible.meta.kept)
            && !self.is_pattern(flexible);
        if (inverse.projected || dependent)
            && !self.is_well_typed(&inner, &inverse.term, ty.as_ref())?
        {
            self.cause = Some(Cause::Abstraction);
            return Ok(false);
        }
        let solution = inner.lambdas(outer, &inverse.term);
        self.set_solution(
            id,
            if flexible.arguments.is_empty() { solution } else { eta_reduce(&solution) },
        )
    }

    fn is_well_typed(&self, context: &Context, term: &Term, ty: Option<&Term>) -> Result<bool> {
        match StateHook::new(&self.state, context, None).check(term, ty) {
            Err(error) if error.is_limit() => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }

    pub fn head_beta(&self, term: &Term) -> Term {
        let mut term = self.state.instantiate_head(term);
        while let (head, arguments @ [_, ..]) = spine(&term)
            && matches!(head.kind(), Kind::Lambda(..))
        {
            term = self.state.instantiate_head(&beta(head, arguments));
        }
        term
    }

    /// `sort`, or a smaller one if its type must be within `bound`.
    fn shrink_to_fit(&self, sort: Term, bound: Option<&Term>) -> Term {
        let (signature, bound) =
            (&self.state.signature, bound.map(|bound| self.state.instantiate_head(bound)));
        match (sort.kind(), bound.as_ref().map(Term::kind)) {
            (Kind::Sort(given), Some(Kind::Sort(bound)))
                if matches!(
                    signature.clone().include(&successor(given), bound, None),
                    Ok(false)
                ) =>
            {
                Term::sort(signature.greatest_below(bound).like(given))
            }
            _ => sort,
        }
    }

    /// Records the solution of a metavariable, and wakes what waits for it.
    pub fn set_solution(&mut self, id: MetaId, solution: Term) -> Result<bool> {
        self.state.update(id, |meta| meta.solution = Some(solution));
        self.new_stamp();
        self.wake(id)
    }

    /// `ty` as a sort, or as a metavariable that only a sort can fill.
    pub fn as_sort(&mut self, context: &Context, ty: &Term) -> Result<Option<Term>> {
        let ty = self.state.whnf(context, ty, Unfold::All)?;
        let Some(flexible) = Flexible::of(&ty) else {
            return Ok(matches!(ty.kind(), Kind::Sort(_)).then_some(ty));
        };
        let Some(meta) = self.state.meta(flexible.meta.id).cloned() else { return Ok(None) };
        if meta.kind == MetaKind::Sort {
            return Ok(Some(ty));
        }
        let Some((inner, bound)) =
            self.under_arguments(flexible.meta.id, flexible.arguments.len())?
        else {
            return Ok(None);
        };
        let bound = match bound
            .map(|bound| self.nested(|engine| engine.as_sort(&inner, &bound)))
            .transpose()?
        {
            Some(None) => return Ok(None),
            bound => bound.flatten(),
        };
        let sort = self.state.fresh_meta(context, bound, MetaKind::Sort, meta.origin);
        Ok(self
            .set_solution(flexible.meta.id, inner.lambdas(meta.context.len(), &sort))?
            .then_some(sort))
    }
}
