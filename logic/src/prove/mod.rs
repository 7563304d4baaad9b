//! The bracket language \[PROVE\]. A search justifies each conclusion of a file, and the kernel
//! checks each justification as a theorem. `docs/prove.md` has the language and its embedding.
//!
//! ```
//! use plumbago_kernel::{Checker, Environment, Theory};
//! use plumbago_logic::prove::{self, Fault, Limits, Verdict};
//!
//! # fn main() -> Result<(), prove::Error> {
//! let checker = Checker::new(Environment::new(Theory::default()));
//!
//! // There is `a`, and everything is small. So `a` is small.
//! let report = prove::check("[a] [[x]small] => [[a]small]", &checker, Limits::default())?;
//! assert_eq!(report.verdict(), Verdict::Accepted);
//! assert_eq!(report.explain(&report.steps()[0]), "from [[x]small] with [x] := [a]");
//! let names = report.declarations().iter().map(|declared| declared.constant.name().as_str());
//! assert!(names.eq(["id_a", "given0", "op_small", "given2", "step7"]));
//!
//! // It does not follow that `a` is red.
//! let report = prove::check("[a] [[x]small] => [[a]red]", &checker, Limits::default())?;
//! let error = report.errors().next().unwrap();
//! assert_eq!((error.fault(), error.span()), (Fault::Unverified, 18..26));
//! # Ok(())
//! # }
//! ```

mod connectives;
mod embedding;
mod error;
mod facts;
mod formula;
mod proof;
mod report;
mod scope;
mod search;
mod signature;
mod svg;
mod tree;
mod verification;

pub use error::{Error, Fault};
pub use report::{Body, Declaration, Justification, Outcome, Place, Report, Step, Verdict};
pub use verification::{check, check_in};

/// The sizes beyond which there is no verdict. Reaching one is a [`Fault`] that says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How many bytes a file may have.
    pub bytes: u32,
    /// How deeply brackets may be nested.
    pub nesting: u32,
    /// How many comparisons the search may make for one statement.
    pub comparisons: u64,
    /// How many nodes the kernel terms of one file may have in all.
    pub term_nodes: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { bytes: 16 << 20, nesting: 1_000, comparisons: 10_000_000, term_nodes: 5_000_000 }
    }
}

/// Runs one level of a recursion with enough native stack.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}
