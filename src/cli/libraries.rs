//! Checking Coq's compiled libraries.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use plumbago::batch::Batch;
use plumbago::rocq::{Depth, LoadPath, Options, Plan, Verdict};

use crate::Fatal;
use crate::check::Arguments;
use crate::findings::{Output, Summary, unwritable};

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
    results: &[String],
    output: &mut dyn Output,
    summary: &mut Summary,
) -> Result<Option<Fatal>, Fatal> {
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
    for name in results {
        match report.assumptions_of(name) {
            Ok(found) => summary.assumptions.push((Some(name.clone()), found?)),
            Err(error) => unknown = unknown.or(Some(error.into())),
        }
    }
    // This also has the kernel confirm that no proof that the inputs rest on is outstanding.
    let own = report.assumptions()?;
    summary.assumptions.extend(results.is_empty().then_some((None, own)));
    summary
        .allowed
        .extend(arguments.allow_axiom.iter().filter_map(|name| batch.workspace().lookup(name)));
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
