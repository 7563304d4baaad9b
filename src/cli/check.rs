//! `plumbago check`.

use std::cell::OnceCell;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{ArgAction, ValueEnum};
use plumbago::batch::Assumptions;
use plumbago::frontend::files_under;
use plumbago::rocq::{LoadPath, Plan};

use crate::findings::{Output, Summary, unwritable};
use crate::search::Budget;
use crate::texts::{EXTENSIONS, Reading, Texts, has_extension};
use crate::{Fatal, Status, json, libraries, text};

#[derive(clap::Args)]
pub struct Arguments {
    /// .vo, .ma, .rules, .def or .prove files, folders of them, or library names such as Coq.Init.Logic
    #[arg(value_name = "INPUT", required_unless_present = "assumptions")]
    inputs: Vec<PathBuf>,

    /// Bind a folder to a prefix of library names (-R is the same)
    #[arg(short = 'Q', short_alias = 'R', num_args = 2, value_names = ["DIR", "NAME"], help_heading = "Load path")]
    bindings: Vec<OsString>,
    /// Where Coq's own libraries are [default: those of the installed Coq]
    #[arg(long, value_name = "DIR", help_heading = "Load path")]
    coqlib: Option<PathBuf>,

    #[command(flatten)]
    pub reading: Reading,
    /// The number of threads [default: one for each core]
    #[arg(short = 'j', long = "jobs", value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Check the inputs, and trust what they depend on
    #[arg(long)]
    pub norec: bool,
    /// After a rejection, assume the statement and go on
    #[arg(long)]
    pub keep_going: bool,
    /// Give no verdict on a declaration that takes longer
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// How to print results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// List the declarations that took longest
    #[arg(long, value_name = "N", default_value = "0", hide_default_value = true)]
    pub slowest: usize,
    /// Print the justification of each verified statement of a .prove file
    #[arg(long)]
    explain: bool,

    /// List the axioms that a result rests on, or that the inputs' own declarations do
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "", action = ArgAction::Append, help_heading = "Axioms")]
    assumptions: Vec<String>,
    /// Exit with status 1 if they rest on an axiom that is not allowed
    #[arg(long, conflicts_with = "skip_proofs", help_heading = "Axioms")]
    pub deny_axioms: bool,
    /// Allow an axiom, by its full name
    #[arg(long, value_name = "NAME", help_heading = "Axioms")]
    pub allow_axiom: Vec<String>,

    /// A product into Set is in Set
    #[arg(long, help_heading = "Theory")]
    pub impredicative_set: bool,
    /// The indices of an inductive type must fit in its sort
    #[arg(long, help_heading = "Theory")]
    pub indices_matter: bool,
    /// Do not check universes; this is inconsistent
    #[arg(long, help_heading = "Theory")]
    pub type_in_type: bool,
    /// Let a declaration do without the checks that were off when it was compiled, and list it
    #[arg(long, help_heading = "Theory")]
    pub trust_flags: bool,

    #[command(flatten)]
    pub budget: Budget,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// A word after `--assumptions`.
#[derive(Clone)]
pub struct Wanted {
    pub name: String,
    /// Set if it also names a library or a folder. It then stands for that unless a declaration has the name.
    pub or_library: Option<Spelling>,
}

impl Wanted {
    /// The error that both a declaration and an input have its name.
    pub fn ambiguity(&self) -> Fatal {
        let name = &self.name;
        format!("{name} is ambiguous: write --assumptions={name} for the declaration, or name the input first").into()
    }
}

/// Whether a word can only be meant as the value of its option.
#[derive(Clone, Copy)]
pub enum Spelling {
    /// It can: it is joined by `=`, or what it also names is an input already.
    Joined,
    Apart,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("it must be a positive number")
}

impl Arguments {
    pub fn threads(&self) -> usize {
        crate::threads(self.threads.map(usize::from))
    }

    /// Only its proof tells which axioms a theorem of a text rests on.
    pub fn trusts_included(&self) -> bool {
        self.norec && !self.deny_axioms && self.assumptions.is_empty()
    }

    /// The results whose assumptions are asked for. A word after `--assumptions` that is a file or
    /// a folder is an input, and with no input at all a result's own library is.
    fn take_results(&mut self, load_path: &LazyLoadPath) -> Result<Vec<Wanted>, Fatal> {
        let (mut results, written) = (Vec::new(), self.inputs.clone());
        for word in self.assumptions.iter().filter(|word| !word.is_empty()).rev() {
            let path = Path::new(word);
            let is_joined =
                std::env::args_os().any(|argument| argument == *format!("--assumptions={word}"));
            let is_input =
                written.iter().any(|input| input.with_extension("") == path || input == path);
            let spelling = if is_joined || is_input { Spelling::Joined } else { Spelling::Apart };
            let is_file =
                has_extension(path, &["vo"]) || has_extension(path, &EXTENSIONS) && path.is_file();
            let names_input = path.is_dir() || !is_file && load_path()?.has(word);
            if is_file || names_input && !is_input {
                self.inputs.insert(0, path.into());
            }
            if !is_file {
                results.insert(
                    0,
                    Wanted { name: word.clone(), or_library: names_input.then_some(spelling) },
                );
            }
        }
        if self.inputs.is_empty() {
            let load_path = load_path()?;
            for Wanted { name: result, .. } in &results {
                let mut prefixes = result.rmatch_indices('.').map(|(at, _)| &result[..at]);
                self.inputs
                    .extend(prefixes.find(|prefix| load_path.has(prefix)).map(PathBuf::from));
            }
        }
        if self.inputs.is_empty() {
            return Err("no input is given: name a file, a folder or a library".into());
        }
        Ok(results)
    }

