//! Where an evaluation stopped, and why.

use std::fmt;
use std::sync::Arc;

use rpds::List;

use super::configuration::{Frame, Goals};
use super::{Describe, Logic, TacticOf};

/// Why no rule applies to a tactic on its goals.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause<E> {
    /// The logic refused an atom, or could not decide an assertion.
    #[error("{0}")]
    Logic(E),
    /// The goal does not match the asserted pattern.
    #[error("the goal does not match")]
    NoMatch,
    /// The tactic is given the wrong number of goals.
    #[error("it takes {expected} goal{}, not {found}", if *.expected == 1 { "" } else { "s" })]
    Arity {
        /// How many it takes.
        expected: usize,
        /// How many it was given.
        found: usize,
    },
    /// No division of the goals fits the arities of the two sides of a tensor.
    #[error("the goals cannot be divided among its parts")]
    NoSplit,
    /// The deterministic semantics met a tensor whose left side has no arity.
    #[error("its left side takes no fixed number of goals")]
    UnknownArity,
    /// The program has no such definition.
    #[error("no tactic is named `{0}`")]
    Undefined(Arc<str>),
    /// A proof was asked for, and the tactic ended with goals.
    #[error("it leaves goals open")]
    GoalsLeft,
}

/// A redex `g ; t` to which no rule applies, with its place in the proof.
pub struct Stuck<L: Logic> {
    /// The part of the tactic that failed.
    pub tactic: TacticOf<L>,
    /// The state in which it did.
    pub state: L::State,
    /// Why.
    pub cause: Cause<L::Error>,
    pub(super) goals: Goals<L>,
    pub(super) frames: List<Frame<L>>,
    pub(super) atoms: usize,
}

impl<L: Logic> Stuck<L> {
    /// The goals that the tactic was given or, for [`Cause::GoalsLeft`], that it left.
    pub fn goals(&self) -> impl Iterator<Item = &L::Goal> {
        self.goals.iter()
    }

    /// The boxes around it, the innermost first.
    pub fn labels(&self) -> impl Iterator<Item = &L::Label> {
        self.frames
            .iter()
            .filter_map(|frame| if let Frame::Label(label) = frame { Some(label) } else { None })
    }

    /// The definitions that were being run, the innermost first.
    pub fn calls(&self) -> impl Iterator<Item = &str> {
        self.frames
            .iter()
            .filter_map(|frame| if let Frame::Call(name) = frame { Some(&**name) } else { None })
    }
}

/// Why an evaluation gave no result.
#[non_exhaustive]
pub enum Failure<L: Logic> {
    /// Every alternative got stuck. With backtracking this is the last of those that had applied the most atoms; in the
    /// deterministic semantics it is the last.
    Stuck(Box<Stuck<L>>),
    /// The logic called its error fatal, or a name is not defined. No other alternative was tried.
    Fatal(Box<Stuck<L>>),
    /// This many steps were not enough.
    Budget(usize),
}

impl<L: Logic> Failure<L> {
    /// The place of the failure, unless the budget ran out.
    pub fn stuck(&self) -> Option<&Stuck<L>> {
        match self {
            Self::Stuck(stuck) | Self::Fatal(stuck) => Some(stuck),
            Self::Budget(_) => None,
        }
    }
}

impl<L: Logic<Error: fmt::Debug>> fmt::Debug for Stuck<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stuck").field("cause", &self.cause).finish_non_exhaustive()
    }
}

impl<L: Logic<Error: fmt::Debug>> fmt::Debug for Failure<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stuck(stuck) => stuck.fmt(f),
            Self::Fatal(stuck) => f.debug_tuple("Fatal").field(stuck).finish(),
            Self::Budget(steps) => f.debug_tuple("Budget").field(steps).finish(),
        }
    }
}

impl<L: Logic<Atom: Describe, Label: Describe, Pattern: Describe, Error: fmt::Display>> fmt::Display
    for Stuck<L>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` fails", self.tactic)?;
        if let Some(label) = self.labels().next() {
            write!(f, " in [{}]", label.describe().text)?;
        }
        if let Some(name) = self.calls().next() {
            write!(f, " while running `{name}`")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl<L: Logic<Atom: Describe, Label: Describe, Pattern: Describe, Error: fmt::Display>> fmt::Display
    for Failure<L>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stuck(stuck) | Self::Fatal(stuck) => stuck.fmt(f),
            Self::Budget(steps) => write!(f, "the tactic did not finish within {steps} steps"),
        }
    }
}

impl<L: Logic> std::error::Error for Failure<L> where Self: fmt::Debug + fmt::Display {}
