//! Hitac for our logic: goals are metavariables, atoms are tactics, and `assert` is unification.

use std::sync::Arc;

use plumbago_elaborator::{Error, Expected, Expr, Goal, Relation, Result, Span, State};
use plumbago_kernel::MetaId;

use crate::hitac::{
    Applied, Cause, DerivationOf, Describe, Description, Evaluator, Failure, Logic, ProgramOf,
    TacticOf,
};
use crate::proof::{alone, succeeds};
use crate::{Library, Proof, Tactic, faults};

/// The logic whose states are [`Proof`]s.
#[derive(Clone, Copy, Debug)]
pub struct Proofs;

/// A tactic as an atom of Hitac.
#[derive(Clone)]
pub struct Atom {
    /// What it does.
    pub tactic: Arc<dyn Tactic>,
    /// How it is shown.
    pub description: Description,
    /// Where its failures are reported.
    pub span: Option<Span>,
}

/// What `assert` takes. A goal matches if its statement unifies with this one; nothing is solved by that.
#[derive(Clone)]
pub struct Assertion {
    /// A partial statement.
    pub statement: Expr,
    /// How it is shown.
    pub description: Description,
}

impl Describe for Atom {
    fn describe(&self) -> Description {
        self.description.clone()
    }
}

impl Describe for Assertion {
    fn describe(&self) -> Description {
        self.description.clone()
    }
}

impl Logic for Proofs {
    type State = Proof;
    type Goal = MetaId;
    type Atom = Atom;
    type Label = Description;
    type Pattern = Assertion;
    type Error = Error;

    fn apply(&self, atom: &Atom, proof: &Proof, goal: &MetaId) -> Applied<Self> {
        let mut next = proof.only([*goal]);
        next.run(&*atom.tactic).map_err(|error| error.within(atom.span))?;
        let subgoals = next.focused();
        Ok((next, subgoals))
    }

    fn matches(&self, pattern: &Assertion, proof: &Proof, goal: &MetaId) -> Result<bool> {
        let (mut state, Some(Goal { context, ty, .. })) =
            (proof.state().clone(), proof.goal(*goal))
        else {
            return Ok(false);
        };
        let found = state.elaborate(&context, &pattern.statement, &Expected::Type);
        succeeds(found.and_then(|found| state.unify(&context, &found.term, &ty, Relation::Equal)))
    }

    fn is_fatal(&self, error: &Error) -> bool {
        error.is_limit()
    }

    fn is_solved(&self, proof: &Proof, goal: &MetaId) -> bool {
        !proof.state().is_goal(*goal)
    }
}

/// A tactic of Hitac as a step of a script: its first result on the goals in focus.
#[derive(Clone)]
pub struct Run {
    /// The definitions that it may call.
    pub program: ProgramOf<Proofs>,
    /// The tactic.
    pub tactic: TacticOf<Proofs>,
}

fn explain(failure: Failure<Proofs>) -> Error {
    let Some(stuck) = failure.stuck() else {
        return Error::from(faults::BUDGET).because(failure.to_string());
    };
    match (&stuck.cause, stuck.goals().find_map(|id| stuck.state.goal(*id))) {
        (Cause::Logic(error), _) if error.is_limit() => error.clone(),
        (_, Some(goal)) => faults::STUCK
            .at(stuck.state.state(), &goal.context)
            .because(failure.to_string())
            .with("stuck at", &goal.ty),
        (_, None) => Error::from(faults::STUCK).because(failure.to_string()),
    }
}

impl Run {
    /// Runs it, and gives its hiproof with the goals on the wires. On failure nothing changes.
    pub fn derive(&self, proof: &mut Proof) -> Result<DerivationOf<Proofs>> {
        let evaluator = Evaluator::new(&Proofs, &self.program);
        let outcome =
            evaluator.first(&self.tactic, proof.clone(), proof.whole_focus()?).map_err(explain)?;
        proof.advance(outcome.state.state().clone(), outcome.derivation.remaining().to_vec());
        Ok(outcome.derivation)
    }
}

impl Tactic for Run {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        alone(|proof| self.on_focus(proof), state, goal, library)
    }

    fn on_focus(&self, proof: &mut Proof) -> Result<()> {
        self.derive(proof).map(drop)
    }
}
