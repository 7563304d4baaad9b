//! Proof states, and what it is to be a tactic.

use std::sync::Arc;

use plumbago_elaborator::terms::{self, Occurrence};
use plumbago_elaborator::{Context, Error, Expected, Expr, Fault, Goal, Result, State};
use plumbago_kernel::{MetaId, Rule, Term};

use crate::focus::Focus;
use crate::{Library, Punctuation, faults};

/// How many times [`Repeat`] may succeed before it is taken not to end.
const REPETITIONS: usize = 10_000;

/// How many goals a tactic may leave in focus.
const GOALS: usize = 1 << 18;

/// A step of a proof. To add one, say what it does to one goal.
pub trait Tactic: Send + Sync {
    /// Solves `goal`, as a rule by [refining](State::refine) it with a partial term. The
    /// metavariables that this leaves become the new goals. On failure `state` is thrown away.
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()>;

    /// Runs on the goals in focus: by default on each in turn, from the first.
    fn on_focus(&self, proof: &mut Proof) -> Result<()> {
        proof.each_goal(|state, goal, library| self.on_goal(state, goal, library))
    }
}

/// What a tactic did with one goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The goal, as it stood.
    pub goal: Goal,
    /// The goals that took its place.
    pub subgoals: Vec<MetaId>,
}

/// A proof under way. It is persistent: a clone is a fork, which takes constant time.
#[derive(Clone)]
pub struct Proof {
    state: State,
    library: Arc<Library>,
    focus: Focus,
    steps: imbl::Vector<Step>,
}

/// `term` with its solved metavariables filled in, and the projections of constructors reduced.
pub(crate) fn tidy(state: &State, term: &Term) -> Term {
    terms::rewrite(
        &state.instantiate(term),
        &mut |part, _| (part.depth() < 2).then(|| part.clone()),
        &|part| terms::project(&part).unwrap_or(part),
    )
}

/// The sequent of `id` as tactics see it.
pub(crate) fn sequent(state: &mut State, id: MetaId) -> Result<Goal> {
    state.restate(id, tidy).ok_or_else(solved)
}

fn solved() -> Error {
    Error::from(faults::FOCUS).because("the goal is already solved; use `skip`")
}

impl Proof {
    /// Starts to prove the closed type `statement`. Also gives the term that will be the proof.
    pub fn start(mut state: State, library: Library, statement: &Term) -> (Proof, Term) {
        let term = state.new_meta(&Context::default(), statement.clone());
        (Proof::of_goals(state, library), term)
    }

    /// A proof whose goals are those that `state` has yet to [give](State::take_goals).
    pub fn of_goals(mut state: State, library: Library) -> Proof {
        let mut focus = Focus::default();
        focus.set(state.take_goals());
        Proof { state, library: Arc::new(library), focus, steps: imbl::Vector::new() }
    }

    /// The metavariables and the signature.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The names and lemmas that its tactics use.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// The unsolved goals in focus, in order.
    pub fn focused(&self) -> Vec<MetaId> {
        self.focus.goals().filter(|id| self.state.is_goal(*id)).collect()
    }

    /// The same, unless one of them is solved and has yet to be skipped.
    pub(crate) fn whole_focus(&self) -> Result<Vec<MetaId>> {
        self.focus
            .goals()
            .map(|id| if self.state.is_goal(id) { Ok(id) } else { Err(solved()) })
            .collect()
    }

    /// The sequents of all the goals, those in focus first.
    pub fn goals(&self) -> Vec<Goal> {
        let mut state = self.state.clone();
        self.focus
            .goals()
            .chain(self.focus.others())
            .filter_map(|id| state.restate(id, tidy))
            .collect()
    }

    /// The sequent of one goal, unless it is solved.
    pub fn goal(&self, id: MetaId) -> Option<Goal> {
        self.state.clone().restate(id, tidy)
    }

    /// This proof with just `goals` in focus, and no other to go back to.
    #[must_use]
    pub fn only(&self, goals: impl IntoIterator<Item = MetaId>) -> Proof {
        let mut focus = Focus::default();
        focus.set(goals);
        Proof { focus, steps: imbl::Vector::new(), ..self.clone() }
    }

    /// Runs a tactic on the goals in focus. On failure nothing changes.
    pub fn run(&mut self, tactic: &dyn Tactic) -> Result<()> {
        let mut next = Proof { steps: imbl::Vector::new(), ..self.clone() };
        tactic.on_focus(&mut next)?;
        *self = next;
        Ok(())
    }

