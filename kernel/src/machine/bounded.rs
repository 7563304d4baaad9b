//! Bounded attempts at a comparison: the machine is given a few cells, and is stopped after those.
//!
//! No order of unfolding is best. `Z.to_nat (Zpos p)` is `Pos.to_nat p` after one step, but unfold
//! the other side first, or go straight to a value that is remembered, and two unary numbers are
//! compared. A cast that asks for computation may need none, its sides having equal arguments.
//!
//! Nothing is collected during an attempt, so no cell is [`Busy`](super::heap::Node::Busy). Each
//! stands for its term at every step, and the machine can be stopped anywhere by dropping its stack.

use super::goal::{BoundedAttempt, Goal, Unfolding};
use super::session::Session;
use crate::{Result, Rule};

impl BoundedAttempt {
    /// Most computations take less time than compiling them would.
    pub const BEFORE_COMPILING: [BoundedAttempt; 2] = [
        BoundedAttempt { order: Unfolding::Eager, cells: 1 << 13 },
        BoundedAttempt { order: Unfolding::RightFirst, cells: 1 << 10 },
    ];

    pub const WHEN_LONG: [BoundedAttempt; 2] = [
        BoundedAttempt { order: Unfolding::RightFirst, cells: 1 << 14 },
        BoundedAttempt { order: Unfolding::LeftFirst, cells: 1 << 14 },
    ];
}

impl Session<'_> {
    /// Whether `goal` holds, if one of `attempts` finds out.
    pub(super) fn try_bounded(
        &mut self,
        goal: Goal,
        attempts: &[BoundedAttempt],
    ) -> Result<Option<bool>> {
        let (frames, arguments) = (self.frames.len(), self.arguments.len());
        let registers = (self.base, self.delta, self.other_side, self.eager);
        for &BoundedAttempt { order, cells } in attempts {
            self.bounded = Some(BoundedAttempt { order, cells: self.heap.len() + cells });
            self.eager = order == Unfolding::Eager;
            let related = self.convert(goal.sides[0], goal.sides[1], goal.relation);
            self.bounded = None;
            self.frames.truncate(frames);
            self.arguments.truncate(arguments);
            (self.base, self.delta, self.other_side, self.eager) = registers;
            self.settle();
            match related {
                Err(error) if error.rule() == Rule::OutOfCells => {}
                related => return related.map(Some),
            }
        }
        Ok(None)
    }
}
