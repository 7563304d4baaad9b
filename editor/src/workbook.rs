//! The document: lemmas, and the moves made in each. It is all that is kept between runs.
//!
//! Nothing here knows whether a move succeeds, so none is lost when the file changes under it.

use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::refusal::{Refusal, Result, refuse};

const FORMAT: u32 = 1;

pub const LEMMAS: usize = 1_000;
/// How many moves one lemma may have.
pub const MOVES: usize = 5_000;
/// How many moves may lie on one branch.
pub const DEPTH: usize = 200;
/// The size of a statement, a tactic, a term or a query, in bytes.
pub const TEXT: usize = 1 << 14;

/// A goal: which premise is taken at each move from the root. Premises that are statements are
/// counted before those that ask for a term.
pub type Address = Vec<usize>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move {
    pub at: Address,
    pub tactic: String,
    /// The name beside the line; none for a tactic that was typed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// The label of the box around each premise.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub folded: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lemma {
    pub name: String,
    /// As it was typed.
    pub statement: String,
    /// In the order in which they were made.
    #[serde(default)]
    pub moves: Vec<Move>,
    /// Moves that had stopped working, and whose goal has been given another.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set_aside: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Workbook {
    format: u32,
    pub lemmas: Vec<Lemma>,
    /// The order in which to try the lemmas: that in which they were proved. It proves nothing.
    #[serde(default)]
    pub order: Vec<String>,
}

impl Lemma {
    /// Removes the moves at `at` and above it.
    pub fn cut(&mut self, at: &[usize]) -> Vec<Move> {
        self.moves.extract_if(.., |step| step.at.starts_with(at)).collect()
    }
}

impl Workbook {
    /// The text of the file at `path`, if there is one.
    pub fn text_at(path: &Path) -> Result<Option<String>> {
        match path.symlink_metadata() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
            Ok(found) if !found.is_file() => {
                refuse(format!("{} is not a plain file", path.display()))
            }
            _ => Ok(Some(plumbago_frontend::read_text(path)?)),
        }
    }

    /// Reads the text of the file at `path`.
    pub fn parse(path: &Path, text: Option<&str>) -> Result<Workbook> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let Some(text) = text else {
            return Ok(Workbook { format: FORMAT, lemmas: Vec::new(), order: Vec::new() });
        };
        let damaged = |why: &dyn std::fmt::Display| {
            let path = path.display();
            Refusal::new(format!("{path}: {why}; mend it, or move it away to start afresh"))
        };
        let Versioned { format } = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        if format != FORMAT {
            let path = path.display();
            return refuse(format!(
                "{path} is in format {format}, and this version reads {FORMAT}"
            ));
        }
        let book: Workbook = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        book.validate().map_err(|refusal| damaged(&refusal.message))?;
        Ok(book)
    }

    pub fn validate(&self) -> Result<()> {
        if self.lemmas.len() > LEMMAS {
            return refuse(format!("there are more than {LEMMAS} lemmas"));
        }
        let mut names = rustc_hash::FxHashSet::default();
        for Lemma { name, moves, .. } in &self.lemmas {
            let mut places = rustc_hash::FxHashSet::default();
            if !names.insert(name) {
                return refuse(format!("there is already a lemma named `{name}`"));
            } else if moves.len() > MOVES || moves.iter().any(|step| step.at.len() >= DEPTH) {
                return refuse(format!(
                    "`{name}` has more than {MOVES} steps, or {DEPTH} on one branch"
                ));
            } else if !moves.iter().all(|step| places.insert(&step.at)) {
                return refuse(format!("`{name}` has two steps on one goal"));
            }
        }
        Ok(())
    }

    pub fn text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    pub fn position(&self, name: &str) -> Result<usize> {
        let found = self.lemmas.iter().position(|lemma| lemma.name == name);
        found.ok_or_else(|| Refusal::new(format!("there is no lemma named `{name}`")))
    }
}

/// Replaces the file at `path` in one step: whatever happens, it has its old text or the new.
pub fn write_atomically(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".plumbago").tempfile_in(path.with_file_name("."))?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Refusal::new(format!("cannot write {}: {error}", path.display())))
}
