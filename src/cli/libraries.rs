//! Checking Coq's compiled libraries.

use std::ffi::OsString;
use std::path::Path;

use plumbago::batch::Batch;
use plumbago::rocq::{Depth, LoadPath, Options, Plan, Verdict, Workspace};

use crate::check::{Arguments, Spelling, Wanted};
use crate::findings::{Output, Summary, unwritable};
use crate::{Fatal, text};

/// The folders that are searched without being named, with the installation at `coqlib` if any.
pub fn standard_load_path(coqlib: Option<&Path>) -> Result<LoadPath, Fatal> {
    match coqlib {
        Some(folder) if !folder.is_dir() => Err(no_such_folder(folder).into()),
        Some(folder) => Ok(LoadPath::standard(Some(folder))),
        None => Ok(LoadPath::installed()),
    }
}

fn no_such_folder(folder: &Path) -> String {
    format!("{}: there is no such folder", folder.display())
}

/// Adds pairs of a folder and a prefix. As for Coq, a folder that is absent is only worth a
/// warning: a project may bind one that it has not generated yet.
pub fn bind(load_path: &mut LoadPath, bindings: &[OsString]) {
    for binding in bindings.chunks_exact(2) {
        match Path::new(&binding[0]) {
            folder if folder.is_dir() => load_path.bind(folder, &binding[1].to_string_lossy()),
            folder => text::warn(&no_such_folder(folder)),
        }
    }
}

fn options(arguments: &Arguments) -> Options {
    let mut options = Options::default();
    options.theory.impredicative_set = arguments.impredicative_set;
    options.theory.indices_matter = arguments.indices_matter;
    options.theory.type_in_type = arguments.type_in_type;
    options.trust_flags = arguments.trust_flags;
    options.keep_going = arguments.keep_going;
    options.timeout = arguments.timeout;
    options
}

/// Checks the libraries of `plan`. Gives why the first of `results` that it has not is unknown.
pub fn check(
    arguments: &Arguments,
    plan: Plan,
    results: &[Wanted],
    output: &mut dyn Output,
    summary: &mut Summary,
) -> Result<Option<Fatal>, Fatal> {
    plan.warnings().iter().for_each(|warning| text::warn(warning));
    let exact = !arguments.norec || summary.listed || arguments.deny_axioms;
    let trusted = if exact { Depth::Read } else { Depth::Load };
    let mut inputs = plan.inputs().concat();
    inputs.sort_unstable();
    let depth = |id| {
        if arguments.norec && inputs.binary_search(&id).is_err() { trusted } else { Depth::Check }
    };
    // Freeing every declaration just before the process ends would only take time.
    let batch = &*Box::leak(Box::new(Batch::new(plan, options(arguments), depth)));
    output.batch(batch);
    let mut written = Ok(());
    let report = batch.run(arguments.threads(), &mut |progress| {
        if written.is_ok() {
            written = output.progress(batch, progress).inspect_err(|_| batch.workspace().cancel());
        }
    });
    written.map_err(unwritable)?;
    let (report, mut unknown) = (&*Box::leak(Box::new(report?)), None);
    for wanted @ Wanted { name, or_library } in results {
        match (report.assumptions_of(name), or_library) {
            (Err(error), Some(_)) if !error.is_ambiguous() => {}
            (_, Some(Spelling::Apart)) => unknown = unknown.or(Some(wanted.ambiguity())),
            (Ok(found), _) => summary.assumptions.push((Some(name.clone()), found?)),
            (Err(error), _) => unknown = unknown.or(Some(error.into())),
        }
    }
    // This also has the kernel confirm that no proof that the inputs rest on is outstanding.
    summary.assumptions.push((None, report.assumptions()?));
    summary.workspace = Some(batch.workspace());
    if let Some(first) =
        batch.workspace().private_matches().iter().map(|breach| breach.1.name()).min()
    {
        text::warn(&format!(
            "the private type {first} is matched outside its module, which Coq allowed before 8.18; \
            --assumptions lists what rests on such a match"
        ));
    }
    if report.is_success() && inputs.len() > 1 {
        warn_if_incompatible(batch.workspace());
    }
    for declaration in report.declarations() {
        let verdict = declaration.verdict();
        summary
            .waived
            .extend(matches!(verdict, Verdict::Waived(_)).then(|| declaration.name.clone()));
        let timed = arguments.slowest > 0 && !matches!(verdict, Verdict::Trusted);
        summary.slowest.extend(timed.then(|| (declaration.name.clone(), declaration.elapsed)));
    }
    summary.counts += report.counts();
    summary.stopped |= !report.is_complete();
    summary.inexact |= !exact;
    summary.libraries = batch.workspace().plan().libraries().len();
    Ok(unknown)
}

/// Each input is right on its own, but no client could require them all.
fn warn_if_incompatible(workspace: &Workspace) {
    let mut names = rustc_hash::FxHashSet::default();
    let are_distinct =
        workspace.plan().libraries().all(|(_, library)| names.insert(library.name()));
    if are_distinct && let Err(error) = workspace.checker() {
        text::warn(&format!("these libraries cannot be used together: {error}"));
    }
}
