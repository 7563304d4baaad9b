//! Matita's language: a lexer, a parser with user notation, a printer, and a driver for files.
//!
//! A [`Project`] checks files. Each [`File`] ends in a [`Scope`], in which terms and tactics can be
//! given one at a time.
//!
//! ```
//! use plumbago_frontend::{Options, Project};
//! use plumbago_kernel::Reduction;
//!
//! let text = r#"
//!     inductive nat : Type ≝ O : nat | S : nat → nat.
//!     let rec plus n m ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].
//!     notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
//!     interpretation "sum" 'plus a b = (plus a b).
//! "#;
//! let scope = Project::of_text("sums.ma", text, Options::default()).load(1)?.scope;
//!
//! let (value, _, _) = scope.evaluate("λn. 2 + n + 1", Reduction::Full)?;
//! assert_eq!(scope.show(&Default::default(), &value), "λn:nat. S (S (n + 1))");
//!
//! let error = scope.term("plsu 1 1").err().unwrap();
//! assert_eq!((error.code(), error.advice()), ("name.unknown", Some("did you mean `plus`?")));
//! # Ok::<(), plumbago_frontend::Diagnostic>(())
//! ```

mod ast;
mod command;
mod compile;
mod declaration;
mod declare;
mod diagnostic;
mod document;
mod explain;
mod export;
mod file;
mod interactive;
mod lexer;
pub mod limits;
mod names;
mod notation;
mod parser;
mod plan;
mod print;
mod project;
pub mod readers;
mod resolve;
mod scope;
mod script;
mod source;
mod tabled;
mod tex;

pub use declaration::{Declaration, Verdict};
pub use diagnostic::{Diagnostic, ErrorKind, Place, Severity};
pub use file::File;
pub use interactive::{Attempt, Hypothesis, Partial, Setting, Theorem};
pub use plan::files_under;
pub use project::{Options, Project};
pub use scope::Scope;
pub use script::{Hiproof, Trace};
pub use source::{Source, read_text};
