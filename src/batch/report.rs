//! What a batch has found.

use std::fmt;

use plumbago_kernel::{self as kernel, Audit, Global, Name};
use plumbago_rocq::{Declaration, LibraryId, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assumptions, Batch};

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

/// A name that is that of no declaration, or of several.
#[derive(Clone, Debug)]
pub struct UnknownName {
    name: String,
    candidates: Vec<Name>,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.candidates.as_slice() {
            [first, second, ..] if first == second => {
                write!(f, "{} is ambiguous: two declarations are named {first}", self.name)
            }
            [first, second, ..] => {
                write!(f, "{} is ambiguous: it may be {first} or {second}", self.name)
            }
            _ => write!(f, "no declaration is named {}", self.name),
        }
    }
}

impl std::error::Error for UnknownName {}

impl UnknownName {
    /// Whether several declarations have the name, and not none.
    pub fn is_ambiguous(&self) -> bool {
        !self.candidates.is_empty()
    }
}

/// A declaration, and whether it stands in a functor or a module type.
type Root = (Global, bool);

fn root(declaration: &Declaration) -> Option<Root> {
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
        let mut named = self.named(name);
        if named.is_empty() {
            let suffix = format!(".{name}");
            let ends = self
                .declarations()
                .map(|declaration| &declaration.name)
                .filter(|full| full.as_str().ends_with(&suffix));
            let mut seen = FxHashSet::default();
            named.extend(
                ends.filter(|full| seen.insert(*full)).flat_map(|full| self.named(full.as_str())),
            );
        }
        match named.as_slice() {
            [(_, only)] => Ok(self.audit(std::slice::from_ref(only))),
            _ => {
                let candidates = named.into_iter().map(|(name, _)| name).collect();
                Err(UnknownName { name: name.into(), candidates })
            }
        }
    }

    /// In each library, the declaration with this full name.
    fn named(&self, name: &str) -> Vec<(Name, Root)> {
        // What is seen from outside a sealed module is not the declaration that was reported.
        let visible = self.batch.workspace.lookup_all(name);
        let hidden = self.declarations.iter().filter(|(library, declaration)| {
            declaration.name.as_str() == name && visible.iter().all(|(shown, _)| shown != library)
        });
        let hidden = hidden.filter_map(|(_, declaration)| root(declaration));
        let all = visible.iter().map(|(_, global)| (global.clone(), false)).chain(hidden);
        all.map(|root| (name.into(), root)).collect()
    }

    /// What the declarations of the inputs themselves rest on.
    ///
    /// # Errors
    /// If the kernel finds that they rest on a proof that has been neither checked nor trusted.
    pub fn assumptions(&self) -> kernel::Result<Assumptions> {
        let inputs: FxHashSet<_> = self.batch.workspace.plan().inputs().iter().flatten().collect();
        let declared = self.declarations.iter().filter(|(library, _)| inputs.contains(library));
        let mut roots: Vec<Root> =
            declared.clone().filter_map(|(_, declaration)| root(declaration)).collect();
        let mut found = self.audit(&roots)?;

        // An assumption that nobody wrote counts only if something uses it.
        let mut leftovers: FxHashMap<&Global, bool> =
            found.axioms.iter().map(|axiom| (&axiom.global, false)).collect();
        for (library, declaration) in declared {
            if let Some(is_leftover) =
                declaration.global.as_ref().and_then(|global| leftovers.get_mut(global))
            {
                let label = declaration.name.as_str().rsplit('.').next().unwrap_or_default();
                *is_leftover = self.batch.workspace.is_leftover(*library, label);
            }
        }
        if leftovers.values().any(|leftover| *leftover) {
            roots.retain(|(global, _)| leftovers.get(global) != Some(&true));
            found = self.audit(&roots)?;
        }
        found.parameters.clear();
        Ok(found)
    }

    /// What every library rests on, or assumes without using it, outside functors and module types.
    ///
    /// # Errors
    /// As [`Report::assumptions`].
    pub fn context(&self) -> kernel::Result<Assumptions> {
        let roots = self.declarations().filter_map(root).filter(|(_, generic)| !generic);
        self.audit(&roots.collect::<Vec<_>>())
    }

    /// The parameters of a functor are no axioms for a root that is `generic`, being inside it.
    fn audit(&self, roots: &[Root]) -> kernel::Result<Assumptions> {
        let mut assumptions = Assumptions::default();
        for generic in [false, true] {
            let audit = Audit::of(
                roots.iter().filter(|root| root.1 == generic).map(|root| root.0.clone()),
            )?;
            let mut found =
                Assumptions::found(&audit, &self.batch.workspace.private_matches(), |axiom| {
                    generic && self.batch.workspace.is_parameter(axiom)
                });
            found.trusted = if generic { 0 } else { found.trusted };
            assumptions.merge(found);
        }
        Ok(assumptions)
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
