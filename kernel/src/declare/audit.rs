//! What some declarations rest on. This is the kernel's last word on whether they are proved.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::syntax::global::{Body, Header, Realisation};
use crate::{Basis, Block, Constant, Environment, Global, Layer, Result, Rule};

/// Everything that some declarations rest on without its having been checked.
/// There is no audit of what rests on a proof that has failed or is still outstanding.
pub struct Audit {
    axioms: Vec<Constant>,
    definitional_uip: Vec<Block>,
    unchecked: Vec<(Global, Basis)>,
    /// For each declaration reached, the one it was first reached from.
    reached_from: FxHashMap<Global, Option<Global>>,
}

/// Says whether a realisation that needs more constraints than its declaration is believed.
type Belief<'b> = &'b mut dyn FnMut(&Layer) -> bool;

impl Audit {
    /// Follows everything that `roots` mention, through proofs and realised assumptions.
    ///
    /// An assumption that was realised under other universe constraints than its own is an axiom
    /// for each root whose constraints do not imply those.
    ///
    /// # Errors
    /// [`Rule::Unproved`] if that reaches a theorem whose job has not succeeded.
    pub fn of(roots: impl IntoIterator<Item = Global>) -> Result<Audit> {
        let (roots, mut depends_on_root) = (Vec::from_iter(roots), false);
        let audit = Audit::follow(&roots, &mut |_| {
            depends_on_root = true;
            false
        })?;
        if !depends_on_root {
            return Ok(audit);
        }
        let mut by_layer = IndexMap::<usize, (&Layer, Vec<Global>)>::new();
        for root in &roots {
            if let Some(layer) = &root.header().layer {
                by_layer.entry(layer.address()).or_insert((layer, Vec::new())).1.push(root.clone());
            }
        }
        let mut audit = Audit::follow(&[], &mut |_| false)?;
        for (layer, roots) in by_layer.into_values() {
            // Each model that is believed is added, so that they all hold together.
            let mut environment = Environment::of(layer)?;
            audit.absorb(Audit::follow(&roots, &mut |needed| {
                environment.conservatively_with(needed).map(|both| environment = both).is_some()
            })?);
        }
        Ok(audit)
    }

    fn follow(roots: &[Global], believes: Belief) -> Result<Audit> {
        let (axioms, definitional_uip, unchecked, reached_from) = Default::default();
        let mut audit = Audit { axioms, definitional_uip, unchecked, reached_from };
        let mut pending: VecDeque<Global> = roots.iter().cloned().collect();
        pending.retain(|root| audit.reached_from.insert(root.clone(), None).is_none());
        while let Some(global) = pending.pop_front() {
            let header = global.header();
            let realisation = believed_realisation(header, believes);
            let mut bases = [Some(header.basis), realisation.map(|model| model.basis), None];
            match &global {
                Global::Constant(constant) => match &constant.0.body {
                    Body::Assumed if realisation.is_none() => audit.axioms.push(constant.clone()),
                    Body::Opaque(proof) => {
                        let unproved = || Rule::Unproved.because(format!("it is {}", header.name));
                        bases[2] = Some(*proof.get().ok_or_else(unproved)?);
                    }
                    _ => {}
                },
                // Only a block with definitional UIP fits one, so its image is listed in its place.
                Global::Block(block) if block.has_definitional_uip() && realisation.is_none() => {
                    audit.definitional_uip.push(block.clone());
                }
                Global::Block(_) => {}
            }
            let unchecked = bases.into_iter().flatten().find(|basis| *basis != Basis::Checked);
            audit.unchecked.extend(unchecked.map(|basis| (global.clone(), basis)));
            for used in realisation.map(|model| &model.image).into_iter().chain(&header.uses) {
                if !audit.reached_from.contains_key(used) {
                    audit.reached_from.insert(used.clone(), Some(global.clone()));
                    pending.push_back(used.clone());
                }
            }
        }
        Ok(audit)
    }

    /// Adds the audit of other roots.
    fn absorb(&mut self, other: Audit) {
        fn add<T: PartialEq>(all: &mut Vec<T>, mut more: Vec<T>) {
            more.retain(|item| !all.contains(item));
            all.extend(more);
        }
        add(&mut self.axioms, other.axioms);
        add(&mut self.definitional_uip, other.definitional_uip);
        add(&mut self.unchecked, other.unchecked);
        for (global, from) in other.reached_from {
            self.reached_from.entry(global).or_insert(from);
        }
    }

    /// The inductive blocks that were reached and [have definitional UIP](Block::has_definitional_uip).
    /// That is an assumption like an axiom: it is consistent, but refutes univalence.
    pub fn definitional_uip(&self) -> &[Block] {
        &self.definitional_uip
    }

    /// The assumptions that were reached and have not been realised, the nearest first.
    pub fn axioms(&self) -> &[Constant] {
        &self.axioms
    }

    /// The declarations that were reached and were trusted, or checked with waivers.
    pub fn unchecked(&self) -> &[(Global, Basis)] {
        &self.unchecked
    }

    /// A shortest chain of mentions from a root to `global`; empty if it was not reached.
    pub fn chain(&self, global: &Global) -> Vec<Global> {
        let last = self.reached_from.contains_key(global).then(|| global.clone());
        let back = std::iter::successors(last, |step| self.reached_from.get(step)?.clone());
        let mut chain: Vec<Global> = back.collect();
        chain.reverse();
        chain
    }
}

/// Whatever reaches a declaration has the layer that it was checked in. So a realisation in that
/// same layer holds for every root.
fn believed_realisation<'h>(header: &'h Header, believes: Belief) -> Option<&'h Realisation> {
    let realisation = header.realisation.get()?;
    let is_local = header.layer.as_ref().map(Layer::address) == Some(realisation.layer.address());
    (is_local || believes(&realisation.layer)).then_some(realisation)
}

impl Constant {
    /// How its proof was admitted. `None` if it is not a theorem, or its job has not succeeded.
    pub fn proof_basis(&self) -> Option<Basis> {
        let Body::Opaque(proof) = &self.0.body else { return None };
        proof.get().copied()
    }
}
