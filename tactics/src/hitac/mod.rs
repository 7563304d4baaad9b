//! Hitac: hierarchical proofs, and a tactic language that builds them, for any [`Logic`].
//!
//! It follows *A Tactic Language for Hiproofs*, by Aspinall, Denney and Lüth. An [`Evaluator`] runs
//! a [`Tactic`] to a [`Derivation`], which is a [`Hiproof`] with goals on its wires; a [`Recorder`]
//! gets one from an ordinary script.
//!
//! ```
//! use plumbago_tactics::hitac::{Applied, Description, Evaluator, Logic, Program, Tactic};
//!
//! /// The goal `n` says that `n` is even.
//! struct Even;
//!
//! impl Logic for Even {
//!     type State = ();
//!     type Goal = u32;
//!     type Atom = &'static str;
//!     type Label = &'static str;
//!     type Pattern = &'static str;
//!     type Error = String;
//!
//!     fn apply(&self, atom: &&str, _: &(), goal: &u32) -> Applied<Self> {
//!         match (*atom, *goal) {
//!             ("zero", 0) => Ok(((), vec![])),
//!             ("add_two", 2..) => Ok(((), vec![goal - 2])),
//!             _ => Err(format!("it does not prove that {goal} is even")),
//!         }
//!     }
//!
//!     fn matches(&self, pattern: &&str, _: &(), goal: &u32) -> Result<bool, String> {
//!         Ok(*pattern == goal.to_string())
//!     }
//! }
//!
//! let mut program = Program::new();
//! program.define("down", Tactic::label("count", Tactic::repeat(Tactic::atom("add_two"))))?;
//! let tactic = Tactic::call("down").then(Tactic::atom("zero"));
//! let evaluator = Evaluator::new(&Even, &program);
//!
//! let derivation = evaluator.prove(&tactic, (), vec![4])?.derivation.normalize();
//! assert_eq!(derivation.proof().to_string(), "([count] add_two ; add_two) ; zero");
//! let picture = derivation.map_goals(|n| Description::new(format!("even {n}"))).to_svg();
//! assert!(picture.contains("even 2"));
//!
//! let failure = evaluator.prove(&tactic, (), vec![5]).unwrap_err();
//! assert_eq!(failure.to_string(), "`zero` fails: it does not prove that 1 is even");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod caption;
mod configuration;
mod derivation;
mod describe;
mod evaluator;
mod failure;
mod graph;
mod hiproof;
mod json;
mod layout;
mod logic;
mod print;
mod program;
mod recorder;
mod reduction;
mod stepper;
mod svg;
mod tactic;
mod validation;

pub use derivation::Derivation;
pub use describe::{Describe, Description, Span};
pub use evaluator::{Evaluator, Results, Semantics};
pub use failure::{Cause, Failure, Stuck};
pub use hiproof::{Arity, Hiproof, Proof};
pub use logic::{Applied, DerivationOf, HiproofOf, Logic, Outcome, ProgramOf, TacticOf};
pub use program::{Program, Redefined};
pub use recorder::{Described, RecordError, Recorder};
pub use reduction::Rule;
pub use stepper::{Event, Stepper};
pub use tactic::{Expression, Tactic};
pub use validation::{Invalid, validate};

/// Runs one level of a recursion over a term, on a new piece of stack if this one is nearly full.
fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}
