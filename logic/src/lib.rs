//! Proof search whose answers the Plumbago kernel checks.

pub mod prove;
