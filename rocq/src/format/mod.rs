//! Everything that depends on the version of Coq that wrote a file.
//!
//! The rest of the crate sees the plain structures made here, and never a tag or a field number.

pub(crate) mod declaration;
pub(crate) mod file;
pub(crate) mod inductive;
pub(crate) mod layout;
pub(crate) mod module;
pub(crate) mod names;
pub(crate) mod objects;
pub(crate) mod proof;
pub(crate) mod term;
pub(crate) mod universes;
pub(crate) mod version;

use crate::error::Malformed;
use crate::marshal::{Parsed, Value};

/// The oldest version of Coq whose files can be read. [`Version`](crate::Version) has them all.
pub const COQ_VERSION: &str = "8.16.1";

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
