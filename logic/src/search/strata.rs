//! Stratification: which predicates recurse through one another, and whether they may.
//!
//! They have a least or a greatest fixed point if none of them is left of an implication in the
//! body of another, and they are not some inductive and some coinductive.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::program::{Component, ComponentId, Formula, FormulaId, PredicateId, Program};
use crate::{Error, Fault};

impl Program {
    /// Whether the clauses of `predicate` call one that is `wanted`.
    pub fn calls_any(&self, predicate: PredicateId, wanted: impl Fn(PredicateId) -> bool) -> bool {
        let premises = self[predicate].clauses.iter().flat_map(|clause| clause.premises());
        self.calls(premises).0.into_iter().any(|(callee, _)| wanted(callee))
    }

    /// The calls in `formulas`, each with whether it is left of an implication; and whether
    /// they print.
    pub fn calls(
        &self,
        formulas: impl Iterator<Item = FormulaId>,
    ) -> (Vec<(PredicateId, bool)>, bool) {
        let mut pending: Vec<_> = formulas.map(|formula| (formula, false)).collect();
        let (mut calls, mut prints) = (Vec::new(), false);
        while let Some((formula, left)) = pending.pop() {
            match &self[formula] {
                Formula::And(parts) | Formula::Or(parts) => {
                    pending.extend(parts.iter().map(|part| (*part, left)));
                }
                Formula::Exists(_, _, body) | Formula::Forall { body, .. } => {
                    pending.push((*body, left));
                }
                Formula::Implies { premise, conclusion, .. } => {
                    pending.extend([(*premise, true), (*conclusion, left)]);
                }
                Formula::Call(callee, _) => calls.push((*callee, left)),
                Formula::Print(..) => prints = true,
                Formula::Equal(..) => {}
            }
        }
        (calls, prints)
    }

    /// Sorts the predicates from `first` on into components, the called before their callers. The
    /// error comes with the predicate that is at fault.
    pub fn stratify(&mut self, first: u32) -> Result<(), (PredicateId, Error)> {
        let new = first..self.predicates.len() as u32;
        let premises = |p: u32| self[PredicateId(p)].clauses.iter().flat_map(|c| c.premises());
        let calls: Vec<_> = new.clone().map(|p| self.calls(premises(p))).collect();
        let mut graph = DiGraph::<(), ()>::new();
        // Numbered backwards, so that unrelated predicates come out in the order of the text.
        let node = |predicate: u32| NodeIndex::new((new.end - 1 - predicate) as usize);
        new.clone().for_each(|_| _ = graph.add_node(()));
        for (caller, (called, _)) in new.clone().zip(&calls) {
            for (callee, _) in called.iter().filter(|(callee, _)| new.contains(&callee.0)) {
                graph.add_edge(node(caller), node(callee.0), ());
            }
        }
        for nodes in kosaraju_scc(&graph) {
            let mut members: Vec<_> =
                nodes.iter().map(|node| PredicateId(new.end - 1 - node.index() as u32)).collect();
            members.sort();
            self.add_component(members, |member| &calls[(member.0 - first) as usize])?;
        }
        Ok(())
    }

    fn add_component<'c>(
        &mut self,
        members: Vec<PredicateId>,
        calls: impl Fn(PredicateId) -> &'c (Vec<(PredicateId, bool)>, bool),
    ) -> Result<(), (PredicateId, Error)> {
        let component = ComponentId(self.components.len() as u32);
        members.iter().for_each(|member| self.predicates[member.0 as usize].component = component);
        let refuse = |member: PredicateId, reason: String| {
            let message = format!("`{}` is not stratified: {reason}", self.name(member));
            Err((member, Fault::Stratification.because(message)))
        };
        let mut prints = false;
        for &member in &members {
            prints |= calls(member).1;
            for &(callee, left) in &calls(member).0 {
                if self[callee].component != component {
                    prints |= self[self[callee].component].prints;
                } else if left && callee == member {
                    return refuse(
                        member,
                        "it occurs left of an implication in its own body".into(),
                    );
                } else if left {
                    let callee = self.name(callee);
                    let reason = format!("`{callee}` depends on it and is left of an implication");
                    return refuse(member, reason + " in its body");
                }
            }
        }
        let declared = |flavour| members.iter().find(|m| self[**m].coinductive == Some(flavour));
        if let (Some(least), Some(greatest)) = (declared(false), declared(true)) {
            let other = self.name(*greatest);
            return refuse(
                *least,
                format!("it is inductive, and recurses through the coinductive `{other}`"),
            );
        }
        let coinductive = declared(true).is_some();
        for member in &members {
            let predicate = &mut self.predicates[member.0 as usize];
            predicate.tabled = !predicate.auxiliary && (!prints || predicate.coinductive.is_some());
        }
        self.components.push(Component { members: members.into(), coinductive, prints });
        Ok(())
    }
}
