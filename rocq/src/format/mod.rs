//! Everything that depends on the version of Coq that wrote a file. This is Coq 8.16.
//!
//! The rest of the crate sees the plain structures made here, and never a tag or a field number.

pub(crate) mod declaration;
pub(crate) mod file;
pub(crate) mod module;
pub(crate) mod names;
pub(crate) mod proof;
pub(crate) mod term;
pub(crate) mod universes;

use crate::error::{Cause, Malformed};
use crate::marshal::{Parsed, Value};

/// The version of Coq whose files can be read.
pub const COQ_VERSION: &str = "8.16.1";

/// Checks the first eight bytes of a file.
pub(crate) fn check_version(magic: [u8; 4], version: [u8; 4]) -> Result<(), Cause> {
    // Before 8.12 a file began with the number of its version.
    let number = match u32::from_be_bytes(magic) {
        _ if magic == *b"Coq!" => u32::from_be_bytes(version),
        old @ 80_000..81_200 => old,
        old @ 8_000..9_000 => 80_000 + old % 1_000,
        _ => return Err(Cause::NotALibrary),
    };
    let found = format!("{}.{}.{}", number / 10_000, number / 100 % 100, number % 100);
    if found == COQ_VERSION {
        return Ok(());
    }
    let found = format!("{found} (format {number})");
    Err(Cause::Version { found, supported: format!("{COQ_VERSION} (format 81601)") })
}

/// One of `choices`, stored as a constructor with no argument.
fn choice<T: Copy>(value: Value, choices: &[T]) -> Parsed<T> {
    choices.get(value.index()? as usize).copied().ok_or(Malformed("a known constant constructor"))
}

fn flag(value: Value) -> Parsed<bool> {
    choice(value, &[false, true])
}

/// The keys and values of one of Coq's hashed maps, which is a map from hashes to maps.
fn hashed_map<'s>(map: Value<'s>) -> Parsed<Vec<(Value<'s>, Value<'s>)>> {
    let mut all = Vec::new();
    for [_, _, bucket, ..] in map.tree::<5>()? {
        all.extend(small_tree::<5>(bucket)?.into_iter().map(|[_, key, value, ..]| (key, value)));
    }
    Ok(all)
}

/// A bucket of a hashed map or set.
fn small_tree<const N: usize>(bucket: Value) -> Parsed<Vec<[Value; N]>> {
    Some(bucket.tree()?).filter(|all| all.len() <= 64).ok_or(Malformed("a small hash bucket"))
}
