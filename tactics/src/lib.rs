//! Proof states and tactics, over the metavariables of the [`elaborator`].
//!
//! A [`Proof`] is a list of goals. A [`Tactic`] solves a goal with a partial term, whose
//! metavariables are the new goals. Nothing here is trusted: a proof counts once the kernel has
//! checked its term.
//!
//! ```
//! use plumbago_tactics::elaborator::kernel::{Sort, Term, Theory};
//! use plumbago_tactics::elaborator::{Expr, Result, Signature, State};
//! use plumbago_tactics::{Auto, Basic, Library, Proof};
//!
//! # fn main() -> Result<()> {
//! let signature = Signature::new(Theory::default());
//! let a = signature.assume("A", Term::sort(Sort::Prop))?.term();
//! let b = signature.assume("B", Term::sort(Sort::Prop))?.term();
//! let implies = |from: &Term, to: &Term| Term::product("", from.clone(), to.clone());
//!
//! // Start to prove (A → B) → A → B. `term` is the metavariable that the proof will fill.
//! let statement = implies(&implies(&a, &b), &implies(&a, &b));
//! let (mut proof, term) = Proof::start(State::new(signature), Library::default(), &statement);
//! assert_eq!(proof.goals()[0].ty, statement);
//!
//! // Refine the goal with `fun f x => ?`. What is left is `f : A → B, x : A ⊢ B`.
//! let rest = Expr::lambda("x", Expr::hole(), Expr::hole());
//! proof.refine(&Expr::lambda("f", Expr::hole(), rest))?;
//! let goals = proof.goals();
//! assert_eq!((goals.len(), goals[0].context.len(), &goals[0].ty), (1, 2, &b));
//!
//! // A tactic that fails changes nothing.
//! let error = proof.run(&Basic::Assumption).unwrap_err();
//! assert_eq!(error.fault().code(), "tactic.assumption");
//!
//! // A clone is a fork. Go on by hand in one, and by automation in the other.
//! let mut fork = proof.clone();
//! proof.run(&Basic::Apply(Expr::var("f")))?;
//! assert_eq!((&proof.goals()[0].ty, &fork.goals()[0].ty), (&a, &b));
//! proof.run(&Basic::Assumption)?;
//! fork.run(&Auto::new(2))?;
//!
//! // Finish each, and have the kernel check its term.
//! for done in [proof, fork] {
//!     let ([body], state) = done.finish([&term])?;
//!     state.signature().define("modus_ponens", statement.clone(), body)?;
//! }
//! # Ok(())
//! # }
//! ```
//!
//! Tactics run on the goals in focus, which [`Punctuation`] moves. [`Sequence`], [`Try`] and
//! [`Repeat`] combine them, and [`hitac`] is a language of tactics whose proofs have structure.
//! The [`Library`] holds the names and lemmas that they use. To add a tactic, implement [`Tactic`],
//! as `examples/tactic.rs` does in the repository.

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
pub use faults::MISSING_PRINCIPLE;
pub use focus::Punctuation;
pub use library::{Lemma, Library};
pub use pattern::{Path, Pattern};
pub use plumbago_elaborator as elaborator;
pub use programs::{Assertion, Atom, Proofs, Run};
pub use proof::{Proof, Repeat, Sequence, Step, Tactic, Try};
