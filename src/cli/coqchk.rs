//! `plumbago coqchk`: the flags, policy and summary of coqchk and rocqchk.
//!
//! Like coqchk it honours the typing flags that a file records, and reports on standard error.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use plumbago::batch::{AxiomKind, Batch, Progress, Report};
use plumbago::kernel::Waivers;
use plumbago::rocq::{Depth, LibraryId, LoadPath, Options, Plan, Verdict, Version};

use crate::text::{plain, write_joint_refusal, write_refusal};
use crate::{Fatal, Status, libraries};

const USAGE: &str = "\
Usage: plumbago coqchk [OPTIONS] LIBRARY...
       plumbago rocqchk [OPTIONS] LIBRARY...

A library is a name or a .vo file. It is checked with all that it depends on.

  -Q DIR NAME, -R DIR NAME    Bind a folder to a prefix of library names
  -coqlib DIR                 Where Coq's own libraries are
  -boot                       Search only the folders of -Q and -R
  -admit LIBRARY              Trust a library and what it depends on
  -norec LIBRARY              Check a library, and trust what it depends on
  -impredicative-set          A product into Set is in Set
  -indices-matter             The indices of an inductive type must fit in its sort
  -bytecode-compiler yes|no   Has no effect: Coq's bytecode is never read
  -j N                        The number of threads [default: one for each core]
  -o, --output-context        List the axioms, and what was compiled with checks off
  -m, --memory                Print the most memory that was in use
  -silent                     Do not name each library and declaration
  -debug, -d FLAGS            Say which file each library is
  -profile FILE               Write the time of each declaration, as Chrome's trace events
  -where                      Print where Coq's own libraries are
  -v, --version               Print the version
  -h, --help                  Print this
";

#[derive(Default)]
struct Arguments {
    bindings: Vec<OsString>,
    coqlib: Option<PathBuf>,
    checked: Vec<PathBuf>,
    alone: Vec<PathBuf>,
    admitted: Vec<PathBuf>,
    options: Options,
    threads: Option<usize>,
    profile: Option<PathBuf>,
    boot: bool,
    context: bool,
    memory: bool,
    silent: bool,
    debug: bool,
}

impl Arguments {
    fn load_path(&self) -> Result<LoadPath, Fatal> {
        let mut load_path = match self.boot {
            true => LoadPath::default(),
            false => libraries::standard_load_path(self.coqlib.as_deref())?,
        };
        libraries::bind(&mut load_path, &self.bindings);
        Ok(load_path)
    }

    /// The libraries of `-admit`. Those that `plan` has are the same files, whatever the version.
    fn admitted_plan(&self, load_path: &LoadPath, plan: &Plan) -> Result<Plan, Fatal> {
        let file = |word: &PathBuf| {
            let planned = plan.libraries().find(|(_, library)| word.as_os_str() == library.name());
            planned.map_or(word.clone(), |(_, library)| library.path().to_owned())
        };
        Ok(Plan::as_coqchk(load_path, &self.admitted.iter().map(file).collect::<Vec<_>>())?)
    }
}

/// What the arguments ask for.
enum Request {
    Check(Box<Arguments>),
    Print(String),
}

