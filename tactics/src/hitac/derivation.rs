//! A hiproof together with the goal on each of its wires.
//!
//! Invariant: the hiproof has an arity, and `goals` holds its inputs and then the premises of each of its atoms, in the
//! order in which the atoms are written.

use super::Hiproof;
use super::graph::{Boxes, GoalId, Graph, ReadBack};

/// A well-formed hiproof over atoms `A` and labels `L`, with goals `G` on its wires: `s ⊢ g → g′`.
#[derive(Clone, Debug)]
pub struct Derivation<A, L, G> {
    pub(super) proof: Hiproof<A, L>,
    pub(super) goals: Vec<G>,
    pub(super) remaining: Vec<G>,
}

impl<A, L, G> Derivation<A, L, G> {
    /// The hiproof.
    pub fn proof(&self) -> &Hiproof<A, L> {
        &self.proof
    }

    /// The goals that it starts from.
    pub fn initial(&self) -> &[G] {
        &self.goals[..self.proof.arity().map_or(0, |arity| arity.inputs)]
    }

    /// The goals that it leaves.
    pub fn remaining(&self) -> &[G] {
        &self.remaining
    }

    /// The same derivation with other goals, such as their descriptions.
    pub fn map_goals<H>(&self, mut map: impl FnMut(&G) -> H) -> Derivation<A, L, H> {
        let goals = self.goals.iter().map(&mut map).collect();
        Derivation {
            proof: self.proof.clone(),
            goals,
            remaining: self.remaining.iter().map(map).collect(),
        }
    }

    pub(super) fn graph(&self) -> Graph<'_, A, L> {
        Graph::of(&self.proof).expect("a derivation has an arity")
    }

    pub(super) fn from_normal(normal: ReadBack<A, L>, goal: impl Fn(GoalId) -> G) -> Self {
        let goals = normal.goals.into_iter().map(&goal).collect();
        Self {
            proof: normal.proof,
            goals,
            remaining: normal.outputs.into_iter().map(goal).collect(),
        }
    }
}

impl<A: Clone, L: Clone, G: Clone> Derivation<A, L, G> {
    /// The same derivation, with its hiproof in [normal form](Hiproof::normalize).
    #[must_use]
    pub fn normalize(&self) -> Self {
        Self::from_normal(self.graph().read_back(Boxes::Keep), |goal| self.goals[goal.0].clone())
    }
}

impl<A, L> Hiproof<A, L> {
    /// This hiproof with nothing on its wires, so that it can be exported; none if it has no arity.
    pub fn without_goals(&self) -> Option<Derivation<A, L, ()>> {
        let goals = vec![(); Graph::of(self)?.goal_count()];
        Some(Derivation { proof: self.clone(), goals, remaining: vec![(); self.arity()?.outputs] })
    }
}
