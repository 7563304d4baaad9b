//! Automation: a search of bounded depth that applies lemmas and hypotheses up to known equations.
//! It has a budget of steps and no clock, so it gives the same result on every run.

mod candidates;
pub(crate) mod clusters;
mod equational;
mod knowledge;
mod search;

use plumbago_elaborator::{Context, Error, Expr, Goal, Result, State};

use crate::library::Candidate;
use crate::proof::{infer, sequent};
use crate::{Library, Proof, Tactic, faults};
use knowledge::Knowledge;
use search::Search;

/// `//`, `/n/` and `/n by …/`. Start from [`Auto::new`].
#[derive(Clone)]
#[non_exhaustive]
pub struct Auto {
    /// One more than how many lemmas with premises may be nested.
    pub depth: u32,
    /// How many goals that depend on each other may be open at once.
    pub width: usize,
    /// The lemmas with premises to use, in place of the library's.
    pub by: Option<Vec<Expr>>,
    /// How many lemmas it may try before it gives up, with no verdict.
    pub budget: u64,
}

impl Auto {
    /// The search to this depth, with the usual width and budget.
    pub fn new(depth: u32) -> Auto {
        Auto { depth, width: 4, by: None, budget: 1_000_000 }
    }

    /// Solves the clusters of `goals` that it can, and gives the goals that are left.
    fn solve(
        &self,
        state: &mut State,
        goals: Vec<plumbago_kernel::MetaId>,
        library: &Library,
    ) -> Result<Vec<plumbago_kernel::MetaId>> {
        let mut knowledge = Knowledge::new(library, state, self.budget)?;
        let given = self
            .by
            .as_ref()
            .map(|given| lemmas(state, &Context::default(), given, &knowledge))
            .transpose()?;
        let (solved, left) = Search::new(self, &mut knowledge, given)
            .run(state.clone(), goals)?
            .ok_or(faults::AUTOMATION)?;
        *state = solved;
        Ok(left)
    }
}

fn lemmas(
    state: &State,
    context: &Context,
    given: &[Expr],
    knowledge: &Knowledge,
) -> Result<Vec<Candidate>> {
    let lemma = |expr: &Expr| {
        let mut state = state.clone();
        let term = infer(&mut state, context, expr)?;
        let [term] = state.finish([&term])?;
        Candidate::new(&state, context, &term, knowledge.equality.as_ref())
    };
    given.iter().map(lemma).collect()
}

impl Tactic for Auto {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let left = self.solve(state, vec![goal.id], library)?;
        state.put_goals(left);
        Ok(())
    }

    /// It works on the focus as a whole, and succeeds if it solves one cluster of goals.
    fn on_focus(&self, proof: &mut Proof) -> Result<()> {
        let (mut state, goals) = (proof.state().clone(), proof.whole_focus()?);
        if goals.is_empty() {
            return Err(Error::from(faults::FOCUS).because("no goal is left"));
        }
        goals.iter().try_for_each(|id| sequent(&mut state, *id).map(drop))?;
        let left = self.solve(&mut state, goals, proof.library())?;
        proof.advance(state, left);
        Ok(())
    }
}

/// `applyS t`: applies a term whose conclusion equals the goal by the known equations.
#[derive(Clone)]
pub struct SmartApply(pub Expr);

impl Tactic for SmartApply {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let term = infer(state, &goal.context, &self.0)?;
        *state = Knowledge::new(library, state, u64::MAX)?
            .apply_up_to_equations(state, goal, &term)?
            .ok_or(faults::AUTOMATION)?;
        Ok(())
    }
}

/// The equational part of automation alone.
#[derive(Clone)]
#[non_exhaustive]
pub enum Simplify {
    /// `/demod/`: rewrites the goal with the known equations, or with these in place of the library's;
    /// and with those among the hypotheses, if so.
    Rewrite(Option<Vec<Expr>>, bool),
    /// `/paramod/`: proves an equation from the known ones.
    Prove,
}

impl Tactic for Simplify {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let mut knowledge = Knowledge::new(library, state, u64::MAX)?;
        let next = match self {
            Simplify::Prove => knowledge.prove_equation(state, goal)?,
            Simplify::Rewrite(given, hypotheses) => {
                let given = given
                    .as_ref()
                    .map(|given| lemmas(state, &goal.context, given, &knowledge))
                    .transpose()?;
                knowledge.rewrite(state, goal, given, *hypotheses)?
            }
        };
        *state = next.ok_or(faults::AUTOMATION)?;
        Ok(())
    }
}
