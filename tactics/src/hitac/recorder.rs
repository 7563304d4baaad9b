//! Recording the hiproof of an imperative script, which works on goals by name and in any order.
//!
//! The recorder keeps a log and the set of open goals; the hiproof is put together at the end. Every goal that is
//! reported takes the next number, as in a [`Graph`], and an open goal's name leads to its latest number.

use std::hash::Hash;

use rpds::{HashTrieMapSync, VectorSync};

use super::graph::{Action, Boxes, GoalId, Graph, WireId};
use super::{Derivation, Describe, Description, Hiproof};

/// A goal, with what it looked like when it was made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Described<G> {
    /// The goal.
    pub goal: G,
    /// Its description.
    pub description: Description,
}

impl<G> Describe for Described<G> {
    fn describe(&self) -> Description {
        self.description.clone()
    }
}

/// A report that does not fit what was recorded before. The recorder is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecordError<G> {
    /// The goal was never produced, or has been consumed.
    #[error("a step consumes a goal that is not open")]
    NotOpen(G),
    /// There is no label to close.
    #[error("no label is open")]
    NoLabel,
}

#[derive(Clone)]
enum Entry<A, L> {
    Open(L),
    Close,
    Proof(Hiproof<A, L>, Vec<GoalId>),
}

/// Builds a hiproof from reports of steps. Cloning takes constant time, so it can be part of a persistent proof state.
///
/// Each method that meets new goals takes a function that describes them, as they are at that moment.
#[derive(Clone)]
pub struct Recorder<A, L, G: Eq + Hash> {
    log: VectorSync<Entry<A, L>>,
    goals: VectorSync<Described<G>>,
    open: HashTrieMapSync<G, GoalId>,
    initial: usize,
    depth: usize,
}

impl<A: Clone, L: Clone, G: Clone + Eq + Hash> Recorder<A, L, G> {
    /// Starts a proof of `goals`.
    pub fn new(goals: &[G], describe: impl FnMut(&G) -> Description) -> Self {
        let (log, open) = (VectorSync::new_sync(), HashTrieMapSync::new_sync());
        let mut recorder =
            Self { log, goals: VectorSync::new_sync(), open, initial: goals.len(), depth: 0 };
        recorder.number(goals, describe);
        goals
            .iter()
            .enumerate()
            .for_each(|(number, goal)| recorder.open.insert_mut(goal.clone(), GoalId(number)));
        recorder
    }

    /// Whether a step may consume `goal`.
    pub fn is_open(&self, goal: &G) -> bool {
        self.open.contains_key(goal)
    }

    /// Reports that `atom` reduced `goal` to `produced`.
    ///
    /// A produced goal may be `goal` again. If it is open elsewhere it moves here, and its old wire counts as closed by
    /// side effect.
    pub fn step(
        &mut self,
        atom: A,
        goal: &G,
        produced: &[G],
        describe: impl FnMut(&G) -> Description,
    ) -> Result<(), RecordError<G>> {
        let goals = std::iter::once(goal).chain(produced).cloned().collect();
        let proof = Hiproof::atom(atom, produced.len());
        self.graft(&Derivation { proof, goals, remaining: produced.to_vec() }, describe)
    }

    /// Reports a whole derivation, such as the result of a tactic program, of one open goal or several.
    pub fn graft(
        &mut self,
        derivation: &Derivation<A, L, G>,
        describe: impl FnMut(&G) -> Description,
    ) -> Result<(), RecordError<G>> {
        let mut open = self.open.clone();
        let mut inputs = Vec::new();
        for goal in derivation.initial() {
            inputs.push(*open.get(goal).ok_or_else(|| RecordError::NotOpen(goal.clone()))?);
            open.remove_mut(goal);
        }
        let graph = derivation.graph();
        for GoalId(local) in graph.outputs().into_iter().map(|wire| graph.goal(wire)) {
            let number = inputs
                .get(local)
                .copied()
                .unwrap_or_else(|| GoalId(self.goals.len() + local - inputs.len()));
            open.insert_mut(derivation.goals[local].clone(), number);
        }
        self.open = open;
        self.number(&derivation.goals[inputs.len()..], describe);
        self.log.push_back_mut(Entry::Proof(derivation.proof.clone(), inputs));
        Ok(())
    }

    /// Opens a label around the steps that follow. Each separate subtree of them gets a box of its own.
    pub fn open_label(&mut self, label: L) {
        self.depth += 1;
        self.log.push_back_mut(Entry::Open(label));
    }

    /// Closes the label that was opened last.
    pub fn close_label(&mut self) -> Result<(), RecordError<G>> {
        self.depth = self.depth.checked_sub(1).ok_or(RecordError::NoLabel)?;
        self.log.push_back_mut(Entry::Close);
        Ok(())
    }

    /// The hiproof of the initial goals so far, in normal form. Labels that are still open end here.
    ///
    /// A goal that no step consumed remains if `is_unsolved` says so. Otherwise it was closed by side effect, and ends
    /// in the atom `closed`, inside the box in which it was made.
    pub fn finish(
        &self,
        closed: &A,
        mut is_unsolved: impl FnMut(&G) -> bool,
    ) -> Derivation<A, L, Described<G>> {
        // The log entry after which each goal is last seen: a derivation may pass a goal on without consuming it.
        let mut last_seen = vec![0; self.goals.len()];
        let first = self.replay(|_, entry, goal, _| last_seen[goal.0] = entry);
        let mut ends = vec![false; self.goals.len()];
        for GoalId(number) in first.outputs().into_iter().map(|wire| first.goal(wire)) {
            let goal = &self.goals[number].goal;
            ends[number] =
                self.open.get(goal).is_none_or(|latest| latest.0 != number) || !is_unsolved(goal);
        }
        let graph = self.replay(|graph, entry, goal, wire| {
            if ends[goal.0] && last_seen[goal.0] == entry {
                graph.step(Action::Atom(closed), wire, 0, &mut Vec::new());
            }
        });
        Derivation::from_normal(graph.read_back(Boxes::Keep), |goal| self.goals[goal.0].clone())
    }

    fn number(&mut self, goals: &[G], mut describe: impl FnMut(&G) -> Description) {
        for goal in goals {
            self.goals.push_back_mut(Described { goal: goal.clone(), description: describe(goal) });
        }
    }

    /// The graph of the log. `left` is told of each goal that is left after so many entries, and of its wire.
    fn replay<'a>(
        &'a self,
        mut left: impl FnMut(&mut Graph<'a, A, L>, usize, GoalId, WireId),
    ) -> Graph<'a, A, L> {
        let mut graph = Graph::new(self.initial);
        let mut wires = vec![None; self.goals.len()];
        let mut made: Vec<_> = graph.inputs().collect();
        for position in 0..=self.log.len() {
            for wire in made.drain(..) {
                let goal = graph.goal(wire);
                wires[goal.0] = Some(wire);
                left(&mut graph, position, goal, wire);
            }
            match self.log.get(position) {
                Some(Entry::Open(label)) => graph.open(label),
                Some(Entry::Close) => graph.close(),
                Some(Entry::Proof(proof, inputs)) => {
                    graph.add(
                        proof,
                        &mut inputs.iter().filter_map(|goal| wires[goal.0]),
                        &mut made,
                    );
                }
                None => {}
            }
        }
        graph
    }
}
