//! Coercions: functions that are inserted where a term does not have the type that is expected.

pub(crate) mod graph;
mod insertion;
mod pushing;
