//! The lemmas and hypotheses that may apply to a goal, and the order in which they are tried.
//!
//! A lookup is by the outline of the goal. A second, looser one hides the goal's data, which the
//! equations or computation may make equal to a lemma's.

use plumbago_elaborator::index::Key;
use plumbago_elaborator::terms::spine;
use plumbago_elaborator::{Context, Expr, Goal, Result, State, Unfold};
use plumbago_kernel::{Constraint, Kind, Level, Order, Sort, Term};

use super::equational::refined;
use super::knowledge::Knowledge;
use crate::library::Candidate;

/// Whether `term` is data: its type is in the lowest universe, or in a floating one.
fn is_data(state: &mut State, context: &Context, term: &Term) -> bool {
    let sort = state.type_of(context, term).and_then(|ty| state.type_of(context, &ty));
    let Ok(Kind::Sort(sort @ Sort::Type(_))) = sort.as_ref().map(Term::kind) else { return false };
    let (signature, environment) = (state.signature(), state.signature().checker().environment());
    let lowest = |level| {
        let named = || signature.universes().iter().map(|(_, named)| *named);
        named().all(|bound| bound != level)
            || named().all(|bound| !environment.entails(Constraint(bound, Order::Less, level)))
    };
    let mut levels = sort.parts().filter(|(level, _)| *level != Level::SET).peekable();
    levels.peek().is_some() && levels.all(|(level, raised)| raised == 0 && lowest(level))
}

/// The outline of `goal` without its data.
pub(super) fn loose_key(state: &State, goal: &Goal) -> Key {
    let mut scratch = state.clone();
    Key::new(state, &goal.ty, &mut |part| is_data(&mut scratch, &goal.context, part))
}

/// What the search asks of one goal.
pub(super) struct Request<'r> {
    pub given: Option<&'r [Candidate]>,
    /// Whether the equations have proved it already.
    pub proved: bool,
    /// Whether no other goal depends on how it is proved, so that one proof is enough.
    pub alone: bool,
    /// Whether there is no depth left for premises.
    pub deepest: bool,
}

impl Knowledge<'_> {
    /// The library's lemmas and then the hypotheses that agree with `key`.
    fn lookup(&mut self, state: &State, goal: &Goal, key: &Key) -> Result<[Vec<Candidate>; 2]> {
        let mut global: Vec<Candidate> =
            self.tables.lemmas.find(key).into_iter().cloned().collect();
        global.dedup_by(|a, b| a.0.term == b.0.term);
        let key = if matches!(goal.ty.kind(), Kind::Product(..)) { &Key::any() } else { key };
        let agrees = |lemma: &&Candidate| {
            lemma.0.keys.iter().any(|candidate_key| candidate_key.agreement(key).is_some())
        };
        Ok([
            global,
            self.hypotheses(state, &goal.context)?.lemmas.iter().filter(agrees).cloned().collect(),
        ])
    }

    fn apply(
        &mut self,
        state: &State,
        goal: &Goal,
        lemma: &Term,
        up_to_equations: bool,
    ) -> Result<Option<State>> {
        self.spend(state)?;
        match refined(state, goal, &Expr::from(lemma).apply([Expr::dots()]))? {
            None if up_to_equations => self.apply_up_to_equations(state, goal, lemma),
            outcome => Ok(outcome),
        }
    }

    /// The states that applying something to `goal` leads to, the last found first.
    pub fn applications(
        &mut self,
        state: &State,
        goal: &Goal,
        request: Request,
    ) -> Result<Vec<State>> {
        let reduced = state.whnf(&goal.context, &goal.ty, Unfold::All)?;
        let (product, equation) = (
            matches!(reduced.kind(), Kind::Product(..)),
            self.ends_in_equation(state, &goal.context, &reduced)?,
        );
        let close = self.lookup(state, goal, &Key::of(state, &goal.ty))?;
        let mut loose = [Vec::new(), Vec::new()];
        if !(product || spine(&goal.ty).1.is_empty() || equation && request.deepest) {
            loose = self.lookup(state, goal, &loose_key(state, goal))?;
            for (loose, close) in loose.iter_mut().zip(&close) {
                loose.retain(|lemma| {
                    close.iter().all(|known| !std::sync::Arc::ptr_eq(&known.0, &lemma.0))
                });
            }
        }
        let mut facts: Vec<Term> = Vec::new();
        if equation && request.proved {
            facts.extend(
                self.equality
                    .as_ref()
                    .and_then(|equality| equality.constructor(0))
                    .map(|refl| refl.term()),
            );
        } else {
            let wider = if equation { &[][..] } else { &loose[..] };
            let all = close.iter().chain(wider).flatten();
            facts.extend(
                all.filter(|lemma| lemma.0.premises == 0).map(|lemma| lemma.0.term.clone()),
            );
        }
        let mut found = Vec::new();
        for fact in &facts {
            found.extend(self.apply(state, goal, fact, !equation && !product)?);
            if request.alone && !found.is_empty() {
                return Ok(found);
            }
        }
        for (at, [global, local]) in [close, loose].into_iter().enumerate() {
            if request.deepest && !product {
                break;
            }
            let conditional =
                |lemmas: Vec<Candidate>| lemmas.into_iter().filter(|lemma| lemma.0.premises > 0);
            let mut lemmas: Vec<Candidate> = match request.given {
                Some(given) if at == 1 && !product => {
                    given.iter().cloned().chain(conditional(local)).collect()
                }
                Some(_) => conditional(local).collect(),
                None => conditional(global).chain(conditional(local)).collect(),
            };
            lemmas.sort_by_key(|lemma| lemma.0.premises);
            for lemma in lemmas {
                found.extend(self.apply(state, goal, &lemma.0.term, true)?);
            }
        }
        found.reverse();
        Ok(found)
    }
}
