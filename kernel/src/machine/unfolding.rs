//! How far the machine unfolds definitions. No verdict depends on this, only its cost.

use super::registers::{Delta, Priority, Rival};
use super::session::Session;
use crate::Constant;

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
