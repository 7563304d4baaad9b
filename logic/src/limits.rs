//! The sizes beyond which a search or a reader gives no verdict.

/// What one search may spend. Reaching either bound is a [`Fault::Limit`](crate::Fault::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Goals taken up, clauses tried and nodes of terms visited. A certificate may take ten
    /// times as many.
    pub steps: u64,
    /// About how many bytes the search may add to its terms, stacks and table.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 50_000_000, memory: 1 << 30 }
    }
}

/// How deeply the text of a term, formula or type may be nested.
pub(crate) const NESTING: usize = 200_000;

/// How deeply files may include one another.
pub(crate) const INCLUDES: usize = 200;

/// How many times the steps of a search its certificate may take.
pub(crate) const CERTIFICATE_STEPS: u64 = 10;

/// How many nodes one lemma of a certificate may have.
pub(crate) const LEMMA_NODES: u64 = 20_000_000;

/// How deeply the case analyses and unfoldings in one lemma may be nested.
pub(crate) const LEMMA_DEPTH: u32 = 200_000;

/// How many nodes a derivation tree or a history may have.
pub(crate) const TREE_NODES: usize = 1_000_000;

/// How many bytes of one term are written before the rest is left out.
pub(crate) const SHOWN_BYTES: usize = 1 << 16;

/// Runs one level of a recursion with enough native stack.
#[inline]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, work)
}
