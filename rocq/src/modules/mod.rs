//! Coq's modules, evaluated into flat declarations that the kernel checks.
//!
//! Nothing is substituted. A module is a table from labels to the kernel's declarations, a functor
//! is a closure over its stored text, and a name in a term is looked up in a scope. A file stores
//! each module with its applications and inclusions expanded, and it is that expansion which is
//! checked, so a verdict is about what Coq would load. What Coq says is an alias is only a hint.

pub(crate) mod constant;
pub(crate) mod evaluator;
pub(crate) mod functor;
pub(crate) mod inductive;
pub(crate) mod instance;
pub(crate) mod privacy;
pub(crate) mod scope;
pub(crate) mod structure;
pub(crate) mod subtyping;
