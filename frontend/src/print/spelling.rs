//! Writing a term in a notation.

use plumbago_elaborator::terms::spine;
use plumbago_kernel::{Name, Term};

use super::Printer;
use super::matching::{self, Filling};
use crate::notation::{Item, Level, Spelling};

impl Printer<'_> {
    /// Writes `term` if it has a notation.
    pub(super) fn in_notation(&mut self, term: &Term, level: Level) -> bool {
        let Some((spelling, filling, extra)) = matching::notation(self.scope, term) else {
            return false;
        };
        let closed = [spelling.items.first(), spelling.items.last()]
            .iter()
            .all(|item| matches!(item, Some(Item::Literal(..))));
        let actual = if closed && spelling.level > Level::APPLICATION {
            Level::GREATEST
        } else {
            spelling.level
        };
        if extra == 0 {
            self.enclosed(actual, level, |this| this.spelt(spelling, &filling));
        } else {
            self.enclosed(Level::APPLICATION, level, |this| {
                let arguments = spine(term).1;
                this.enclosed(actual, Level::GREATEST, |this| this.spelt(spelling, &filling));
                this.arguments(&arguments[arguments.len() - extra..]);
            });
        }
        true
    }

    fn spelt(&mut self, spelling: &Spelling, filling: &Filling) {
        let chosen =
            self.variables.choose_distinct(filling.idents.iter().map(|(_, name)| (name, true)));
        let name_of = |variable: &Name| {
            filling
                .idents
                .iter()
                .position(|(bound, _)| bound == variable)
                .map(|at| chosen[at].clone())
                .unwrap_or_default()
        };
        for (at, item) in spelling.items.iter().enumerate() {
            if at > 0 && spaced(&spelling.items[..at], item, at + 1 == spelling.items.len()) {
                self.out.push(' ');
            }
            match item {
                Item::Literal(literal, _) => self.out += literal.as_str(),
                Item::Ident(variable) => self.out += &name_of(variable),
                Item::Term(variable, level) => {
                    let level = if *level > Level::APPLICATION {
                        Level::GREATEST
                    } else {
                        Level::BODY.max(*level)
                    };
                    let terms = filling
                        .terms
                        .iter()
                        .filter(|(bound, ..)| bound == variable)
                        .take(self.left.saturating_add(1));
                    for (at, (_, term, around)) in terms.enumerate() {
                        if at > 0
                            && let Some(list) = &spelling.repeated
                        {
                            self.out += &format!("{} ", list.separator);
                        }
                        self.under(&around.iter().map(name_of).collect::<Vec<_>>(), term, level);
                    }
                }
                _ => {}
            }
        }
    }
}

/// The literal that `item` is, unless a word after it would run into it.
fn symbol(item: &Item) -> Option<&str> {
    let Item::Literal(literal, _) = item else { return None };
    Some(literal.as_str())
        .filter(|text| !text.ends_with(|last: char| last.is_ascii_alphanumeric() || last == '_'))
}

/// Whether a space goes between the items `before` and the `next`, which may be the `last`.
fn spaced(before: &[Item], next: &Item, last: bool) -> bool {
    let among = |item: &Item, set: &str| symbol(item).is_some_and(|sign| set.contains(sign));
    let previous = &before[before.len() - 1];
    let prefix = before.iter().all(|item| symbol(item).is_some()) && !among(previous, "-=:.");
    let glued = matches!((previous, next), (Item::Literal(..), Item::Literal(_, true)));
    let typed = matches!(before, [.., Item::Ident(_), _]) && among(previous, ":")
        || matches!(previous, Item::Ident(_)) && among(next, ":");
    !(glued
        || prefix
        || typed
        || among(previous, "[{⟨«❬❪")
        || among(next, ",;.]}⟩»❭❫")
        || last && symbol(next).is_some())
}
