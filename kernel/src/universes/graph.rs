//! The graph of constraints on global levels.
//!
//! A graph exists only if no cycle in it has a strict edge, so its levels can be numbered.
//! Every global level is strictly above `Set`; those edges are not stored.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::Growth;
use crate::{Constraint, Error, Level, Order};

#[derive(Default)]
pub(crate) struct Graph {
    fixed: Arc<Fixed>,
    /// All of it, if something has been added to the fixed part.
    growth: Option<Growth>,
}

/// A graph that is built at once.
#[derive(Default)]
struct Fixed {
    declared: FixedBitSet,
    /// The edges out of level `l` are `edges[first[l]..first[l + 1]]`.
    first: Vec<u32>,
    /// The upper end of an edge, and whether it is strict.
    edges: Vec<(Level, bool)>,
    /// Numbers the strongly connected components; no edge leads to a greater number.
    component: Vec<u32>,
    /// Answers of [`Fixed::entails`], by question. The graph never changes.
    answers: Mutex<FxHashMap<(Level, bool, Level), bool>>,
    /// The same graph, ready to grow.
    seed: OnceLock<Result<Growth, Error>>,
}

impl Graph {
    /// The graph of `constraints`, which mention only `declared` levels, or a cycle that they make.
    pub fn new(
        declared: FixedBitSet,
        constraints: impl Iterator<Item = Constraint> + Clone,
    ) -> Result<Graph, Vec<Constraint>> {
        let all = constraints.flat_map(Constraint::edges);
        let mut first = vec![0; declared.len() + 2];
        all.clone().for_each(|(lower, ..)| first[lower.0 as usize + 2] += 1);
        (2..first.len()).for_each(|level| first[level] += first[level - 1]);
        let mut edges = vec![(Level::SET, false); first[first.len() - 1] as usize];
        all.clone().for_each(|(lower, strict, upper)| {
            let next = &mut first[lower.0 as usize + 1];
            edges[*next as usize] = (upper, strict);
            *next += 1;
        });
        let mut graph = Fixed { declared, first, edges, ..Fixed::default() };
        graph.component = graph.components();
        all.into_iter().try_for_each(|(lower, strict, upper)| {
            if upper == Level::SET && lower != Level::SET {
                Err(vec![edge(lower, strict, upper), edge(upper, true, lower)])
            } else if strict && graph.component_of(lower) == graph.component_of(upper) {
                Err([vec![edge(lower, true, upper)], graph.path(upper, lower)].concat())
            } else {
                Ok(())
            }
        })?;
        Ok(Graph { fixed: Arc::new(graph), growth: None })
    }

    /// This graph with more levels and constraints.
    pub fn grow(&self, levels: &[Level], constraints: &[Constraint]) -> Result<Graph, Error> {
        let seed = || self.fixed.seed.get_or_init(|| self.fixed.growth()).clone();
        let mut growth = self.growth.clone().map_or_else(seed, Ok)?;
        levels.iter().for_each(|level| growth.declare(*level));
        constraints.iter().flat_map(|c| c.edges()).try_for_each(|edge| growth.add(edge))?;
        Ok(Graph { fixed: self.fixed.clone(), growth: Some(growth) })
    }

    /// Whether an edge that it has grown says so directly.
    pub fn states(&self, edge: (Level, bool, Level)) -> bool {
        self.growth.as_ref().is_some_and(|all| all.states(edge))
    }

    pub fn declares(&self, level: Level) -> bool {
        self.fixed.declares(level) || self.growth.as_ref().is_some_and(|all| all.declares(level))
    }

    /// Whether `lower <= upper`, or `lower < upper` if `strict`, follows from the constraints.
    pub fn entails(&self, lower: Level, strict: bool, upper: Level) -> bool {
        self.fixed.entails(lower, strict, upper)
            || self.growth.as_ref().is_some_and(|all| all.entails(lower, strict, upper))
    }
}

impl Fixed {
    fn growth(&self) -> Result<Growth, Error> {
        let mut growth = Growth::default();
        let levels = self.declared.ones().map(|level| Level(level as u32));
        let mut levels: Vec<Level> = levels.collect();
        levels.iter().for_each(|level| growth.declare(*level));
        // From the lowest, so that no level is raised after those above it.
        levels.sort_by_key(|level| std::cmp::Reverse(self.component_of(*level)));
        for lower in levels {
            self.above(lower)
                .iter()
                .try_for_each(|&(upper, strict)| growth.add((lower, strict, upper)))?;
        }
        Ok(growth)
    }

