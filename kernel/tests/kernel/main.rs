//! The kernel, through its public interface alone.

mod audit;
mod limits;
mod naive;
#[cfg(debug_assertions)]
mod plain;
#[path = "../../../tests/support/property.rs"]
mod property;
mod reduction;
mod rules;
mod script;
mod universes;
