//! The stepper: a depth-first walk through the reductions of `g ; t`, one event at a time, within a budget.

use super::configuration::Focus;
use super::reduction::{Machine, Move};
use super::{Cause, Derivation, Describe, Failure, Logic, Outcome, Rule, Semantics, Stuck, print};

/// What one call of [`Stepper::step`] did.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<T> {
    /// The proof state was reduced by this rule.
    Reduced(Rule),
    /// No rule applies. [`Stepper::stuck`] says where and why; the next step backtracks.
    Stuck,
    /// The machine went back to its latest choice: a second alternative, or another split of a tensor.
    Backtracked,
    /// The proof state is a value `s ; g`. The next step backtracks, to look for another.
    Value(T),
}

enum Phase {
    Running,
    Backtracking,
    Exhausted,
    OutOfBudget,
    Fatal,
}

/// The small-step machine, made by [`Evaluator::stepper`](super::Evaluator::stepper).
pub struct Stepper<'a, L: Logic> {
    machine: Machine<'a, L>,
    phase: Phase,
    /// Whether a value that leaves goals counts as stuck.
    must_close: bool,
    /// The failure to report.
    blamed: Option<Box<Stuck<L>>>,
    /// The latest failure, if that is another one.
    latest: Option<Box<Stuck<L>>>,
}

impl<'a, L: Logic> Stepper<'a, L> {
    pub(super) fn new(machine: Machine<'a, L>, must_close: bool) -> Self {
        Self { machine, phase: Phase::Running, must_close, blamed: None, latest: None }
    }

    /// Goes on to the next event. There is none when no choice is left, after a fatal error, or beyond the budget:
    /// [`into_failure`](Self::into_failure) tells which.
    pub fn step(&mut self) -> Option<Event<Outcome<L>>> {
        loop {
            match self.phase {
                Phase::Exhausted | Phase::OutOfBudget | Phase::Fatal => return None,
                Phase::Backtracking => return self.backtrack(),
                Phase::Running if self.machine.spent >= self.machine.settings.budget => {
                    self.phase = Phase::OutOfBudget
                }
                Phase::Running => match self.machine.advance() {
                    Ok(Move::Refocused) => {}
                    Ok(Move::Reduced(rule)) => return Some(Event::Reduced(rule)),
                    Ok(Move::Finished) => return self.value(),
                    Err(stuck) => return Some(self.fail(stuck)),
                },
            }
        }
    }

    /// Where the machine was last stuck.
    pub fn stuck(&self) -> Option<&Stuck<L>> {
        self.latest.as_deref().or(self.blamed.as_deref())
    }

    /// The logic's state at this point.
    pub fn state(&self) -> &L::State {
        &self.machine.now.state
    }

    /// The goals that the last step produced, or that the next one works on.
    pub fn goals(&self) -> impl Iterator<Item = &L::Goal> {
        let (Focus::Run { goals, .. } | Focus::Value(_, goals)) = &self.machine.now.focus;
        goals.iter()
    }

    /// How much of the budget is used.
    pub fn steps(&self) -> usize {
        self.machine.spent
    }

    /// The whole proof state as a term, with each goal as `goal` prints it. An abandoned alternative is `…`.
    pub fn show(&self, mut goal: impl FnMut(&L::State, &L::Goal) -> String) -> String
    where
        L: Logic<Atom: Describe, Label: Describe, Pattern: Describe>,
    {
        print::configuration(&self.machine.now, &mut |shown| goal(self.state(), shown))
    }

    /// Why there are no more results; none if nothing has gone wrong so far.
    pub fn into_failure(mut self) -> Option<Failure<L>> {
        self.take_failure()
    }

    pub(super) fn take_failure(&mut self) -> Option<Failure<L>> {
        match std::mem::replace(&mut self.phase, Phase::Exhausted) {
            Phase::OutOfBudget => Some(Failure::Budget(self.machine.settings.budget)),
            Phase::Fatal => self.blamed.take().map(Failure::Fatal),
            _ => self.blamed.take().map(Failure::Stuck),
        }
    }

    fn backtrack(&mut self) -> Option<Event<Outcome<L>>> {
        self.phase = Phase::Exhausted;
        self.machine.now = self.machine.choices.pop()?;
        self.phase = Phase::Running;
        Some(Event::Backtracked)
    }

    fn value(&mut self) -> Option<Event<Outcome<L>>> {
        let now = &self.machine.now;
        let Focus::Value(proof, left) = &now.focus else { return None };
        if self.must_close && !left.is_empty() {
            let stuck =
                self.machine.stuck(left.clone(), self.machine.root.clone(), Cause::GoalsLeft);
            return Some(self.fail(stuck));
        }
        let mut goals: Vec<_> = now.seen.iter().cloned().collect();
        goals.reverse();
        let derivation =
            Derivation { proof: proof.clone(), goals, remaining: left.iter().cloned().collect() };
        let outcome = Outcome { state: now.state.clone(), derivation };
        self.machine.charge(outcome.derivation.goals.len());
        self.phase = Phase::Backtracking;
        Some(Event::Value(outcome))
    }

    fn fail(&mut self, stuck: Box<Stuck<L>>) -> Event<Outcome<L>> {
        let settings = self.machine.settings;
        let fatal = match &stuck.cause {
            Cause::Logic(error) => settings.logic.is_fatal(error),
            cause => matches!(cause, Cause::Undefined(_)),
        };
        self.phase = if fatal { Phase::Fatal } else { Phase::Backtracking };
        let furthest = self.blamed.as_ref().is_none_or(|blamed| stuck.atoms >= blamed.atoms);
        if fatal || furthest || settings.semantics == Semantics::Deterministic {
            (self.blamed, self.latest) = (Some(stuck), None);
        } else {
            self.latest = Some(stuck);
        }
        Event::Stuck
    }
}
