//! The kernel, through its public interface alone.

mod audit;
mod limits;
mod naive;
#[cfg(debug_assertions)]
mod plain;
mod reduction;
mod rules;
mod script;
mod universes;
