//! Programs, which are tables of mutually recursive definitions, and the arity of a tactic in a program.

use std::hash::Hash;
use std::sync::Arc;

use rpds::RedBlackTreeMapSync;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expression, Tactic, deeper};

/// Definitions `T ≝ t`, by name. A body may call any name, defined earlier or later. Cloning takes constant time.
pub struct Program<A, L, P> {
    definitions: RedBlackTreeMapSync<Arc<str>, Tactic<A, L, P>>,
}

/// A name was defined a second time.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the tactic `{0}` is already defined")]
pub struct Redefined(pub Arc<str>);

impl<A, L, P> Program<A, L, P> {
    /// The program with no definitions.
    pub fn new() -> Self {
        Self { definitions: RedBlackTreeMapSync::new_sync() }
    }

    /// Adds `name ≝ body`.
    pub fn define(
        &mut self,
        name: impl Into<Arc<str>>,
        body: Tactic<A, L, P>,
    ) -> Result<(), Redefined> {
        let name = name.into();
        if self.definitions.contains_key(&name) {
            return Err(Redefined(name));
        }
        self.definitions.insert_mut(name, body);
        Ok(())
    }

    /// The body of `name`.
    pub fn get(&self, name: &str) -> Option<&Tactic<A, L, P>> {
        self.definitions.get(name)
    }

    /// The definitions, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Tactic<A, L, P>)> {
        self.definitions.iter().map(|(name, body)| (&**name, body))
    }

    /// The first name written in `tactic` that this program does not define.
    pub fn undefined<'t>(&self, tactic: &'t Tactic<A, L, P>) -> Option<&'t str> {
        tactic.nodes().find_map(|node| match node {
            Expression::Call(name) if self.get(name).is_none() => Some(&**name),
            _ => None,
        })
    }

    /// The number of goals that `tactic` takes, where its form fixes it. `ALL`, `ID` and `REPEAT` have none.
    pub fn arity(&self, tactic: &Tactic<A, L, P>) -> Option<usize> {
        Arities::default().of(self, tactic)
    }

    /// The definition in which `label` is written.
    pub fn origin(&self, label: &L) -> Option<&str>
    where
        L: PartialEq,
    {
        self.labels().find(|(_, other)| *other == label).map(|(name, _)| name)
    }

    /// A label that is written twice, and so has no unique [`origin`](Self::origin).
    pub fn repeated_label(&self) -> Option<&L>
    where
        L: Eq + Hash,
    {
        let mut seen = FxHashSet::default();
        self.labels().map(|(_, label)| label).find(|label| !seen.insert(*label))
    }

    fn labels(&self) -> impl Iterator<Item = (&str, &L)> {
        self.iter().flat_map(|(name, body)| {
            body.nodes().filter_map(move |node| match node {
                Expression::Label(label, _) => Some((name, label)),
                _ => None,
            })
        })
    }
}

impl<A, L, P> Default for Program<A, L, P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A, L, P> Clone for Program<A, L, P> {
    fn clone(&self) -> Self {
        Self { definitions: self.definitions.clone() }
    }
}

impl<A, L, P> std::fmt::Debug for Program<A, L, P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.definitions.keys()).finish()
    }
}

/// The arities found so far in one program, keyed by the address of the node; the owner keeps the nodes alive.
///
/// A node is entered as having none while it is being looked at. That is exact: every rule needs all its premises, so
/// a node that meets such an entry is on a cycle, and has no finite derivation.
#[derive(Default)]
pub(super) struct Arities(FxHashMap<usize, Option<usize>>);

impl Arities {
    pub fn of<A, L, P>(
        &mut self,
        program: &Program<A, L, P>,
        tactic: &Tactic<A, L, P>,
    ) -> Option<usize> {
        use Expression::*;
        if let Some(known) = self.0.get(&tactic.address()) {
            return *known;
        }
        self.0.insert(tactic.address(), None);
        let arity = deeper(|| match tactic.view() {
            Atom(_) | Id | Label(..) | Assert(_) => Some(1),
            Empty => Some(0),
            Sequence(first, _) => self.of(program, first),
            Tensor(left, right) => self.of(program, left)?.checked_add(self.of(program, right)?),
            Alternation(left, right) => {
                self.of(program, left).filter(|n| self.of(program, right) == Some(*n))
            }
            Call(name) => self.of(program, program.get(name)?),
            All(_) | AllId | Repeat(_) => None,
        });
        self.0.insert(tactic.address(), arity);
        arity
    }
}
