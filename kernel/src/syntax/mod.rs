//! What is checked: terms, and the declarations that they mention.

pub(crate) mod global;
pub(crate) mod name;
pub(crate) mod term;
pub(crate) mod traversal;
