//! The history of a search: each occurrence of a tabled atom, under the unfolding that met it.

use rustc_hash::FxHashMap;
use serde_json::json;

use crate::limits::{Limits, TREE_NODES};
use crate::search::Engine;
use crate::search::table::{Entry, Status};
use crate::search::values::Value;

/// How an atom stood to the table when it was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It was not there, and was unfolded.
    Root,
    /// It was being unfolded: it succeeds if it is coinductive, and fails if it is inductive.
    Looping,
    /// Its result was there, perhaps under hypotheses.
    Secondary,
}

/// One occurrence of an atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The atom. Its eigenvariables read `_1`, `_2`.
    pub atom: String,
    /// How it stood to the table.
    pub role: Role,
    /// What the search took it to be; `None` if the search was stopped first.
    pub holds: Option<bool>,
    /// Whether this result was dropped later, because a hypothesis that it used failed.
    pub dropped: bool,
    /// The place in the history of the root occurrence whose unfolding met it.
    pub parent: Option<usize>,
    /// The place of its own root occurrence, if it is not one and that is in this history.
    pub root: Option<usize>,
}

/// The occurrences of tabled atoms in a search, in the order in which they were met.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct History {
    /// The occurrences.
    pub occurrences: Vec<Occurrence>,
    /// Whether there were more than could be recorded.
    pub truncated: bool,
}

impl Role {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Role::Root => "root",
            Role::Looping => "looping",
            Role::Secondary => "secondary",
        }
    }
}

impl History {
    /// The history as a JSON object. It is flat, so a long search does not nest deeply.
    pub fn to_json(&self) -> String {
        let occurrences = self.occurrences.iter().enumerate().map(|(id, it)| {
            json!({
                "id": id, "parent": it.parent, "atom": it.atom, "occurrence": it.role.name(),
                "holds": it.holds, "dropped": it.dropped, "root": it.root,
            })
            .to_string()
        });
        let occurrences = occurrences.collect::<Vec<_>>().join(",");
        format!(r#"{{"truncated":{},"occurrences":[{occurrences}]}}"#, self.truncated)
    }

    /// The history as a picture.
    pub fn to_svg(&self) -> String {
        crate::draw::history::svg(self)
    }
}

/// A history in the making, whose atoms are not yet text.
#[derive(Default)]
pub(crate) struct Recorder {
    history: History,
    atoms: Vec<Value>,
    /// The root occurrences that are being unfolded. Those past the limit have no place.
    open: Vec<Option<usize>>,
    /// The place of each root occurrence, by its visit.
    roots: FxHashMap<u32, usize>,
}

impl Recorder {
    /// Records an occurrence of `entry`. If it is unknown, its unfolding will be `visit`.
    pub fn meet(&mut self, entry: &Entry, visit: u32) {
        let (role, holds) = match entry.status {
            Status::Unknown => (Role::Root, None),
            Status::Open => (Role::Looping, Some(entry.hypothesis)),
            Status::Provisional => (Role::Secondary, Some(entry.hypothesis)),
            Status::Final(holds, _) => (Role::Secondary, Some(holds)),
        };
        let place = Some(self.atoms.len()).filter(|place| *place < TREE_NODES);
        let parent = self.open.last().copied().flatten();
        let root = if role == Role::Root { None } else { self.roots.get(&entry.visit).copied() };
        if role == Role::Root {
            self.open.push(place);
            self.roots.extend(place.map(|place| (visit, place)));
        }
        self.history.truncated |= place.is_none();
        if place.is_some() {
            let occurrence =
                Occurrence { atom: String::new(), role, holds, dropped: false, parent, root };
            self.history.occurrences.push(occurrence);
            self.atoms.push(entry.atom);
        }
    }

    pub fn close(&mut self, holds: bool) {
        if let Some(place) = self.open.pop().flatten() {
            self.history.occurrences[place].holds = Some(holds);
        }
    }

    pub fn drop_result(&mut self, visit: u32) {
        if let Some(place) = self.roots.get(&visit) {
            self.history.occurrences[*place].dropped = true;
        }
    }

    pub fn finish(mut self, engine: &Engine) -> History {
        let Limits { mut memory, .. } = engine.limits;
        for (at, atom) in self.atoms.iter().enumerate() {
            let text = engine.show(*atom);
            let Some(left) = memory.checked_sub(4 * text.len()) else {
                self.history.occurrences.truncate(at);
                self.history.truncated = true;
                break;
            };
            (self.history.occurrences[at].atom, memory) = (text, left);
        }
        self.history
    }
}
