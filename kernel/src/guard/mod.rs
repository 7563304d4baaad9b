//! The guard conditions, which keep recursion well founded and corecursion productive.
//!
//! They run on cells, after the bodies have been typed. Variables are cells and reduction is the
//! machine's, so there is no index to lift and no context to get wrong.

pub(crate) mod corecursion;
pub(crate) mod inner;
pub(crate) mod recursion;
pub(crate) mod size;
pub(crate) mod tree;
pub(crate) mod uniform;