fn parse(words: Vec<OsString>) -> Result<Request, Fatal> {
    let (mut arguments, mut words) = (Arguments::default(), words.into_iter());
    while let Some(word) = words.next() {
        let flag = word.to_string_lossy();
        let mut value = || words.next().ok_or_else(|| format!("{flag} is missing its value"));
        match &*flag {
            "-Q" | "-R" => arguments.bindings.extend([value()?, value()?]),
            "-coqlib" => arguments.coqlib = Some(value()?.into()),
            "-admit" => arguments.admitted.push(value()?.into()),
            "-norec" => arguments.alone.push(value()?.into()),
            "-impredicative-set" => arguments.options.theory.impredicative_set = true,
            "-indices-matter" => arguments.options.theory.indices_matter = true,
            "-bytecode-compiler" => {
                if !matches!(value()?.to_str(), Some("yes" | "no")) {
                    return Err("-bytecode-compiler takes yes or no".into());
                }
            }
            "-j" => {
                let threads =
                    value()?.to_str().and_then(|text| text.parse().ok()).filter(|n| *n > 0);
                arguments.threads = Some(threads.ok_or("-j takes a positive number")?);
            }
            "-o" | "--output-context" => arguments.context = true,
            "-m" | "--memory" => arguments.memory = true,
            "-silent" => arguments.silent = true,
            "-boot" => arguments.boot = true,
            "-debug" => arguments.debug = true,
            "-d" => arguments.debug = !value()?.to_string_lossy().starts_with('-'),
            "-profile" => arguments.profile = Some(value()?.into()),
            "-where" => {
                let coqlib = arguments
                    .coqlib
                    .or_else(LoadPath::installed_coqlib)
                    .ok_or("no installed Coq was found")?;
                return Ok(Request::Print(format!("{}\n", coqlib.display())));
            }
            "-v" | "--version" => {
                let our_version = env!("CARGO_PKG_VERSION");
                return Ok(Request::Print(format!(
                    "Plumbago {our_version}, a proof checker for Coq, version {}\n",
                    Version::SUPPORTED
                )));
            }
            "-h" | "-H" | "-?" | "-help" | "--help" => return Ok(Request::Print(USAGE.into())),
            unknown if unknown.starts_with('-') => {
                return Err(format!("unknown option {unknown}; see -help").into());
            }
            _ => arguments.checked.push(word.into()),
        }
    }
    Ok(Request::Check(Box::new(arguments)))
}

/// The libraries that are trusted: what only `-norec` libraries depend on, and the admitted ones
/// with what they depend on, but none that is itself named to be checked.
fn trusted(plan: &Plan, admitted: &Plan, checked: usize) -> BTreeSet<LibraryId> {
    let closure = |inputs: &[Vec<LibraryId>]| -> BTreeSet<LibraryId> {
        inputs
            .iter()
            .flatten()
            .flat_map(|id| plan.library(*id).dependencies().iter().chain([id]))
            .copied()
            .collect()
    };
    let (recursive, alone) = plan.inputs().split_at(checked);
    let mut trusted = &closure(alone) - &closure(recursive);
    let admitted: BTreeSet<&str> =
        admitted.libraries().map(|(_, library)| library.name()).collect();
    trusted.extend(
        plan.libraries().filter(|(_, library)| admitted.contains(library.name())).map(|(id, _)| id),
    );
    plan.inputs().iter().flatten().for_each(|named| _ = trusted.remove(named));
    trusted
}

pub fn run(words: Vec<OsString>) -> Result<Status, Fatal> {
    let mut arguments = match parse(words)? {
        Request::Check(arguments) => arguments,
        Request::Print(text) => {
            return Ok(io::stdout().write_all(text.as_bytes()).map(|()| Status::Accepted)?);
        }
    };
    arguments.options.trust_flags = true;
    let load_path = arguments.load_path()?;
    let plan = Plan::as_coqchk(&load_path, &[&*arguments.checked, &arguments.alone].concat())?;
    let trusted =
        trusted(&plan, &arguments.admitted_plan(&load_path, &plan)?, arguments.checked.len());
    let shallow = if arguments.context { Depth::Read } else { Depth::Load };
    let depth = |id| if trusted.contains(&id) { shallow } else { Depth::Check };
    let batch = &*Box::leak(Box::new(Batch::new(plan, arguments.options, depth)));

    let mut out = io::BufWriter::new(Box::new(anstream::stderr()) as Box<dyn Write>);
    let report = batch.run(crate::threads(arguments.threads), &mut |progress| {
        // As with coqchk, the exit status is the verdict even if the trace cannot be written.
        let _ = trace(&mut out, batch, &arguments, progress);
    });
    out.flush()?;
    let report = &*Box::leak(Box::new(report?));
    if let Some(file) = &arguments.profile {
        write_profile(file, report).map_err(|error| format!("{}: {error}", file.display()))?;
    }
    if report.is_success() {
        // Coq's checker loads them all into one environment, as a client of them all would.
        if let Err(error) = batch.workspace().checker() {
            write_joint_refusal(&mut out, batch, &error.into())?;
            return Ok(out.flush().map(|()| Status::Rejected)?);
        }
        let context = report.context()?;
        if !arguments.silent {
            writeln!(out, "Modules were successfully checked")?;
        }
        if arguments.context {
            let axioms = context.axioms.iter().filter(|axiom| axiom.kind == AxiomKind::Constant);
            let axioms = axioms.map(|axiom| plain(axiom.global.name())).collect();
            write_context(&mut out, report, axioms, &theory(batch))?;
        }
        out.flush()?;
        if arguments.memory {
            writeln!(
                io::stdout(),
                "total heap size = {} kbytes\n",
                peak_kilobytes().unwrap_or("unknown".into())
            )?;
        }
    }
    Ok(report.counts().into())
}

