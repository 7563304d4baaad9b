//! Unification: making two terms convertible, or one a subtype of the other, by solving
//! metavariables.
//!
//! The terms are compared without reduction, then with their heads reduced, and only then with
//! definitions unfolded, the higher first. Hints are tried whenever a comparison fails. Once no
//! metavariable is left in them the whole question goes to the kernel's conversion.
//!
//! A judgement that returns `false` may have changed the state. A caller that tries something else
//! after it must restore a snapshot first, as [`Engine::attempt`] does.

mod flexible;
pub(crate) mod hints;
pub(crate) mod inversion;
mod pruning;

use plumbago_kernel::{Constraint, Instance, Kind, Order, ProofArguments, Sort, Term};

use crate::engine::{Cause, Engine};
use crate::family::children;
use crate::machine::{StateHook, is_rigid};
use crate::store::Relation;
use crate::terms::{Occurrence, height, instantiate, spine};
use crate::{Context, Fault, Result, State, Unfold};

/// How many judgements an engine makes before it starts to remember problems.
const STEPS_BEFORE_MEMO: u64 = 256;

/// Up to this depth, terms without metavariables are compared here before the kernel is asked.
const SHALLOW: u32 = 12;

/// Whether the head of `term` is an unsolved metavariable, given that it is no solved one.
pub(crate) fn is_flexible(term: &Term) -> bool {
    matches!(spine(term).0.kind(), Kind::Hole(..))
}

/// Whether two heads are so different that the terms can be equal only after a reduction.
pub(crate) fn heads_differ(left: &Term, right: &Term) -> bool {
    let ((f, xs), (g, ys)) = (spine(left), spine(right));
    xs.len() != ys.len()
        || match (f.kind(), g.kind()) {
            (Kind::Free(a), Kind::Free(b)) => a != b,
            (Kind::Constant(a, _), Kind::Constant(b, _)) => a != b,
            (Kind::Inductive(a, _), Kind::Inductive(b, _)) => a != b,
            (Kind::Constructor(a, _), Kind::Constructor(b, _)) => a != b,
            (a, b) => std::mem::discriminant(a) != std::mem::discriminant(b),
        }
}

impl Engine {
    pub fn unify(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        if left.address() == right.address() {
            return Ok(true);
        }
        let (left, right) = (self.state.instantiate_head(left), self.state.instantiate_head(right));
        if left.address() == right.address() {
            return Ok(true);
        }
        if self.steps < STEPS_BEFORE_MEMO || left.depth().min(right.depth()) < 2 {
            return self.nested(|engine| engine.compare(context, &left, &right, by));
        }
        let (problem, stamp) = ((left.address(), right.address(), by), self.stamp);
        if self.outcomes.successes.contains_key(&problem) {
            return Ok(true);
        } else if self.outcomes.failures.contains_key(&(problem, stamp)) {
            return Ok(false);
        }
        let before = self.steps;
        let related = self.nested(|engine| engine.compare(context, &left, &right, by))?;
        match related {
            _ if self.steps - before < 16 => None,
            true => self.outcomes.successes.insert(problem, [left, right]),
            false => self.outcomes.failures.insert((problem, stamp), [left, right]),
        };
        Ok(related)
    }

    fn compare(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        let rigid = is_rigid(context, left) && is_rigid(context, right);
        if rigid && heads_differ(left, right) {
            return self.eta(context, left, right);
        }
        if !left.has_metas()
            && !right.has_metas()
            && (!rigid || left.depth().min(right.depth()) > SHALLOW)
        {
            if left == right {
                return Ok(true);
            } else if let Some(related) = self.ask_kernel(context, left, right, by)? {
                return Ok(related);
            }
        }
        if rigid {
            return self.unify_without_unfolding(context, left, right, by);
        }
        if self.try_without_unfolding(context, left, right, by)? {
            return Ok(true);
        }
        self.unify_by_unfolding(context, left, right, by)
    }

    fn try_without_unfolding(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        let hopeless = !is_flexible(left) && !is_flexible(right) && heads_differ(left, right);
        Ok(!hopeless
            && self.attempt(|engine| engine.unify_without_unfolding(context, left, right, by))?)
    }

