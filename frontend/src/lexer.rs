//! Tokens. Every symbol is one character, so that notation needs no change to the lexer: `::` is
//! two tokens, and which words are keywords is for the parser to say. Lexing never fails: what is
//! wrong becomes a token, and is reported in its turn.

use std::ops::Range;

use plumbago_kernel::Name;
use rustc_hash::FxBuildHasher;
use string_interner::{DefaultBackend, StringInterner, Symbol};

use crate::tex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Word,
    Number,
    Symbol,
    /// `'name`, without the quote.
    Quoted,
    /// Between double quotes, without them.
    Text,
    /// `cic:/path/name#…`
    Reference,
    /// Its text says what is wrong.
    Malformed,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub class: Class,
    pub text: Name,
    pub start: u32,
    pub end: u32,
}

impl Token {
    /// Whether it is this word, number or symbol.
    #[inline]
    pub fn is(&self, literal: &str) -> bool {
        self.text.as_str() == literal
            && matches!(self.class, Class::Word | Class::Number | Class::Symbol)
    }
}

fn count(text: &str, holds: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !holds(byte)).unwrap_or(text.len())
}

/// The length of the word that `text` begins with, or 0.
fn word(text: &str) -> usize {
    if !text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return 0;
    }
    let stem = count(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
    stem + count(&text[stem..], |byte| matches!(byte, b'\'' | b'?' | b'`'))
}

/// The length of the comment that `text` begins with, if it is closed.
fn comment(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1usize);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The class, text and length of the token that `rest` begins with.
fn token(rest: &str, first: char) -> (Class, &str, usize) {
    let after = &rest[first.len_utf8()..];
    let whole = |class, length| (class, &rest[..length], length);
    match first {
        'c' if rest.starts_with("cic:/") => whole(
            Class::Reference,
            count(rest, |byte| byte.is_ascii_alphanumeric() || b"/_-'#:".contains(&byte)),
        ),
        'a'..='z' | 'A'..='Z' => whole(Class::Word, word(rest)),
        '0'..='9' => whole(Class::Number, count(rest, |byte| byte.is_ascii_digit())),
        '_' if word(after) > 0 => whole(Class::Word, 1 + word(after)),
        '\\' if word(after) > 0 => whole(Class::Symbol, 1 + word(after)),
        '\'' if word(after) > 0 => (Class::Quoted, &after[..word(after)], 1 + word(after)),
        '"' => match after.find('"') {
            Some(length) => (Class::Text, &after[..length], length + 2),
            None => (Class::Malformed, "this string is not closed", 1),
        },
        _ if first.is_control() => {
            (Class::Malformed, "this is a control character", first.len_utf8())
        }
        _ => match tex::LIGATURES.iter().find(|(ascii, _)| rest.starts_with(ascii)) {
            Some((ascii, symbol)) => (Class::Symbol, symbol, ascii.len()),
            None => whole(Class::Symbol, first.len_utf8()),
        },
    }
}

/// The tokens of a range of `text`, and then [`Class::End`].
pub(crate) fn tokens(
    text: &str,
    Range { start: mut at, end }: Range<usize>,
    comments: bool,
) -> Vec<Token> {
    let mut found = Vec::with_capacity((end - at) / 4);
    // Equal tokens share one name. The interner numbers them in order.
    let mut symbols = StringInterner::<DefaultBackend, FxBuildHasher>::new();
    let mut names: Vec<Name> = Vec::new();
    while let Some(first) = text[at..end].chars().next() {
        let rest = &text[at..end];
        if first.is_whitespace() {
            at += first.len_utf8();
            continue;
        }
        let (class, lexeme, length) = match comments && rest.starts_with("(*") {
            false => token(rest, first),
            true => match comment(rest) {
                Some(length) => {
                    at += length;
                    continue;
                }
                None => (Class::Malformed, "this comment is not closed", 2),
            },
        };
        let spelling = match lexeme.strip_prefix('\\') {
            Some(command) if class == Class::Symbol => tex::symbol(command).unwrap_or(lexeme),
            _ => lexeme,
        };
        let symbol = symbols.get_or_intern(spelling).to_usize();
        if symbol == names.len() {
            names.push(spelling.into());
        }
        found.push(Token {
            class,
            text: names[symbol].clone(),
            start: at as u32,
            end: (at + length) as u32,
        });
        at = if class == Class::Malformed && !first.is_control() { end } else { at + length };
    }
    let last = found.last().map_or(end as u32, |last| last.end);
    found.push(Token { class: Class::End, text: Name::default(), start: last, end: last });
    found
}
