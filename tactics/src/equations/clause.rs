//! Equations with their derivations, and an index of the sides that they may rewrite.

use std::cmp::Ordering;
use std::sync::Arc;

use plumbago_kernel::Term;
use smallvec::SmallVec;

use super::term::{Place, Shape, Tree};

/// An equation that a lemma or a hypothesis states.
#[derive(Clone)]
pub(crate) struct Axiom(pub(super) Arc<Stated>);

pub(super) struct Stated {
    pub proof: Term,
    /// The arguments of the proof are its first variables.
    pub arguments: u32,
    pub variables: u32,
    pub ty: Tree,
    pub sides: [Tree; 2],
}

impl Axiom {
    /// `proof` applied to `holes` proves the equation `conclusion`.
    pub fn new(proof: &Term, holes: &[Term], conclusion: &Term) -> Option<Axiom> {
        let mut known = holes
            .iter()
            .filter_map(|hole| Some((crate::proof::meta_id(hole)?, hole.clone())))
            .collect();
        let whole = Tree::of(conclusion, &mut known)?;
        let [_, ty, left, right] = whole.parts() else { return None };
        let sides = [left.clone(), right.clone()];
        // A variable that nothing orients would rewrite every term.
        let usable = left.compare(right).is_some()
            || sides.iter().all(|side| side.label().is_some() || is_redex(side));
        let (arguments, variables) = (holes.len() as u32, known.len() as u32);
        usable.then(|| {
            Axiom(Arc::new(Stated {
                proof: proof.clone(),
                arguments,
                variables,
                ty: ty.clone(),
                sides,
            }))
        })
    }
}

fn is_redex(term: &Tree) -> bool {
    term.parts().first().is_some_and(|head| matches!(head.shape(), Shape::App(_)))
}

/// One use of an equation: its side `from` is replaced by the other, at a place in a side of another.
#[derive(Clone)]
pub(super) struct Rewrite {
    pub side: usize,
    pub place: Place,
    pub by: Arc<Clause>,
    pub from: usize,
}

pub(super) enum Derivation {
    Stated(Axiom),
    /// The substitutions are not kept: they are found again for the few clauses that a proof uses.
    Rewritten(Arc<Clause>, Vec<Rewrite>),
}

pub(super) struct Clause {
    pub sides: [Tree; 2],
    pub variables: u32,
    /// How the left side compares with the right.
    pub order: Option<Ordering>,
    pub derivation: Derivation,
}

impl Clause {
    pub fn new(sides: [Tree; 2], derivation: Derivation) -> Arc<Clause> {
        let order = match sides[0].compare(&sides[1]) {
            None if sides[0].label().is_none() => Some(Ordering::Less),
            None if sides[1].label().is_none() => Some(Ordering::Greater),
            order => order,
        };
        Arc::new(Clause {
            variables: sides[0].variables().max(sides[1].variables()),
            sides,
            order,
            derivation,
        })
    }
}

/// The sides that are not the smaller one.
pub(super) fn maximal_sides(order: Option<Ordering>) -> &'static [usize] {
    match order {
        Some(Ordering::Greater) => &[0],
        Some(Ordering::Less) => &[1],
        Some(Ordering::Equal) => &[],
        None => &[1, 0],
    }
}

/// A side of a clause, with the clause's age.
pub(super) struct Rule {
    pub from: usize,
    age: u32,
    pub clause: Arc<Clause>,
}

impl Rule {
    pub fn at(&self, side: usize, place: &Place) -> Rewrite {
        Rewrite { side, place: place.clone(), by: self.clause.clone(), from: self.from }
    }
}

/// A discrimination tree of rules. Cloning shares it.
#[derive(Clone, Default)]
pub(super) struct Rules {
    root: Arc<Branch>,
    count: u32,
}

#[derive(Clone, Default)]
struct Branch {
    rules: Vec<Arc<Rule>>,
    variable: Option<Arc<Branch>>,
    /// By label, with the number of arguments.
    labelled: Vec<(u64, usize, Arc<Branch>)>,
}

/// How many symbols of a side are indexed; the rest count as variables.
const INDEXED: usize = 48;

/// The terms that are still to be looked at, the next last.
type Pending<'t> = SmallVec<[&'t Tree; 16]>;

impl Rules {
    pub fn insert(&mut self, clause: &Arc<Clause>) {
        self.count += 1;
        for &from in maximal_sides(clause.order) {
            let (mut branch, mut pending, mut length) =
                (Arc::make_mut(&mut self.root), vec![&clause.sides[from]], 0);
            while let Some(term) = pending.pop() {
                length += 1;
                let label = if length <= INDEXED { term.label() } else { None };
                branch = Arc::make_mut(match label {
                    None => branch.variable.get_or_insert_default(),
                    Some(label) => {
                        pending.extend(term.parts().iter().skip(1).rev());
                        let at = branch
                            .labelled
                            .binary_search_by_key(&label, |edge| edge.0)
                            .unwrap_or_else(|at| {
                                branch.labelled.insert(
                                    at,
                                    (label, term.parts().len().saturating_sub(1), Arc::default()),
                                );
                                at
                            });
                        &mut branch.labelled[at].2
                    }
                });
            }
            branch.rules.push(Arc::new(Rule { from, age: self.count, clause: clause.clone() }));
        }
    }

    /// The rules whose side may unify with `term`, or only match it: left sides first, the older first.
    pub fn find(&self, term: &Tree, unifying: bool) -> SmallVec<[&Rule; 8]> {
        self.find_where(term, unifying, |_| true)
    }

    /// Those of them that are `wanted`.
    pub fn find_where(
        &self,
        term: &Tree,
        unifying: bool,
        wanted: impl Fn(&Rule) -> bool,
    ) -> SmallVec<[&Rule; 8]> {
        let mut found = SmallVec::new();
        self.root.find(&mut smallvec::smallvec![term], 0, unifying, &mut |rule| {
            found.extend(wanted(rule).then_some(rule))
        });
        found.sort_unstable_by_key(|rule: &&Rule| (rule.from, rule.age));
        found
    }
}

impl Branch {
    /// A variable of the query has yet to cover `owed` terms of the tree.
    fn find<'r>(
        &'r self,
        pending: &mut Pending,
        owed: usize,
        unifying: bool,
        found: &mut impl FnMut(&'r Rule),
    ) {
        if owed > 0 {
            self.variable.iter().for_each(|next| next.find(pending, owed - 1, unifying, found));
            return self.labelled.iter().for_each(|(_, count, next)| {
                next.find(pending, owed - 1 + count, unifying, found)
            });
        }
        let Some(term) = pending.pop() else {
            return self.rules.iter().for_each(|rule| found(rule));
        };
        match term.label() {
            None if unifying => self.find(pending, 1, unifying, found),
            label => {
                self.variable.iter().for_each(|next| next.find(pending, 0, unifying, found));
                if let Some(at) = label.and_then(|label| {
                    self.labelled.binary_search_by_key(&label, |edge| edge.0).ok()
                }) {
                    let before = pending.len();
                    pending.extend(term.parts().iter().skip(1).rev());
                    self.labelled[at].2.find(pending, 0, unifying, found);
                    pending.truncate(before);
                }
            }
        }
        pending.push(term);
    }
}
