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

/// What a fact is filed under, so that a search passes over those that cannot help it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The fact itself has this head.
    Says(Head),
    /// This formula is on a path into the fact.
    Gives(Formula),
    /// So is one with this head, and with variables that are bound around it.
    MayGive(Head),
}

#[derive(Default)]
pub(super) struct Facts {
    stack: Vec<Fact>,
    /// The facts that say each formula: those without evidence, and those with it.
    saying: FxHashMap<Formula, [Vec<FactId>; 2]>,
    doubtful: usize,
    /// The oldest first.
    filed: FxHashMap<Key, Vec<FactId>>,
    filings: Vec<(FactId, Key)>,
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
        self.push(fact, formulas);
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
            self.push(
                Fact { statement: Statement { node, formula, variables }, evidence },
                formulas,
            );
            start = end;
        }
    }

    fn push(&mut self, fact: Fact, formulas: &Formulas) {
        let (id, sure) = (self.next(), fact.evidence.is_some());
        self.saying.entry(fact.statement.formula).or_default()[usize::from(sure)].push(id);
        self.doubtful += usize::from(!sure);
        self.file(id, fact.statement.formula, formulas);
        self.stack.push(fact);
    }

    fn file(&mut self, id: FactId, formula: Formula, formulas: &Formulas) {
        let head = formulas[formula].head;
        // The members of a group are facts themselves.
        let is_flat = matches!(head, Head::Group | Head::Ordinary(_));
        let (mut keys, mut pending) =
            (vec![Key::Says(head)], Vec::from_iter((!is_flat).then_some(formula)));
        while let Some(formula) = pending.pop() {
            let entry = &formulas[formula];
            keys.push(if entry.loose == 0 {
                Key::Gives(formula)
            } else {
                Key::MayGive(entry.head)
            });
            match entry.head {
                Head::Constant(_) | Head::Variable(_) | Head::Ordinary(_) => {}
                Head::Implication(assumptions) => pending.extend(&entry.parts[assumptions..]),
                Head::All(_) | Head::Group | Head::Equality => pending.extend(&*entry.parts),
            }
        }
        for key in keys {
            let filed = self.filed.entry(key).or_default();
            if filed.last() != Some(&id) {
                filed.push(id);
                self.filings.push((id, key));
            }
        }
    }

    fn under(&self, key: Key) -> &[FactId] {
        self.filed.get(&key).map_or(&[], Vec::as_slice)
    }

    /// The facts that have a path to what may be `goal`, whose head is `head`; the nearest first.
    pub fn sources(&self, goal: Formula, head: Head) -> impl Iterator<Item = (FactId, Formula)> {
        let mut lists = [Key::Gives(goal), Key::MayGive(head)].map(|key| self.under(key));
        std::iter::from_fn(move || {
            let nearest = *lists.iter().filter_map(|list| list.last()).max_by_key(|id| id.0)?;
            lists = lists.map(|list| list.strip_suffix(&[nearest]).unwrap_or(list));
            Some((nearest, self[nearest].statement.formula))
        })
    }

    /// The facts that a pattern with this head may match, the nearest first.
    pub fn matching(&self, head: Head) -> impl Iterator<Item = (FactId, Formula)> {
        let all = matches!(head, Head::Variable(_)).then(|| self.nearest_first());
        let alike = self.under(Key::Says(head)).iter().rev();
        all.into_iter().flatten().chain(alike.map(|&id| (id, self[id].statement.formula)))
    }

    /// Drops `first` and the facts after it.
    pub fn drop_from(&mut self, first: FactId) {
        while let Some((_, key)) = self.filings.pop_if(|(id, _)| id.0 >= first.0) {
            self.filed.entry(key).or_default().pop();
        }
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
        sure.last().or(if doubtful { unsure.last() } else { None }).copied()
    }

    pub fn nearest_first(&self) -> impl Iterator<Item = (FactId, Formula)> {
        self.stack.iter().enumerate().rev().map(|(at, fact)| (FactId(at), fact.statement.formula))
    }
}
