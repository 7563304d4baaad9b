//! The inferences of unit superposition: ordered rewriting, overlaps, and subsumption.

use std::cmp::Ordering;

use super::bindings::{Bindings, Matching, Renaming};
use super::clause::{Rewrite, Rules, maximal_sides};
use super::term::{LARGEST, Place, Tree};

/// How many times one pair of terms is rewritten at most.
const REWRITES: usize = 2000;

/// Rewrites terms to normal form, from the leaves, and notes each step.
pub(super) struct Rewriter<'r> {
    rules: &'r Rules,
    side: usize,
    place: Place,
    pub steps: Vec<Rewrite>,
}

impl<'r> Rewriter<'r> {
    pub fn new(rules: &'r Rules) -> Rewriter<'r> {
        Rewriter { rules, side: 0, place: Place::new(), steps: Vec::new() }
    }

    pub fn sides(&mut self, sides: &[Tree; 2]) -> [Tree; 2] {
        [0, 1].map(|side| self.side(side, &sides[side]))
    }

    pub fn side(&mut self, side: usize, term: &Tree) -> Tree {
        self.side = side;
        self.normal(term, None)
    }

    /// Where `outline` has a variable, `term` is known to be normal. A lone symbol is rewritten once.
    fn normal(&mut self, term: &Tree, outline: Option<&Tree>) -> Tree {
        let (mut term, mut outline) = (term.clone(), outline.cloned());
        loop {
            if outline
                .as_ref()
                .is_some_and(|outline| outline.label().is_none() && outline.parts().is_empty())
            {
                return term;
            }
            let Some(head) = term.parts().first() else {
                return self.step(&term).map_or(term, |(new, _)| new);
            };
            let mut parts: smallvec::SmallVec<[Tree; 6]> = smallvec::smallvec![head.clone()];
            for (at, part) in term.parts().iter().enumerate().skip(1) {
                self.place.push(at as u16);
                parts.push(term.descend(|| {
                    self.normal(part, outline.as_ref().and_then(|outline| outline.parts().get(at)))
                }));
                self.place.pop();
            }
            if !parts.iter().zip(term.parts()).all(|(new, old)| new.same(old)) {
                term = Tree::app(parts.into_boxed_slice());
            }
            match self.step(&term) {
                Some((new, written)) => (term, outline) = (new, Some(written)),
                None => return term,
            }
        }
    }

    /// What `term` becomes at its root, and the side of the rule that that is an instance of.
    fn step(&mut self, term: &Tree) -> Option<(Tree, Tree)> {
        if term.label().is_none() || self.steps.len() >= REWRITES {
            return None;
        }
        self.rules.find(term, false).into_iter().find_map(|rule| {
            let (clause, mut values) = (&rule.clause, Matching::new(rule.clause.variables));
            let written = &clause.sides[1 - rule.from];
            let new = values
                .matches(&clause.sides[rule.from], term)
                .then(|| values.apply(written))
                .flatten()?;
            (clause.order.is_some() || new.compare(term) == Some(Ordering::Less)).then(|| {
                self.steps.push(rule.at(self.side, &self.place));
                (new, written.clone())
            })
        })
    }
}

/// Whether the equation is an instance of one of `rules`, either way round.
pub(super) fn is_subsumed(sides: &[Tree; 2], rules: &Rules) -> bool {
    [0, 1].into_iter().any(|side| {
        rules.find(&sides[side], false).into_iter().any(|rule| {
            let (rule_sides, mut values) =
                (&rule.clause.sides, Matching::new(rule.clause.variables));
            values.matches(&rule_sides[rule.from], &sides[side])
                && values.matches(&rule_sides[1 - rule.from], &sides[1 - side])
        })
    })
}

/// Calls `found` with each equation that comes of unifying a subterm of a maximal side with a rule,
/// and replacing it, where that is not known to make it greater.
pub(super) fn overlaps(
    sides: &[Tree; 2],
    order: Option<Ordering>,
    rules: &Rules,
    found: &mut impl FnMut([Tree; 2], Rewrite),
) {
    let mut bindings = Bindings::default();
    bindings.reserve(sides[0].variables().max(sides[1].variables()));
    let no_greater = |old: &Tree, new: &Tree| {
        !matches!(old.compare(new), Some(Ordering::Less | Ordering::Equal))
    };
    for &side in maximal_sides(order) {
        sides[side].each_subterm(&mut Place::new(), &mut |subterm, place| {
            for rule in rules.find(subterm, true) {
                bindings.attempt::<()>(|bindings| {
                    let (rule_sides, offset) =
                        (&rule.clause.sides, bindings.reserve(rule.clause.variables));
                    bindings.unify((subterm, 0), (&rule_sides[rule.from], offset)).then_some(())?;
                    let renaming = &mut Renaming::default();
                    let mut new = [0, 1].map(|at| bindings.apply(&sides[at], 0, renaming));
                    let replacement = bindings.apply(&rule_sides[1 - rule.from], offset, renaming);
                    if (rule.clause.order.is_some()
                        || no_greater(&bindings.apply(subterm, 0, renaming), &replacement))
                        && (order.is_some() || no_greater(&new[side], &new[1 - side]))
                    {
                        new[side] = new[side].with(place, &replacement);
                        new[side].size().le(&LARGEST).then(|| found(new, rule.at(side, place)));
                    }
                    None
                });
            }
        });
    }
}
