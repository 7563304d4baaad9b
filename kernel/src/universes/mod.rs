//! Sorts, and the order on universe levels.

pub(crate) mod graph;
pub(crate) mod order;
pub(crate) mod sort;
