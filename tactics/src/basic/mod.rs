//! The basic tactics. Each builds a partial term, and hands it to the elaborator.

mod conversion;
mod destruct;
mod elimination;

use plumbago_elaborator::{Context, Expected, Expr, Family, Fault, Goal, Result, State, Unfold};
use plumbago_kernel::{MetaId, Name, Position, Term};

use crate::proof::{meta_id, sequent, succeeds};
use crate::{Library, Pattern, Tactic, faults};

/// Which side of an equation is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// `>`: the left side, by the right.
    Forwards,
    /// `<`: the right side, by the left.
    Backwards,
}

/// How far a term is reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// `whd`
    Head(Unfold),
    /// `normalize`
    Full(Unfold),
}

/// Matita's basic tactics.
#[derive(Clone)]
#[non_exhaustive]
pub enum Basic {
    /// The term is the proof.
    Exact(Expr),
    /// `@t`: the term, with the fewest metavariables after it, is the proof.
    Apply(Expr),
    /// `#x`; or `#_`, which forgets the hypothesis.
    Intro(Option<Name>),
    /// `%n{t …}`: applies the constructor of this number, from 1, with these among its arguments.
    Constructor(usize, Vec<Expr>),
    /// `*`: case analysis on the first premise, which keeps a name only if it is given one.
    Split(Option<Name>),
    /// `-x`
    Clear(Name),
    /// `elim t`
    Elim(Expr, Pattern),
    /// `cases t`
    Cases(Expr, Pattern),
    /// `inversion t`
    Inversion(Expr, Pattern),
    /// `>t` and `<t`
    Rewrite(Direction, Expr, Pattern),
    /// `whd` and `normalize`
    Reduce(Reduction, Pattern),
    /// `change with t`
    Change(Expr, Pattern),
    /// `cut A`
    Cut(Expr),
    /// `letin x ≝ t`
    LetIn(Name, Expr, Pattern),
    /// `lapply t`
    Generalise(Expr),
    /// `generalize in …`
    GeneraliseAt(Pattern),
    /// `destruct (H …) skip (K …)`: the equations to use, if not all, and the hypotheses to leave alone.
    Destruct(Option<Vec<Name>>, Vec<Name>),
    /// `assumption`
    Assumption,
}

/// A tactic at work on one goal, and then on the one that takes its place.
pub(crate) struct Work<'w> {
    pub state: &'w mut State,
    pub library: &'w Library,
    pub goal: Goal,
}

impl Tactic for Basic {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let mut work = Work { state, library, goal: goal.clone() };
        match self {
            Basic::Exact(term) => work.exact(term),
            Basic::Apply(term) => work.exact(&term.apply([Expr::dots()])),
            Basic::Intro(Some(name)) => work.intro(name),
            Basic::Intro(None) => work
                .intro(&Name::default())
                .and_then(|()| work.clear(&[Position(goal.context.len())])),
            Basic::Constructor(number, arguments) => work.constructor(*number, arguments),
            Basic::Split(name) => work.split(name.as_ref()),
            Basic::Clear(name) => work.clear(&[work.hypothesis(name)?]),
            Basic::Elim(term, pattern) => work.elim(term, pattern),
            Basic::Cases(term, pattern) => work.cases(term, pattern),
            Basic::Inversion(term, pattern) => work.inversion(term, pattern),
            Basic::Rewrite(direction, equation, pattern) => {
                work.rewrite(*direction, equation, pattern)
            }
            Basic::Reduce(reduction, pattern) => work.reduce(*reduction, pattern),
            Basic::Change(term, pattern) => work.change(term, pattern),
            Basic::Cut(statement) => work.cut(statement),
            Basic::LetIn(name, value, pattern) => work.let_in(name, value, pattern),
            Basic::Generalise(term) => work.exact(&Expr::hole().apply([term.clone()])),
            Basic::GeneraliseAt(pattern) => work.generalise_at(pattern),
            Basic::Destruct(only, spared) => work.destruct(only.as_deref(), spared),
            Basic::Assumption => work.assumption(),
        }
    }
}

