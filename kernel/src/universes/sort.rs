//! Levels, sorts and constraints.

use smallvec::{SmallVec, smallvec};

use crate::{Instance, Quality, SortVariable};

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
    /// `Type@{q; u}`, whose quality is not known.
    Polymorphic(SortVariable, Universe),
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

    /// The levels of this sort, in the family of `model`: as `CProp` if that is one, at its
    /// variable quality if it has one, and else as `Type`. `SProp` and `Prop` change nothing.
    #[must_use]
    pub fn like(self, model: &Sort) -> Sort {
        use Sort::*;
        match (self, model) {
            (same @ (SProp | Prop), _) | (same, SProp | Prop) => same,
            (Type(universe) | CProp(universe) | Polymorphic(_, universe), _) => match model {
                CProp(_) => CProp(universe),
                Polymorphic(variable, _) => Polymorphic(*variable, universe),
                _ => Type(universe),
            },
        }
    }

    /// The levels of this sort at `quality`. `Prop` and `SProp` forget them, and have `Set` for one.
    #[must_use]
    pub fn with_quality(&self, quality: Quality) -> Sort {
        let universe = || self.universe().cloned().unwrap_or(Universe(smallvec![(Level::SET, 0)]));
        match quality {
            Quality::SProp => Sort::SProp,
            Quality::Prop => Sort::Prop,
            Quality::Type => Sort::Type(universe()),
            Quality::Variable(variable) => Sort::Polymorphic(variable, universe()),
        }
    }

    /// Its quality. That of `CProp` is `Type`, as its proofs are relevant and predicative.
    pub fn quality(&self) -> Quality {
        match self {
            Sort::SProp => Quality::SProp,
            Sort::Prop => Quality::Prop,
            Sort::Type(_) | Sort::CProp(_) => Quality::Type,
            Sort::Polymorphic(variable, _) => Quality::Variable(*variable),
        }
    }

    #[inline]
    fn universe(&self) -> Option<&Universe> {
        match self {
            Sort::Type(universe) | Sort::CProp(universe) | Sort::Polymorphic(_, universe) => {
                Some(universe)
            }
            Sort::SProp | Sort::Prop => None,
        }
    }

    /// Its levels, each with the number it is raised by. `SProp` and `Prop` have none.
    pub fn parts(&self) -> impl Iterator<Item = (Level, u32)> + Clone {
        self.universe().map_or(&[][..], Universe::parts).iter().copied()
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

    /// The sort, with its variables replaced by their places in `instance`.
    pub(crate) fn instantiate(&self, instance: &Instance) -> Sort {
        let sort = self.map_levels(|level| level.at(instance));
        match sort {
            Sort::Polymorphic(..) => sort.with_quality(sort.quality().at(instance.qualities())),
            _ => sort,
        }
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
