//! What statements say, with identifiers resolved.
//!
//! Formulas are interned and variables are de Bruijn indices, so two statements are similar, up
//! to the names of their variables, exactly when they are the same [`Formula`].

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::Node;
use super::with_stack;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Formula(u32);

/// The formulators of an ordinary formula and the places of its statements, such as `[]in[]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Operator(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    /// The identifier that this statement introduced.
    Constant(Node),
    /// A variable: how many others are bound between it and its own binder.
    Variable(usize),
    Ordinary(Operator),
    Group,
    Equality,
    /// This many of the parts are assumptions, and the rest are conclusions.
    Implication(usize),
    /// The one part holds whichever reachable statements stand for this many variables.
    All(usize),
}

impl Head {
    /// How many variables it binds in its parts.
    pub fn binds(self) -> usize {
        if let Head::All(count) = self { count } else { 0 }
    }
}

pub(super) struct Entry {
    pub head: Head,
    pub parts: Rc<[Formula]>,
    /// One more than the greatest index that is not bound within.
    pub loose: usize,
    /// How many variables are bound within.
    pub variables: usize,
    /// The constant within that was introduced last.
    pub newest: Option<Node>,
    /// Where the variables of an `All` are introduced, in the first statement of this form.
    pub binders: Box<[Node]>,
}

#[derive(Default)]
pub(super) struct Formulas {
    entries: Vec<Entry>,
    interned: FxHashMap<(Head, Rc<[Formula]>), Formula>,
    spellings: Vec<Rc<str>>,
    operators: FxHashMap<Rc<str>, Operator>,
}

impl std::ops::Index<Formula> for Formulas {
    type Output = Entry;

    fn index(&self, formula: Formula) -> &Entry {
        &self.entries[formula.0 as usize]
    }
}

impl Formulas {
    pub fn operator(&mut self, spelling: &str) -> Operator {
        *self.operators.entry(spelling.into()).or_insert_with_key(|spelling| {
            self.spellings.push(spelling.clone());
            Operator(self.spellings.len() as u32 - 1)
        })
    }

    pub fn spelling(&self, operator: Operator) -> &str {
        &self.spellings[operator.0 as usize]
    }

    /// This formula, if any statement has it as a part.
    pub fn find(&self, head: Head, parts: Vec<Formula>) -> Option<Formula> {
        self.interned.get(&(head, parts.into())).copied()
    }

    pub fn make(&mut self, head: Head, parts: Vec<Formula>) -> Formula {
        self.intern(head, parts.into(), Box::default())
    }

    fn intern(&mut self, head: Head, parts: Rc<[Formula]>, binders: Box<[Node]>) -> Formula {
        if let Some(&known) = self.interned.get(&(head, parts.clone())) {
            return known;
        }
        let (mut loose, mut variables, mut newest) = match head {
            Head::Constant(node) => (0, 0, Some(node)),
            Head::Variable(index) => (index + 1, 0, None),
            _ => (0, head.binds(), None),
        };
        for part in parts.iter().map(|&part| &self[part]) {
            loose = loose.max(part.loose.saturating_sub(head.binds()));
            variables += part.variables;
            newest = newest.max(part.newest);
        }
        let formula = Formula(self.entries.len() as u32);
        self.interned.insert((head, parts.clone()), formula);
        self.entries.push(Entry { head, parts, loose, variables, newest, binders });
        formula
    }

    /// `body` for all values of `constants`, which are in ascending order.
    pub fn generalise(&mut self, constants: &[Node], body: Formula) -> Formula {
        // `[[x] => [[x]p]]` says no more than `[[x]p]`.
        let body = match (self[body].head, &*self[body].parts) {
            _ if constants.is_empty() => return body,
            (Head::Implication(0), &[conclusion]) => conclusion,
            _ => body,
        };
        let body = self.abstract_over(constants, body, 0);
        self.intern(Head::All(constants.len()), [body].into(), constants.into())
    }

    fn abstract_over(&mut self, constants: &[Node], formula: Formula, under: usize) -> Formula {
        let Entry { head, ref parts, newest, ref binders, .. } = self[formula];
        if newest < constants.first().copied() {
            return formula;
        }
        if let Head::Constant(node) = head {
            let Ok(rank) = constants.binary_search(&node) else { return formula };
            return self.make(Head::Variable(under + constants.len() - 1 - rank), Vec::new());
        }
        let (parts, binders, under) = (parts.clone(), binders.clone(), under + head.binds());
        let parts = with_stack(|| {
            parts.iter().map(|&part| self.abstract_over(constants, part, under)).collect()
        });
        self.intern(head, parts, binders)
    }
}
