//! The big-step relation `⟨g, t⟩ ⇓ ⟨s, g′⟩`, enumerated lazily.
//!
//! It holds exactly when `g ; t ⇒* s ; g′`, so its results are the values that the small-step
//! machine reaches.

use super::reduction::Machine;
use super::{Event, Failure, Logic, Outcome, ProgramOf, Stepper, TacticOf};

/// How choices are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Every alternative, the left first, and every split of a tensor, the shortest left part first.
    #[default]
    Backtracking,
    /// The first alternative that succeeds is kept, and a tensor splits by the arity of its left side.
    Deterministic,
}

/// Runs tactics of one program in one logic.
pub struct Evaluator<'a, L: Logic> {
    pub(super) logic: &'a L,
    pub(super) program: &'a ProgramOf<L>,
    pub(super) semantics: Semantics,
    pub(super) budget: usize,
}

impl<'a, L: Logic> Evaluator<'a, L> {
    /// An evaluator that backtracks, with a budget of a million steps.
    pub fn new(logic: &'a L, program: &'a ProgramOf<L>) -> Self {
        Self { logic, program, semantics: Semantics::default(), budget: 1_000_000 }
    }

    /// Sets how choices are made.
    #[must_use]
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics, ..self }
    }

    /// Sets how many steps one evaluation may take, over all its alternatives.
    #[must_use]
    pub fn budget(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// The small-step machine, at `goals ; tactic`.
    pub fn stepper(
        self,
        tactic: &TacticOf<L>,
        state: L::State,
        goals: Vec<L::Goal>,
    ) -> Stepper<'a, L> {
        Stepper::new(Machine::new(self, tactic, state, goals.into_iter().collect()), false)
    }

    /// Every result of `tactic` on `goals`, each worked out when it is asked for.
    pub fn results(
        self,
        tactic: &TacticOf<L>,
        state: L::State,
        goals: Vec<L::Goal>,
    ) -> Results<'a, L> {
        Results { stepper: self.stepper(tactic, state, goals), found: false }
    }

    /// The first result.
    pub fn first(
        self,
        tactic: &TacticOf<L>,
        state: L::State,
        goals: Vec<L::Goal>,
    ) -> Result<Outcome<L>, Failure<L>> {
        self.results(tactic, state, goals).head()
    }

    /// The first result that leaves no goal.
    pub fn prove(
        self,
        tactic: &TacticOf<L>,
        state: L::State,
        goals: Vec<L::Goal>,
    ) -> Result<Outcome<L>, Failure<L>> {
        let stepper =
            Stepper::new(Machine::new(self, tactic, state, goals.into_iter().collect()), true);
        Results { stepper, found: false }.head()
    }
}

impl<L: Logic> Clone for Evaluator<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Logic> Copy for Evaluator<'_, L> {}

/// The results of a tactic. A failure is the last item: a fatal error, the end of the budget or, if there was no
/// result at all, the place where the tactic is stuck.
pub struct Results<'a, L: Logic> {
    stepper: Stepper<'a, L>,
    found: bool,
}

impl<L: Logic> Results<'_, L> {
    fn head(mut self) -> Result<Outcome<L>, Failure<L>> {
        self.next().expect("the first path ends in a value, a stuck state or the end of the budget")
    }
}

impl<L: Logic> Iterator for Results<'_, L> {
    type Item = Result<Outcome<L>, Failure<L>>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(event) = self.stepper.step() {
            if let Event::Value(outcome) = event {
                self.found = true;
                return Some(Ok(outcome));
            }
        }
        self.stepper
            .take_failure()
            .filter(|failure| !(self.found && matches!(failure, Failure::Stuck(_))))
            .map(Err)
    }
}
