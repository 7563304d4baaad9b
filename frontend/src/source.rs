//! Texts: decoding them, and finding lines and columns in them.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use plumbago_elaborator::Span;

use crate::{Diagnostic, limits};

/// A text that has been decoded, with `\n` for every line ending.
#[derive(Debug)]
pub struct Source {
    pub(crate) id: u32,
    path: PathBuf,
    text: String,
    lines: OnceLock<Vec<usize>>,
}

/// The number of a text that is not kept, such as a term typed by a user.
const TRANSIENT: u32 = u32::MAX;

/// The files that have been read, by number.
#[derive(Clone, Default)]
pub(crate) struct Sources(Arc<boxcar::Vec<Arc<Source>>>);

impl Sources {
    pub fn add(&self, path: &Path, text: &str) -> Arc<Source> {
        let at = self.0.push_with(|id| Arc::new(Source::numbered(id as u32, path, text)));
        self.0[at].clone()
    }

    pub fn get(&self, id: u32) -> Option<Arc<Source>> {
        self.0.get(id as usize).cloned()
    }
}

/// Reads a file as UTF-8, or as UTF-16 if it has that byte order mark or begins like it.
///
/// # Errors
/// If it cannot be read, is too large, or is in neither encoding.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let unreadable = |why: &dyn std::fmt::Display| {
        Diagnostic::no_verdict("file.unreadable", format!("{}: {why}", path.display()))
    };
    let metadata = std::fs::metadata(path).map_err(|error| unreadable(&error))?;
    if !metadata.is_file() {
        return Err(unreadable(&"it is not a regular file"));
    } else if metadata.len() > limits::FILE_BYTES {
        return Err(unreadable(&format!("it is larger than {} MiB", limits::FILE_BYTES >> 20)));
    }
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES).read_to_end(&mut bytes));
    read.map_err(|error| unreadable(&error))?;
    decode(&bytes).map_err(|why| unreadable(&why))
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (encoding_rs::UTF_16LE, 0),
        [0, 1..=255, ..] => (encoding_rs::UTF_16BE, 0),
        _ => (encoding_rs::UTF_8, 0),
    });
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed {
        let line = text.split('\u{FFFD}').next().unwrap_or_default().matches('\n').count() + 1;
        return Err(format!("line {line} is not valid {}", encoding.name()));
    }
    Ok(unix_lines(&text))
}

fn unix_lines(text: &str) -> String {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

impl Source {
    fn numbered(id: u32, path: &Path, text: &str) -> Source {
        Source { id, path: path.to_owned(), text: unix_lines(text), lines: OnceLock::new() }
    }

    pub(crate) fn transient(name: &str, text: &str) -> Arc<Source> {
        Arc::new(Source::numbered(TRANSIENT, name.as_ref(), text))
    }

    /// Where it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn span(&self, range: Range<usize>) -> Span {
        Span { source: self.id, start: range.start as u32, end: range.end as u32 }
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The line and the column of a byte, both from 1. Columns count characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let starts = || {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        };
        let lines: &Vec<usize> = self.lines.get_or_init(starts);
        let line = lines.partition_point(|start| *start <= offset);
        (
            line,
            self.text.get(lines[line - 1]..offset).map_or(0, |before| before.chars().count()) + 1,
        )
    }
}
