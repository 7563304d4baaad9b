//! What results rest on. Assumptions are told apart by identity: two may have one name.

use plumbago_kernel::{self as kernel, Audit, Basis, Block, Constant, Global, Name, Waivers};
use rustc_hash::FxHashSet;

/// An assumption that nothing justifies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axiom {
    /// The assumption.
    pub global: Global,
    /// What is assumed of it.
    pub kind: AxiomKind,
    /// A shortest chain of declarations, each mentioning the next, from a result to the axiom.
    pub chain: Vec<Name>,
}

/// What an [`Axiom`] assumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AxiomKind {
    /// That the type of a constant has a value.
    Constant,
    /// That a strict proof of an inductive type may be matched by its indices alone.
    DefinitionalUip,
    /// That a match on a private type, outside its module, only unfolds what the module exports.
    PrivateMatch,
}

/// What some results rest on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Assumptions {
    /// The axioms, in the order of their names.
    pub axioms: Vec<Axiom>,
    /// For one result inside a functor or a module type, the parameters that it rests on.
    pub parameters: Vec<Axiom>,
    /// The declarations that needed checks to be left out.
    pub waived: Vec<(Name, Waivers)>,
    /// How many declarations were taken on trust.
    pub trusted: usize,
}

impl Axiom {
    /// Puts `axioms` in the order of their names, each once.
    pub fn sort(axioms: &mut Vec<Axiom>) {
        let mut seen = FxHashSet::default();
        axioms.retain(|axiom| seen.insert((axiom.global.clone(), axiom.kind)));
        axioms.sort_by(|a, b| a.global.name().cmp(b.global.name()));
    }
}

impl Assumptions {
    /// What some declarations rest on.
    ///
    /// # Errors
    /// If the kernel finds that they rest on a proof that has been neither checked nor trusted.
    pub fn of(roots: impl IntoIterator<Item = Global>) -> kernel::Result<Assumptions> {
        Ok(Assumptions::found(&Audit::of(roots)?, &[], |_| false))
    }

    pub(super) fn found(
        audit: &Audit,
        private_matches: &[(Global, Block)],
        is_parameter: impl Fn(&Constant) -> bool,
    ) -> Assumptions {
        let reached = |global: Global, kind| {
            let mut chain: Vec<Name> =
                audit.chain(&global).iter().map(|step| step.name().clone()).collect();
            chain.dedup();
            Axiom { global, kind, chain }
        };
        let mut found = Assumptions::default();
        for constant in audit.axioms() {
            let list =
                if is_parameter(constant) { &mut found.parameters } else { &mut found.axioms };
            list.push(reached(constant.clone().into(), AxiomKind::Constant));
        }
        found.axioms.extend(
            audit
                .definitional_uip()
                .iter()
                .map(|block| reached(block.clone().into(), AxiomKind::DefinitionalUip)),
        );
        let mut breaches: Vec<Axiom> = Vec::new();
        for (declaration, block) in private_matches {
            let mut breach = reached(declaration.clone(), AxiomKind::PrivateMatch);
            if !breach.chain.is_empty() {
                breach.chain.push(block.name().clone());
                breaches.push(Axiom { global: block.clone().into(), ..breach });
            }
        }
        // They were recorded in the order that threads came to them.
        breaches.sort_by(|a, b| (a.chain.len(), &a.chain).cmp(&(b.chain.len(), &b.chain)));
        found.axioms.extend(breaches);
        for (global, basis) in audit.unchecked() {
            match basis {
                Basis::Waived(waivers) => found.waived.push((global.name().clone(), *waivers)),
                _ => found.trusted += 1,
            }
        }
        found.merge(Assumptions::default());
        found
    }

    /// Adds what other results rest on.
    pub fn merge(&mut self, other: Assumptions) {
        self.axioms.extend(other.axioms);
        self.parameters.extend(other.parameters);
        [&mut self.axioms, &mut self.parameters].into_iter().for_each(Axiom::sort);
        self.waived.extend(other.waived);
        self.waived.sort_by(|a, b| a.0.cmp(&b.0));
        self.waived.dedup();
        self.trusted += other.trusted;
    }
}
