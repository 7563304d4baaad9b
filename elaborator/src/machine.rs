//! Reduction and conversion of partial terms, on the kernel's machine.

use std::cell::{Cell, RefCell};

use plumbago_kernel::{Entry, Function, Hook, Index, Kind, Partial, Position, Rule, Sort, Term};

use crate::terms::{self, Occurrence, spine};
use crate::{Context, Result, Signature, Span, State};

/// Which definitions are unfolded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfold {
    /// All of them.
    All,
    /// Those of a greater [height](plumbago_kernel::Constant::height).
    Above(u32),
    /// Only local ones, projections of constructors, and what a `match` waits on.
    Nothing,
}

impl Unfold {
    fn height(self) -> u32 {
        match self {
            Unfold::All => 0,
            Unfold::Above(height) => height,
            Unfold::Nothing => u32::MAX,
        }
    }
}

/// Gives the kernel's machine the context and the solutions of metavariables, during one query.
pub(crate) struct StateHook<'a> {
    state: &'a State,
    context: &'a Context,
    origin: Option<Span>,
    /// Whether an unsolved metavariable is shown as a function applied to its substitution. The
    /// machine compares arguments, and not substitutions.
    spelled_out: bool,
    /// The terms that were made for it, which must last as long as it runs.
    made: boxcar::Vec<Term>,
    /// The signature with the universe constraints that it has needed, if any.
    pub constrained: RefCell<Option<Signature>>,
    /// Whether it has come to an unsolved metavariable, and whether it has been refused a universe.
    pub met_meta: Cell<bool>,
    pub refused: Cell<bool>,
}

impl<'a> StateHook<'a> {
    pub fn new(state: &'a State, context: &'a Context, origin: Option<Span>) -> StateHook<'a> {
        let (made, constrained, met_meta, refused) = Default::default();
        StateHook {
            state,
            context,
            origin,
            spelled_out: false,
            made,
            constrained,
            met_meta,
            refused,
        }
    }

    pub fn machine(&self) -> Partial<'_> {
        self.state.signature.checker().partial(self)
    }

    /// Has the kernel type `term`. What it cannot tell for the metavariables in its way is let pass.
    pub fn check(&self, term: &Term, ty: Option<&Term>) -> Result<()> {
        let unsure = |rule| {
            matches!(rule, Rule::Hole | Rule::NotAType | Rule::NotAFunction)
                || self.state.has_constraints()
        };
        match self.machine().check(term, ty) {
            Err(error)
                if !error.rule().is_limit() && self.met_meta.get() && unsure(error.rule()) =>
            {
                Ok(())
            }
            outcome => Ok(outcome?),
        }
    }

    fn substituted(&self, meta: Occurrence, term: &'a Term) -> &Term {
        if meta.rest.is_empty() { term } else { &self.made[self.made.push(meta.apply_to(term))] }
    }
}

impl Hook for StateHook<'_> {
    fn solution(&self, meta: &Term) -> Option<&Term> {
        let meta = Occurrence::of(meta)?;
        let solution = self.state.solution(meta.id);
        self.met_meta.set(self.met_meta.get() || solution.is_none());
        if solution.is_none() && self.spelled_out && (meta.kept > 0 || !meta.rest.is_empty()) {
            let bare = Occurrence { id: meta.id, kept: 0, rest: &[] }.term();
            return Some(&self.made[self.made.push(bare.apply(meta.values_from(0)))]);
        }
        Some(self.substituted(meta, solution?))
    }

    fn hole_type(&self, meta: &Term) -> Option<&Term> {
        let meta = Occurrence::of(meta)?;
        Some(self.substituted(meta, self.state.meta(meta.id)?.ty.as_ref()?))
    }

    fn entry(&self, at: Position) -> Option<&Entry> {
        self.context.get(at)
    }

    fn includes(&self, small: &Sort, large: &Sort) -> bool {
        let mut constrained = self.constrained.borrow_mut();
        let mut signature = constrained.as_ref().unwrap_or(&self.state.signature).clone();
        let outcome = signature.include(small, large, self.origin);
        self.refused.set(self.refused.get() || outcome.is_err());
        let included = outcome.unwrap_or(false);
        if included {
            *constrained = Some(signature);
        }
        included
    }

    fn name_of(&self, function: &Function) -> Option<&Term> {
        self.state.signature.name_of(function)
    }

    fn substitute(&self, term: &Term, value: &dyn Fn(Index) -> Term) -> Term {
        terms::substitute(term, value, true)
    }
}

/// Whether no reduction can change the head of `term`, which is not a solved metavariable.
pub(crate) fn is_rigid(context: &Context, term: &Term) -> bool {
    let (head, arguments) = spine(term);
    match head.kind() {
        Kind::Free(at) => context.get(*at).is_none_or(|entry| entry.value.is_none()),
        Kind::Constant(constant, _) => constant.definition().is_none() && !constant.is_primitive(),
        Kind::Lambda(..) => arguments.is_empty(),
        Kind::Sort(_) | Kind::Product(..) | Kind::Inductive(..) | Kind::Constructor(..) => true,
        Kind::Int(_) | Kind::Float(_) | Kind::String(_) | Kind::Array(_) => true,
        _ => false,
    }
}

impl State {
    /// Reduces the head of `term`, and says whether the result is a weak head normal form.
    pub(crate) fn head(
        &self,
        context: &Context,
        term: &Term,
        unfold: Unfold,
    ) -> Result<(Term, bool)> {
        let term = self.instantiate_head(term);
        let head = spine(&term).0;
        if is_rigid(context, &term) || Occurrence::of(head).is_some() {
            return Ok((term, true));
        }
        let plain = || {
            terms::recursion(head)
                .is_none_or(|fix| fix.functions[fix.selected].projected_field().is_none())
        };
        if (1..=unfold.height()).contains(&terms::height(head)) && plain() {
            return Ok((term, false));
        }
        Ok(StateHook::new(self, context, None).machine().head(&term, unfold.height())?)
    }

    /// Reduces the head of `term`. Its arguments stay as they are written, and so does whatever
    /// takes no step: a recursive function keeps its name.
    pub fn whnf(&self, context: &Context, term: &Term, unfold: Unfold) -> Result<Term> {
        Ok(self.head(context, term, unfold)?.0)
    }

    /// Reduces all of `term`.
    pub fn normalise(&self, context: &Context, term: &Term, unfold: Unfold) -> Result<Term> {
        Ok(StateHook::new(self, context, None).machine().normalise(term, unfold.height())?)
    }

    /// Whether two terms are equal by computation, as the metavariables now stand.
    pub fn convertible(&self, context: &Context, left: &Term, right: &Term) -> Result<bool> {
        let hook = StateHook { spelled_out: true, ..StateHook::new(self, context, None) };
        Ok(left == right || hook.machine().related(left, right, false)?)
    }
}
