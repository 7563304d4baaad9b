//! Breaking a printed term into lines.
//!
//! This works on the text, so it serves every syntax and every user notation, and only ever puts a
//! line break and indentation where there was a space. Brackets give the structure. Within a pair of
//! them the *clauses* (binders, premises, branches) go on one line or each on its own, and the words
//! of a clause fill as many lines as they need.

use std::iter::Peekable;
use std::str::Chars;

use pretty::{DocAllocator, DocBuilder, RcAllocator};

type Doc = DocBuilder<'static, RcAllocator>;

const DOCS: &RcAllocator = &RcAllocator;

/// Deeper brackets are ordinary characters, which bounds the recursion.
const NESTING: u32 = 48;

/// Longer lines are left as they are, for the same reason.
const LENGTH: usize = 1 << 13;

/// `text` with each line that is wider than `width` columns broken, as far as it has spaces.
pub fn wrap(text: &str, width: usize) -> String {
    let wrapped = |line: &str| {
        if line.len() <= width || line.len() > LENGTH {
            return line.to_owned();
        }
        let (indentation, rest) = line.split_at(line.len() - line.trim_start_matches(' ').len());
        let body = clauses(&mut rest.chars().peekable(), 0).align();
        DOCS.text(indentation.to_owned()).append(body).pretty(width).to_string()
    };
    text.split('\n').map(wrapped).collect::<Vec<_>>().join("\n")
}

/// Reads up to the end of the text, or to the bracket that closes this `depth`.
fn clauses(text: &mut Peekable<Chars>, depth: u32) -> Doc {
    let mut clauses = Vec::new();
    let (mut clause, mut ends_clause) = word(text, depth);
    while text.next_if_eq(&' ').is_some() {
        let begins_clause = ends_clause || text.peek() == Some(&'|');
        let next;
        (next, ends_clause) = word(text, depth);
        if begins_clause {
            clauses.push(std::mem::replace(&mut clause, next));
        } else {
            clause = clause.append(DOCS.line().append(next).group().nest(2));
        }
    }
    clauses.push(clause);
    DOCS.intersperse(clauses, DOCS.line()).group()
}

/// Reads up to a space that is outside brackets, and says whether that ends a clause.
fn word(text: &mut Peekable<Chars>, depth: u32) -> (Doc, bool) {
    let (mut word, mut plain) = (DOCS.nil(), String::new());
    let is_end = |next: char| next == ' ' || depth > 0 && matches!(next, ')' | ']');
    while let Some(character) = text.next_if(|next| !is_end(*next)) {
        plain.push(character);
        if matches!(character, '(' | '[') && depth < NESTING {
            word = word.append(std::mem::take(&mut plain)).append(clauses(text, depth + 1).align());
            plain.extend(text.next());
        }
    }
    let ends_clause = plain.ends_with(['.', ',']) || ["→", "->", "with"].contains(&plain.as_str());
    (word.append(plain), ends_clause)
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn arguments_are_indented_under_their_function() {
        let wrapped = wrap("append (map first list) (map second (reverse list))", 24);
        assert_eq!(wrapped, "append (map first list)\n  (map second\n     (reverse list))");
    }

    #[test]
    fn only_spaces_change_whatever_the_brackets() {
        for text in ["f (g [a | b] ) ) x ( y", &"(a ".repeat(500), &"a ".repeat(4000), "", " x  y"]
        {
            let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
            assert_eq!(words(&wrap(text, 5)), words(text));
        }
    }
}