impl Work<'_> {
    fn context(&self) -> &Context {
        &self.goal.context
    }

    fn error(&self, fault: Fault) -> plumbago_elaborator::Error {
        fault.at(self.state, self.context())
    }

    fn hypothesis(&self, name: &Name) -> Result<Position> {
        self.context()
            .find(name.as_str())
            .map(|(at, _)| at)
            .ok_or_else(|| self.error(Fault::UnknownName).about(name))
    }

    fn exact(&mut self, term: &Expr) -> Result<()> {
        self.state.refine(self.goal.id, term, None)
    }

    /// Runs `step`, and goes on with the new goal that `pick` chooses, if there is one.
    fn then(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<()>,
        pick: fn(&[MetaId]) -> Option<&MetaId>,
    ) -> Result<bool> {
        let first = self.state.next_meta();
        step(self)?;
        let new: Vec<MetaId> =
            self.state.new_goals().into_iter().filter(|id| id.0 >= first.0).collect();
        let Some(&id) = pick(&new) else { return Ok(false) };
        self.goal = sequent(self.state, id)?;
        Ok(true)
    }

    pub fn intro(&mut self, name: &Name) -> Result<()> {
        if !matches!(
            self.state.whnf(self.context(), &self.goal.ty, Unfold::All)?.kind(),
            plumbago_kernel::Kind::Product(..)
        ) && !self.goal.ty.has_metas()
        {
            return Err(self.error(faults::INTRO));
        }
        self.then(
            |work| work.exact(&Expr::lambda(name.clone(), Expr::hole(), Expr::hole())),
            <[_]>::first,
        )
        .map(drop)
    }

    fn clear(&mut self, hypotheses: &[Position]) -> Result<()> {
        let id = self.state.clear(self.goal.id, hypotheses)?;
        self.goal = sequent(self.state, id)?;
        Ok(())
    }

    /// Moves terms into the goal as premises, the last innermost.
    fn generalise(&mut self, terms: Vec<Expr>) -> Result<()> {
        if !terms.is_empty() {
            self.then(|work| work.exact(&Expr::hole().apply(terms)), <[_]>::last)?;
        }
        Ok(())
    }

    fn constructor(&mut self, number: usize, arguments: &[Expr]) -> Result<()> {
        let ty = self.state.whnf(self.context(), &self.goal.ty, Unfold::All)?;
        let found = Family::of(&ty).and_then(|(family, _)| {
            Some((family.inductive.constructor(number.checked_sub(1)?)?, family.instance))
        });
        let (constructor, instance) = found.ok_or_else(|| self.error(faults::CONSTRUCTOR))?;
        let arguments = arguments.iter().flat_map(|argument| [Expr::dots(), argument.clone()]);
        let head = Expr::from(Term::new(plumbago_kernel::Kind::Constructor(constructor, instance)));
        self.exact(&head.apply(arguments.chain([Expr::dots()])))
    }

    fn split(&mut self, name: Option<&Name>) -> Result<()> {
        let (at, first) = (Position(self.context().len()), self.state.next_meta());
        self.intro(&name.cloned().unwrap_or_default())?;
        self.cases(&self.context().variable(at).into(), &Pattern::default())?;
        for id in self.state.new_goals().into_iter().filter(|id| name.is_none() && id.0 >= first.0)
        {
            if self.state.goal(id).is_some_and(|goal| goal.context.len() > at.0) {
                self.state.clear(id, &[at])?;
            }
        }
        Ok(())
    }

    /// The metavariables of the statement come first, then the statement, then the goal that
    /// assumes it.
    fn cut(&mut self, statement: &Expr) -> Result<()> {
        let context = self.context().clone();
        let statement = self.state.elaborate(&context, statement, &Expected::Type)?.term;
        let mut goals = self.state.take_goals();
        let [proof, rest] = [statement.clone(), Term::product("", statement, self.goal.ty.clone())]
            .map(|ty| self.state.new_meta(&context, ty));
        goals.extend([&proof, &rest].into_iter().filter_map(meta_id));
        self.exact(&rest.apply([proof]).into())?;
        self.state.put_goals(goals);
        Ok(())
    }

    fn assumption(&mut self) -> Result<()> {
        let context = self.context().clone();
        for (at, _) in context.innermost_first() {
            if succeeds(self.exact(&context.variable(at).into()))? {
                return Ok(());
            }
        }
        Err(self.error(faults::ASSUMPTION))
    }
}