    /// The inputs that are or hold texts, and those that are or hold compiled libraries.
    fn divide(&self, load_path: &LazyLoadPath) -> Result<[Vec<PathBuf>; 2], Fatal> {
        let is_library =
            |input: &Path| load_path().is_ok_and(|path| path.has(&input.to_string_lossy()));
        let [mut texts, mut libraries] = [Vec::new(), Vec::new()];
        for input in &self.inputs {
            let holds = |extensions: &[&str]| match input.is_dir() {
                true => files_under(input, extensions).map(|files| !files.is_empty()),
                // A library may have a name such as `Spec.def`.
                false => {
                    Ok(has_extension(input, extensions) && (input.exists() || !is_library(input)))
                }
            };
            let is_text = holds(&EXTENSIONS).unwrap_or(false);
            texts.extend(is_text.then(|| input.clone()));
            let is_compiled = !is_text || holds(&["vo"])? || input.is_dir() && is_library(input);
            libraries.extend(is_compiled.then(|| input.clone()));
        }
        Ok([texts, libraries])
    }
}

/// Coq is looked for only if it is needed.
type LazyLoadPath<'l> = dyn Fn() -> Result<&'l LoadPath, Fatal> + 'l;

pub fn run(mut arguments: Arguments) -> Result<Status, Fatal> {
    let (start, found) = (Instant::now(), OnceCell::new());
    let (coqlib, bindings) = (arguments.coqlib.clone(), arguments.bindings.clone());
    let load_path = || {
        let outcome = found.get_or_init(|| {
            let mut load_path = libraries::standard_load_path(coqlib.as_deref())
                .map_err(|error| error.to_string())?;
            libraries::bind(&mut load_path, &bindings);
            Ok::<_, String>(load_path)
        });
        outcome.as_ref().map_err(|error| Fatal::from(error.as_str()))
    };
    let results = arguments.take_results(&load_path)?;
    let [texts, compiled] = arguments.divide(&load_path)?;
    let plan = if compiled.is_empty() { None } else { Some(Plan::new(load_path()?, &compiled)?) };
    if plan.is_none()
        && (arguments.impredicative_set
            || arguments.indices_matter
            || arguments.type_in_type
            || arguments.trust_flags)
    {
        return Err("the switches of the theory are for Coq's libraries; a text is checked in Matita's theory".into());
    }
    let mut output: Box<dyn Output> = match arguments.format {
        Format::Text => Box::new(text::Text::new(arguments.explain)),
        Format::Json => Box::new(json::Json::new()),
    };
    let mut summary = Summary { listed: !arguments.assumptions.is_empty(), ..Summary::default() };
    let mut left = results.clone();
    if !texts.is_empty() {
        let mut checked = Texts {
            arguments: &arguments,
            output: &mut *output,
            summary: &mut summary,
            entries: Vec::new(),
            coq_projects: compiled.iter().filter(|input| input.is_dir()).cloned().collect(),
        };
        checked.check(&texts)?;
        left = checked.audit(&results)?;
    }
    let unknown = match plan {
        Some(plan) if !summary.stopped => {
            libraries::check(&arguments, plan, &left, &mut *output, &mut summary)?
        }
        _ => (left.iter().find(|wanted| wanted.or_library.is_none()))
            .map(|wanted| format!("no declaration is named {}", wanted.name).into()),
    };
    let (named, overall): (Vec<_>, Vec<_>) =
        summary.assumptions.drain(..).partition(|(name, _)| name.is_some());
    summary.assumptions = named;
    if summary.assumptions.is_empty() && results.iter().all(|wanted| wanted.or_library.is_some()) {
        let mut all = Assumptions::default();
        overall.into_iter().for_each(|(_, found)| all.merge(found));
        summary.assumptions.push((None, all));
    }
    if arguments.deny_axioms {
        summary.denied = plumbago::batch::denied_axioms(
            summary.assumptions.iter().map(|(_, found)| found),
            &arguments.allow_axiom,
            summary.workspace,
        )?;
    }
    summary.slowest.sort_by_key(|(_, elapsed)| std::cmp::Reverse(*elapsed));
    summary.slowest.truncate(arguments.slowest);
    summary.elapsed = start.elapsed();
    output.summary(&summary).map_err(unwritable)?;
    match (unknown, summary.status()) {
        (Some(error), Status::Accepted) => Err(error),
        (_, status) => Ok(status),
    }
}
