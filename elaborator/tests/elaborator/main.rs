//! The elaborator through its public interface. The kernel checks every term that it finishes.

#[macro_use]
mod sketch;
mod world;

mod coercions;
mod former_names;
mod forms;
mod hints;
mod paper;
mod properties;
#[path = "../../../tests/support/property.rs"]
mod property;
mod rules;
mod scale;
mod unification;
mod universes;
