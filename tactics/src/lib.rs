//! Tactics.

mod auto;
mod basic;
mod equations;
mod faults;
mod focus;
pub mod hitac;
mod library;
mod pattern;
mod programs;
mod proof;

pub use auto::{Auto, Simplify, SmartApply};
pub use basic::{Basic, Direction, Reduction};
pub use focus::Punctuation;
pub use library::{Lemma, Library};
pub use pattern::{Path, Pattern};
pub use plumbago_elaborator as elaborator;
pub use programs::{Assertion, Atom, Proofs, Run};
pub use proof::{Proof, Repeat, Sequence, Step, Tactic, Try};
