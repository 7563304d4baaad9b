//! Proof search whose every answer is checked by the kernel.
//!
//! One engine does tabled search on inductive and coinductive predicates. A success becomes a
//! proof term, and a failure a proof of the negation. [`bedwyr`] and [`rules`] read files into the
//! kernel for it, and [`tactic`] runs it on the predicates that the kernel already has.
//!
//! ```
//! use plumbago_kernel::{Audit, Checker, Environment, Sort, Theory};
//! use plumbago_logic::{End, QueryOptions, Target, rules};
//!
//! let target = Target::new(Checker::new(Environment::new(Theory::default())), Sort::set());
//! let text = "edge(a, b). edge(b, a). edge(c, a).
//!             path(X, X).
//!             path(X, Z) :- edge(X, Y), path(Y, Z).";
//! let ask = |goal| rules::query(&target, "graph.rules", text, goal, &QueryOptions::default());
//!
//! assert_eq!(ask("path(c, b)")?.answers[0].derivation.inferences.len(), 5);
//!
//! // The search goes round the loop once. The kernel checks, by induction, that this is enough.
//! let End::Refuted(certificate) = ask("path(a, c)")?.end else { panic!() };
//! assert!(Audit::of([certificate.theorem.into()]).unwrap().axioms().is_empty());
//! # Ok::<(), plumbago_logic::Error>(())
//! ```

pub mod bedwyr;
mod certificate;
mod derivation;
mod draw;
mod error;
mod history;
mod limits;
pub mod prove;
mod query;
pub mod rules;
mod search;
mod symbols;
mod syntax;
pub mod tactic;
mod target;
mod universe;

pub use certificate::Certificate;
pub use derivation::{Derivation, Inference, Reason};
pub use error::{Error, Fault, Place, Result, Source};
pub use history::{History, Occurrence, Role};
pub use limits::Limits;
pub use query::{Answer, Answers, End, QueryOptions};
pub use target::{Declaration, Target};
