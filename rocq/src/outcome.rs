//! What is reported of each declaration.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use plumbago_kernel::{Basis, Constant, Global, Name, ProofJob, Waivers};

use crate::error::Refusal;
use crate::workspace::Options;

/// What became of a declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Every rule was checked.
    Accepted,
    /// It passes only with the checks left out that its file records as switched off.
    Waived(Waivers),
    /// It was not checked.
    Trusted,
    /// It breaks a rule, or reached a limit.
    Refused(Refusal),
}

/// A constant or an inductive block, or a module or library that was refused as a whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its full name.
    pub name: Name,
    /// What the name stands for, unless it was refused outright.
    pub global: Option<Global>,
    /// Whether it stands in a functor or a module type, and so may rest on parameters.
    pub generic: bool,
    /// The checks that its file records as switched off, needed or not.
    pub recorded: Waivers,
    /// The time that it took.
    pub elapsed: Duration,
    pub(crate) verdict: Verdict,
    /// Set if it is an instance of a theorem, and is proved just when that one is.
    pub(crate) instance: Option<Constant>,
}

impl Declaration {
    pub(crate) fn new(name: Name, verdict: Verdict) -> Declaration {
        let (global, generic, recorded, elapsed, instance) = Default::default();
        Declaration { name, global, generic, recorded, elapsed, verdict, instance }
    }

    /// What became of it. Ask once the proofs of its library and of that library's dependencies
    /// have run: an instance of one that has not is refused.
    pub fn verdict(&self) -> Verdict {
        match self.instance.as_ref().map(Constant::proof_basis) {
            None | Some(Some(Basis::Checked)) => self.verdict.clone(),
            Some(Some(Basis::Waived(waivers))) => Verdict::Waived(waivers),
            Some(_) => Verdict::Refused(Refusal::FailedOriginal),
        }
    }
}

/// What checking a library gives, in the order of its declarations.
#[expect(clippy::large_enum_variant, reason = "most events are proofs, and each is moved once")]
pub enum Event {
    /// A declaration that needs nothing more.
    Done(Declaration),
    /// A theorem whose statement has been checked.
    Proof(PendingProof),
}

/// The check of an opaque proof, to be run on any thread.
#[must_use = "the theorem is not proved until this has run"]
pub struct PendingProof {
    pub(crate) declaration: Declaration,
    pub(crate) job: ProofJob,
    pub(crate) options: Options,
    pub(crate) cancelled: Arc<AtomicBool>,
}

impl PendingProof {
    /// About how many nodes the proof has.
    pub fn size(&self) -> usize {
        self.job.size()
    }

    /// Checks the proof. If it is refused, its theorem is from then on taken on trust.
    pub fn run(self) -> Declaration {
        let PendingProof { mut declaration, job, options, cancelled } = self;
        let start = Instant::now();
        let left = options.timeout.map(|all| all.saturating_sub(declaration.elapsed));
        let mut job = job.with_interrupt(move || {
            cancelled.load(Ordering::Relaxed) || left.is_some_and(|left| start.elapsed() > left)
        });
        let mut result = job.run();
        if let Some(waivers) = options.fallback(result.as_ref().err(), declaration.recorded) {
            job = job.waiving(waivers);
            result = job.run();
            declaration.verdict = Verdict::Waived(waivers);
        }
        if let Err(error) = result {
            declaration.verdict = Verdict::Refused(error.into());
            job.trust();
        }
        declaration.elapsed += start.elapsed();
        declaration
    }
}
