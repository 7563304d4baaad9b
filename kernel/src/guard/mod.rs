//! The guard conditions, which keep recursion well founded and corecursion productive.
//!
//! They run on cells, after the bodies have been typed. Variables are cells and reduction is the
//! machine's, so there is no index to lift and no context to get wrong.
//!
//! The idea is from Giménez, *Codifying Guarded Definitions with Recursive Schemes* (1994). Walk
//! the body, keeping for each variable its [size](size) relative to the decreasing argument. In
//!
//! ```text
//! fix half n := match n with S (S q) => S (half q) | _ => O end
//! ```
//!
//! `n` is the *whole* argument. Matching on it makes the recursive field of `S` a *strict part*,
//! and so does matching on that field, which binds `q`. The only call of `half` is on `q`, so every
//! call is on a smaller value of a well-founded type. A [tree] of recursive positions says which
//! fields count.

pub(crate) mod corecursion;
pub(crate) mod inner;
pub(crate) mod recursion;
pub(crate) mod size;
pub(crate) mod tree;
pub(crate) mod uniform;
