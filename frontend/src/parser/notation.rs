//! The declaration of a notation: its pattern, which is in a string, and its template.

use plumbago_kernel::Name;

use super::{Parser, Wanted};
use crate::ast::{Ast, Form, Ident};
use crate::lexer::{self, Class};
use crate::notation::{Item, Level, Rule, mentioned};
use crate::{Diagnostic, limits};

/// The level of a term in a pattern that gives it none, until its place is known.
const UNSTATED: Level = Level(u8::MAX);

fn settle_levels(items: &mut [Item]) {
    for item in items {
        match item {
            Item::Term(_, level @ UNSTATED) => *level = Level::ANY,
            Item::Optional(items) | Item::List { items, .. } => settle_levels(items),
            _ => {}
        }
    }
}

/// Whether a term could be asked for before any token is taken.
fn opens_with_term(items: &[Item]) -> bool {
    match items {
        [Item::Term(..), ..] => true,
        [Item::Optional(inner) | Item::List { items: inner, .. }, rest @ ..] => {
            opens_with_term(inner) || opens_with_term(rest)
        }
        _ => false,
    }
}

impl Parser<'_> {
    /// What follows `notation`. One for output only is passed over, since the printer uses only what parses back.
    pub(super) fn notation(&mut self) -> Option<Option<Rule>> {
        let output_only = !self.eat(">") && self.eat("<");
        let span = self.take(Class::Text, "a pattern, in quotes")?.span;
        let side = ["left", "right", "non"].into_iter().find(|side| self.eat(side));
        if side.is_some() {
            self.expect("associative")?;
        }
        self.expect("with").and_then(|()| self.expect("precedence"))?;
        let level = self.level()?;
        self.expect("for")?;
        if output_only {
            return self.pass_over_template().map(|()| None);
        }
        let tokens = lexer::tokens(
            self.source.text(),
            span.start as usize + 1..span.end as usize - 1,
            false,
        );
        let (mut inner, mut keywords) =
            (Parser::new(self.source, &tokens, self.grammar, 0), Vec::new());
        let mut items = inner
            .whole(|inner| inner.pattern(&mut keywords))
            .map_or_else(|error| self.refuse(error), Some)?;
        let (left, right) = match side {
            Some("left") => (level, level.above()),
            Some("right") => (level.above(), Level(level.0.saturating_sub(1))),
            _ => (level.above(), level.above()),
        };
        for (at, outer_level) in [(0, left), (items.len().saturating_sub(1), right)] {
            if let Some(Item::Term(_, level @ UNSTATED)) = items.get_mut(at) {
                *level = outer_level;
            }
        }
        settle_levels(&mut items);
        let flaw = match items.as_slice() {
            _ if tokens.len() > limits::PATTERN => Some("it is too long"),
            [] | [Item::Term(..)] => Some("it matches no token of its own"),
            [Item::Term(..), ..] => None,
            _ => opens_with_term(&items).then_some("it begins with an optional or repeated term"),
        };
        if let Some(flaw) = flaw {
            return self.refuse(
                Diagnostic::new("notation.pattern", format!("this cannot be a pattern: {flaw}"))
                    .at(span),
            );
        }
        self.in_template = true;
        let template = if self.eat("$") { self.placeholder() } else { self.template() };
        self.in_template = false;
        Some(Some(Rule { level, items, keywords, template: template? }))
    }

    fn level(&mut self) -> Option<Level> {
        let level: u32 = self.number()?;
        if level > Level::GREATEST.0.into() {
            return self.refuse(
                Diagnostic::new("notation.level", "a precedence is from 0 to 100")
                    .at(self.span_of(self.at - 1)),
            );
        }
        Some(Level(level as u8))
    }

    fn pass_over_template(&mut self) -> Option<()> {
        (self.eat("$") || self.accept("@")).then(|| self.expect("{"))??;
        let mut open = 1;
        while open > 0 {
            if matches!(self.peek().class, Class::End | Class::Malformed) {
                return self.expect("}");
            }
            open += i32::from(self.peek().is("{")) - i32::from(self.peek().is("}"));
            self.at += 1;
        }
        Some(())
    }

    fn pattern(&mut self, keywords: &mut Vec<Name>) -> Option<Vec<Item>> {
        let mut items = Vec::new();
        while !self.at_end() && !self.peek().is(")") {
            items.extend(self.within(limits::PATTERN as u32, |parser| parser.part(keywords))?);
        }
        Some(items)
    }

    fn literal(&mut self, keywords: &mut Vec<Name>) -> Option<Name> {
        let token = self.peek();
        let literal = match (token.class, token.text.as_str().strip_suffix('\'')) {
            (Class::Symbol | Class::Number, _) => token.text.clone(),
            (Class::Quoted, Some(keyword)) => {
                keywords.push(keyword.into());
                keyword.into()
            }
            _ => return self.miss(Wanted::Kind("a symbol or a 'keyword'")),
        };
        self.at += 1;
        Some(literal)
    }

    /// Boxes and breaks are for a layout that the printer does not do.
    fn part(&mut self, keywords: &mut Vec<Name>) -> Option<Vec<Item>> {
        let token = self.peek();
        if self.eat("(") {
            let items = self.pattern(keywords)?;
            return self.expect(")").map(|()| items);
        } else if token.class != Class::Word {
            let glued = self.at > 0 && self.token(self.at - 1).end == token.start;
            return Some(vec![Item::Literal(self.literal(keywords)?, glued)]);
        }
        self.at += 1;
        let mut inner = |parser: &mut Self| {
            parser.within(limits::PATTERN as u32, |parser| parser.part(keywords))
        };
        let variable =
            |parser: &mut Self| parser.take(Class::Word, "a name").map(|token| token.name);
        Some(vec![match token.text.as_str() {
            "break" | "hbox" | "vbox" | "hvbox" | "hovbox" | "maction" => return Some(Vec::new()),
            "mstyle" | "mpadded" => {
                while !self.at_end() && !self.peek().is("(") {
                    self.at += 1;
                }
                return Some(Vec::new());
            }
            "term" => self.level().and_then(|level| Some(Item::Term(variable(self)?, level)))?,
            "ident" => Item::Ident(variable(self)?),
            "number" => Item::Number(variable(self)?),
            "opt" => Item::Optional(inner(self)?),
            list @ ("list0" | "list1") => {
                let items = inner(self)?;
                let separator = self.after("sep", |parser| parser.literal(keywords))?;
                Item::List { items, separator, least: usize::from(list == "list1") }
            }
            _ => Item::Term(token.text.clone(), UNSTATED),
        }])
    }

    /// What follows `$`.
    pub(super) fn placeholder(&mut self) -> Option<Ast> {
        let first = self.at - 1;
        if self.eat("{") {
            let inner = self.template()?;
            return self.expect("}").map(|()| inner);
        }
        let ident = if self.eat("_") {
            Ident::Plain(Name::default())
        } else {
            Ident::Matched(self.take(Class::Word, "a name")?.name)
        };
        Some(Ast::new(Form::Name(ident), self.since(first)))
    }

    /// Matita passes over parentheses that close nothing here, and its developments have some.
    fn close_template(&mut self) -> bool {
        while self.eat(")") {}
        self.accept("}")
    }

    /// What `${ … }` holds.
    fn template(&mut self) -> Option<Ast> {
        let first = self.at;
        if self.eat("@") {
            return if self.eat("{") {
                let term = self.term()?;
                self.close_template().then_some(term)
            } else {
                self.term_at(Level::ATOM)
            };
        }
        let word = self.take(Class::Word, "a template")?.name;
        let variable =
            |parser: &mut Self| parser.take(Class::Word, "a name").map(|token| token.name);
        let form = match word.as_str() {
            "default" => Form::Default(self.nested(Self::template)?, self.nested(Self::template)?),
            "fold" => {
                let from_right = !self.accept("left") && self.expect("right").map(|()| true)?;
                let base = self.nested(Self::template)?;
                let accumulator = self.expect("rec").and_then(|()| variable(self))?;
                let (step, mut used) = (self.nested(Self::template)?, Vec::new());
                mentioned(&step, &mut used);
                if used.iter().all(|name| *name == accumulator) {
                    return self.refuse(
                        Diagnostic::new("notation.template", "this `fold` mentions no list")
                            .at(self.since(first)),
                    );
                }
                Form::Fold { from_right, base, accumulator, step }
            }
            "anonymous" => Form::Name(Ident::Plain(Name::default())),
            "fresh" => Form::Name(Ident::Fresh(variable(self)?)),
            "ident" | "number" => Form::Name(Ident::Matched(variable(self)?)),
            "term" => {
                self.level().and_then(|_| Some(Form::Name(Ident::Matched(variable(self)?))))?
            }
            _ => Form::Name(Ident::Matched(word)),
        };
        Some(Ast::new(form, self.since(first)))
    }
}
