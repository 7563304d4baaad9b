//! How far the machine unfolds definitions. No verdict depends on this, only its cost.

use super::registers::{Delta, OtherSide, Priority};
use super::session::Session;
use crate::Constant;

impl Session<'_> {
    /// Whether to unfold a constant, or a local definition, when not all are. If not, none is.
    pub(super) fn may_unfold(&mut self, constant: Option<&Constant>) -> bool {
        let OtherSide { owed, address, priority, yields_ties } = self.other_side;
        let first = |constant: &Constant| {
            let unfolded = Priority::Constant(self.checker.strategy.of(constant));
            constant.address() != address
                && (unfolded < priority || unfolded == priority && yields_ties)
        };
        if self.delta == Delta::Some && (owed || constant.map_or(Priority::Local < priority, first))
        {
            self.other_side.owed = false;
        } else {
            self.delta = Delta::None;
        }
        self.delta == Delta::Some
    }
}
