//! The statements that are directly reachable: those to the left of the current one or of a
//! statement around it, and the members of the groups among them.

use plumbago_kernel::Constant;
use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Head};
use super::scope::Statement;
use super::signature::Referent;
use super::tree::Tree;

/// A place in the stack of facts. It is valid until the implication that added it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FactId(usize);

/// Why the kernel believes a fact.
pub(super) enum Evidence {
    Assumed(Referent),
    /// A theorem, which takes this many entries of the local context.
    Proved(Constant, usize),
    /// It is the member of a group at this rank.
    Member(FactId, usize),
}

pub(super) struct Fact {
    pub statement: Statement,
    /// `None` if it is not verified. It is kept so that one mistake is reported once.
    pub evidence: Option<Evidence>,
}

#[derive(Default)]
pub(super) struct Facts {
    stack: Vec<Fact>,
    /// The facts that say each formula: those without evidence, and those with it.
    saying: FxHashMap<Formula, [Vec<FactId>; 2]>,
    doubtful: usize,
}

impl std::ops::Index<FactId> for Facts {
    type Output = Fact;

    fn index(&self, id: FactId) -> &Fact {
        &self.stack[id.0]
    }
}

impl Facts {
    /// What the next fact will be.
    pub fn next(&self) -> FactId {
        FactId(self.stack.len())
    }

    pub fn add(&mut self, fact: Fact, tree: &Tree, formulas: &Formulas) -> FactId {
        let first = self.next();
        self.push(fact);
        let mut at = first;
        while at != self.next() {
            self.add_members(at, tree, formulas);
            at.0 += 1;
        }
        first
    }

    fn add_members(&mut self, group: FactId, tree: &Tree, formulas: &Formulas) {
        let Statement { node, formula, .. } = self[group].statement;
        let (Head::Group, Some(row)) = (formulas[formula].head, tree.inside(node)) else { return };
        let mut start = 0;
        for (rank, (&node, &formula)) in row.items.iter().zip(&*formulas[formula].parts).enumerate()
        {
            let end = start + formulas[formula].variables;
            let variables = self[group].statement.variables[start..end].to_vec();
            let evidence = self[group].evidence.as_ref().map(|_| Evidence::Member(group, rank));
            self.push(Fact { statement: Statement { node, formula, variables }, evidence });
            start = end;
        }
    }

    fn push(&mut self, fact: Fact) {
        let (id, sure) = (self.next(), fact.evidence.is_some());
        self.saying.entry(fact.statement.formula).or_default()[usize::from(sure)].push(id);
        self.doubtful += usize::from(!sure);
        self.stack.push(fact);
    }

    /// Drops `first` and the facts after it.
    pub fn drop_from(&mut self, first: FactId) {
        for fact in self.stack.drain(first.0..) {
            let sure = fact.evidence.is_some();
            self.saying.entry(fact.statement.formula).or_default()[usize::from(sure)].pop();
            self.doubtful -= usize::from(!sure);
        }
    }

    /// Whether some fact is not verified.
    pub fn has_doubtful(&self) -> bool {
        self.doubtful > 0
    }

    /// The nearest fact with evidence that says `formula`; or else, if `doubtful`, one without.
    pub fn find(&self, formula: Formula, doubtful: bool) -> Option<FactId> {
        let [unsure, sure] = self.saying.get(&formula)?;
        sure.last().or(unsure.last().filter(|_| doubtful)).copied()
    }

    pub fn nearest_first(&self) -> impl Iterator<Item = (FactId, Formula)> {
        self.stack.iter().enumerate().rev().map(|(at, fact)| (FactId(at), fact.statement.formula))
    }
}
