//! What a batch has found, and what its results rest on.

use std::fmt;

use plumbago_kernel::{self as kernel, Audit, Basis, Constant, Global, Name, Waivers};
use plumbago_rocq::{Declaration, LibraryId, Verdict};
use rustc_hash::FxHashSet;

use super::Batch;

/// How many declarations got each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Checked, with waivers or not.
    pub accepted: usize,
    /// Found to break a rule.
    pub rejected: usize,
    /// Not checked.
    pub trusted: usize,
    /// Stopped by a limit.
    pub undecided: usize,
}

/// The declarations of a batch that has run.
pub struct Report<'b> {
    batch: &'b Batch,
    declarations: Vec<(LibraryId, Declaration)>,
    counts: Counts,
    complete: bool,
}

/// An assumption that nothing justifies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axiom {
    /// The assumption.
    pub global: Global,
    /// A shortest chain of declarations, each mentioning the next, from a result to the axiom.
    pub chain: Vec<Name>,
}

/// What some results rest on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Assumptions {
    /// The axioms, in the order of their names.
    pub axioms: Vec<Axiom>,
    /// The declarations that needed checks to be left out.
    pub waived: Vec<(Name, Waivers)>,
    /// How many declarations were taken on trust.
    pub trusted: usize,
}

/// A name that is that of no declaration, or of several.
#[derive(Clone, Debug)]
pub struct UnknownName {
    name: String,
    candidates: Vec<Name>,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.candidates.as_slice() {
            [first, second, ..] => {
                write!(f, "{} is ambiguous: it may be {first} or {second}", self.name)
            }
            _ => write!(f, "no declaration is named {}", self.name),
        }
    }
}

impl std::error::Error for UnknownName {}

fn root(declaration: &Declaration) -> Option<(Global, bool)> {
    Some((declaration.global.clone()?, declaration.generic))
}

impl<'b> Report<'b> {
    pub(super) fn new(batch: &'b Batch) -> Report<'b> {
        Report { batch, declarations: Vec::new(), counts: Counts::default(), complete: true }
    }

    pub(super) fn add(&mut self, library: LibraryId, declaration: Declaration, go_on: bool) {
        *match declaration.verdict() {
            Verdict::Accepted | Verdict::Waived(_) => &mut self.counts.accepted,
            Verdict::Refused(refusal) if refusal.is_limit() => &mut self.counts.undecided,
            Verdict::Refused(_) => &mut self.counts.rejected,
            _ => &mut self.counts.trusted,
        } += 1;
        self.complete &= go_on;
        self.declarations.push((library, declaration));
    }

    /// How many declarations got each verdict.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Whether the batch ran to its end.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Whether nothing was rejected or left undecided.
    pub fn is_success(&self) -> bool {
        self.counts.rejected + self.counts.undecided == 0
    }

    /// Every declaration, in order.
    pub fn declarations(&self) -> impl Iterator<Item = &Declaration> + Clone {
        self.declarations.iter().map(|(_, declaration)| declaration)
    }

    /// What the declaration with this full name rests on, or the only one whose name ends so.
    ///
    /// # Errors
    /// If there is no such declaration, and otherwise as [`Report::assumptions`].
    pub fn assumptions_of(&self, name: &str) -> Result<kernel::Result<Assumptions>, UnknownName> {
        // What is seen from outside a sealed module is not the declaration that was reported.
        let visible = |name: &str| self.batch.workspace.lookup(name).map(|global| (global, false));
        let suffix = format!(".{name}");
        let mut named: Vec<_> =
            self.declarations().filter(|own| own.name.as_str() == name).collect();
        if named.is_empty() {
            named.extend(self.declarations().filter(|own| own.name.as_str().ends_with(&suffix)));
        }
        let root = visible(name).or_else(|| match named.as_slice() {
            [only] => visible(only.name.as_str()).or(root(only)),
            _ => None,
        });
        let candidates = || named.iter().map(|declaration| declaration.name.clone()).collect();
        let root =
            root.ok_or_else(|| UnknownName { name: name.into(), candidates: candidates() })?;
        Ok(self.audit(vec![root]))
    }

    /// What the declarations of the inputs themselves rest on.
    ///
    /// # Errors
    /// If the kernel finds that they rest on a proof that has been neither checked nor trusted.
    pub fn assumptions(&self) -> kernel::Result<Assumptions> {
        let inputs: FxHashSet<_> = self.batch.workspace.plan().inputs().iter().flatten().collect();
        let own = self.declarations.iter().filter(|(library, _)| inputs.contains(library));
        self.audit(own.filter_map(|(_, declaration)| root(declaration)).collect())
    }

    /// What every library rests on, or assumes without using it, outside functors and module types.
    ///
    /// # Errors
    /// As [`Report::assumptions`].
    pub fn context(&self) -> kernel::Result<Assumptions> {
        self.audit(self.declarations().filter_map(root).filter(|(_, generic)| !generic).collect())
    }

    /// The parameters of a functor are no axioms for a root that is `generic`, being inside it.
    fn audit(&self, roots: Vec<(Global, bool)>) -> kernel::Result<Assumptions> {
        let mut assumptions = Assumptions::default();
        for generic in [false, true] {
            let audit = Audit::of(
                roots.iter().filter(|root| root.1 == generic).map(|root| root.0.clone()),
            )?;
            let mut found = Assumptions::found(&audit, |axiom| {
                !(generic && self.batch.workspace.is_parameter(axiom))
            });
            found.trusted = if generic { 0 } else { found.trusted };
            assumptions.merge(found);
        }
        Ok(assumptions)
    }
}

impl Assumptions {
    /// What some declarations rest on.
    ///
    /// # Errors
    /// If the kernel finds that they rest on a proof that has been neither checked nor trusted.
    pub fn of(roots: impl IntoIterator<Item = Global>) -> kernel::Result<Assumptions> {
        let mut assumptions = Assumptions::default();
        assumptions.merge(Assumptions::found(&Audit::of(roots)?, |_| true));
        Ok(assumptions)
    }

    fn found(audit: &Audit, counts: impl Fn(&Constant) -> bool) -> Assumptions {
        let mut assumptions = Assumptions::default();
        for global in audit
            .axioms()
            .iter()
            .filter(|axiom| counts(axiom))
            .map(|axiom| Global::from(axiom.clone()))
        {
            let mut chain: Vec<Name> =
                audit.chain(&global).iter().map(|step| step.name().clone()).collect();
            chain.dedup();
            assumptions.axioms.push(Axiom { global, chain });
        }
        for (global, basis) in audit.unchecked() {
            match basis {
                Basis::Waived(waivers) => {
                    assumptions.waived.push((global.name().clone(), *waivers))
                }
                _ => assumptions.trusted += 1,
            }
        }
        assumptions
    }

    /// Adds what other results rest on.
    pub fn merge(&mut self, other: Assumptions) {
        self.axioms.extend(other.axioms);
        self.axioms.sort_by(|a, b| a.global.name().cmp(b.global.name()));
        self.axioms.dedup_by(|a, b| a.global.name() == b.global.name());
        self.waived.extend(other.waived);
        self.waived.sort_by(|a, b| a.0.cmp(&b.0));
        self.waived.dedup();
        self.trusted += other.trusted;
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Counts) {
        self.accepted += other.accepted;
        self.rejected += other.rejected;
        self.trusted += other.trusted;
        self.undecided += other.undecided;
    }
}
