//! Levels, sorts and constraints.

use std::ops::Deref;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

/// A universe level: `Set`, a global level above it, or a variable of a polymorphic declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub(crate) u32);

impl Level {
    /// The least level.
    pub const SET: Level = Level(0);

    const VARIABLE: u32 = 1 << 31;

    /// The variable at `index` among those of the enclosing declaration.
    pub fn variable(index: u32) -> Level {
        Level(Level::VARIABLE | index.min(Level::VARIABLE - 1))
    }

    /// The index of a variable.
    #[inline]
    pub fn as_variable(self) -> Option<u32> {
        self.0.checked_sub(Level::VARIABLE)
    }

    #[inline]
    pub(crate) fn is_variable(self) -> bool {
        self.0 >= Level::VARIABLE
    }

    /// The level, with a variable replaced by its place in `instance` if it has one.
    #[inline]
    pub fn at(self, instance: &[Level]) -> Level {
        self.as_variable().and_then(|index| instance.get(index as usize)).copied().unwrap_or(self)
    }
}

/// The greatest of some levels, each raised by a number. Never empty; sorted by level.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Universe(SmallVec<[(Level, u32); 2]>);

impl Universe {
    /// The levels, each with the number it is raised by.
    pub fn parts(&self) -> &[(Level, u32)] {
        &self.0
    }
}

/// The type of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Strict propositions, all of whose proofs are equal.
    SProp,
    /// Propositions.
    Prop,
    /// `Set` or `Type`.
    Type(Universe),
    /// Predicative propositions, in a [`Theory`](crate::Theory) that has them.
    CProp(Universe),
}

impl Sort {
    /// `Set`.
    pub fn set() -> Sort {
        Sort::at(Level::SET)
    }

    /// `Type` at `level`.
    pub fn at(level: Level) -> Sort {
        Sort::Type(Universe(smallvec![(level, 0)]))
    }

    /// `Type` at the greatest of some raised levels; `Prop` if there are none.
    pub fn greatest(parts: impl IntoIterator<Item = (Level, u32)>) -> Sort {
        let mut parts: SmallVec<[_; 2]> = parts.into_iter().collect();
        parts.sort_unstable_by_key(|&(level, raise)| (level, std::cmp::Reverse(raise)));
        parts.dedup_by_key(|(level, _)| *level);
        if parts.is_empty() { Sort::Prop } else { Sort::Type(Universe(parts)) }
    }

    /// This sort as `CProp` if `model` is one, and else as `Type`, at the same levels.
    #[must_use]
    pub fn like(self, model: &Sort) -> Sort {
        match (self, model) {
            (Sort::Type(universe), Sort::CProp(_)) => Sort::CProp(universe),
            (Sort::CProp(universe), Sort::Type(_)) => Sort::Type(universe),
            (same, _) => same,
        }
    }

    /// Its levels, each with the number it is raised by. `SProp` and `Prop` have none.
    pub fn parts(&self) -> impl Iterator<Item = (Level, u32)> + Clone {
        let parts = match self {
            Sort::Type(universe) | Sort::CProp(universe) => universe.parts(),
            Sort::SProp | Sort::Prop => &[],
        };
        parts.iter().copied()
    }

    pub(crate) fn levels(&self) -> impl Iterator<Item = Level> {
        self.parts().map(|(level, _)| level)
    }

    pub(crate) fn is_set(&self) -> bool {
        matches!(self, Sort::Type(_)) && self.parts().eq([(Level::SET, 0)])
    }

    /// The sort with each of its levels replaced.
    #[must_use]
    pub fn map_levels(&self, map: impl Fn(Level) -> Level) -> Sort {
        match self {
            Sort::SProp | Sort::Prop => self.clone(),
            _ => Sort::greatest(self.parts().map(|(level, by)| (map(level), by))).like(self),
        }
    }
}

/// The levels given to the variables of a polymorphic declaration. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instance(Option<Arc<[Level]>>);

impl Deref for Instance {
    type Target = [Level];

    #[inline]
    fn deref(&self) -> &[Level] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl FromIterator<Level> for Instance {
    fn from_iter<I: IntoIterator<Item = Level>>(levels: I) -> Instance {
        let levels: SmallVec<[Level; 16]> = levels.into_iter().collect();
        Instance((!levels.is_empty()).then(|| levels.as_slice().into()))
    }
}

/// How two levels are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
}

/// `lower < upper`, `lower <= upper` or `lower = upper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constraint(pub Level, pub Order, pub Level);

impl Constraint {
    /// The constraint as edges: a lower level, whether it is strictly lower, an upper level.
    pub(crate) fn edges(self) -> impl Iterator<Item = (Level, bool, Level)> + Clone {
        let Constraint(lower, order, upper) = self;
        let back = (order == Order::Equal).then_some((upper, false, lower));
        std::iter::once((lower, order == Order::Less, upper)).chain(back)
    }
}

/// The universe variables of a declaration, and what every use must prove of them.
/// The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LevelContext {
    /// How many variables there are.
    pub variables: u32,
    /// Constraints on them and on global levels.
    pub constraints: Vec<Constraint>,
}

impl LevelContext {
    /// The instance that gives each variable itself.
    pub fn identity(&self) -> Instance {
        (0..self.variables).map(Level::variable).collect()
    }
}

/// How one universe variable of a cumulative inductive type bears on subtyping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variance {
    /// Not at all.
    Irrelevant,
    /// It may be raised.
    Covariant,
    /// It must stay equal.
    Invariant,
}