    fn declares(&self, level: Level) -> bool {
        level == Level::SET || self.declared.contains(level.0 as usize)
    }

    fn entails(&self, lower: Level, strict: bool, upper: Level) -> bool {
        if lower == upper {
            return !strict;
        }
        if !self.declares(lower) || !self.declares(upper) {
            return false;
        }
        if lower == Level::SET || upper == Level::SET {
            return lower == Level::SET;
        }
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        *answers.entry((lower, strict, upper)).or_insert_with(|| self.search(lower, strict, upper))
    }

    /// A breadth-first search whose states are a level and whether a strict edge is still owed.
    fn search(&self, lower: Level, strict: bool, upper: Level) -> bool {
        let goal = self.component_of(upper);
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([(lower, strict)]);
        while let Some((level, owed)) = pending.pop_front() {
            for &(next, strict) in self.above(level) {
                let (component, owed) = (self.component_of(next), owed && !strict);
                if component == goal && !owed {
                    return true;
                }
                if component >= goal && seen.insert((next, owed)) {
                    pending.push_back((next, owed));
                }
            }
        }
        false
    }

    fn above(&self, level: Level) -> &[(Level, bool)] {
        let level = level.0 as usize;
        &self.edges[self.first[level] as usize..self.first[level + 1] as usize]
    }

    fn component_of(&self, level: Level) -> u32 {
        self.component[level.0 as usize]
    }

    /// Tarjan's algorithm, with an explicit stack.
    fn components(&self) -> Vec<u32> {
        const NONE: u32 = u32::MAX;
        let mut component = vec![NONE; self.declared.len()];
        let mut entered = vec![NONE; self.declared.len()];
        let (mut open, mut calls) = (Vec::new(), Vec::new());
        let (mut clock, mut closed) = (0, 0);
        for root in self.declared.ones() {
            let mut next = (entered[root] == NONE).then_some(root);
            loop {
                if let Some(level) = next.take() {
                    entered[level] = clock;
                    open.push(level);
                    calls.push((level, self.above(Level(level as u32)).iter(), clock));
                    clock += 1;
                }
                let Some((level, edges, low)) = calls.last_mut() else { break };
                if let Some(&(Level(upper), _)) = edges.next() {
                    match entered[upper as usize] {
                        NONE => next = Some(upper as usize),
                        time if component[upper as usize] == NONE => *low = time.min(*low),
                        _ => {}
                    }
                    continue;
                }
                let (level, low) = (*level, *low);
                calls.pop();
                if low == entered[level] {
                    while let Some(member) = open.pop_if(|member| entered[*member] >= low) {
                        component[member] = closed;
                    }
                    closed += 1;
                } else if let Some((_, _, caller)) = calls.last_mut() {
                    *caller = low.min(*caller);
                }
            }
        }
        component
    }

    fn path(&self, from: Level, to: Level) -> Vec<Constraint> {
        shortest_path(from, to, |level| self.above(level).iter().copied())
    }
}

pub(super) fn edge(lower: Level, strict: bool, upper: Level) -> Constraint {
    Constraint(lower, if strict { Order::Less } else { Order::AtMost }, upper)
}

/// The edges of a shortest path, to explain a cycle. `above` lists the edges out of a level.
pub(super) fn shortest_path<I: Iterator<Item = (Level, bool)>>(
    from: Level,
    to: Level,
    above: impl Fn(Level) -> I,
) -> Vec<Constraint> {
    let mut arrival = FxHashMap::default();
    let mut pending = VecDeque::from([from]);
    while let Some(level) = pending.pop_front() {
        for (next, strict) in above(level) {
            if next != from && !arrival.contains_key(&next) {
                arrival.insert(next, edge(level, strict, next));
                pending.push_back(next);
            }
        }
    }
    let back = std::iter::successors(arrival.get(&to), |step| arrival.get(&step.0));
    let mut path: Vec<Constraint> = back.copied().collect();
    path.reverse();
    path
}
