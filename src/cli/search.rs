//! Checking `.rules`, `.def` and `.prove` files, several at a time, with results in one fixed order.

use std::num::{NonZeroU32, NonZeroU64};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use plumbago::frontend::files_under;
use plumbago::frontend::readers::{Checked, Finding, Input, Settings};
use plumbago_pool::{Output, Task};

use crate::Fatal;
use crate::findings::{Entry, unwritable};
use crate::texts::{Reading, Texts, has_extension};

const EXTENSIONS: [&str; 3] = ["rules", "def", "prove"];

/// What a search in a `.rules` or `.def` file may spend.
#[derive(clap::Args)]
pub struct Budget {
    /// Give no verdict on a search that takes more steps [default: 50000000]
    #[arg(long, value_name = "N", help_heading = "Tabled search")]
    steps: Option<NonZeroU64>,
    /// Give no verdict on a search that takes more memory [default: 1024]
    #[arg(long, value_name = "MIB", help_heading = "Tabled search")]
    memory: Option<NonZeroU32>,
}

impl Budget {
    pub fn settings(&self, reading: &Reading) -> Result<Settings, Fatal> {
        let (options, mut settings) = (reading.options()?, Settings::default());
        (settings.include_paths, settings.skip_proofs) =
            (options.include_paths, options.skip_proofs);
        let (limits, bytes) = (&mut settings.limits, |mebibytes: NonZeroU32| {
            (mebibytes.get() as usize).saturating_mul(1 << 20)
        });
        limits.steps = self.steps.map_or(limits.steps, NonZeroU64::get);
        limits.memory = self.memory.map_or(limits.memory, bytes);
        Ok(settings)
    }
}

/// The files among `inputs` and under them, each once. The module of one in a
/// folder is its path from there.
pub fn open(inputs: &[PathBuf]) -> Result<Vec<Input>, Fatal> {
    let (mut opened, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    for input in inputs {
        let files = match input.is_dir() {
            true => files_under(input, &EXTENSIONS)?,
            false => Vec::from_iter(has_extension(input, &EXTENSIONS).then(|| input.clone())),
        };
        for file in files
            .iter()
            .filter(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.into())))
        {
            let mut read = Input::open(file)?;
            if let Some(folder) = file.strip_prefix(input).ok().and_then(Path::parent) {
                let parts = folder.iter().map(|part| format!("{}/", part.to_string_lossy()));
                read.module.insert_str(0, &parts.collect::<String>());
            }
            opened.push(read);
        }
    }
    Ok(opened)
}

fn entry(finding: &Finding) -> Entry {
    let Finding { name, verdict, global, elapsed, place, output, justification, .. } =
        finding.clone();
    Entry { name, verdict, global, is_generated: false, elapsed, place, output, justification }
}

impl Texts<'_> {
    pub fn search(&mut self, inputs: &[Input]) -> Result<(), Fatal> {
        let arguments = self.arguments;
        let mut settings = arguments.budget.settings(&arguments.reading)?;
        (settings.keep_going, settings.timeout, settings.trust_included) =
            (arguments.keep_going, arguments.timeout, arguments.trusts_included());
        self.output.texts(inputs.iter().map(|input| input.source.text().len() as u64).sum());
        let tasks: Vec<Task> = inputs.iter().map(|_| Task::new(1, [])).collect();
        let mut written = Ok(());
        plumbago_pool::run(
            &tasks,
            arguments.threads().min(tasks.len()),
            &|at, emit| emit(Output::Done(inputs[at].check(&settings))),
            &|| settings.cancelled.store(true, Relaxed),
            &mut |at, checked| {
                if let Some(Checked { findings, warnings, .. }) = checked {
                    let (source, entries) =
                        (&inputs[at].source, findings.iter().map(entry).collect());
                    written =
                        self.add(source.path(), source.text().len(), entries, &warnings, true);
                }
                written.is_ok() && !self.summary.stopped
            },
        );
        Ok(written.map_err(unwritable)?)
    }
}
