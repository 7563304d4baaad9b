//! What each command does. Every declaration, written or generated, goes through the kernel.

mod coercion;
mod definition;
mod discrimination;
mod eliminator;
mod inductive;
mod inversion;
mod projection;
mod settings;

pub(crate) use definition::Open;
