//! The sizes beyond which the kernel gives no verdict.
//!
//! Reaching one is an [`Error`](crate::Error) whose [`Rule::is_limit`](crate::Rule::is_limit) holds.

/// How deeply a term given to the kernel may be nested.
pub const TERM_DEPTH: u32 = 250_000;

/// How deeply the result of [`Query::reduce`](crate::Query::reduce) may be nested.
pub const RESULT_DEPTH: u32 = 1_250_000;

/// How deeply the kernel's own judgements may be nested.
pub const RECURSION: u32 = 4_000_000;

/// How many 16-byte cells and stack frames the machine may hold at once.
pub const CELLS: usize = 1 << 28;

/// How many subterms may be typed for one declaration, whatever its size.
pub const JUDGEMENTS: u64 = 1 << 21;

/// How many more for each node of the declaration. A shared subterm is typed once for each
/// context it stands in, and a small term can have exponentially many of those.
pub const JUDGEMENTS_PER_NODE: u64 = 1 << 10;

/// How many universe variables one declaration may bind, and how many sort variables.
pub const LEVEL_VARIABLES: u32 = 16_384;

/// How many elimination constraints one declaration, or one environment, may have.
pub const ELIMINATIONS: usize = 4_096;

/// How many types, constructors or projections one inductive block may have, and how many
/// functions one fixpoint.
pub const BLOCK_MEMBERS: usize = u16::MAX as usize;

/// Runs `work` with enough native stack for any of the kernel's non-recursive steps.
#[inline]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}
