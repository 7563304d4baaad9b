//! The parser: recursive descent over tokens, which goes back when a rule of notation does not fit.
//!
//! A failure only notes what was expected. The error is that of the failure that got furthest.

mod command;
mod hitac;
mod notation;
mod rules;
mod tactic;
mod term;

use plumbago_elaborator::Span;
use plumbago_elaborator::limits::with_stack;
use plumbago_kernel::Name;
use rustc_hash::FxHashMap;

use crate::ast::Ast;
use crate::command::Named;
use crate::diagnostic::Result;
use crate::lexer::{Class, Token};
use crate::notation::{Grammar, Level};
use crate::{Diagnostic, Source, limits};
pub(crate) use command::next_command;

#[derive(Clone, PartialEq)]
enum Wanted {
    Literal(Name),
    Fixed(&'static str),
    Kind(&'static str),
}

pub(crate) struct Parser<'p> {
    source: &'p Source,
    tokens: &'p [Token],
    grammar: &'p Grammar,
    /// The next token.
    pub at: usize,
    depth: u32,
    in_template: bool,
    furthest: (usize, Vec<Wanted>),
    /// What no other reading could put right. Once it is set, everything fails.
    fatal: Option<Diagnostic>,
    /// The operands of rules, by their first token and level, with the token after them. Without
    /// this, rules that begin alike would take exponential time.
    operands: FxHashMap<(usize, Level), Option<(Ast, usize)>>,
    /// What is being declared, once that is known.
    pub declaring: Option<Name>,
}

impl<'p> Parser<'p> {
    pub fn new(
        source: &'p Source,
        tokens: &'p [Token],
        grammar: &'p Grammar,
        at: usize,
    ) -> Parser<'p> {
        let (depth, in_template, fatal, operands, declaring) = Default::default();
        Parser {
            source,
            tokens,
            grammar,
            at,
            depth,
            in_template,
            furthest: (at, Vec::new()),
            fatal,
            operands,
            declaring,
        }
    }

    /// The outcome of `parse`, with an error for a failure.
    pub fn run<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Result<T> {
        match (parse(self), self.fatal.take()) {
            (_, Some(error)) => Err(error),
            (Some(parsed), None) => Ok(parsed),
            (None, None) => Err(self.error()),
        }
    }

    fn error(&self) -> Diagnostic {
        let (at, wanted) = &self.furthest;
        let (token, span) = (self.token(*at), self.span_of(*at));
        let found = match token.class {
            Class::Malformed => {
                return Diagnostic::new("syntax.token", token.text.as_str()).at(span);
            }
            Class::End => "the end of the text".into(),
            Class::Text => "a string".into(),
            _ => format!("`{}`", self.source.slice(span).chars().take(40).collect::<String>()),
        };
        let said = |expected: &Wanted| match expected {
            Wanted::Literal(literal) => format!("`{literal}`"),
            Wanted::Fixed(literal) => format!("`{literal}`"),
            Wanted::Kind(kind) => (*kind).into(),
        };
        let wanted = wanted.iter().take(6).map(said).collect::<Vec<String>>().join(" or ");
        let unknown = token.class == Class::Symbol
            && !"()[]{}.,:;|?≝⇒→λ∀…".contains(token.text.as_str())
            && [false, true]
                .iter()
                .all(|continuing| self.grammar.rules(*continuing, token.text.as_str()).is_empty());
        Diagnostic::new("syntax.unexpected", format!("expected {wanted}, found {found}"))
            .at(span)
            .suggest(
                unknown.then(|| {
                    format!("no notation here begins with {found}; is an `include` missing?")
                }),
            )
    }

    fn token(&self, at: usize) -> &'p Token {
        &self.tokens[at.min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &'p Token {
        self.token(self.at)
    }

    fn span_of(&self, at: usize) -> Span {
        Span { source: self.source.id, start: self.token(at).start, end: self.token(at).end }
    }

    /// From the token `first` to the last that was taken.
    pub fn since(&self, first: usize) -> Span {
        Span { end: self.token(self.at.saturating_sub(1).max(first)).end, ..self.span_of(first) }
    }

    fn miss<T>(&mut self, wanted: Wanted) -> Option<T> {
        if self.at > self.furthest.0 {
            self.furthest.0 = self.at;
            self.furthest.1.clear();
        }
        if self.at == self.furthest.0 && !self.furthest.1.contains(&wanted) {
            self.furthest.1.push(wanted);
        }
        None
    }

    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.fatal.get_or_insert(error);
        None
    }

    /// Takes the next token if it is `literal`.
    fn eat(&mut self, literal: &str) -> bool {
        let found = self.peek().is(literal);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, literal: &'static str) -> Option<()> {
        if self.eat(literal) { Some(()) } else { self.miss(Wanted::Fixed(literal)) }
    }

    /// The same, but it is mentioned if what follows is wrong.
    fn accept(&mut self, literal: &'static str) -> bool {
        self.expect(literal).is_some()
    }

    fn take(&mut self, class: Class, kind: &'static str) -> Option<Named> {
        if self.peek().class != class {
            return self.miss(Wanted::Kind(kind));
        }
        self.at += 1;
        Some(Named { name: self.token(self.at - 1).text.clone(), span: self.span_of(self.at - 1) })
    }

    fn at_name(&self) -> bool {
        self.peek().class == Class::Word && !self.grammar.is_keyword(self.peek().text.as_str())
    }

    fn name(&mut self) -> Option<Named> {
        if self.at_name() {
            self.take(Class::Word, "a name")
        } else {
            self.miss(Wanted::Kind("a name"))
        }
    }

    fn number<T: std::str::FromStr>(&mut self) -> Option<T> {
        let Named { name, span } = self.take(Class::Number, "a number")?;
        let large = || Diagnostic::new("syntax.number", "this number is too large").at(span);
        name.as_str().parse().ok().or_else(|| self.refuse(large()))
    }

    pub fn at_end(&self) -> bool {
        self.peek().class == Class::End
    }

    /// `parse`, and then the end of the text.
    pub fn whole<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Result<T> {
        self.run(|parser| {
            let parsed = parse(parser)?;
            parser.take(Class::End, "the end of the text")?;
            Some(parsed)
        })
    }

    /// What `parse` gives after `literal`, if that comes next.
    fn after<T>(
        &mut self,
        literal: &'static str,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<Option<T>> {
        if self.accept(literal) { parse(self).map(Some) } else { Some(None) }
    }

    /// One or more, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: &'static str,
        mut parse: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut all = vec![parse(self)?];
        while self.accept(separator) {
            all.push(parse(self)?);
        }
        Some(all)
    }

    /// Runs `parse`, and goes back if it fails.
    fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let first = self.at;
        let parsed = parse(self);
        self.at = if parsed.is_some() { self.at } else { first };
        parsed
    }

    /// Runs `parse`, which recurses, within the limit of depth.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.within(limits::DEPTH, parse)
    }

    fn within<T>(&mut self, limit: u32, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= limit {
            return self.too_deep(limit, self.span_of(self.at));
        } else if self.fatal.is_some() {
            return None;
        }
        self.depth += 1;
        let parsed = if self.depth % 16 == 1 { with_stack(|| parse(self)) } else { parse(self) };
        self.depth -= 1;
        parsed
    }

    fn too_deep<T>(&mut self, limit: u32, span: Span) -> Option<T> {
        self.refuse(
            Diagnostic::new("limit.nesting", format!("this is nested more than {limit} deep"))
                .at(span),
        )
    }
}
