//! Postponed constraints and the rules on them, as a state holds them. `constraints` runs them.

use std::sync::Arc;

use plumbago_kernel::{MetaId, Name, Term};

use crate::{Context, State};

/// A goal that may have to wait: a predicate on some terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// The predicate. [`Constraint::EQUAL`] and [`Constraint::SUBTYPE`] are the elaborator's own.
    pub kind: Name,
    /// The context of its terms.
    pub context: Context,
    /// Its terms.
    pub terms: Vec<Term>,
}

impl Constraint {
    /// The kind of `left ≡ right`.
    pub const EQUAL: &str = "≡";
    /// The kind of `left ≤ right`.
    pub const SUBTYPE: &str = "≤";

    /// A constraint of the caller's own kind, which only rules can solve.
    pub fn new(kind: impl Into<Name>, context: &Context, terms: Vec<Term>) -> Constraint {
        Constraint { kind: kind.into(), context: context.clone(), terms }
    }

    /// A unification problem.
    pub fn unify(context: &Context, left: &Term, right: &Term, by: Relation) -> Constraint {
        let kind = if by == Relation::Equal { Constraint::EQUAL } else { Constraint::SUBTYPE };
        Constraint::new(kind, context, vec![left.clone(), right.clone()])
    }

    pub(crate) fn as_problem(&self) -> Option<(&Term, &Term, Relation)> {
        match (self.kind.as_str(), self.terms.as_slice()) {
            (Constraint::EQUAL, [left, right]) => Some((left, right, Relation::Equal)),
            (Constraint::SUBTYPE, [left, right]) => Some((left, right, Relation::Subtype)),
            _ => None,
        }
    }
}

pub(crate) type Guard = dyn Fn(&State, &[Constraint]) -> bool + Send + Sync;

pub(crate) type Goals = dyn Fn(&mut State, &[Constraint]) -> Option<Vec<Constraint>> + Send + Sync;

/// A propagation rule, `kept \ removed | guard ⟺ goals`.
///
/// The guard and the goals are given the matched constraints, the kept ones first, with their solved
/// metavariables filled in. A rule that removes nothing fires once on the same constraints. A rule on
/// unification sees each problem that is no pattern before the elaborator's own heuristics do.
#[derive(Clone)]
pub struct Propagation {
    pub(crate) heads: Vec<Name>,
    pub(crate) kept: usize,
    pub(crate) guard: Arc<Guard>,
    pub(crate) goals: Arc<Goals>,
}

impl Propagation {
    /// A rule on constraints of these kinds, with no guard and no goal.
    pub fn new(kept: &[&str], removed: &[&str]) -> Propagation {
        let heads = kept.iter().chain(removed).map(|kind| (*kind).into()).collect();
        Propagation {
            heads,
            kept: kept.len(),
            guard: Arc::new(|_, _| true),
            goals: Arc::new(|_, _| Some(Vec::new())),
        }
    }

    /// The rule, firing only when `guard` holds. A guard can look at metavariables, and cannot
    /// solve them.
    #[must_use]
    pub fn when(
        self,
        guard: impl Fn(&State, &[Constraint]) -> bool + Send + Sync + 'static,
    ) -> Propagation {
        Propagation { guard: Arc::new(guard), ..self }
    }

    /// The rule, with new goals; `None` is the goal that fails. It may make metavariables for them.
    #[must_use]
    pub fn then(
        self,
        goals: impl Fn(&mut State, &[Constraint]) -> Option<Vec<Constraint>> + Send + Sync + 'static,
    ) -> Propagation {
        Propagation { goals: Arc::new(goals), ..self }
    }
}

/// A constraint, by the order in which it was stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ConstraintId(pub u32);

#[derive(Clone, Default)]
pub(crate) struct Store {
    pub rules: Arc<Vec<Propagation>>,
    pub waiting: rpds::RedBlackTreeMapSync<ConstraintId, Constraint>,
    pub watchers: rpds::HashTrieMapSync<MetaId, rpds::ListSync<ConstraintId>>,
    /// The rules that remove nothing and have fired, by place, with what they fired on.
    pub fired: rpds::HashTrieSetSync<(usize, Vec<ConstraintId>)>,
    pub next: ConstraintId,
}

/// How two terms are to be related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// They are convertible.
    Equal,
    /// The first is a subtype of the second.
    Subtype,
}
