//! How far the machine unfolds definitions. No verdict depends on this, only its cost.

use super::session::Session;
use crate::{Constant, Transparency};

/// How many definitions the machine may unfold in head position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delta {
    None,
    /// One, and then those that go before the session's [`Rival`].
    Some,
    All,
}

/// The definition that the other side of a comparison waits on. Unfolding stops where the
/// comparison would turn to that side, which saves coming back after each step.
#[derive(Clone, Copy)]
pub(crate) struct Rival {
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

impl Rival {
    /// Stops after one definition.
    pub const ONCE: Rival =
        Rival { owed: true, address: 0, priority: Priority::Stale, yields_ties: false };
}

impl Session<'_> {
    /// Whether to unfold a constant, or a local definition, when not all are. If not, none is.
    pub(super) fn may_unfold(&mut self, constant: Option<&Constant>) -> bool {
        let Rival { owed, address, priority, yields_ties } = self.rival;
        let first = |constant: &Constant| {
            let own = Priority::Constant(self.checker.strategy.of(constant));
            constant.address() != address && (own < priority || own == priority && yields_ties)
        };
        if self.delta == Delta::Some && (owed || constant.map_or(Priority::Local < priority, first))
        {
            self.rival.owed = false;
        } else {
            self.delta = Delta::None;
        }
        self.delta == Delta::Some
    }
}
