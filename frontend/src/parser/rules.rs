//! Matching the rules of notation against tokens.

use std::ops::RangeInclusive;

use super::{Parser, Wanted};
use crate::ast::{Ast, Form};
use crate::lexer::Class;
use crate::notation::{Item, Level, Matched, Rule, Value};

impl<'p> Parser<'p> {
    fn candidates(&self, continuing: bool) -> impl Iterator<Item = &'p Rule> + use<'p> {
        let (token, grammar) = (self.peek(), self.grammar);
        let literal = matches!(token.class, Class::Word | Class::Number | Class::Symbol);
        let filed = if literal { grammar.rules(continuing, token.text.as_str()) } else { &[] };
        filed.iter().chain(grammar.rules(continuing, "")).map(|rule| &**rule)
    }

    pub(super) fn may_continue(&self, levels: &RangeInclusive<Level>) -> bool {
        self.candidates(true).any(|rule| levels.contains(&rule.level))
    }

    pub(super) fn starting_rule(&mut self, level: Level) -> Option<Ast> {
        let first = self.at;
        self.candidates(false)
            .filter(|rule| rule.level >= level)
            .find_map(|rule| self.by_rule(rule, None, first))
    }

    pub(super) fn continuing_rule(
        &mut self,
        left: &Ast,
        first: usize,
        levels: RangeInclusive<Level>,
    ) -> Option<Ast> {
        self.candidates(true)
            .filter(|rule| levels.contains(&rule.level))
            .find_map(|rule| self.by_rule(rule, Some(left), first))
    }

    fn by_rule(&mut self, rule: &Rule, left: Option<&Ast>, first: usize) -> Option<Ast> {
        let (mut matched, mut items, before) = (Matched::default(), &rule.items[..], self.at);
        if let (Some(left), [Item::Term(name, _), rest @ ..]) = (left, items) {
            matched.0.push((name.clone(), Value::Term(left.clone())));
            items = rest;
        }
        self.attempt(|parser| {
            parser.items(items, &mut matched, before).filter(|()| parser.at > before)
        })?;
        matched
            .expand(&rule.template, self.since(first))
            .map_or_else(|error| self.refuse(error), Some)
    }

    /// A term at `level`, parsed once however many rules ask for it.
    pub(super) fn operand(&mut self, level: Level) -> Option<Ast> {
        let key = (self.at, level);
        let known = self.operands.get(&key).cloned().unwrap_or_else(|| {
            let parsed = self.term_at(level).map(|term| (term, self.at));
            self.operands.insert(key, parsed.clone());
            parsed
        });
        let term;
        (term, self.at) = known?;
        Some(term)
    }

    /// Nothing is committed to before a token after `opening` is taken, so until then a term must
    /// be at its level.
    fn items(&mut self, items: &[Item], matched: &mut Matched, opening: usize) -> Option<()> {
        for (at, item) in items.iter().enumerate() {
            let first = self.at;
            let (name, term) = match item {
                Item::Literal(literal, _) if self.eat(literal.as_str()) => continue,
                Item::Literal(..) if self.at == opening => return None,
                Item::Literal(literal, _) => return self.miss(Wanted::Literal(literal.clone())),
                Item::Ident(name) => (name, Ast::new(Form::Name(self.ident()?), self.since(first))),
                Item::Number(name) => (
                    name,
                    Ast::new(
                        Form::Number(self.take(Class::Number, "a number")?.name),
                        self.since(first),
                    ),
                ),
                Item::Term(name, level) if self.at == opening => (name, self.operand(*level)?),
                Item::Term(name, level) => {
                    let term = self.required(*level)?;
                    match items.get(at + 1) {
                        // The literal may come after a looser term.
                        Some(Item::Literal(next, _))
                            if *level > Level::ANY && !self.peek().is(next.as_str()) =>
                        {
                            (name, self.continued(term, first, Level::ANY)?)
                        }
                        _ => (name, term),
                    }
                }
                Item::Optional(inner) => {
                    let rounds = self.round(inner, self.at).into_iter().collect();
                    matched.gather(inner, rounds, true);
                    continue;
                }
                Item::List { items: inner, separator, least } => {
                    let mut rounds: Vec<Matched> = self.round(inner, self.at).into_iter().collect();
                    while let Some(next) = self.attempt(|parser| {
                        let opening = parser.at;
                        let more = !rounds.is_empty()
                            && separator
                                .as_ref()
                                .is_none_or(|separator| parser.eat(separator.as_str()));
                        more.then(|| parser.round(inner, opening))?
                    }) {
                        rounds.push(next);
                    }
                    (rounds.len() >= *least).then(|| matched.gather(inner, rounds, false))?;
                    continue;
                }
            };
            matched.0.push((name.clone(), Value::Term(term)));
        }
        Some(())
    }

    /// `items` once, taking at least one token.
    fn round(&mut self, items: &[Item], opening: usize) -> Option<Matched> {
        let (mut matched, first) = (Matched::default(), self.at);
        self.attempt(|parser| {
            parser.items(items, &mut matched, opening).filter(|()| parser.at > first)
        })?;
        Some(matched)
    }
}
