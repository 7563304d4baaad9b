//! Writing terms in the syntax of the file that they came from.

use super::program::{Label, Program};
use super::values::{Symbol, Value, Values, Variable};
use crate::limits::{SHOWN_BYTES, with_stack};

/// How terms are written.
#[derive(Default)]
pub(crate) struct Notation {
    /// `f(a, b)`, and not `f a b`.
    pub parenthesised: bool,
    /// The term that is written `[]`, and the symbol that is written `[a, b | c]`.
    pub lists: Option<(Value, Symbol)>,
    /// The symbol that is written `(a, b)`.
    pub pair: Option<Symbol>,
    /// Templates, each with the text that its instances are rendered as.
    pub renderings: Vec<(Value, Vec<Piece>)>,
}

pub(crate) enum Piece {
    Text(String),
    Slot(Variable),
}

/// What writing needs to know of a file.
pub(crate) trait Vocabulary {
    /// Its name; and for an infix operator, how tightly it binds and whether it groups to the right.
    fn symbol(&self, symbol: Symbol) -> (&str, Option<(u8, bool)>);
    fn label(&self, value: Value) -> Option<&Label>;
    fn notation(&self) -> &Notation;
}

impl Vocabulary for Program {
    fn symbol(&self, symbol: Symbol) -> (&str, Option<(u8, bool)>) {
        (&self[symbol].name, self[symbol].infix)
    }

    fn label(&self, value: Value) -> Option<&Label> {
        self.labels.get(&value)
    }

    fn notation(&self) -> &Notation {
        &self.notation
    }
}

/// Above every operator.
const ARGUMENT: u8 = u8::MAX;

pub(crate) struct Writer<'a> {
    pub program: &'a dyn Vocabulary,
    pub values: &'a Values,
    pub names: &'a mut dyn FnMut(Variable) -> String,
    /// Whether render declarations apply.
    pub render: bool,
}

impl Writer<'_> {
    /// The text of `value`, whose bindings have been followed.
    pub fn show(&mut self, value: Value) -> String {
        let mut text = String::new();
        self.write(value, 0, 0, &mut text);
        if text.len() > SHOWN_BYTES {
            let end = (0..=SHOWN_BYTES).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
            text.truncate(end);
            text.push('…');
        }
        text
    }

    fn write(&mut self, value: Value, level: u8, depth: usize, out: &mut String) {
        if out.len() > SHOWN_BYTES {
            return;
        } else if depth > SHOWN_BYTES {
            return out.push('…');
        }
        match (value.variable(), self.program.label(value)) {
            (Some(variable), _) => out.push_str(&(self.names)(variable)),
            (_, Some(Label::Word(word))) => out.push_str(word),
            (_, Some(Label::Text(text))) => out.push_str(&format!("{text:?}")),
            _ => with_stack(|| {
                if !(self.render && self.write_rendered(value, depth + 1, out)) {
                    self.write_application(value, level, depth + 1, out);
                }
            }),
        }
    }

    fn write_rendered(&mut self, value: Value, depth: usize, out: &mut String) -> bool {
        let renderings = self.program.notation().renderings.iter();
        let mut fitting = renderings
            .filter_map(|(template, pieces)| Some((self.matches(*template, value)?, pieces)));
        let Some((frame, pieces)) = fitting.next() else { return false };
        for piece in pieces {
            match piece {
                Piece::Text(text) => out.push_str(text),
                Piece::Slot(slot) => {
                    let filler = frame.iter().find(|(other, _)| other == slot);
                    filler
                        .into_iter()
                        .for_each(|(_, part)| self.write(*part, ARGUMENT, depth, out));
                }
            }
        }
        true
    }

    fn matches(&self, template: Value, value: Value) -> Option<Vec<(Variable, Value)>> {
        let (mut frame, mut pending) = (Vec::new(), vec![(template, value)]);
        while let Some((template, value)) = pending.pop() {
            if let Some(slot) = template.variable() {
                if frame.iter().any(|(other, old)| *other == slot && *old != value) {
                    return None;
                }
                frame.push((slot, value));
            } else if value.variable().is_some()
                || self.values.symbol(template) != self.values.symbol(value)
            {
                return None;
            } else {
                let [templates, values] = [template, value].map(|v| self.values.arguments(v));
                pending.extend(templates.iter().copied().zip(values.iter().copied()));
            }
        }
        Some(frame)
    }

    fn write_application(&mut self, value: Value, level: u8, depth: usize, out: &mut String) {
        let (symbol, arguments) = (self.values.symbol(value), self.values.arguments(value));
        let (notation, (name, infix)) = (self.program.notation(), self.program.symbol(symbol));
        if let Some((nil, cons)) = notation.lists.filter(|l| l.0 == value || l.1 == symbol) {
            out.push('[');
            let rest = self.write_chain(value, cons, depth, out);
            if rest != nil {
                out.push_str(" | ");
                self.write(rest, 0, depth, out);
            }
            return out.push(']');
        }
        if notation.pair == Some(symbol) {
            out.push('(');
            let rest = self.write_chain(value, symbol, depth, out);
            out.push_str(", ");
            self.write(rest, 0, depth, out);
            return out.push(')');
        }
        let bracketed = match infix {
            Some((binding, _)) => binding < level,
            None => level == ARGUMENT && !arguments.is_empty() && !notation.parenthesised,
        };
        out.push_str(if bracketed { "(" } else { "" });
        if let (Some((binding, right)), [a, b]) = (infix, arguments) {
            self.write(*a, binding + u8::from(right), depth, out);
            out.push_str(&format!(" {name} "));
            self.write(*b, binding + u8::from(!right), depth, out);
        } else {
            out.push_str(name);
            for (at, argument) in arguments.iter().enumerate() {
                let (before, level) = match notation.parenthesised {
                    true => (if at == 0 { "(" } else { ", " }, 0),
                    false => (" ", ARGUMENT),
                };
                out.push_str(before);
                self.write(*argument, level, depth, out);
            }
            out.push_str(if notation.parenthesised && !arguments.is_empty() { ")" } else { "" });
        }
        out.push_str(if bracketed { ")" } else { "" });
    }

    /// Writes the left arguments of a chain of `link`s, and gives its end.
    fn write_chain(
        &mut self,
        mut value: Value,
        link: Symbol,
        depth: usize,
        out: &mut String,
    ) -> Value {
        let mut separator = "";
        while value.variable().is_none()
            && self.values.symbol(value) == link
            && out.len() <= SHOWN_BYTES
            && let [first, rest] = *self.values.arguments(value)
        {
            out.push_str(std::mem::replace(&mut separator, ", "));
            self.write(first, 0, depth, out);
            value = rest;
        }
        value
    }
}
