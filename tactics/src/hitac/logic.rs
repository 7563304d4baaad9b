//! What Hitac asks of the underlying derivation system.

use super::{Derivation, Hiproof, Program, Tactic};

/// A derivation system: goals, and atomic tactics that reduce one goal to a list of goals.
///
/// Goals may share a [`State`](Self::State), which evaluation threads from left to right and restores on backtracking.
/// It is cloned at every choice point, so it should be persistent. A logic of independent goals takes `()`.
pub trait Logic {
    /// What the goals share.
    type State: Clone;
    /// An atomic goal.
    type Goal: Clone;
    /// An atomic tactic.
    type Atom: Clone;
    /// The name of a box.
    type Label: Clone;
    /// What `assert` compares a goal with.
    type Pattern;
    /// Why an atomic tactic does not apply.
    type Error;

    /// Applies `atom` backwards to `goal`, giving its premises.
    fn apply(&self, atom: &Self::Atom, state: &Self::State, goal: &Self::Goal) -> Applied<Self>;

    /// The goal matching relation, `pattern ≲ goal`.
    fn matches(
        &self,
        pattern: &Self::Pattern,
        state: &Self::State,
        goal: &Self::Goal,
    ) -> Result<bool, Self::Error>;

    /// Whether `error` ends the evaluation, as a limit does, instead of letting it try another alternative.
    fn is_fatal(&self, _error: &Self::Error) -> bool {
        false
    }

    /// Whether `goal` has been solved as a side effect of a step on another goal.
    fn is_solved(&self, _state: &Self::State, _goal: &Self::Goal) -> bool {
        false
    }
}

/// The state and the subgoals after an atomic tactic, or why it does not apply.
pub type Applied<L> = Result<(<L as Logic>::State, Vec<<L as Logic>::Goal>), <L as Logic>::Error>;
/// The hiproofs of a logic.
pub type HiproofOf<L> = Hiproof<<L as Logic>::Atom, <L as Logic>::Label>;
/// The derivations of a logic.
pub type DerivationOf<L> = Derivation<<L as Logic>::Atom, <L as Logic>::Label, <L as Logic>::Goal>;
/// The tactics of a logic.
pub type TacticOf<L> = Tactic<<L as Logic>::Atom, <L as Logic>::Label, <L as Logic>::Pattern>;
/// The programs of a logic.
pub type ProgramOf<L> = Program<<L as Logic>::Atom, <L as Logic>::Label, <L as Logic>::Pattern>;

/// What an evaluation or a validation ends with.
#[non_exhaustive]
pub struct Outcome<L: Logic> {
    /// The state after the last step.
    pub state: L::State,
    /// The hiproof, the goals on its wires, and the goals that remain.
    pub derivation: DerivationOf<L>,
}

impl<L: Logic> std::fmt::Debug for Outcome<L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Outcome").field("proof", self.derivation.proof()).finish_non_exhaustive()
    }
}
