//! What is checked: terms, and the declarations that they mention.

pub(crate) mod builtin;
pub(crate) mod derived;
pub(crate) mod global;
pub(crate) mod layer;
pub(crate) mod name;
pub(crate) mod term;
pub(crate) mod traversal;
