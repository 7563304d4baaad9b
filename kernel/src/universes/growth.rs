//! A graph of constraints that takes one edge at a time, and shares the rest with its past.
//!
//! Every level has a height, and the heights satisfy every edge: they are the proof that no cycle
//! has a strict edge. A new edge raises what lies above it, and closes such a cycle just if that
//! comes round to its own lower end.

use std::collections::VecDeque;

use rpds::HashTrieMapSync;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::graph::edge;
use crate::{Error, Level, Result, Rule};

#[derive(Clone, Default)]
pub(super) struct Growth(HashTrieMapSync<Level, Vertex, FxBuildHasher>);

#[derive(Clone, Default)]
struct Vertex {
    height: u32,
    above: Edges,
    below: Edges,
}

/// The other ends of some edges, and whether each is strict.
type Edges = rpds::RedBlackTreeMapSync<Level, bool>;

impl Vertex {
    /// Those that lead up, for the lower end of a search; or else those that lead down.
    fn edges(&self, end: usize) -> &Edges {
        [&self.above, &self.below][end]
    }
}

impl Growth {
    /// `Set` has no vertex: it is strictly below every level that has one.
    pub fn declare(&mut self, level: Level) {
        if !self.declares(level) {
            self.0.insert_mut(level, Vertex::default());
        }
    }

    pub fn declares(&self, level: Level) -> bool {
        level == Level::SET || self.0.contains_key(&level)
    }

    pub fn add(&mut self, (lower, strict, upper): (Level, bool, Level)) -> Result<()> {
        let cycle = |edges| Err(Error::from(Rule::UniverseCycle).with_constraints(edges));
        if !self.declares(lower) || !self.declares(upper) {
            return Err(Rule::UndeclaredLevel.into());
        }
        let (Some(vertex), false) = (self.0.get_mut(&lower), upper == Level::SET) else {
            return match (lower == upper, upper == Level::SET) {
                (true, _) if strict => cycle(vec![edge(lower, strict, upper)]),
                (false, true) => cycle(vec![edge(lower, strict, upper), edge(upper, true, lower)]),
                _ => Ok(()),
            };
        };
        let stated = strict || vertex.above.get(&upper) == Some(&true);
        vertex.above.insert_mut(upper, stated);
        let mut pending = VecDeque::from([(lower, strict, upper, vertex.height)]);
        self.0
            .get_mut(&upper)
            .into_iter()
            .for_each(|vertex| vertex.below.insert_mut(lower, stated));
        let mut raised_by = FxHashMap::default();
        while let Some((from, strict, to, floor)) = pending.pop_front() {
            let height = floor + u32::from(strict);
            if self.0[&to].height >= height {
                continue;
            }
            raised_by.insert(to, edge(from, strict, to));
            if to == lower {
                let before = |step: &&crate::Constraint| {
                    if step.0 == lower { None } else { raised_by.get(&step.0) }
                };
                let back = std::iter::successors(raised_by.get(&lower), before);
                let back: Vec<_> = back.take(raised_by.len()).copied().collect();
                return cycle(back.into_iter().rev().collect());
            }
            if let Some(vertex) = self.0.get_mut(&to) {
                vertex.height = height;
                pending
                    .extend(vertex.above.iter().map(|(next, strict)| (to, *strict, *next, height)));
            }
        }
        Ok(())
    }

    /// Whether an edge says so directly.
    pub fn states(&self, (lower, strict, upper): (Level, bool, Level)) -> bool {
        self.0
            .get(&lower)
            .and_then(|vertex| vertex.above.get(&upper))
            .is_some_and(|is_strict| *is_strict || !strict)
    }

    /// A search from both ends, between their heights. The end with fewer edges to follow goes on,
    /// so a level that thousands lie above or below costs nothing.
    pub fn entails(&self, lower: Level, strict: bool, upper: Level) -> bool {
        let Some(top) = self.0.get(&upper) else { return false };
        let Some(bottom) = self.0.get(&lower) else { return lower == Level::SET };
        if lower == upper && !strict || self.states((lower, strict, upper)) {
            return true;
        }
        // Each end has the levels that it reaches, with whether a strict edge is on the way.
        let mut seen = [lower, upper].map(|level| FxHashSet::from_iter([(level, false)]));
        let mut fronts = [bottom, top].map(|vertex| vec![(vertex, false)]);
        while fronts.iter().all(|front| !front.is_empty()) {
            let cost = |end: usize| {
                fronts[end].iter().map(|(vertex, _)| vertex.edges(end).size()).sum::<usize>()
            };
            let end = usize::from(cost(1) < cost(0));
            for (vertex, so_far) in std::mem::take(&mut fronts[end]) {
                for (&next, &is_strict) in vertex.edges(end) {
                    let (vertex, passed) = (&self.0[&next], strict && (so_far || is_strict));
                    if seen[1 - end].contains(&(next, true))
                        || (passed || !strict) && seen[1 - end].contains(&(next, false))
                    {
                        return true;
                    } else if (bottom.height..=top.height).contains(&vertex.height)
                        && seen[end].insert((next, passed))
                    {
                        fronts[end].push((vertex, passed));
                    }
                }
            }
        }
        false
    }
}
