//! Problems with a hole at the head of a side.
//!
//! `?h[σ] xs` is a *pattern* if `σ` and `xs` are distinct variables. A pattern has a most general
//! solution, by inverting its substitution. Against a rigid term, anything else is solved by two
//! heuristics that give up on the other solutions: a subterm that unifies with an argument is taken
//! to be that argument (projection), and any other is copied (mimic). With no pattern on either
//! side the problem waits.

use plumbago_kernel::{HoleId, Kind, Term};

use super::inversion::Selection;
use super::is_flexible;
use crate::engine::{Cause, Engine};
use crate::machine::Answers;
use crate::state::Demand;
use crate::store::{Constraint, Relation};
use crate::terms::{Occurrence, Terms, beta, eta_reduce, position, spine};
use crate::typing::Remainder;
use crate::universes::successor;
use crate::{Context, Result, Unfold};

/// A term with an unsolved hole at its head.
#[derive(Clone, Copy)]
struct Flexible<'t> {
    term: &'t Term,
    hole: Occurrence<'t>,
    arguments: &'t [Term],
}

impl<'t> Flexible<'t> {
    fn of(term: &'t Term) -> Option<Flexible<'t>> {
        let (head, arguments) = spine(term);
        Some(Flexible { term, hole: Occurrence::of(head)?, arguments })
    }

    fn values(self) -> impl Iterator<Item = &'t Term> + Clone {
        self.hole.rest.iter().chain(self.arguments)
    }
}

