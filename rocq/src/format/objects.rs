//! What a library stores beside its declarations: its tables of names, notations and hints.
//!
//! No verdict depends on these. They only say which command declared a constant, and they are not
//! decoded for that: a constant's entry is recognised by its shape, `(label, { kind; … })`.

use super::file::DECLARATIONS;
use crate::container::Container;
use crate::error::Cause;
use crate::marshal::{Store, Value};

/// What the objects of a library say of a label. A later variant outweighs an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mention {
    None,
    Other,
    /// A constant of this label was declared with a proof.
    Proof,
    /// One was declared by `Axiom`, `Parameter`, `Admitted` or the like.
    Assumption,
}

pub(crate) fn mention(container: &mut Container, label: &str) -> Result<Mention, Cause> {
    let bytes = container.read(DECLARATIONS)?;
    if memchr::memmem::find(&bytes, label.as_bytes()).is_none() {
        return Ok(Mention::None);
    }
    let store = Store::parse(&bytes, u32::MAX)?;
    let is_label = |value: &Value| value.bytes().is_ok_and(|word| word == label.as_bytes());
    let mut pending = Vec::from_iter(store.root().items()?.skip(1));
    let (mut seen, mut found) = (vec![false; store.objects()], Mention::None);
    while let Some(value) = pending.pop() {
        if value.object().is_none_or(|object| std::mem::replace(&mut seen[object], true)) {
            continue;
        }
        pending.extend(value.items().into_iter().flatten());
        found = found.max(match value.fields() {
            Ok([name, entry]) if is_label(&name) => {
                match entry.items().ok().and_then(|mut fields| fields.next()?.tag()) {
                    Some(0) => Mention::Assumption,
                    Some(2) => Mention::Proof,
                    _ => Mention::Other,
                }
            }
            _ if is_label(&value) => Mention::Other,
            _ => Mention::None,
        });
    }
    Ok(found)
}
