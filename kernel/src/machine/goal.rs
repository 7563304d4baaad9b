//! The problems that conversion works on, and its memory of their outcomes.

use rustc_hash::FxHashMap;

use super::heap::Cell;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    Subtype,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    /// Show that the sides are related.
    Compare,
    /// Show it by unfolding one of them.
    Unfold,
    /// The goals above this one show it. If one of them fails, [`Task::Unfold`] instead.
    Attempt,
    /// The goals above this one decide it: remember how.
    Record,
}

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub task: Task,
    pub relation: Relation,
    pub sides: [Cell; 2],
}

/// The outcomes of earlier goals. The key is both cells and the relation: a cell stands for the
/// same term up to conversion for as long as it exists, whatever the context.
pub(crate) struct ConversionCache {
    /// Between cells that never move, and between cells that the next collection may move.
    pub tables: [FxHashMap<(u64, Relation), bool>; 2],
}

impl ConversionCache {
    pub fn new(size: usize) -> ConversionCache {
        let expected = FxHashMap::with_capacity_and_hasher(size / 4, Default::default());
        ConversionCache { tables: [expected, FxHashMap::default()] }
    }

    pub fn forget_young(&mut self) {
        self.tables[1].clear();
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfolding {
    /// Both sides, all the way.
    Eager,
    /// A step at a time, and this side at equal priority.
    RightFirst,
    LeftFirst,
}

#[derive(Clone, Copy)]
pub(crate) struct BoundedAttempt {
    pub order: Unfolding,
    /// How many cells it may make; or, once it has begun, the size of the heap at which it ends.
    pub cells: usize,
}
