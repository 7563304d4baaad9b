//! The kernel, through its public interface alone.

mod audit;
mod limits;
mod naive;
mod reduction;
mod rules;
mod script;
mod universes;
