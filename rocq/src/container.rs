//! The outer layout of a `.vo` file: a header, segments, and a table of them with their digests.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use md5::{Digest as _, Md5};

use crate::error::Cause;
use crate::format::version::Version;

/// The greatest size of a file.
pub(crate) const MAX_BYTES: u64 = 1 << 28;

pub(crate) type Digest = [u8; 16];

struct Segment {
    name: String,
    start: u64,
    length: u64,
    digest: Digest,
}

pub(crate) struct Container {
    pub version: Version,
    file: File,
    segments: Vec<Segment>,
}

fn take<const N: usize>(bytes: &mut &[u8], what: &'static str) -> Result<[u8; N], Cause> {
    let (first, rest) = bytes.split_first_chunk().ok_or(Cause::Truncated(what))?;
    *bytes = rest;
    Ok(*first)
}

fn read_at(file: &mut File, start: u64, length: u64) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::with_capacity(length as usize);
    file.seek(SeekFrom::Start(start))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Container {
    /// Reads the header and the table, and checks that the segments fill what lies between.
    pub fn open(path: &Path) -> Result<Container, Cause> {
        const TABLE: &str = "the end of its table of segments";
        // Asked before opening, which would wait on a pipe.
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(Cause::Io("it is not a regular file".into()));
        } else if metadata.len() > MAX_BYTES {
            return Err(Cause::TooLarge(MAX_BYTES));
        }
        let mut file = File::open(path)?;
        let header = read_at(&mut file, 0, 16)?;
        let header = &mut header.as_slice();
        let version = Version::of_header(take(header, "its header")?, take(header, "its header")?)?;
        let table_start = u64::from_be_bytes(take(header, "its header")?);
        let rest = metadata.len().checked_sub(table_start).ok_or(Cause::Truncated(TABLE))?;
        let table = read_at(&mut file, table_start, rest)?;
        let table = &mut table.as_slice();
        let mut segments = Vec::new();
        for _ in 0..u32::from_be_bytes(take(table, TABLE)?) {
            let length = u32::from_be_bytes(take(table, TABLE)?);
            let name = table.split_off(..length as usize).ok_or(Cause::Truncated(TABLE))?;
            segments.push(Segment {
                name: String::from_utf8_lossy(name).into_owned(),
                start: u64::from_be_bytes(take(table, TABLE)?),
                length: u64::from_be_bytes(take(table, TABLE)?),
                digest: take(table, TABLE)?,
            });
        }
        segments.sort_by_key(|segment| segment.start);
        let end = segments.iter().try_fold(16, |start, segment| {
            (segment.start == start).then(|| start.checked_add(segment.length)?.checked_add(16))?
        });
        if end != Some(table_start) || !table.is_empty() {
            return Err(Cause::Malformed("segments that fill the file"));
        }
        Ok(Container { version, file, segments })
    }

    fn find(&self, name: &str) -> Result<usize, Cause> {
        let found = self.segments.iter().position(|segment| segment.name == name);
        found.ok_or(Cause::Malformed("every segment of a library"))
    }

    /// The digest that the table records for a segment.
    pub fn digest(&self, name: &str) -> Result<Digest, Cause> {
        Ok(self.segments[self.find(name)?].digest)
    }

    /// The contents of a segment, whose digest has been recomputed.
    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Cause> {
        let segment = &self.segments[self.find(name)?];
        let mut bytes = read_at(&mut self.file, segment.start, segment.length + 16)?;
        let trailer = bytes.split_off(bytes.len().saturating_sub(16));
        if trailer != segment.digest || Digest::from(Md5::digest(&bytes)) != segment.digest {
            return Err(Cause::Digest(segment.name.clone()));
        }
        Ok(bytes)
    }
}
