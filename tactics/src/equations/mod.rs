//! Equational reasoning, by a bounded superposition.
//!
//! Each equation that is added is simplified by the *active* ones, simplifies them in turn, and
//! joins them. Its overlaps with them are *passive*: they may close a goal, and never rewrite one.
//! Both sets are worked out only when a goal needs them, and are shared by all who have the same
//! equations first.

mod bindings;
mod clause;
mod inference;
mod proof;
mod prover;
mod term;

use std::sync::{Arc, OnceLock};

pub(crate) use clause::Axiom;
use clause::{Clause, Derivation, Rules};
use inference::{Rewriter, is_subsumed, overlaps};
pub(crate) use proof::Derived;

/// A list of equations. Cloning shares it.
#[derive(Clone, Default)]
pub(crate) struct Equations(Option<Arc<Link>>);

struct Link {
    before: Equations,
    axiom: Axiom,
    /// With what the axiom became, unless it was redundant.
    active: OnceLock<(Active, Option<Arc<Clause>>)>,
    passive: OnceLock<Rules>,
}

impl Drop for Link {
    fn drop(&mut self) {
        while let Some(mut earlier) = self.before.0.take().and_then(Arc::into_inner) {
            self.before.0 = earlier.before.0.take();
        }
    }
}

#[derive(Clone, Default)]
struct Active {
    /// The oldest first.
    clauses: imbl::Vector<Arc<Clause>>,
    rules: Rules,
}

/// How many clauses the addition of one may simplify, so that this ends whatever the order does.
const REVISIONS: usize = 1000;

fn only(clause: &Arc<Clause>) -> Rules {
    let mut rules = Rules::default();
    rules.insert(clause);
    rules
}

/// `clause` in normal form, the very same if it is already; nothing if `rules` make it redundant.
fn simplify(clause: &Arc<Clause>, rules: &Rules) -> Option<Arc<Clause>> {
    let mut rewriter = Rewriter::new(rules);
    let sides = rewriter.sides(&clause.sides);
    (sides[0] != sides[1] && !is_subsumed(&sides, rules)).then(|| match rewriter.steps.is_empty() {
        true => clause.clone(),
        false => Clause::new(sides, Derivation::Rewritten(clause.clone(), rewriter.steps)),
    })
}

impl Active {
    /// Adds a clause that is in normal form. Gives those that it has made simpler, which leave.
    fn admit(&mut self, clause: &Arc<Clause>) -> Vec<Arc<Clause>> {
        let (rules, mut changed, mut gone) = (only(clause), Vec::new(), Vec::new());
        for (at, old) in self.clauses.iter().enumerate() {
            let new = simplify(old, &rules);
            if new.as_ref().is_none_or(|new| !Arc::ptr_eq(new, old)) {
                gone.push(at);
                changed.extend(new);
            }
        }
        if !gone.is_empty() {
            gone.into_iter().rev().for_each(|at| _ = self.clauses.remove(at));
            self.rules = Rules::default();
            self.clauses.iter().for_each(|kept| self.rules.insert(kept));
        }
        self.clauses.push_back(clause.clone());
        self.rules.insert(clause);
        changed
    }

    fn with(&self, axiom: &Axiom) -> (Active, Option<Arc<Clause>>) {
        let stated = Clause::new(axiom.0.sides.clone(), Derivation::Stated(axiom.clone()));
        let (mut active, Some(new)) = (self.clone(), simplify(&stated, &self.rules)) else {
            return (self.clone(), None);
        };
        let mut pending = active.admit(&new);
        for _ in 0..REVISIONS {
            let Some(next) = pending.pop() else { break };
            if let Some(next) = simplify(&next, &active.rules) {
                pending.extend(active.admit(&next));
            }
        }
        (active, Some(new))
    }

    /// Adds the overlaps of `new`, which is active, with every active clause.
    fn overlap(&self, new: &Arc<Clause>, passive: &mut Rules) {
        let mut into = |base: &Arc<Clause>, rules: &Rules| {
            overlaps(&base.sides, base.order, rules, &mut |sides, first| {
                let mut rewriter = Rewriter::new(&self.rules);
                rewriter.steps.push(first);
                let sides = rewriter.sides(&sides);
                if sides[0] != sides[1] && !is_subsumed(&sides, &self.rules) {
                    passive.insert(&Clause::new(
                        sides,
                        Derivation::Rewritten(base.clone(), rewriter.steps),
                    ));
                }
            })
        };
        let rules = only(new);
        self.clauses
            .iter()
            .rev()
            .filter(|old| !Arc::ptr_eq(old, new))
            .for_each(|old| into(old, &rules));
        into(new, &self.rules);
    }
}

impl Equations {
    #[must_use]
    pub fn with(&self, axiom: Axiom) -> Equations {
        Equations(Some(Arc::new(Link {
            before: self.clone(),
            axiom,
            active: OnceLock::new(),
            passive: OnceLock::new(),
        })))
    }

    /// Works out `cell` for each link that lacks it, from the oldest, and gives the last.
    fn completion<T>(
        &self,
        cell: fn(&Link) -> &OnceLock<T>,
        next: impl Fn(&Link, Option<&T>) -> T,
    ) -> Option<&T> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref());
        for link in links
            .take_while(|link| cell(link).get().is_none())
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
        {
            cell(link).get_or_init(|| {
                next(link, link.before.0.as_deref().and_then(|before| cell(before).get()))
            });
        }
        cell(self.0.as_deref()?).get()
    }

    fn active(&self) -> Option<&Rules> {
        let next = |link: &Link, before: Option<&(Active, _)>| {
            before.map_or(&Active::default(), |cached| &cached.0).with(&link.axiom)
        };
        self.completion(|link| &link.active, next).map(|(active, _)| &active.rules)
    }

    fn passive(&self) -> Option<&Rules> {
        self.active()?;
        self.completion(
            |link| &link.passive,
            |link, before| {
                let mut passive = before.cloned().unwrap_or_default();
                if let Some((active, Some(new))) = link.active.get() {
                    active.overlap(new, &mut passive);
                }
                passive
            },
        )
    }
}