    /// The kernel's verdict, unless it depends on a metavariable in a local definition or on a
    /// cycle to explain.
    fn ask_kernel(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<Option<bool>> {
        let hook = StateHook::new(&self.state, context, self.span);
        let related = hook.machine().related(left, right, by == Relation::Subtype)?;
        if hook.met_meta.get() || !related && hook.refused.get() {
            return Ok(None);
        }
        if related && let Some(signature) = hook.constrained.into_inner() {
            self.state.signature = signature;
        }
        Ok(Some(related))
    }

    /// The terms did not unify without reduction: unfold them, a definition at a time.
    fn unify_by_unfolding(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        let mut tried = [left.clone(), right.clone()];
        let mut sides = [
            self.state.head(context, left, Unfold::Nothing)?,
            self.state.head(context, right, Unfold::Nothing)?,
        ];
        for round in 0.. {
            let [(left, left_normal), (right, right_normal)] = &sides;
            if round == 0 && self.hints(context, left, right, by)? {
                return Ok(true);
            }
            if !is_flexible(left) && !is_flexible(right) {
                let closed =
                    |term| Some(self.state.instantiate(term)).filter(|term| !term.has_metas());
                if let Some((left, right)) =
                    closed(left).and_then(|left| Some((left, closed(right)?)))
                    && let Some(related) = self.ask_kernel(context, &left, &right, by)?
                {
                    return Ok(related);
                }
            }
            let moved =
                left.address() != tried[0].address() || right.address() != tried[1].address();
            if moved
                && (self.try_without_unfolding(context, left, right, by)?
                    || round > 0 && self.hints(context, left, right, by)?)
            {
                return Ok(true);
            }
            let unfold =
                match (left_normal, right_normal, height(spine(left).0), height(spine(right).0)) {
                    (true, true, ..) => return self.eta(context, left, right),
                    (false, false, a, b) => {
                        Unfold::Above(if a == b { a.saturating_sub(1) } else { a.min(b) })
                    }
                    _ => Unfold::All,
                };
            tried = [left.clone(), right.clone()];
            for side in sides.iter_mut().filter(|(_, normal)| !normal) {
                *side = self.nested(|engine| engine.state.head(context, &side.0, unfold))?;
            }
        }
        Ok(false)
    }

    /// `λ x, t ≡ f` if `t ≡ f x`.
    fn eta(&mut self, context: &Context, left: &Term, right: &Term) -> Result<bool> {
        let (function, other) =
            if matches!(left.kind(), Kind::Lambda(..)) { (left, right) } else { (right, left) };
        let Kind::Lambda(name, domain, body) = function.kind() else { return Ok(false) };
        if is_flexible(other)
            || matches!(other.kind(), Kind::Lambda(..) | Kind::Product(..) | Kind::Sort(_))
        {
            return Ok(false);
        }
        let (inner, variable) = context.assume(name.clone(), domain.clone());
        self.unify(
            &inner,
            &instantiate(body, std::slice::from_ref(&variable)),
            &other.apply([variable]),
            Relation::Equal,
        )
    }

    /// Compares two terms, whose heads are no solved metavariables, without reducing those heads.
    pub fn unify_without_unfolding(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        if is_flexible(left) || is_flexible(right) {
            return self.flexible(context, left, right, by);
        }
        if heads_differ(left, right) {
            return Ok(false);
        }
        match (left.kind(), right.kind()) {
            (Kind::App(f, xs), Kind::App(g, ys)) => {
                if f.address() != g.address()
                    && !self.unify_without_unfolding(context, f, g, Relation::Equal)?
                {
                    return Ok(false);
                }
                let proofs = ProofArguments::of(f);
                for (at, (x, y)) in xs.iter().zip(ys).enumerate() {
                    if proofs.has(at) {
                        self.unify_proofs(context, x, y)?;
                    } else if !self.unify(context, x, y, Relation::Equal)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            (Kind::Sort(small), Kind::Sort(large)) => Ok(self.include(small, large)?
                && (by == Relation::Subtype || self.include(large, small)?)),
            (Kind::Constant(_, u), Kind::Constant(_, v))
            | (Kind::Inductive(_, u), Kind::Inductive(_, v))
            | (Kind::Constructor(_, u), Kind::Constructor(_, v)) => self.equate_instances(u, v),
            (Kind::Product(name, a, s), Kind::Product(_, b, t))
            | (Kind::Lambda(name, a, s), Kind::Lambda(_, b, t)) => {
                let by =
                    if matches!(left.kind(), Kind::Product(..)) { by } else { Relation::Equal };
                let (inner, variable) = context.assume(name.clone(), a.clone());
                let [s, t] = [s, t].map(|body| instantiate(body, std::slice::from_ref(&variable)));
                Ok(self.unify(context, a, b, Relation::Equal)? && self.unify(&inner, &s, &t, by)?)
            }
            (Kind::Match(a), Kind::Match(b)) if a.inductive == b.inductive => {
                let theory = self.state.signature.environment().theory();
                let proof = theory.irrelevant_arguments && *a.inductive.sort() == Sort::Prop;
                let skipped = proof.then_some(a.parameters.len() + 1);
                Ok(self.equate_instances(&a.instance, &b.instance)?
                    && self.unify_children(context, left, right, skipped)?)
            }
            (Kind::Project(a, _), Kind::Project(b, _)) if a != b => Ok(false),
            (Kind::Fix(a), Kind::Fix(b)) => {
                let shape = |fix: &plumbago_kernel::Fix| {
                    fix.functions.iter().map(|function| function.decreasing).collect::<Vec<_>>()
                };
                Ok(a.selected == b.selected
                    && shape(a) == shape(b)
                    && self.unify_children(context, left, right, None)?)
            }
            (Kind::Let(..) | Kind::Cast(..) | Kind::Project(..) | Kind::Array(_), _) => {
                self.unify_children(context, left, right, None)
            }
            _ => Ok(left == right),
        }
    }

    /// Two proofs need not be equal, but one may tell what the metavariables of the other are.
    fn unify_proofs(&mut self, context: &Context, left: &Term, right: &Term) -> Result<()> {
        if left.has_metas() || right.has_metas() {
            self.attempt(|engine| engine.unify(context, left, right, Relation::Equal))?;
        }
        Ok(())
    }

    fn unify_children(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        proof: Option<usize>,
    ) -> Result<bool> {
        let (ours, other) = (children(context, left), children(context, right));
        for (at, ((inner, a), (_, b))) in ours.iter().zip(&other).enumerate() {
            if Some(at) == proof {
                self.unify_proofs(inner, a, b)?;
            } else if !self.unify(inner, a, b, Relation::Equal)? {
                return Ok(false);
            }
        }
        Ok(ours.len() == other.len())
    }

    /// A cycle is a failure like any other, and is kept to explain it.
    fn noting_cycle(&mut self, outcome: Result<bool>) -> bool {
        outcome.unwrap_or_else(|cycle| {
            self.cause = Some(Cause::Cycle(cycle));
            false
        })
    }

    pub fn include(&mut self, small: &Sort, large: &Sort) -> Result<bool> {
        let outcome = self.state.signature.include(small, large, self.span);
        Ok(self.noting_cycle(outcome))
    }

    fn equate_instances(&mut self, left: &Instance, right: &Instance) -> Result<bool> {
        let pairs = left.iter().zip(right.iter()).flat_map(|(a, b)| [(*a, *b), (*b, *a)]);
        Ok({ pairs }.all(|(lower, upper)| {
            let outcome =
                self.state.signature.constrain(Constraint(lower, Order::AtMost, upper), self.span);
            self.noting_cycle(outcome)
        }))
    }

    /// The same as [`Engine::unify`], with an error for no.
    pub fn require(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<()> {
        self.cause = None;
        if self.attempt(|engine| engine.unify(context, left, right, by))? {
            return Ok(());
        }
        Err(self.mismatch(Fault::Unification, context).with("left", left).with("right", right))
    }
}

impl State {
    /// Solves metavariables so that two terms are related. A problem with a metavariable on both
    /// sides may be left among the [constraints](State::constraints). On failure nothing changes.
    pub fn unify(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<()> {
        self.transact(|engine| engine.require(context, left, right, by))
    }

    /// Puts `term`, which is elaborated in the metavariable's context, in a metavariable.
    ///
    /// # Errors
    /// If it does not have the metavariable's type, uses a variable outside its context, or
    /// contains it.
    pub fn assign(&mut self, id: plumbago_kernel::MetaId, term: &Term) -> Result<()> {
        let context =
            self.meta(id).ok_or(Fault::Kernel(plumbago_kernel::Rule::Hole))?.context.clone();
        if crate::terms::any(
            term,
            |inner| inner.positions_needed() > context.len(),
            |inner| crate::terms::position(inner).is_some_and(|at| at.0 >= context.len()),
        ) {
            return Err(Fault::Kernel(plumbago_kernel::Rule::UnboundVariable).into());
        }
        StateHook::new(self, &context, None).check(term, None)?;
        self.unify(
            &context,
            &Occurrence { id, kept: context.len(), rest: &[] }.term(),
            term,
            Relation::Equal,
        )
    }
}
