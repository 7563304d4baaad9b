//! `plumbago check`.

use std::ffi::OsString;
use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{ArgAction, ValueEnum};
use plumbago::batch::{Assumptions, Axiom, Batch, Progress, Report};
use plumbago::rocq::{Declaration, Depth, LoadPath, Options, Plan, Verdict};

use crate::{Fatal, Status, json, text};

#[derive(clap::Args)]
pub struct Arguments {
    /// .vo files, folders of them, or library names such as Coq.Init.Logic
    #[arg(value_name = "INPUT", required_unless_present = "assumptions")]
    inputs: Vec<PathBuf>,

    /// Bind a folder to a prefix of library names (-R is the same)
    #[arg(short = 'Q', short_alias = 'R', num_args = 2, value_names = ["DIR", "NAME"], help_heading = "Load path")]
    bindings: Vec<OsString>,
    /// Where Coq's own libraries are [default: those of the installed Coq]
    #[arg(long, value_name = "DIR", help_heading = "Load path")]
    coqlib: Option<PathBuf>,

    /// The number of threads [default: one for each core]
    #[arg(short = 'j', long = "jobs", value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Check the inputs, and trust what they depend on
    #[arg(long)]
    norec: bool,
    /// After a rejection, assume the statement and go on
    #[arg(long)]
    keep_going: bool,
    /// Give no verdict on a declaration that takes longer
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// How to print results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// List the declarations that took longest
    #[arg(long, value_name = "N", default_value = "0", hide_default_value = true)]
    slowest: usize,

    /// List the axioms that a result rests on, or that the inputs' own declarations do
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "", action = ArgAction::Append, help_heading = "Axioms")]
    assumptions: Vec<String>,
    /// Exit with status 1 if they rest on an axiom that is not allowed
    #[arg(long, help_heading = "Axioms")]
    deny_axioms: bool,
    /// Allow an axiom, by its full name
    #[arg(long, value_name = "NAME", help_heading = "Axioms")]
    allow_axiom: Vec<String>,

    /// A product into Set is in Set
    #[arg(long, help_heading = "Theory")]
    impredicative_set: bool,
    /// The indices of an inductive type must fit in its sort
    #[arg(long, help_heading = "Theory")]
    indices_matter: bool,
    /// Do not check universes; this is inconsistent
    #[arg(long, help_heading = "Theory")]
    type_in_type: bool,
    /// Let a declaration do without the checks that were off when it was compiled, and list it
    #[arg(long, help_heading = "Theory")]
    trust_flags: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("it must be a positive number")
}

/// All that is said after the declarations.
pub struct Summary<'s> {
    pub report: &'s Report<'s>,
    /// What each named result rests on; or what the inputs do, under no name.
    pub assumptions: Vec<(Option<&'s str>, Assumptions)>,
    /// Whether they were asked for, and whether they take in what trusted proofs rest on.
    pub listed: bool,
    pub exact: bool,
    pub denied: Vec<Axiom>,
    pub slowest: Vec<&'s Declaration>,
    pub elapsed: Duration,
    pub status: Status,
}

impl Summary<'_> {
    /// The declarations that needed checks to be left out.
    pub fn waived(&self) -> impl Iterator<Item = &Declaration> {
        self.report.declarations().filter(|own| matches!(own.verdict(), Verdict::Waived(_)))
    }
}

/// A way of printing results.
pub trait Output {
    fn progress(&mut self, progress: Progress) -> io::Result<()>;
    fn summary(&mut self, summary: &Summary) -> io::Result<()>;
}

/// The standard load path and `bindings`, whose folders must exist.
pub fn load_path(coqlib: Option<PathBuf>, bindings: &[OsString]) -> Result<LoadPath, Fatal> {
    let existing = |folder: &Path| match folder.is_dir() {
        true => Ok(folder.to_owned()),
        false => Err(format!("{}: there is no such folder", folder.display())),
    };
    let coqlib =
        coqlib.map(|folder| existing(&folder)).transpose()?.or_else(LoadPath::installed_coqlib);
    let mut load_path = LoadPath::standard(coqlib.as_deref());
    for binding in bindings.chunks_exact(2) {
        load_path.bind(existing(binding[0].as_ref())?, &binding[1].to_string_lossy());
    }
    Ok(load_path)
}

