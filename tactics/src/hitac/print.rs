//! Hiproofs, tactics and proof states as text.
//!
//! From loosest to tightest: a label, which extends as far as it can, then `;`, `|`, `⊗`, and `ALL` and `REPEAT`.
//! The three operators are associative, so their nesting is not shown.

use std::fmt;

use super::configuration::{Configuration, Focus, Frame, Goals};
use super::{Describe, Expression, Hiproof, Logic, Proof, Tactic, deeper};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Label,
    Sequence,
    Alternation,
    Tensor,
    Tactical,
    Atom,
}

/// A term that can be written where at least a given level is needed.
trait Print {
    fn print(&self, out: &mut String, needed: Level);

    fn text(&self, needed: Level) -> String {
        let mut out = String::new();
        self.print(&mut out, needed);
        out
    }
}

fn group(out: &mut String, actual: Level, needed: Level, write: impl FnOnce(&mut String)) {
    out.extend((actual < needed).then_some('('));
    deeper(|| write(out));
    out.extend((actual < needed).then_some(')'));
}

fn infix<T: Print>(
    out: &mut String,
    actual: Level,
    needed: Level,
    left: &T,
    operator: &str,
    right: &T,
) {
    group(out, actual, needed, |out| {
        left.print(out, actual);
        out.push_str(operator);
        right.print(out, actual);
    });
}

fn prefix(out: &mut String, actual: Level, needed: Level, head: &str, body: &impl Print) {
    group(out, actual, needed, |out| {
        out.push_str(head);
        body.print(out, if actual == Level::Label { actual } else { Level::Atom });
    });
}

fn title(label: &impl Describe) -> String {
    format!("[{}] ", label.describe().text)
}

impl<A: Describe, L: Describe> Print for Hiproof<A, L> {
    fn print(&self, out: &mut String, needed: Level) {
        match self.view() {
            Proof::Atom(atom, _) => out.push_str(&atom.describe().text),
            Proof::Id => out.push_str("id"),
            Proof::Empty => out.push_str("⟨⟩"),
            Proof::Solved => out.push('✓'),
            Proof::Label(label, body) => prefix(out, Level::Label, needed, &title(label), body),
            Proof::Sequence(first, second) => {
                infix(out, Level::Sequence, needed, first, " ; ", second)
            }
            Proof::Tensor(left, right) => infix(out, Level::Tensor, needed, left, " ⊗ ", right),
        }
    }
}

impl<A: Describe, L: Describe, P: Describe> Print for Tactic<A, L, P> {
    fn print(&self, out: &mut String, needed: Level) {
        match self.view() {
            Expression::Atom(atom) => out.push_str(&atom.describe().text),
            Expression::Id => out.push_str("id"),
            Expression::AllId => out.push_str("ID"),
            Expression::Empty => out.push_str("⟨⟩"),
            Expression::Call(name) => out.push_str(name),
            Expression::Assert(pattern) => {
                group(out, Level::Tactical, needed, |out| {
                    out.extend(["assert ", &pattern.describe().text])
                });
            }
            Expression::Label(label, body) => {
                prefix(out, Level::Label, needed, &title(label), body)
            }
            Expression::All(body) => prefix(out, Level::Tactical, needed, "ALL ", body),
            Expression::Repeat(body) => prefix(out, Level::Tactical, needed, "REPEAT ", body),
            Expression::Sequence(first, second) => {
                infix(out, Level::Sequence, needed, first, " ; ", second)
            }
            Expression::Alternation(first, second) => {
                infix(out, Level::Alternation, needed, first, " | ", second)
            }
            Expression::Tensor(left, right) => {
                infix(out, Level::Tensor, needed, left, " ⊗ ", right)
            }
        }
    }
}

impl<A: Describe, L: Describe> fmt::Display for Hiproof<A, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Level::Label))
    }
}

impl<A: Describe, L: Describe, P: Describe> fmt::Display for Tactic<A, L, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Level::Label))
    }
}

/// The proof state that a configuration stands for.
pub(super) fn configuration<L>(
    now: &Configuration<L>,
    goal: &mut dyn FnMut(&L::Goal) -> String,
) -> String
where
    L: Logic<Atom: Describe, Label: Describe, Pattern: Describe>,
{
    use Level::{Alternation, Label, Sequence, Tensor};
    let mut list = |goals: &Goals<L>| match goals.is_empty() {
        true => "⟨⟩".to_owned(),
        false => goals.iter().map(&mut *goal).collect::<Vec<_>>().join(" ⊗ "),
    };
    // What stands to the left of the focus, the innermost first; and the focus with what stands to its right.
    let mut lefts = Vec::new();
    let mut right = match &now.focus {
        Focus::Run { goals, tactic, .. } => format!("{} ; {}", list(goals), tactic.text(Sequence)),
        Focus::Value(proof, goals) => format!("{} ; {}", proof.text(Sequence), list(goals)),
    };
    let (mut inner, none) = (Sequence, String::new);
    for frame in &now.frames {
        let (level, before, after) = match frame {
            Frame::Call(_) => continue,
            Frame::Label(label) => (Label, title(label), none()),
            Frame::Before(next) => (Sequence, none(), format!(" ; {}", next.text(Sequence))),
            Frame::After(first) => (Sequence, format!("{} ; ", first.text(Sequence)), none()),
            Frame::Left(goals, t) => {
                (Tensor, none(), format!(" ⊗ ({} ; {})", list(goals), t.text(Sequence)))
            }
            Frame::Right(s, goals) => {
                (Tensor, format!("({} ; {}) ⊗ ", s.text(Sequence), list(goals)), none())
            }
            Frame::First(goals, t, _) => {
                (Alternation, none(), format!(" | ({} ; {})", list(goals), t.text(Sequence)))
            }
            Frame::Second => (Alternation, "… | ".to_owned(), none()),
        };
        if inner < level {
            lefts.push("(".to_owned());
            right.push(')');
        }
        lefts.push(before);
        right.push_str(&after);
        inner = level;
    }
    lefts.into_iter().rev().chain([right]).collect()
}
