//! Sort polymorphism: the quality of a sort, and which qualities eliminate to which.
//!
//! A sort is a quality and a level. A declaration may bind variables for qualities, and an
//! environment may have global ones. The design is that of Poiret et al., *All Your Base Are
//! Belong to Us: Sort Polymorphism for Proof Assistants* (POPL 2025).
//!
//! Every rule that mentions a variable is stable under giving it a value that keeps the edges. So a
//! polymorphic declaration holds at each instance. A global quality has a model by the same
//! argument: read it as the strongest of `Type`, `Prop` and `SProp` that it eliminates to. That
//! keeps every edge provided that no new path joins those three, which [`Eliminations`] ensures.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Result, Rule, limits};

/// A quality that is not known: a variable of a polymorphic declaration, or a global one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortVariable(pub(crate) u32);

impl SortVariable {
    const BOUND: u32 = 1 << 31;

    /// The variable at `index` among those of the enclosing declaration.
    pub fn bound(index: u32) -> SortVariable {
        SortVariable(SortVariable::BOUND | index.min(SortVariable::BOUND - 1))
    }

    /// Its index, unless it is global.
    pub fn as_bound(self) -> Option<u32> {
        self.0.checked_sub(SortVariable::BOUND)
    }
}

/// What a sort is, but for its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quality {
    /// That of `SProp`.
    SProp,
    /// That of `Prop`.
    Prop,
    /// That of `Set` and `Type`.
    Type,
    /// One that is not known.
    Variable(SortVariable),
}

impl Quality {
    /// The index of a variable of the enclosing declaration.
    pub fn as_bound(self) -> Option<u32> {
        match self {
            Quality::Variable(variable) => variable.as_bound(),
            _ => None,
        }
    }

    /// The quality, with a bound variable replaced by its place in `instance` if it has one.
    #[must_use]
    pub fn at(self, instance: &[Quality]) -> Quality {
        self.as_bound().and_then(|index| instance.get(index as usize)).copied().unwrap_or(self)
    }
}

/// `from -> to`: any value of the first quality may be matched to build one of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Elimination(pub Quality, pub Quality);

/// The sort variables of a declaration, and what every use must prove of them.
/// The default has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct QualityContext {
    /// How many variables there are.
    pub variables: u32,
    /// Constraints on them and on other qualities.
    pub constraints: Vec<Elimination>,
}

impl QualityContext {
    /// A context of this many variables.
    pub fn new(variables: u32, constraints: Vec<Elimination>) -> QualityContext {
        QualityContext { variables, constraints }
    }
}

/// A preorder on qualities. `Type -> q` and `Prop -> SProp` always hold, and are not stored.
#[derive(Clone, Default)]
pub(crate) struct Eliminations {
    edges: FxHashMap<Quality, Vec<Quality>>,
}

impl Eliminations {
    /// The order of an environment with these edges between global qualities.
    pub fn global(edges: impl Iterator<Item = Elimination>) -> Result<Eliminations> {
        let base = Eliminations::default();
        let order = base.with(edges, 0)?;
        order.conserves(&base, |quality| !matches!(quality, Quality::Variable(_)))?;
        Ok(order)
    }

    /// This order under `context`, which may say nothing new of what it does not bind.
    pub fn under(&self, context: &QualityContext) -> Result<Eliminations> {
        let order = self.with(context.constraints.iter().copied(), context.variables)?;
        order.conserves(self, |quality| quality.as_bound().is_none())?;
        Ok(order)
    }

    fn with(&self, edges: impl Iterator<Item = Elimination>, bound: u32) -> Result<Eliminations> {
        let mut order = self.clone();
        for (count, Elimination(from, to)) in edges.enumerate() {
            if count >= limits::ELIMINATIONS {
                return Err(Rule::TooLarge.because("it has too many elimination constraints"));
            }
            if [from, to].iter().any(|end| end.as_bound().is_some_and(|index| index >= bound)) {
                return Err(Rule::UndeclaredQuality.into());
            }
            order.edges.entry(from).or_default().push(to);
        }
        Ok(order)
    }

    /// Fails if a path joins two `rigid` qualities here and not in `weaker`.
    fn conserves(&self, weaker: &Eliminations, rigid: impl Fn(Quality) -> bool) -> Result<()> {
        for &from in self.edges.keys().filter(|from| rigid(**from)) {
            let before = weaker.reachable(from);
            let is_new = |to: &Quality| rigid(*to) && !before.contains(to);
            if !before.contains(&Quality::Type) && self.reachable(from).iter().any(is_new) {
                return Err(Rule::EliminationPath.into());
            }
        }
        Ok(())
    }

    /// What `from` reaches by edges and `Prop -> SProp`. If that has `Type`, it reaches everything.
    fn reachable(&self, from: Quality) -> FxHashSet<Quality> {
        let (mut reached, mut pending) = (FxHashSet::default(), vec![from]);
        while let Some(quality) = pending.pop() {
            if reached.insert(quality) {
                pending.extend(self.edges.get(&quality).into_iter().flatten());
                pending.extend((quality == Quality::Prop).then_some(Quality::SProp));
            }
        }
        reached
    }

    pub fn holds(&self, Elimination(from, to): Elimination) -> bool {
        from == to || from == Quality::Type || {
            let reached = self.reachable(from);
            reached.contains(&to) || reached.contains(&Quality::Type)
        }
    }
}
