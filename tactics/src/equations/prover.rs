//! Proving one equation from the others.
//!
//! The goal is rewritten to normal form. If it has metavariables, it and that form get one round of
//! narrowing. A goal is closed when its sides unify, or differ only by instances of equations:
//! first of the active ones, then of the passive ones. This is quick, and it is not complete.

use plumbago_kernel::Term;

use super::Equations;
use super::bindings::Bindings;
use super::clause::{Rewrite, Rule, Rules};
use super::inference::{Rewriter, overlaps};
use super::proof::Derived;
use super::term::{Place, Tree};

/// The sides of a goal, and how they came from the first.
#[derive(Clone)]
struct Goal {
    sides: [Tree; 2],
    steps: Vec<Rewrite>,
}

impl Goal {
    fn variables(&self) -> u32 {
        self.sides[0].variables().max(self.sides[1].variables())
    }

    fn normal(&self, rules: &Rules) -> Goal {
        let mut rewriter = Rewriter::new(rules);
        Goal {
            sides: rewriter.sides(&self.sides),
            steps: [self.steps.clone(), rewriter.steps].concat(),
        }
    }

    /// All the steps, if the sides differ only by instances of `rules`.
    fn closed_by(&self, rules: &Rules) -> Option<Vec<Rewrite>> {
        let mut closing = Closing {
            rules,
            bindings: Bindings::default(),
            place: Place::new(),
            steps: Vec::new(),
        };
        closing.bindings.reserve(self.variables());
        closing
            .close(&self.sides[0], &self.sides[1])
            .then(|| [self.steps.clone(), closing.steps].concat())
    }
}

struct Closing<'r> {
    rules: &'r Rules,
    bindings: Bindings,
    place: Place,
    steps: Vec<Rewrite>,
}

impl Closing<'_> {
    /// The first way found for a pair of subterms is kept.
    fn close(&mut self, left: &Tree, right: &Tree) -> bool {
        if self
            .bindings
            .attempt(|bindings| bindings.unify((left, 0), (right, 0)).then_some(()))
            .is_some()
        {
            return true;
        }
        let sides = [left, right].map(|side| self.bindings.substitute(side, 0, &mut |same| same));
        for side in [0, 1] {
            let other = |rule: &Rule| rule.clause.sides[1 - rule.from].resembles(&sides[1 - side]);
            for rule in self.rules.find_where(&sides[side], true, other) {
                let fits = self.bindings.attempt(|bindings| {
                    let (rule_sides, offset) =
                        (&rule.clause.sides, bindings.reserve(rule.clause.variables));
                    let pairs = [
                        (&rule_sides[rule.from], &sides[side]),
                        (&rule_sides[1 - rule.from], &sides[1 - side]),
                    ];
                    pairs
                        .into_iter()
                        .all(|(a, b)| bindings.unify((a, offset), (b, 0)))
                        .then_some(())
                });
                if fits.is_some() {
                    self.steps.push(rule.at(side, &self.place));
                    return true;
                }
            }
        }
        let [parts, other] = [sides[0].parts(), sides[1].parts()];
        !parts.is_empty()
            && parts.len() == other.len()
            && parts[0] == other[0]
            && (1..parts.len()).all(|at| {
                self.place.push(at as u16);
                let closed = sides[0].descend(|| self.close(&parts[at], &other[at]));
                self.place.pop();
                closed
            })
    }
}

impl Equations {
    /// A derivation of `goal`, which is an equation with its solved metavariables filled in.
    pub fn prove(&self, goal: &Term) -> Option<Derived> {
        let mut holes = Vec::new();
        let whole = Tree::of(goal, &mut holes)?;
        let [_, _, left, right] = whole.parts() else { return None };
        let steps = self.search(
            Goal { sides: [left.clone(), right.clone()], steps: Vec::new() },
            !holes.is_empty(),
        )?;
        Derived::new(&whole, holes, &steps, true)
    }

    fn search(&self, first: Goal, open: bool) -> Option<Vec<Rewrite>> {
        let none = Rules::default();
        let active = self.active().unwrap_or(&none);
        let normal = first.normal(active);
        let mut goals = if normal.steps.is_empty() { vec![normal] } else { vec![normal, first] };
        let mut narrowed = Vec::new();
        for (at, goal) in goals.iter().enumerate() {
            // Rewriting has already tried the active equations on a normal form without metavariables.
            if let Some(steps) = goal.closed_by(if open || at > 0 { active } else { &none }) {
                return Some(steps);
            }
            let mut new = Vec::new();
            if goal.variables() > 0 {
                overlaps(
                    &goal.sides,
                    goal.sides[0].compare(&goal.sides[1]),
                    active,
                    &mut |sides, step| {
                        new.push(Goal {
                            sides,
                            steps: goal.steps.iter().cloned().chain([step]).collect(),
                        })
                    },
                );
            }
            for goal in new.iter().map(|goal| goal.normal(active)) {
                if let Some(steps) =
                    goal.closed_by(if goal.variables() > 0 { active } else { &none })
                {
                    return Some(steps);
                }
                narrowed.push(goal);
            }
        }
        narrowed.retain(|goal| goals.iter().all(|known| known.sides != goal.sides));
        narrowed.sort_by_key(|goal| std::cmp::Reverse(goal.sides[0].size() + goal.sides[1].size()));
        let ground = narrowed
            .iter()
            .filter(|goal| goal.variables() == 0)
            .find_map(|goal| goal.closed_by(active));
        goals.reverse();
        ground.or_else(|| {
            self.passive().and_then(|passive| {
                goals.iter().chain(&narrowed).find_map(|goal| goal.closed_by(passive))
            })
        })
    }

    /// How `goal` is rewritten to normal form, unless it is one. Of an equation, only the sides are.
    pub fn normalise(&self, goal: &Term, equation: bool) -> Option<Derived> {
        let mut holes = Vec::new();
        let (whole, mut rewriter) = (Tree::of(goal, &mut holes)?, Rewriter::new(self.active()?));
        match whole.parts() {
            [_, _, left, right] if equation => _ = rewriter.sides(&[left.clone(), right.clone()]),
            _ => _ = rewriter.side(super::proof::WHOLE, &whole),
        }
        (!rewriter.steps.is_empty())
            .then(|| Derived::new(&whole, holes, &rewriter.steps, false))
            .flatten()
    }
}