impl Engine {
    fn is_pattern(&self, flexible: Flexible) -> bool {
        let mut seen = smallvec::SmallVec::<[u32; 16]>::new();
        flexible.values().all(|value| match position(&self.state.expose(value)) {
            Some(at) if at.0 >= flexible.hole.kept && !seen.contains(&at.0) => {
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
            (Some(a), Some(b)) if a.hole.id == b.hole.id => return self.same_hole(context, a, b),
            (Some(a), Some(b)) => {
                // The more general is solved; else the one that sees more, so that nothing is pruned.
                let rank = |own: Flexible| {
                    let seen = own.hole.kept as usize + own.hole.rest.len();
                    (self.is_pattern(own), own.arguments.is_empty(), seen, own.hole.id.0)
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
            && let Some(outcome) = self.offer(problem())?
        {
            return Ok(outcome);
        }
        self.solve(context, flexible, other, below)
    }

    /// `?h[σ] xs ≡ ?h[τ] ys`: the hole cannot use the variables on which the substitutions differ.
    fn same_hole(&mut self, context: &Context, left: Flexible, right: Flexible) -> Result<bool> {
        let kept = left.hole.kept.min(right.hole.kept);
        let mut differing = Vec::new();
        for (at, (a, b)) in
            (kept..).zip(left.hole.values_from(kept).zip(right.hole.values_from(kept)))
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
        let id = left.hole.id;
        let narrowed = self.state.is_solved(id)
            || if same {
                self.prune(id, &differing, true)?.is_some()
            } else {
                self.take_arguments(id, left.arguments.len().min(right.arguments.len()))?
            };
        Ok(narrowed && self.unify(context, left.term, right.term, Relation::Equal)?)
    }

    /// The context of a hole with binders for `count` arguments, and its type there.
    fn under_arguments(
        &mut self,
        id: HoleId,
        count: usize,
    ) -> Result<Option<(Context, Option<Term>)>> {
        let Some(hole) = self.state.hole(id) else { return Ok(None) };
        let (mut inner, Some(ty)) = (hole.context.clone(), hole.ty.clone()) else {
            return Ok((count == 0).then(|| (hole.context.clone(), None)));
        };
        let mut ty = Remainder::as_written(ty);
        for _ in 0..count {
            let Some((name, domain)) = ty.binder(&self.state, &inner, Unfold::All)? else {
                return Ok(None);
            };
            let variable;
            (inner, variable) = inner.assume(name, domain);
            ty.give(variable);
        }
        Ok(Some((inner, Some(ty.term()))))
    }

    /// `?h := λ xs, ?k`, so that its arguments join a substitution.
    pub(super) fn take_arguments(&mut self, id: HoleId, count: usize) -> Result<bool> {
        let Some((inner, ty)) = self.under_arguments(id, count)?.filter(|_| count > 0) else {
            return Ok(false);
        };
        let body = self.state.make(&inner, ty, Demand::Term, self.span);
        self.record(id, inner.lambdas(inner.len() - count as u32, &body))
    }

    /// Solves the hole of `flexible` so that it is `value`, or is `below` it.
    fn solve(
        &mut self,
        context: &Context,
        flexible: Flexible,
        value: &Term,
        below: bool,
    ) -> Result<bool> {
        let unknown = |argument: &Term| is_flexible(&self.state.expose(argument));
        if let (head, arguments @ [_, ..]) = spine(value)
            && flexible.arguments.iter().any(unknown)
            && self.attempt(|engine| engine.approximate(context, flexible, head, arguments))?
        {
            return Ok(true);
        }
        self.assign(context, flexible, value, below, None)
    }

    /// `?h xs ≡ f ys` by pairing the last arguments, since nothing can be projected on a hole.
    fn approximate(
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

    //  Δ ⊢ ?h : ∀ ys, B      Γ ⊢ t : A ≤ B[σ, xs]      u[σ, xs] ≡ t      ?h does not occur in u
    // ──────────────────────────────────────────────────────────────────────────────────────────
    //                         Γ ⊢ ?h[σ] xs ≡ t    by    ?h := λ ys, u
    fn assign(
        &mut self,
        context: &Context,
        flexible: Flexible,
        value: &Term,
        below: bool,
        selection: Option<&Selection>,
    ) -> Result<bool> {
        let id = flexible.hole.id;
        let Some(hole) = self.state.hole(id) else { return Ok(false) };
        let (demand, typed, outer) = (hole.demand, hole.ty.clone(), hole.context.len());
        let mut value = if selection.is_some() { value.clone() } else { self.head_beta(value) };
        if demand == Demand::Sort {
            let Some(sort) = self.as_sort(context, &value)? else { return Ok(false) };
            value = self.fitting(sort, typed.as_ref().filter(|_| below));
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
                Occurrence { rest: &values, ..flexible.hole },
                selection,
            )? {
                None => return Ok(false),
                inverse => inverse,
            },
        };
        // Unifying the types, or a subterm with an argument, may have solved the hole.
        let Some(inverse) = inverse.filter(|_| !self.state.is_solved(id)) else {
            return self.unify(context, flexible.term, &value, Relation::Equal);
        };
        if values.is_empty() {
            return self.record(id, inverse.term);
        }
        let Some((inner, ty)) = self.under_arguments(id, flexible.arguments.len())? else {
            return Ok(false);
        };
        let ty = ty.map(|ty| self.state.instantiate(&ty));
        let dependent = ty.as_ref().is_some_and(|ty| ty.positions_needed() > flexible.hole.kept)
            && !self.is_pattern(flexible);
        if (inverse.projected || dependent)
            && !self.is_well_typed(&inner, &inverse.term, ty.as_ref())?
        {
            self.cause = Some(Cause::Abstraction);
            return Ok(false);
        }
        let solution = inner.lambdas(outer, &inverse.term);
        self.record(
            id,
            if flexible.arguments.is_empty() { solution } else { eta_reduce(&solution) },
        )
    }

    fn is_well_typed(&self, context: &Context, term: &Term, ty: Option<&Term>) -> Result<bool> {
        match Answers::new(&self.state, context, None).check(term, ty) {
            Err(error) if error.is_limit() => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }

    pub fn head_beta(&self, term: &Term) -> Term {
        let mut term = self.state.expose(term);
        while let (head, arguments @ [_, ..]) = spine(&term)
            && matches!(head.kind(), Kind::Lambda(..))
        {
            term = self.state.expose(&beta(head, arguments));
        }
        term
    }

    /// `sort`, or a smaller one if its type must be within `bound`.
    fn fitting(&self, sort: Term, bound: Option<&Term>) -> Term {
        let (signature, bound) =
            (&self.state.signature, bound.map(|bound| self.state.expose(bound)));
        match (sort.kind(), bound.as_ref().map(Term::kind)) {
            (Kind::Sort(own), Some(Kind::Sort(bound)))
                if matches!(signature.clone().include(&successor(own), bound, None), Ok(false)) =>
            {
                Term::sort(signature.greatest_below(bound).like(own))
            }
            _ => sort,
        }
    }

    /// Records the solution of a hole, and wakes what waits for it.
    pub fn record(&mut self, id: HoleId, solution: Term) -> Result<bool> {
        self.state.update(id, |hole| hole.solution = Some(solution));
        self.restamp();
        self.wake(id)
    }

    /// `ty` as a sort, or as a hole that only a sort can fill.
    pub fn as_sort(&mut self, context: &Context, ty: &Term) -> Result<Option<Term>> {
        let ty = self.state.whnf(context, ty, Unfold::All)?;
        let Some(flexible) = Flexible::of(&ty) else {
            return Ok(matches!(ty.kind(), Kind::Sort(_)).then_some(ty));
        };
        let Some(hole) = self.state.hole(flexible.hole.id).cloned() else { return Ok(None) };
        if hole.demand == Demand::Sort {
            return Ok(Some(ty));
        }
        let Some((inner, bound)) =
            self.under_arguments(flexible.hole.id, flexible.arguments.len())?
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
        let sort = self.state.make(context, bound, Demand::Sort, hole.origin);
        Ok(self.record(flexible.hole.id, inner.lambdas(hole.context.len(), &sort))?.then_some(sort))
    }
}
