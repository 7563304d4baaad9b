//! Questions about terms, at the top level or among the hypotheses of a goal. None changes a proof.

use plumbago_elaborator::{Constraint, Context, Error, Expected, Goal, State, Unfold};
use plumbago_kernel::{Reduction, Term};

use crate::diagnostic::Result;
use crate::{Diagnostic, Place, Scope, Source};

/// A scope, with the hypotheses and holes that a term can meet.
#[derive(Clone)]
pub struct Setting<'s> {
    scope: &'s Scope,
    state: State,
    context: Context,
}

/// A partial term that has been elaborated. Its solved holes are filled in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Partial {
    /// The term.
    pub term: Term,
    /// Its type.
    pub ty: Term,
    /// The new holes that are left, each with its place in the text of the term if it has one.
    pub holes: Vec<(Goal, Option<Place>)>,
    /// The constraints that wait.
    pub constraints: Vec<Constraint>,
}

impl<'s> Setting<'s> {
    /// The top level of `scope`.
    pub fn new(scope: &'s Scope) -> Setting<'s> {
        Setting { scope, state: scope.state(), context: Context::default() }
    }

    /// Among the hypotheses of a goal of `state`.
    pub fn of_goal(scope: &'s Scope, state: &State, goal: &Goal) -> Setting<'s> {
        let mut state = state.clone();
        state.take_goals();
        Setting { scope, state, context: goal.context.clone() }
    }

    /// Its scope.
    pub fn scope(&self) -> &'s Scope {
        self.scope
    }

    /// Its hypotheses.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// `error`, which is about `text`.
    fn explain(&self, error: &Error, text: &str) -> Diagnostic {
        let source = Source::transient("input", text);
        let told = self.scope.explain(error).at(source.span(0..source.text().len()));
        told.located(&source, &self.scope.sources)
    }

    /// Elaborates a partial type. Its holes become holes of this setting.
    pub fn ty(&mut self, text: &str) -> Result<Term> {
        Ok(self.scope.elaborate(&mut self.state, &self.context, text, &Expected::Type)?.term)
    }

    /// Elaborates a partial term, and guesses nothing about the constraints that wait.
    pub fn elaborate(mut self, text: &str, expected: &Expected) -> Result<Partial> {
        let (first, source) = (self.state.next_meta(), Source::transient("input", text));
        let found = self.scope.elaborate(&mut self.state, &self.context, text, expected)?;
        let placed = |goal: Goal| {
            let span = goal.origin.filter(|span| goal.id.0 >= first.0 && span.source == source.id);
            let range = span.map(|span| span.start as usize..span.end as usize);
            (goal, range.map(|range| Place { source: source.clone(), range }))
        };
        // To state a hole can make one for its type, whose own type is only a sort.
        found.goals.iter().for_each(|id| _ = self.state.goal(*id));
        let ids = self.state.new_goals();
        let holes = ids.into_iter().filter_map(|id| self.state.goal(id)).map(placed).collect();
        let [term, ty] = [found.term, found.ty].map(|term| self.state.instantiate(&term));
        Ok(Partial { term, ty, holes, constraints: found.constraints })
    }

    /// A term and its type. They may have the holes of the goal's proof, but no new one.
    pub fn infer(&mut self, text: &str) -> Result<[Term; 2]> {
        let found =
            self.scope.elaborate(&mut self.state, &self.context, text, &Expected::Anything)?;
        self.state.settle().map_err(|error| self.explain(&error, text))?;
        match self.state.finish([&found.term, &found.ty]) {
            Err(error) if error.is_limit() || self.is_bare() || self.has_new_holes() => {
                Err(self.explain(&error, text))
            }
            Err(_) => Ok([found.term, found.ty].map(|term| self.state.instantiate(&term))),
            Ok(terms) => Ok(terms),
        }
    }

    fn is_bare(&self) -> bool {
        self.context.is_empty()
    }

    fn has_new_holes(&self) -> bool {
        !self.state.new_goals().is_empty()
    }

    /// Such a term reduced, and its type.
    pub fn reduce(&mut self, text: &str, reduction: Reduction) -> Result<[Term; 2]> {
        if self.is_bare() {
            return self.scope.evaluate(text, reduction).map(|(term, ty, _)| [term, ty]);
        }
        let [term, ty] = self.infer(text)?;
        let reduced = match reduction {
            Reduction::Head => self.state.whnf(&self.context, &term, Unfold::All),
            _ => self.state.normalise(&self.context, &term, Unfold::All),
        };
        Ok([reduced.map_err(|error| self.explain(&error, text))?, ty])
    }
}
