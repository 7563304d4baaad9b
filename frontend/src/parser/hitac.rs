//! The tactics of Hitac. `⊗` binds tightest, then `|`, then `;`; a label reaches as far as it can.

use super::Parser;
use super::tactic::NESTING;
use crate::Diagnostic;
use crate::command::{Hitac, Named};
use crate::lexer::Class;

const RESERVED: &str = "id ID empty ALL REPEAT assert applyS elim cases inversion normalize whd change cut letin \
    lapply generalize destruct assumption try repeat hitac tabled";

fn joined(mut parts: Vec<Hitac>, join: fn(Vec<Hitac>) -> Hitac) -> Hitac {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

impl Parser<'_> {
    pub fn hitac(&mut self) -> Option<Hitac> {
        let tensor = |parser: &mut Self| {
            Some(joined(parser.separated("⊗", Self::simple_hitac)?, Hitac::Tensor))
        };
        let choice =
            |parser: &mut Self| Some(joined(parser.separated("|", tensor)?, Hitac::Choice));
        Some(joined(self.within(NESTING, |parser| parser.separated(";", choice))?, Hitac::Sequence))
    }

    /// `name ≝ tactic`, where the name is not that of a tactic of the language.
    pub(super) fn hitac_definition(&mut self) -> Option<(Named, Hitac)> {
        let name = self.name()?;
        if RESERVED.split(' ').any(|word| word == name.name.as_str()) {
            return self.refuse(
                Diagnostic::new("name.duplicate", format!("`{}` is already a tactic", name.name))
                    .at(name.span),
            );
        }
        Some((name, self.expect("≝").and_then(|()| self.hitac())?))
    }

    pub(super) fn simple_hitac(&mut self) -> Option<Hitac> {
        let inner = |parser: &mut Self| parser.within(NESTING, Self::simple_hitac).map(Box::new);
        Some(if self.eat("(") {
            let inner = self.hitac()?;
            self.accept(")").then_some(inner)?
        } else if self.eat("[") {
            let label = self.take(
                if self.peek().class == Class::Text { Class::Text } else { Class::Word },
                "a label",
            )?;
            self.expect("]")?;
            Hitac::Label(label, Box::new(self.hitac()?))
        } else if self.eat("⟨") {
            self.expect("⟩").map(|()| Hitac::Empty)?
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
