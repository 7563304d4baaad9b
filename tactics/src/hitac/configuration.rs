//! The proof states `p` of the small-step semantics, held as a redex and the frames around it.
//!
//! Everything here is persistent, so a choice point is a constant-time copy, and lists are dropped without recursion.

use std::sync::Arc;

use rpds::List;

use super::{HiproofOf, Logic, TacticOf};

pub(super) type Goals<L> = List<<L as Logic>::Goal>;

/// The part of a proof state in which the next reduction happens.
pub(super) enum Focus<L: Logic> {
    /// `g ; t`. Where `t` splits the goals, `tried` splits have been tried already.
    Run { goals: Goals<L>, tactic: TacticOf<L>, tried: usize },
    /// `s ; g`.
    Value(HiproofOf<L>, Goals<L>),
}

/// One level of a proof state around a metavariable `□`.
pub(super) enum Frame<L: Logic> {
    /// `[l] □`.
    Label(L::Label),
    /// `□ ; t`.
    Before(TacticOf<L>),
    /// `s ; □`.
    After(HiproofOf<L>),
    /// `□ ⊗ (g ; t)`.
    Left(Goals<L>, TacticOf<L>),
    /// `(s ; g) ⊗ □`.
    Right(HiproofOf<L>, Goals<L>),
    /// `□ | (g ; t)`, entered when there were this many choice points.
    First(Goals<L>, TacticOf<L>, usize),
    /// `… | □`, the first alternative having been given up.
    Second,
    /// `□`, which is the body of this definition.
    Call(Arc<str>),
}

pub(super) struct Configuration<L: Logic> {
    pub focus: Focus<L>,
    /// The innermost first.
    pub frames: List<Frame<L>>,
    pub state: L::State,
    /// The initial goals and the premises of every atom so far, the latest first.
    pub seen: Goals<L>,
    /// The number of atoms applied so far.
    pub atoms: usize,
}

impl<L: Logic> Focus<L> {
    pub fn run(goals: &Goals<L>, tactic: &TacticOf<L>) -> Self {
        Self::Run { goals: goals.clone(), tactic: tactic.clone(), tried: 0 }
    }
}

impl<L: Logic> Configuration<L> {
    /// This configuration with another focus.
    pub fn with(&self, focus: Focus<L>) -> Self {
        let (frames, state, seen) = (self.frames.clone(), self.state.clone(), self.seen.clone());
        Self { focus, frames, state, seen, atoms: self.atoms }
    }

    /// Moves the focus inwards, to `goals ; tactic` in the metavariable of `frame`.
    pub fn enter(&mut self, frame: Frame<L>, goals: &Goals<L>, tactic: &TacticOf<L>) {
        self.frames.push_front_mut(frame);
        self.focus = Focus::run(goals, tactic);
    }
}

/// The first `count` goals and the others, in time proportional to `count`.
pub(super) fn split<G: Clone>(goals: &List<G>, count: usize) -> (List<G>, List<G>) {
    let mut rest = goals.clone();
    for _ in 0..count {
        rest.drop_first_mut();
    }
    (goals.iter().take(count).cloned().collect(), rest)
}

/// `left ⊗ right`, in time proportional to the length of `left`.
pub(super) fn join<G: Clone>(left: &List<G>, mut right: List<G>) -> List<G> {
    for goal in &left.reverse() {
        right.push_front_mut(goal.clone());
    }
    right
}
