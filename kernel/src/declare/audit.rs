//! What some declarations rest on. This is the kernel's last word on whether they are proved.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::syntax::global::Body;
use crate::{Basis, Constant, Global, Result, Rule};

/// Everything that some declarations rest on without its having been checked.
/// There is no audit of what rests on a proof that has failed or is still outstanding.
pub struct Audit {
    axioms: Vec<Constant>,
    unchecked: Vec<(Global, Basis)>,
    /// For each declaration reached, the one it was first reached from.
    reached_from: FxHashMap<Global, Option<Global>>,
}

impl Audit {
    /// Follows everything that `roots` mention, through proofs and realised assumptions.
    ///
    /// # Errors
    /// [`Rule::Unproved`] if that reaches a theorem whose job has not succeeded.
    pub fn of(roots: impl IntoIterator<Item = Global>) -> Result<Audit> {
        let (axioms, unchecked, reached_from) = Default::default();
        let mut audit = Audit { axioms, unchecked, reached_from };
        let mut pending: VecDeque<Global> = roots.into_iter().collect();
        pending.retain(|root| audit.reached_from.insert(root.clone(), None).is_none());
        while let Some(global) = pending.pop_front() {
            let header = global.header();
            let realisation = header.realisation.get();
            let mut bases = [Some(header.basis), realisation.map(|(_, basis)| *basis), None];
            if let Global::Constant(constant) = &global {
                match &constant.0.body {
                    Body::Assumed if realisation.is_none() => audit.axioms.push(constant.clone()),
                    Body::Opaque(proof) => match proof.get() {
                        None => {
                            return Err(Rule::Unproved.because(format!("it is {}", header.name)));
                        }
                        basis => bases[2] = basis.copied(),
                    },
                    _ => {}
                }
            }
            let unchecked = bases.into_iter().flatten().find(|basis| *basis != Basis::Checked);
            audit.unchecked.extend(unchecked.map(|basis| (global.clone(), basis)));
            for used in realisation.map(|(image, _)| image).into_iter().chain(&header.uses) {
                if !audit.reached_from.contains_key(used) {
                    audit.reached_from.insert(used.clone(), Some(global.clone()));
                    pending.push_back(used.clone());
                }
            }
        }
        Ok(audit)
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

impl Constant {
    /// How its proof was admitted. `None` if it is not a theorem, or its job has not succeeded.
    pub fn proof_basis(&self) -> Option<Basis> {
        let Body::Opaque(proof) = &self.0.body else { return None };
        proof.get().copied()
    }
}