impl Arguments {
    /// The names of the results whose assumptions are asked for. A word after `--assumptions`
    /// that is an input is one, and with no input at all a result's own library is.
    fn take_results(&mut self, load_path: &LoadPath) -> Result<Vec<String>, Fatal> {
        let is_input = |word: &&String| {
            word.ends_with(".vo") || Path::new(word).is_dir() || load_path.has(word)
        };
        let words = self.assumptions.iter().filter(|word| !word.is_empty());
        let (inputs, results): (Vec<_>, Vec<_>) = words.partition(is_input);
        self.inputs.splice(0..0, inputs.into_iter().map(PathBuf::from));
        if self.inputs.is_empty() {
            for result in &results {
                let mut prefixes = result.rmatch_indices('.').map(|(at, _)| &result[..at]);
                self.inputs
                    .extend(prefixes.find(|prefix| load_path.has(prefix)).map(PathBuf::from));
            }
        }
        if self.inputs.is_empty() {
            return Err("no input is given: name a .vo file, a folder or a library".into());
        }
        Ok(results.into_iter().cloned().collect())
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.theory.impredicative_set = self.impredicative_set;
        options.theory.indices_matter = self.indices_matter;
        options.theory.type_in_type = self.type_in_type;
        options.trust_flags = self.trust_flags;
        options.keep_going = self.keep_going;
        options.timeout = self.timeout;
        options
    }

    /// The axioms that make the check fail.
    fn denied<'a>(&self, batch: &Batch, found: impl Iterator<Item = &'a Axiom>) -> Vec<Axiom> {
        let aliases: Vec<_> =
            self.allow_axiom.iter().filter_map(|name| batch.workspace().lookup(name)).collect();
        let allowed = |axiom: &Axiom| {
            aliases.contains(&axiom.global)
                || self.allow_axiom.iter().any(|name| name == axiom.global.name().as_str())
        };
        let mut denied: Vec<Axiom> =
            found.filter(|axiom| self.deny_axioms && !allowed(axiom)).cloned().collect();
        denied.sort_by(|a, b| a.global.name().cmp(b.global.name()));
        denied.dedup_by(|a, b| a.global == b.global);
        denied
    }
}

pub fn run(mut arguments: Arguments) -> Result<Status, Fatal> {
    let start = Instant::now();
    let load_path = load_path(arguments.coqlib.clone(), &arguments.bindings)?;
    let results = arguments.take_results(&load_path)?;
    let plan = Plan::new(&load_path, &arguments.inputs)?;
    let listed = !arguments.assumptions.is_empty();
    let exact = !arguments.norec || listed || arguments.deny_axioms;
    let trusted = if exact { Depth::Read } else { Depth::Load };
    let mut inputs = plan.inputs().concat();
    inputs.sort_unstable();
    let depth = |id| {
        if arguments.norec && inputs.binary_search(&id).is_err() { trusted } else { Depth::Check }
    };
    // Freeing every declaration just before the process ends would only take time.
    let batch = &*Box::leak(Box::new(Batch::new(plan, arguments.options(), depth)));

    let mut output: Box<dyn Output> = match arguments.format {
        Format::Text => Box::new(text::Text::new(batch)),
        Format::Json => Box::new(json::Json::new(batch)),
    };
    let mut written = Ok(());
    let report = batch.run(crate::threads(arguments.threads.map(usize::from)), &mut |progress| {
        if written.is_ok() {
            written = output.progress(progress).inspect_err(|_| batch.workspace().cancel());
        }
    });
    written.map_err(|error| format!("cannot write the results: {error}"))?;
    let report = &*Box::leak(Box::new(report?));

    let (mut assumptions, mut unknown) = (Vec::new(), None);
    for name in &results {
        match report.assumptions_of(name) {
            Ok(found) => assumptions.push((Some(name.as_str()), found?)),
            Err(error) => unknown = unknown.or(Some(error)),
        }
    }
    // This also has the kernel confirm that no proof that the inputs rest on is outstanding.
    let own = report.assumptions()?;
    assumptions.extend(results.is_empty().then_some((None, own)));
    let denied = arguments.denied(batch, assumptions.iter().flat_map(|(_, found)| &found.axioms));
    let timed =
        |own: &&Declaration| arguments.slowest > 0 && !matches!(own.verdict(), Verdict::Trusted);
    let mut slowest: Vec<&Declaration> = report.declarations().filter(timed).collect();
    slowest.sort_by_key(|declaration| std::cmp::Reverse(declaration.elapsed));
    slowest.truncate(arguments.slowest);

    let status = if denied.is_empty() { report.counts().into() } else { Status::Rejected };
    let summary = Summary {
        report,
        assumptions,
        listed,
        exact,
        denied,
        slowest,
        elapsed: start.elapsed(),
        status,
    };
    output.summary(&summary).map_err(|error| format!("cannot write the results: {error}"))?;
    match unknown {
        Some(error) if status == Status::Accepted => Err(error.into()),
        _ => Ok(status),
    }
}
