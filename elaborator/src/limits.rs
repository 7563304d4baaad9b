//! The bounds beyond which elaboration gives up, with [`Fault::Limit`](crate::Fault::Limit).

/// How deeply judgements may be nested.
pub const DEPTH: u32 = 400_000;

/// How many judgements one attempt at a term may take, whatever its size.
pub const STEPS: u64 = 1 << 22;

/// How many more for each node of the term.
pub const STEPS_PER_NODE: u64 = 1 << 10;

/// How deeply hints and constraint rules may call on each other.
pub const NESTED_RULES: u32 = 512;

/// How many readings of an overloaded term are tried, and this many more for each overloaded symbol.
pub const READINGS: (u32, u32) = (64, 16);

/// Runs `work` with enough native stack for any step that does not recurse.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}
