//! Sorts, and the order on universe levels.

pub(crate) mod graph;
mod growth;
pub(crate) mod instance;
pub(crate) mod order;
pub(crate) mod quality;
pub(crate) mod sort;
