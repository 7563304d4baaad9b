//! Inductive and coinductive declarations.
//!
//! Nothing that can be derived is taken from the declaration: which sorts a type eliminates into,
//! where it recurses and which parameters are uniform are worked out, and variance is checked.

pub(crate) mod formation;
pub(crate) mod positivity;
pub(crate) mod spec;
pub(crate) mod squashing;
pub(crate) mod template;
pub(crate) mod variance;
