//! Type inference.
//!
//! It works on shared cells, whose variables carry their own types. So there is no context, a
//! type is a cell and is never substituted into, and each cell is typed once. No cell is reduced
//! before it has been typed.

pub(crate) mod application;
pub(crate) mod case;
pub(crate) mod inference;
pub(crate) mod substitution;
