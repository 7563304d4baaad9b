//! The tokens of a `.def` file, and its expressions. Types, terms and formulas share one grammar.

use std::sync::Arc;

use crate::syntax::{Class, Input, Token, TreeId, quoted, run, skip_blanks};
use crate::{Fault, Result, Source};

const KEYWORDS: [&str; 8] =
    ["Kind", "Type", "Define", "inductive", "coinductive", "by", "forall", "exists"];

/// How tightly `::` binds. No connective binds as tightly.
pub(super) const CONS: u8 = 5;

/// How tightly an infix operator binds.
pub(super) fn precedence(operator: &str) -> u8 {
    match operator {
        "->" => 1,
        "\\/" => 2,
        "/\\" => 3,
        "=" => 4,
        "::" => CONS,
        _ => CONS + 1,
    }
}

pub(super) fn token(source: &Arc<Source>, from: usize, _: Option<&Token>) -> Result<Token> {
    let at = skip_blanks(source, from, |_| true)?;
    let rest = &source.text[at..];
    let Some(first) = rest.chars().next() else {
        return Ok(Token { class: Class::End, span: at..at });
    };
    let refuse = |fault: Fault, length: usize, message: &str| {
        Err(fault.at(source.at(at..at + length), message))
    };
    let (class, length) = match first {
        '"' => (Class::Text, quoted(source, at, &['"'])?),
        '0'..='9' => (Class::Number, run(rest, |c| c.is_ascii_digit())),
        '/' if rest.starts_with("/\\") => (Class::Operator, 2),
        '\\' if rest.starts_with("\\/") => (Class::Operator, 2),
        '\\' => return refuse(Fault::Unsupported, 1, "lambda terms are not supported"),
        '(' | ')' | ',' | ';' | '.' => (Class::Sign, 1),
        '#' => (Class::Sign, 1 + run(&rest[1..], |c| c.is_ascii_alphanumeric() || c == '_')),
        _ if is_symbolic(first) => {
            let length = run(rest, is_symbolic);
            (
                if matches!(&rest[..length], ":" | ":=") { Class::Sign } else { Class::Operator },
                length,
            )
        }
        _ if first.is_alphabetic() || "_`'$?!".contains(first) => {
            let length = name_length(rest);
            match &rest[..length] {
                "nabla" => return refuse(Fault::Unsupported, length, "`nabla` is not supported"),
                "Theorem" => {
                    return refuse(Fault::Unsupported, length, "`Theorem` is not supported");
                }
                word if KEYWORDS.contains(&word) => (Class::Sign, length),
                _ if first.is_uppercase() || first == '_' => (Class::Variable, length),
                _ => (Class::Word, length),
            }
        }
        _ => {
            return refuse(
                Fault::Syntax,
                first.len_utf8(),
                &format!("unexpected character {first:?}"),
            );
        }
    };
    Ok(Token { class, span: at..at + length })
}

fn is_symbolic(character: char) -> bool {
    "-^<>=~+*&:|".contains(character)
}

fn name_length(text: &str) -> usize {
    let ends = |&(at, character): &(usize, char)| match character {
        '/' => text[at..].starts_with("/\\") || text[at..].starts_with("/*"),
        _ => !character.is_alphanumeric() && !"_`'$?@#!".contains(character),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// An expression whose operators bind at least as tightly as `level`. All group to the right.
pub(super) fn expression(input: &mut Input, level: u8) -> Result<TreeId> {
    input.nested(|input| {
        let start = input.next.span.start;
        let mut left = application(input)?;
        while input.next.class == Class::Operator {
            let binding = precedence(input.text(&input.next));
            if binding < level {
                break;
            }
            let (operator, right) = (input.take()?, expression(input, binding)?);
            left = input.tree(start, operator, vec![left, right]);
        }
        Ok(left)
    })
}

fn application(input: &mut Input) -> Result<TreeId> {
    if input.at("forall") || input.at("exists") {
        return quantifier(input);
    }
    let (start, head) = (input.next.span.start, atom(input)?);
    let mut arguments = Vec::new();
    while input.at("(")
        || matches!(input.next.class, Class::Word | Class::Variable | Class::Number | Class::Text)
    {
        arguments.push(atom(input)?);
    }
    if arguments.is_empty() {
        return Ok(head);
    } else if input[head].head.class == Class::Sign {
        return input.refuse(Fault::Syntax, head, "this cannot take arguments");
    }
    let all = [input[head].arguments.clone(), arguments].concat();
    Ok(input.tree(start, input[head].head.clone(), all))
}

/// `forall` or `exists` applied to its variables, some under `:` with their types, and its body.
fn quantifier(input: &mut Input) -> Result<TreeId> {
    let (keyword, mut parts) = (input.take()?, Vec::new());
    loop {
        let (bracketed, first) = (input.eat("(")?, parts.len());
        while matches!(input.next.class, Class::Word | Class::Variable) {
            let name = input.take()?;
            parts.push(input.tree(name.span.start, name, vec![]));
        }
        if parts.len() == first {
            return input.expected("a variable");
        } else if input.at(":") {
            let (colon, ty) = (input.take()?, expression(input, 0)?);
            for part in &mut parts[first..] {
                *part = input.tree(input[*part].span.start, colon.clone(), vec![*part, ty]);
            }
        }
        if bracketed {
            input.expect(")")?;
        }
        if input.eat(",")? {
            parts.push(expression(input, 0)?);
            return Ok(input.tree(keyword.span.start, keyword, parts));
        }
    }
}

fn atom(input: &mut Input) -> Result<TreeId> {
    let start = input.next.span.start;
    if input.eat("(")? {
        let inside = if input.next.class == Class::Operator { name(input)? } else { tuple(input)? };
        input.expect(")")?;
        return Ok(inside);
    } else if !matches!(
        input.next.class,
        Class::Word | Class::Variable | Class::Number | Class::Text
    ) {
        return input.expected("a term");
    }
    let token = input.take()?;
    Ok(input.tree(start, token, vec![]))
}

fn tuple(input: &mut Input) -> Result<TreeId> {
    let (start, first) = (input.next.span.start, expression(input, 0)?);
    if !input.at(",") && !input.at(":") {
        return Ok(first);
    }
    let (sign, rest) = (input.take()?, input.nested(tuple)?);
    Ok(input.tree(start, sign, vec![first, rest]))
}

/// A name that is being declared.
pub(super) fn name(input: &mut Input) -> Result<TreeId> {
    let bracketed = input.eat("(")?;
    if !matches!(input.next.class, Class::Word | Class::Operator) {
        return input.expected("a name that does not start with a capital");
    }
    let token = input.take()?;
    let name = input.tree(token.span.start, token, vec![]);
    if bracketed {
        input.expect(")")?;
    }
    Ok(name)
}