    /// What the last tactic did, goal by goal.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter()
    }

    /// Solves each goal in focus with a partial term.
    pub fn refine(&mut self, expr: &Expr) -> Result<()> {
        self.run(&crate::Basic::Exact(expr.clone()))
    }

    /// Changes the focus. On failure nothing changes.
    pub fn punctuate(&mut self, mark: &Punctuation) -> Result<()> {
        let mut focus = self.focus.clone();
        focus.punctuate(mark, &mut self.state)?;
        (self.focus, self.steps) = (focus, imbl::Vector::new());
        Ok(())
    }

    /// Runs `work` on each goal in focus. Each is replaced, in its place, by the goals that it leaves.
    pub fn each_goal(
        &mut self,
        mut work: impl FnMut(&mut State, &Goal, &Library) -> Result<()>,
    ) -> Result<()> {
        let mut left = Vec::new();
        for id in self.whole_focus()? {
            if self.state.signature().checker().is_interrupted() {
                return Err(Fault::Kernel(Rule::Interrupted).into());
            }
            if self.state.is_goal(id) {
                let goal = sequent(&mut self.state, id)?;
                work(&mut self.state, &goal, &self.library)?;
                let mut subgoals = self.state.take_goals();
                if self.state.is_goal(id) && !subgoals.contains(&id) {
                    subgoals.insert(0, id);
                }
                left.extend(&subgoals);
                if left.len() > GOALS {
                    return Err(Error::from(faults::BUDGET)
                        .because(format!("it leaves more than {GOALS} goals")));
                }
                self.steps.push_back(Step { goal, subgoals });
            }
        }
        self.focus.set(left.into_iter().filter(|id| self.state.is_goal(*id)));
        Ok(())
    }

    /// Goes on from `state`, in which some goals in focus may be solved, with `goals` in focus.
    pub fn advance(&mut self, mut state: State, goals: Vec<MetaId>) {
        let solved = self.focused().into_iter().filter(|id| !state.is_goal(*id));
        let mut new: Vec<MetaId> =
            goals.iter().copied().filter(|id| id.0 >= self.state.next_meta().0).collect();
        let steps = solved
            .filter_map(|id| self.goal(id))
            .map(|goal| Step { goal, subgoals: std::mem::take(&mut new) });
        self.steps.extend(steps.collect::<Vec<_>>());
        state.take_goals();
        self.focus.set(goals);
        self.state = state;
    }

    /// Ends the proof: `terms` with every metavariable filled in, ready for the kernel; and the
    /// state, whose signature has the universe constraints that they need.
    ///
    /// # Errors
    /// If a goal is left, in focus or not.
    pub fn finish<const N: usize>(&self, terms: [&Term; N]) -> Result<([Term; N], State)> {
        let mut state = self.state.clone();
        state.settle()?;
        let mut known =
            self.focus.goals().chain(self.focus.others()).filter(|id| state.is_goal(*id));
        if let Some(id) =
            known.next().or_else(|| (state.goal_count() > 0).then(|| state.all_goals()[0]))
        {
            drop(known);
            let goal = sequent(&mut state, id)?;
            return Err(faults::UNFINISHED.at(&state, &goal.context).with("goal", &goal.ty));
        }
        drop(known);
        Ok((state.finish(terms)?, state))
    }
}

/// Runs `tactic` on one goal as if that were all there is.
pub(crate) fn alone(
    tactic: impl FnOnce(&mut Proof) -> Result<()>,
    state: &mut State,
    goal: &Goal,
    library: &Library,
) -> Result<()> {
    let mut proof = Proof::of_goals(state.clone(), library.clone()).only([goal.id]);
    tactic(&mut proof)?;
    let mut left = proof.focused();
    left.retain(|id| *id != goal.id);
    *state = proof.state;
    state.put_goals(left);
    Ok(())
}

/// Whether `outcome` is a success. A limit is passed on.
pub(crate) fn succeeds<T>(outcome: Result<T>) -> Result<bool> {
    match outcome {
        Err(error) if error.is_limit() => Err(error),
        other => Ok(other.is_ok()),
    }
}

/// `( t u … )`: each tactic on all the goals that the one before leaves.
pub struct Sequence(pub Vec<Arc<dyn Tactic>>);

/// `try t`: the tactic on each goal on which it succeeds.
pub struct Try(pub Arc<dyn Tactic>);

/// `repeat t`: the tactic on a goal, then on all that it leaves, until it fails on one of them.
pub struct Repeat(pub Arc<dyn Tactic>);

impl Tactic for Sequence {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        alone(|proof| self.on_focus(proof), state, goal, library)
    }

    fn on_focus(&self, proof: &mut Proof) -> Result<()> {
        self.0.iter().try_for_each(|tactic| tactic.on_focus(proof))
    }
}

impl Tactic for Try {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        alone(|proof| succeeds(proof.run(&*self.0)).map(drop), state, goal, library)
    }
}

impl Tactic for Repeat {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let repeat = |proof: &mut Proof| {
            for _ in 0..REPETITIONS {
                if proof.focused().is_empty() || !succeeds(proof.run(&*self.0))? {
                    return Ok(());
                } else if proof.state.goal_count() > REPETITIONS {
                    break;
                }
            }
            Err(Error::from(faults::BUDGET).because("`repeat` does not end"))
        };
        alone(repeat, state, goal, library)
    }
}

/// The metavariable that `term` is, if it is one.
pub(crate) fn meta_id(term: &Term) -> Option<MetaId> {
    Occurrence::of(term).map(|hole| hole.id)
}

/// `expr`, elaborated with nothing expected of it.
pub(crate) fn infer(state: &mut State, context: &Context, expr: &Expr) -> Result<Term> {
    Ok(state.elaborate(context, expr, &Expected::Anything)?.term)
}
