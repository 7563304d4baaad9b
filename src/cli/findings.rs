//! What a check finds, whatever the language of its inputs.

use std::io;
use std::path::Path;
use std::time::Duration;

use plumbago::batch::{Assumptions, Axiom, Batch, Counts, Progress};
use plumbago::frontend::{Diagnostic, Place, Severity, Verdict};
use plumbago::kernel::{Global, Name};
use plumbago::rocq::Workspace;

use crate::Status;

/// A declaration of a text.
pub struct Entry {
    pub name: Name,
    pub verdict: Verdict,
    pub global: Option<Global>,
    pub is_generated: bool,
    pub elapsed: Duration,
    /// For an assertion or a conclusion: where it is, what it printed, and why it follows.
    pub place: Option<Place>,
    pub output: String,
    pub justification: Option<String>,
}

impl Entry {
    pub fn status(&self) -> &'static str {
        match &self.verdict {
            Verdict::Accepted => "accepted",
            Verdict::Refused(error) if error.severity() == Severity::NoVerdict => "undecided",
            Verdict::Refused(_) => "rejected",
            _ => "trusted",
        }
    }
}

/// All that is said after the declarations.
#[derive(Default)]
pub struct Summary {
    pub counts: Counts,
    /// Whether something was left unchecked after a refusal.
    pub stopped: bool,
    pub libraries: usize,
    pub files: usize,
    /// What each named result rests on; or what the inputs do, under no name.
    pub assumptions: Vec<(Option<String>, Assumptions)>,
    /// Whether they were asked for, and whether they leave out what trusted proofs rest on.
    pub listed: bool,
    pub inexact: bool,
    /// The compiled libraries, if there are any.
    pub workspace: Option<&'static Workspace>,
    pub denied: Vec<Axiom>,
    /// The declarations that needed checks to be left out.
    pub waived: Vec<Name>,
    pub slowest: Vec<(Name, Duration)>,
    pub elapsed: Duration,
}

impl Summary {
    pub fn status(&self) -> Status {
        if self.denied.is_empty() { self.counts.into() } else { Status::Rejected }
    }

    pub fn count(&mut self, entry: &Entry) {
        *match entry.status() {
            "accepted" => &mut self.counts.accepted,
            "undecided" => &mut self.counts.undecided,
            "rejected" => &mut self.counts.rejected,
            _ => &mut self.counts.trusted,
        } += 1;
    }
}

/// A way of printing results.
pub trait Output {
    /// Compiled libraries come next.
    fn batch(&mut self, _: &'static Batch) {}
    fn progress(&mut self, batch: &Batch, progress: Progress) -> io::Result<()>;
    /// Texts of this many bytes come next.
    fn texts(&mut self, _: u64) {}
    fn file(
        &mut self,
        path: &Path,
        bytes: u64,
        entries: &[Entry],
        warnings: &[Diagnostic],
    ) -> io::Result<()>;
    fn summary(&mut self, summary: &Summary) -> io::Result<()>;
}

pub fn unwritable(error: io::Error) -> String {
    format!("cannot write the results: {error}")
}
