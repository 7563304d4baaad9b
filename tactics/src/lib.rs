//! Tactics for Plumbago.

pub mod hitac;
