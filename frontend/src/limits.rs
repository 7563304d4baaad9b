//! The bounds beyond which a text is refused, with no verdict.

/// The size of a file, in bytes.
pub const FILE_BYTES: u64 = 256 << 20;

/// How deeply a term or a tactic may be nested.
pub const DEPTH: u32 = 50_000;

/// How many nodes a term may have once its notation is expanded.
pub const NODES: u32 = 1 << 23;

/// The greatest numeral. Numerals are unary.
pub const NUMERAL: u32 = 100_000;

/// How deeply files may include one another.
pub const INCLUDES: usize = 2_000;

/// How deeply the parts of a notation's pattern may be nested, and how many it may have.
pub const PATTERN: usize = 256;
