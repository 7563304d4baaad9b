//! A graph of constraints that takes one edge at a time, and shares the rest with its past.
//!
//! Every level has a height, and the heights satisfy every edge: they are the proof that no cycle
//! has a strict edge. A new edge raises what lies above it, and closes such a cycle just if that
//! comes round to its own lower end.

use std::collections::VecDeque;

use rpds::HashTrieMapSync;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::edge;
use crate::{Error, Level, Result, Rule};

#[derive(Clone, Default)]
pub(super) struct Growth(HashTrieMapSync<Level, Vertex>);

#[derive(Clone, Default)]
struct Vertex {
    height: u32,
    /// The upper ends of its edges, and whether each is strict.
    above: rpds::RedBlackTreeMapSync<Level, bool>,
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
        let Some(vertex) = self.0.get_mut(&lower).filter(|_| upper != Level::SET) else {
            return match (lower == upper, upper == Level::SET) {
                (true, _) if strict => cycle(vec![edge(lower, strict, upper)]),
                (false, true) => cycle(vec![edge(lower, strict, upper), edge(upper, true, lower)]),
                _ => Ok(()),
            };
        };
        vertex.above.insert_mut(upper, strict || vertex.above.get(&upper) == Some(&true));
        let mut pending = VecDeque::from([(lower, strict, upper, vertex.height)]);
        let mut raised_by = FxHashMap::default();
        while let Some((from, strict, to, floor)) = pending.pop_front() {
            let height = floor + u32::from(strict);
            if self.0[&to].height >= height {
                continue;
            }
            raised_by.insert(to, edge(from, strict, to));
            if to == lower {
                let before =
                    |step: &&crate::Constraint| raised_by.get(&step.0).filter(|_| step.0 != lower);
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

    /// A breadth-first search that stays within the height of `upper`.
    pub fn entails(&self, lower: Level, strict: bool, upper: Level) -> bool {
        let Some(goal) = self.0.get(&upper) else { return false };
        let (mut seen, mut pending) = (FxHashSet::default(), VecDeque::from([(lower, strict)]));
        while let Some((level, owed)) = pending.pop_front() {
            let Some(vertex) = self.0.get(&level) else { return level == Level::SET };
            if vertex.above.get(&upper).is_some_and(|strict| *strict || !owed)
                || level == upper && !owed
            {
                return true;
            }
            if vertex.height + u32::from(owed) <= goal.height {
                let next = vertex.above.iter().map(|(next, strict)| (*next, owed && !strict));
                pending.extend(next.filter(|state| seen.insert(*state)));
            }
        }
        false
    }
}
