//! Primitive strings: immutable sequences of bytes, of a bounded length.

use std::sync::Arc;

use crate::machine::heap::{Cell, Node, StringId};
use crate::machine::session::Session;

/// The greatest length, which is Coq's.
pub(crate) const MAX_LENGTH: usize = 16_777_211;

/// A position or a length, or `most` if it is greater.
fn clip(value: u64, most: usize) -> usize {
    value.min(most as u64) as usize
}

/// `length` times the low eight bits of `character`, up to the greatest length.
pub(super) fn make(length: u64, character: u64) -> Arc<[u8]> {
    std::iter::repeat_n(character as u8, clip(length, MAX_LENGTH)).collect()
}

/// The byte at a position, or 0 past the end.
pub(super) fn get(text: &[u8], at: u64) -> u64 {
    text.get(clip(at, text.len())).map_or(0, |byte| u64::from(*byte))
}

/// At most `length` bytes from `start`.
pub(super) fn sub(text: &[u8], start: u64, length: u64) -> Arc<[u8]> {
    let rest = &text[clip(start, text.len())..];
    rest[..clip(length, rest.len())].into()
}

/// Both strings, cut at the greatest length.
pub(super) fn cat(first: &[u8], second: &[u8]) -> Arc<[u8]> {
    let room = MAX_LENGTH.saturating_sub(first.len());
    [first, &second[..second.len().min(room)]].concat().into()
}

impl<'a> Session<'a> {
    pub fn string_literal(&mut self, text: &Arc<[u8]>) -> Cell {
        let node = self.string(text.clone());
        self.heap.alloc(node)
    }

    /// Its bytes bring the next collection nearer, as that many cells would.
    pub(super) fn string(&mut self, text: Arc<[u8]>) -> Node<'a> {
        self.collect_at = self.collect_at.saturating_sub(text.len() / 16);
        self.pause_at = self.pause_at.min(self.collect_at);
        self.heap.string_bytes += text.len();
        self.heap.strings.push(text);
        Node::String(StringId(self.heap.strings.len() as u32 - 1))
    }
}
