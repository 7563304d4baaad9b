//! Unification problems, and what one call of the elaborator remembers of those that it has met.

use plumbago_kernel::Term;
use rustc_hash::FxHashMap;

use crate::store::Relation;
use crate::{Context, Error};

pub(crate) type Problem = (usize, usize, Relation);

/// Problems that have been met, by the addresses of their terms, which are kept alive here.
/// A success stands until the state is restored. A failure stands in the state it was met in.
#[derive(Default)]
pub(crate) struct Outcomes {
    pub successes: FxHashMap<Problem, [Term; 2]>,
    pub failures: FxHashMap<(Problem, u64), [Term; 2]>,
}

impl Outcomes {
    pub fn forget_successes(&mut self) {
        if !self.successes.is_empty() {
            self.successes = FxHashMap::default();
        }
    }
}

/// The arguments that have failed. The key is the argument, which outlives the engine, and its very
/// context. A failure is reused only at the same type, up to the names of its metavariables, and
/// while the metavariables of the context stand as they did.
#[derive(Default)]
pub(crate) struct Failures(pub FxHashMap<(usize, usize), Vec<Failure>>);

pub(crate) struct Failure {
    pub _context: Context,
    pub hypotheses: Vec<Term>,
    /// The type, with its metavariables numbered as they come, and then the types of those.
    pub outline: Vec<Term>,
    pub error: Error,
}
