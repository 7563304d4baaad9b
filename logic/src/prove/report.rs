//! What the check of a file found.

use std::ops::Range;

use plumbago_kernel::{Constant, Term};

use super::Error;
use super::tree::{Node, Tree};

/// How many characters of a statement an explanation quotes.
const QUOTED: usize = 60;

/// Where a statement is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The number of its node in the tree, which its name for the kernel ends with.
    pub number: u32,
    /// Its bytes in the source, with its brackets.
    pub span: Range<usize>,
}

/// Why a conclusion follows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Justification {
    /// It is similar to a statement that is reachable from `source`.
    Reached {
        /// The directly reachable statement that is used.
        source: Place,
        /// Where each variable of `source` is introduced, and the statement that stands for it.
        substitution: Vec<(Place, Place)>,
        /// The statements that meet its assumptions, and the known sides of its equalities.
        premises: Vec<Place>,
    },
    /// It is an implication, and its conclusions are steps of their own.
    Steps,
}

/// What became of a conclusion.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The kernel has checked this theorem.
    Verified(Justification, Constant),
    /// It would follow if a statement that failed did. It has no theorem.
    Conditional(Justification),
    /// It does not follow, or the search reached its limit.
    Failed(Error),
}

/// A statement that requires verification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Where it is.
    pub place: Place,
    /// What became of it.
    pub outcome: Outcome,
}

/// What a constant was declared with.
#[derive(Clone, Debug)]
pub enum Body {
    /// Nothing: it is an identifier, a formulator or an assumption of the file.
    Axiom,
    /// The term that it unfolds to.
    Definition(Term),
    /// Its proof.
    Theorem(Term),
}

/// A declaration that the kernel has checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name and its type.
    pub constant: Constant,
    /// Its body.
    pub body: Body,
}

/// The verdict on a well-formed file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every conclusion is a theorem.
    Accepted,
    /// Some conclusion does not follow.
    Rejected,
    /// Nothing was rejected, but a limit was reached.
    Undecided,
}

/// The result of checking a well-formed file.
#[derive(Debug)]
pub struct Report {
    pub(super) tree: Tree,
    pub(super) introductions: Vec<Node>,
    pub(super) assumptions: Vec<Place>,
    pub(super) steps: Vec<Step>,
    pub(super) stopped: Option<Error>,
    pub(super) declarations: Vec<Declaration>,
}

impl Report {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        match self.errors().map(|error| error.fault().is_limit()).min() {
            None => Verdict::Accepted,
            Some(true) => Verdict::Undecided,
            Some(false) => Verdict::Rejected,
        }
    }

    /// The conclusions, in the order of their closing brackets.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The error that ended the check before the end of the file: a limit other than the
    /// search's, or a refusal by the kernel.
    pub fn stopped(&self) -> Option<&Error> {
        self.stopped.as_ref()
    }

    /// The errors of the steps that failed, and then that of [`Report::stopped`].
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        let failures = self.steps.iter().filter_map(|step| match &step.outcome {
            Outcome::Failed(error) => Some(error),
            _ => None,
        });
        failures.chain(&self.stopped)
    }

    /// The declarations, each after those that it mentions. Their names are distinct.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The statement at `place` on one line, cut short if it is long.
    pub fn quote(&self, place: &Place) -> String {
        let text = self.tree.source().get(place.span.clone()).unwrap_or_default();
        let mut characters = text.chars().filter(|character| !character.is_whitespace());
        let start: String = characters.by_ref().take(QUOTED).collect();
        if characters.next().is_some() { start + "…" } else { start }
    }

    /// The justification of `step` or the reason for its failure, on one line.
    pub fn explain(&self, step: &Step) -> String {
        match &step.outcome {
            Outcome::Verified(justification, _) => self.describe(justification),
            Outcome::Conditional(justification) => {
                self.describe(justification) + ", but that rests on a statement that failed"
            }
            Outcome::Failed(error) => error.to_string(),
        }
    }

    fn describe(&self, justification: &Justification) -> String {
        let Justification::Reached { source, substitution, premises } = justification else {
            return "by the steps inside it".into();
        };
        let clause = |opening: &str, items: Vec<String>| match items.is_empty() {
            true => String::new(),
            false => format!(" {opening} {}", items.join(", ")),
        };
        let assignment =
            |(x, value): &(_, _)| format!("{} := {}", self.quote(x), self.quote(value));
        let with = clause("with", substitution.iter().map(assignment).collect());
        let given = clause("given", premises.iter().map(|premise| self.quote(premise)).collect());
        format!("from {}{with}{given}", self.quote(source))
    }
}
