//! The state of the machine beside its heap: its stack, what it may unfold, and its count of steps.

use super::heap::{Cell, Env};
use crate::{Block, Term, Transparency};

/// What waits for the value under reduction.
#[derive(Clone, Copy)]
pub(crate) enum Wait<'a> {
    Caller,
    /// A cell, to be overwritten with it.
    Update(Cell),
    /// A [`Node::Kept`], to remember it, and how far that was to be unfolded.
    Keep(Cell, Delta),
    Match(&'a Term, Env),
    Project(&'a Block, u16),
    /// A fixpoint or a primitive operation, and the position of its argument that this is.
    Argument(Cell, u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub wait: Wait<'a>,
    pub base: u32,
}

/// How many definitions the machine may unfold in head position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delta {
    None,
    /// One, and then those that go before the session's [`OtherSide`].
    Some,
    All,
}

/// The definition that the other side of a comparison waits on. Unfolding stops where the
/// comparison would turn to that side, which saves coming back after each step.
#[derive(Clone, Copy)]
pub(crate) struct OtherSide {
    /// Whether the first definition is still to be unfolded.
    pub owed: bool,
    pub address: usize,
    pub priority: Priority,
    /// Whether the side being reduced goes first at equal priority.
    pub yields_ties: bool,
}

/// The order in which heads are unfolded, the least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    /// What it waited on has since been reduced elsewhere.
    Stale,
    Local,
    Constant(Transparency),
    Rigid,
}

impl OtherSide {
    /// Stops after one definition.
    pub const ONCE: OtherSide =
        OtherSide { owed: true, address: 0, priority: Priority::Stale, yields_ties: false };
}

/// How many steps of each kind the machine took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steps {
    /// Arguments passed to functions.
    pub beta: u64,
    /// Definitions unfolded.
    pub delta: u64,
    /// Matches and projections of constructors.
    pub iota: u64,
    /// Local definitions bound.
    pub zeta: u64,
    /// Fixpoints and cofixpoints unfolded.
    pub fix: u64,
    /// Primitive operations computed.
    pub primitive: u64,
}

impl Steps {
    /// The steps of all kinds.
    pub fn total(&self) -> u64 {
        self.beta + self.delta + self.iota + self.zeta + self.fix + self.primitive
    }
}
