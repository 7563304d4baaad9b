//! The ways into an environment, and the questions that can be asked of one.

pub(crate) mod audit;
pub(crate) mod checker;
pub(crate) mod constant;
pub(crate) mod environment;
pub(crate) mod instantiation;
pub(crate) mod query;
pub(crate) mod strategy;
