//! The call-by-need machine, and what is decided on it.
//!
//! A [`Cell`](heap::Cell) stands for a term all of whose variables have been given values. Cells
//! are overwritten as they are reduced, but only ever with something convertible.

pub(crate) mod bounded;
#[cfg(not(feature = "partial"))]
pub(crate) mod closed;
pub(crate) mod collector;
pub(crate) mod congruence;
pub(crate) mod conversion;
pub(crate) mod goal;
pub(crate) mod heap;
pub(crate) mod occurrence;
#[cfg(feature = "partial")]
pub(crate) mod partial;
pub(crate) mod readback;
pub(crate) mod reduction;
pub(crate) mod registers;
pub(crate) mod relevance;
pub(crate) mod session;
pub(crate) mod sharing;
pub(crate) mod stack;
pub(crate) mod syntactic;
pub(crate) mod tables;
pub(crate) mod telescope;
pub(crate) mod unfolding;
pub(crate) mod unused;
