//! The tokens and terms of a `.rules` file.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::syntax::{Class, Input, Token, TreeId, quoted, run, skip_blanks};
use crate::{Fault, Result, Source};

/// The words that have been declared `infix`.
pub(super) type Infixes = FxHashSet<String>;

/// How tightly `=` binds. An argument has no looser operator, unless in parentheses.
pub(super) const EQUALITY: u8 = 4;
const USER: u8 = 5;
const PREFIX: u8 = 9;

const QUOTES: [char; 3] = ['"', '”', '“'];

fn is_symbolic(character: char) -> bool {
    "+-*/\\^<>=~:?@#$&!|".contains(character)
        || !(character.is_ascii()
            || character.is_alphanumeric()
            || character.is_whitespace()
            || character.is_control()
            || QUOTES.contains(&character))
}

pub(super) fn token(source: &Arc<Source>, from: usize, before: Option<&Token>) -> Result<Token> {
    let text = &source.text;
    // `%` is the remainder just after an operand on the same line, and elsewhere a comment.
    let operand = before.is_some_and(|token| match token.class {
        Class::Word | Class::Variable | Class::Number => true,
        _ => matches!(&text[token.span.clone()], ")" | "]"),
    });
    let at = skip_blanks(source, from, |at| !operand || text[from..at].contains('\n'))?;
    let rest = &text[at..];
    let Some(first) = rest.chars().next() else {
        return Ok(Token { class: Class::End, span: at..at });
    };
    let word = || run(rest, |character| character.is_alphanumeric() || "_'".contains(character));
    let (class, length) = match first {
        _ if QUOTES.contains(&first) => (Class::Text, quoted(source, at, &QUOTES)?),
        '\'' => (Class::Word, quoted(source, at, &['\''])?),
        '0'..='9' => (Class::Number, run(rest, |character| character.is_ascii_digit())),
        '(' | ')' | '[' | ']' | '.' => (Class::Sign, 1),
        ',' | ';' | '%' => (Class::Operator, 1),
        _ if first.is_uppercase() || first == '_' => (Class::Variable, word()),
        _ if first.is_alphabetic() => (Class::Word, word()),
        _ if is_symbolic(first) => (Class::Operator, run(rest, is_symbolic)),
        _ => {
            let place = source.at(at..at + first.len_utf8());
            return Err(Fault::Syntax.at(place, format!("unexpected character {first:?}")));
        }
    };
    Ok(Token { class, span: at..at + length })
}

/// How tightly a token binds if it is an infix operator, and whether it groups to the right.
pub(super) fn precedence(input: &Input, token: &Token, infixes: &Infixes) -> Option<(u8, bool)> {
    let text = input.text(token);
    (token.class == Class::Operator || infixes.contains(text)).then_some(match text {
        ":-" => (1, true),
        ";" | "|" => (2, true),
        "," | "&" => (3, true),
        "=" => (EQUALITY, true),
        "<=" | "<" | ">=" | ">" | "==" | "!=" => (6, false),
        "+" | "-" => (7, false),
        "*" | "/" | "%" => (8, false),
        "^" => (10, true),
        _ => (USER, true),
    })
}

/// A term whose operators bind at least as tightly as `level`. A list is `[` applied to its
/// elements and its tail, which is `]` if none is written.
pub(super) fn term(input: &mut Input, infixes: &Infixes, level: u8) -> Result<TreeId> {
    input.nested(|input| {
        let start = input.next.span.start;
        let mut left = operand(input, infixes)?;
        while let Some((binding, right)) =
            precedence(input, &input.next, infixes).filter(|(binding, _)| *binding >= level)
        {
            let (operator, other) =
                (input.take()?, term(input, infixes, binding + u8::from(!right))?);
            left = input.tree(start, operator, vec![left, other]);
        }
        Ok(left)
    })
}

fn arguments(input: &mut Input, infixes: &Infixes) -> Result<Vec<TreeId>> {
    let mut all = vec![term(input, infixes, EQUALITY)?];
    while input.eat(",")? {
        all.push(term(input, infixes, EQUALITY)?);
    }
    Ok(all)
}

fn operand(input: &mut Input, infixes: &Infixes) -> Result<TreeId> {
    let start = input.next.span.start;
    if input.eat("(")? {
        let inside = term(input, infixes, 0)?;
        return input.expect(")").map(|()| inside);
    } else if input.at("[") {
        let bracket = input.take()?;
        let mut parts = if input.at("]") { vec![] } else { arguments(input, infixes)? };
        let tail = (!parts.is_empty() && input.eat("|")?)
            .then(|| term(input, infixes, EQUALITY))
            .transpose()?;
        let closer = input.next.clone();
        input.expect("]")?;
        parts.push(tail.unwrap_or_else(|| input.tree(closer.span.start, closer, vec![])));
        return Ok(input.tree(start, bracket, parts));
    } else if input.at("-") || input.at("!") {
        let (operator, inside) = (input.take()?, term(input, infixes, PREFIX)?);
        return Ok(input.tree(start, operator, vec![inside]));
    } else if !matches!(input.next.class, Class::Word | Class::Variable | Class::Number) {
        return input.expected("a term");
    }
    let (head, mut parts) = (input.take()?, Vec::new());
    if head.class == Class::Word && input.eat("(")? {
        parts = arguments(input, infixes)?;
        input.expect(")")?;
    }
    Ok(input.tree(start, head, parts))
}
