//! The tactics of Hitac. `⊗` binds tightest, then `;`, then `|`; a label reaches as far as it can.

use super::Parser;
use super::tactic::NESTING;
use crate::command::Hitac;
use crate::lexer::Class;

fn joined(mut parts: Vec<Hitac>, join: fn(Vec<Hitac>) -> Hitac) -> Hitac {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

impl Parser<'_> {
    pub fn hitac(&mut self) -> Option<Hitac> {
        let tensor = |parser: &mut Self| {
            Some(joined(parser.separated("⊗", Self::simple_hitac)?, Hitac::Tensor))
        };
        let sequence =
            |parser: &mut Self| Some(joined(parser.separated(";", tensor)?, Hitac::Sequence));
        Some(joined(self.within(NESTING, |parser| parser.separated("|", sequence))?, Hitac::Choice))
    }

    pub(super) fn simple_hitac(&mut self) -> Option<Hitac> {
        let inner = |parser: &mut Self| parser.within(NESTING, Self::simple_hitac).map(Box::new);
        Some(if self.eat("(") {
            self.hitac().filter(|_| self.accept(")"))?
        } else if self.eat("[") {
            let label = self.take(
                if self.peek().class == Class::Text { Class::Text } else { Class::Word },
                "a label",
            )?;
            self.expect("]")?;
            Hitac::Label(label, Box::new(self.hitac()?))
        } else if self.eat("\u{2329}") {
            self.expect("\u{232A}").map(|()| Hitac::Empty)?
        } else if self.eat("empty") {
            Hitac::Empty
        } else if self.eat("id") {
            Hitac::Identity
        } else if self.eat("ID") {
            Hitac::Identities
        } else if self.eat("ALL") {
            Hitac::All(inner(self)?)
        } else if self.eat("REPEAT") {
            Hitac::Repeat(inner(self)?)
        } else if self.eat("assert") {
            Hitac::Assert(self.atom()?)
        } else {
            self.tactic().map(Hitac::Atom).or_else(|| self.name().map(Hitac::Call))?
        })
    }
}