fn trace(
    out: &mut dyn Write,
    batch: &Batch,
    arguments: &Arguments,
    progress: Progress,
) -> io::Result<()> {
    match progress {
        Progress::Library(library, depth) => {
            if arguments.debug {
                writeln!(out, "{} is {}", plain(library.name()), plain(library.path().display()))?;
            }
            if !arguments.silent {
                let verb = if depth == Depth::Check { "Checking" } else { "Admitting" };
                writeln!(out, "{verb} library: {}", plain(library.name()))?;
            }
            out.flush()
        }
        Progress::Declaration(library, declaration) => match declaration.verdict() {
            Verdict::Refused(refusal) => write_refusal(out, batch, library, declaration, &refusal),
            Verdict::Accepted | Verdict::Waived(_) if !arguments.silent => {
                writeln!(out, "  checking cst:{}", plain(&declaration.name))
            }
            _ => Ok(()),
        },
        _ => Ok(()),
    }
}

/// The lines of the summary that are about the theory, in the version of the libraries.
fn theory(batch: &Batch) -> Vec<&'static str> {
    let workspace = batch.workspace();
    let mut lines = vec![match workspace.environment().theory().impredicative_set {
        true => "Set is impredicative",
        false => "Set is predicative",
    }];
    if workspace.plan().version() >= Some(Version::V8_20) {
        lines.push(match workspace.allows_rewrite_rules() {
            true => "Rewrite rules are allowed (consistency, subject reduction, confluence and normalization might be broken)",
            false => "Rewrite rules are not allowed",
        });
    }
    lines
}

/// One complete event for each declaration, end to end as if one thread had checked them.
fn write_profile(file: &Path, report: &Report) -> io::Result<()> {
    let mut clock = 0;
    let events = report.declarations().map(|declaration| {
        let (name, duration) = (declaration.name.as_str(), declaration.elapsed.as_micros() as u64);
        clock += duration;
        serde_json::json!({ "name": name, "ph": "X", "ts": clock - duration, "dur": duration, "pid": 0, "tid": 0 })
    });
    let trace =
        serde_json::json!({ "traceEvents": events.collect::<Vec<_>>(), "displayTimeUnit": "ms" });
    std::fs::write(file, trace.to_string())
}

fn write_context(
    out: &mut dyn Write,
    report: &Report,
    axioms: Vec<String>,
    theory: &[&str],
) -> io::Result<()> {
    let flagged = |test: fn(Waivers) -> bool| -> Vec<String> {
        report
            .declarations()
            .filter(|declaration| test(declaration.recorded))
            .map(|declaration| plain(&declaration.name))
            .collect()
    };
    write!(out, "\nCONTEXT SUMMARY\n===============\n\n")?;
    theory.iter().try_for_each(|line| write!(out, "* Theory: {line}\n  \n"))?;
    let sections = [
        ("Axioms", axioms),
        ("Constants/Inductives relying on type-in-type", flagged(|off| off.universes)),
        ("Constants/Inductives relying on unsafe (co)fixpoints", flagged(|off| off.guard)),
        ("Inductives whose positivity is assumed", flagged(|off| off.positivity)),
    ];
    for (title, names) in sections {
        writeln!(out, "* {title}:{}", if names.is_empty() { " <none>" } else { "" })?;
        names.iter().try_for_each(|name| writeln!(out, "    {name}"))?;
        writeln!(out, "  ")?;
    }
    Ok(())
}

/// The most memory that the process has had resident, where the system tells.
fn peak_kilobytes() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next().map(str::to_owned)
}
