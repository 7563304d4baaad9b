//! Asking about terms without declaring anything.

use crate::machine::goal::Relation;
use crate::machine::heap::{Cell, Env};
use crate::machine::readback::Form;
use crate::machine::registers::{Delta, Steps};
use crate::machine::session::Session;
use crate::{Checker, Entry, LevelContext, Result, Term, limits};

/// How far to reduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// To weak head normal form.
    Head,
    /// To normal form.
    Full,
}

/// Questions about terms in a context, which they refer to with [`Term::free`].
/// Every term is typed before anything else is done with it.
#[derive(Clone)]
pub struct Query<'q> {
    checker: &'q Checker,
    levels: LevelContext,
    context: &'q [Entry],
    steps: Steps,
    peak_cells: usize,
}

impl Checker {
    /// Questions about closed terms.
    pub fn query(&self) -> Query<'_> {
        let (levels, context, steps, peak_cells) = Default::default();
        Query { checker: self, levels, context, steps, peak_cells }
    }
}

impl<'q> Query<'q> {
    /// The same questions under universe variables.
    #[must_use]
    pub fn with_levels(self, levels: LevelContext) -> Self {
        Query { levels, ..self }
    }

    /// The same questions in `context`, whose entries refer to earlier ones by position.
    #[must_use]
    pub fn with_context(self, context: &'q [Entry]) -> Self {
        Query { context, ..self }
    }

    /// The steps that the last question took, once its terms had been typed.
    pub fn steps(&self) -> Steps {
        self.steps
    }

    /// About the most memory that the last question held at once, in cells of 16 bytes.
    pub fn peak_cells(&self) -> usize {
        self.peak_cells
    }

    /// The least type of `term`.
    pub fn infer(&mut self, term: &Term) -> Result<Term> {
        self.ask([term], |session, [term]| {
            let ty = session.infer(term)?;
            session.read_back(ty, Form::Unreduced)
        })
    }

    /// Reduces `term`.
    pub fn reduce(&mut self, term: &Term, reduction: Reduction) -> Result<Term> {
        self.ask([term], |session, [term]| {
            let value = session.reduce(term, Delta::All, 0)?;
            session.limit_depth(limits::RESULT_DEPTH);
            let full = reduction == Reduction::Full;
            session.read_back(value, if full { Form::Normal } else { Form::Unreduced })
        })
    }

    /// Whether two terms of one type are equal by computation.
    pub fn convertible(&mut self, left: &Term, right: &Term) -> Result<bool> {
        self.ask([left, right], |session, [a, b]| session.convert(a, b, Relation::Equal))
    }

    /// Whether every term of the type `small` is one of the type `large`.
    pub fn subtype(&mut self, small: &Term, large: &Term) -> Result<bool> {
        self.ask([small, large], |session, [a, b]| session.convert(a, b, Relation::Subtype))
    }

    fn ask<const N: usize, T>(
        &mut self,
        terms: [&Term; N],
        question: impl FnOnce(&mut Session, [Cell; N]) -> Result<T>,
    ) -> Result<T> {
        let all: Vec<&Term> = self.context.iter().flat_map(Entry::terms).chain(terms).collect();
        let mut session = self.checker.session(&self.levels, &self.checker.survey(&all, &[])?)?;
        session.check_context(self.context)?;
        let cells = terms.map(|term| session.share(term, Env::EMPTY));
        cells.iter().try_for_each(|cell| session.infer(*cell).map(drop))?;
        session.steps = Steps::default();
        let answer = question(&mut session, cells);
        (self.steps, self.peak_cells) = (session.steps, session.peak.max(session.held()));
        answer
    }
}
