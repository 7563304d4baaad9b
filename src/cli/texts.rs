//! Checking texts.

use std::path::{Path, PathBuf};

use plumbago::batch::Assumptions;
use plumbago::frontend::{self, Declaration, ErrorKind, Project, Verdict};

use crate::check::{Arguments, Spelling, Wanted};
use crate::findings::{Entry, Output, Summary, unwritable};
use crate::{Fatal, text};

pub const EXTENSIONS: [&str; 4] = ["ma", "rules", "def", "prove"];

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|extension| {
        extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
    })
}

/// The options that every command on a `.ma` file has.
#[derive(clap::Args)]
pub struct Reading {
    /// Where `include` looks, after the folder that holds the file `root`
    #[arg(short = 'I', value_name = "DIR")]
    pub include_paths: Vec<PathBuf>,
    /// Elaborate statements and definitions, and trust the scripts of theorems
    #[arg(long)]
    pub skip_proofs: bool,
}

impl Reading {
    pub fn options(&self) -> Result<frontend::Options, Fatal> {
        if let Some(folder) = self.include_paths.iter().find(|folder| !folder.is_dir()) {
            return Err(format!("{}: there is no such folder", folder.display()).into());
        }
        let mut options = plumbago::library::options();
        (options.include_paths, options.skip_proofs) =
            (self.include_paths.clone(), self.skip_proofs);
        Ok(options)
    }
}

fn entry(declaration: &Declaration) -> Entry {
    let (name, verdict) = (declaration.name.clone(), declaration.verdict.clone());
    Entry {
        name,
        verdict,
        global: declaration.global(),
        is_generated: declaration.is_generated(),
        elapsed: declaration.elapsed,
        place: None,
        output: String::new(),
        justification: None,
    }
}

/// The declarations so far, each with whether it is an input's own.
pub struct Texts<'t> {
    pub arguments: &'t Arguments,
    pub output: &'t mut dyn Output,
    pub summary: &'t mut Summary,
    pub entries: Vec<(Entry, bool)>,
    /// The inputs that are folders with compiled libraries in them.
    pub coq_projects: Vec<PathBuf>,
}

impl Texts<'_> {
    pub fn add(
        &mut self,
        path: &Path,
        bytes: usize,
        entries: Vec<Entry>,
        warnings: &[frontend::Diagnostic],
        is_input: bool,
    ) -> std::io::Result<()> {
        if is_input && self.is_stray(path, &entries) {
            text::warn(&format!(
                "{}: lies in a Coq project and cannot be read as a text, so it gets no verdict; \
                name the inputs to check it or to leave it out",
                path.display()
            ));
            self.summary.counts.undecided += 1;
            return Ok(());
        }
        self.summary.files += 1;
        for entry in &entries {
            self.summary.count(entry);
            self.summary.stopped |=
                !self.arguments.keep_going && matches!(entry.verdict, Verdict::Refused(_));
            self.summary.inexact |= matches!(entry.verdict, Verdict::Trusted);
            self.summary
                .slowest
                .extend((self.arguments.slowest > 0).then(|| (entry.name.clone(), entry.elapsed)));
        }
        let written = self.output.file(path, bytes as u64, &entries, warnings);
        self.entries.extend(entries.into_iter().map(|entry| (entry, is_input)));
        written
    }

    /// Whether `path` may be another tool's file, such as a `Makefile.rules`, and not a wrong text.
    fn is_stray(&self, path: &Path, entries: &[Entry]) -> bool {
        let is_unreadable = |entry: &Entry| match &entry.verdict {
            Verdict::Refused(error) => error.kind() == ErrorKind::Syntax,
            _ => false,
        };
        let is_inside = |folder: &PathBuf| {
            let [path, folder] = [path, folder].map(|given| given.canonicalize().ok());
            path.zip(folder).is_some_and(|(path, folder)| path.starts_with(folder))
        };
        entries.first().is_some_and(is_unreadable) && self.coq_projects.iter().any(is_inside)
    }

    /// Checks texts and the folders of them: first `.ma` files and what they include, and then the others.
    pub fn check(&mut self, inputs: &[PathBuf]) -> Result<(), Fatal> {
        let holds_modules = |input: &&PathBuf| match input.is_dir() {
            true => !frontend::files_under(input, &["ma"]).is_ok_and(|files| files.is_empty()),
            false => has_extension(input, &["ma"]),
        };
        let mut others = crate::search::open(inputs)?;
        let included =
            self.check_modules(&inputs.iter().filter(holds_modules).collect::<Vec<_>>())?;
        others.retain(|input| {
            !input.source.path().canonicalize().is_ok_and(|path| included.contains(&path))
        });
        if self.summary.stopped { Ok(()) } else { self.search(&others) }
    }

    /// Gives the canonical paths of the `.rules` files that are included.
    fn check_modules(&mut self, inputs: &[&PathBuf]) -> Result<Vec<PathBuf>, Fatal> {
        let mut options = self.arguments.reading.options()?;
        (options.keep_going, options.timeout, options.trust_included) =
            (self.arguments.keep_going, self.arguments.timeout, self.arguments.trusts_included());
        let (project, mut written) = (Project::open(inputs, options)?, Ok(()));
        self.output.texts(project.sources().map(|source| source.text().len() as u64).sum());
        let files = project.check(self.arguments.threads(), &mut |file| {
            let (source, entries) = (&file.source, file.declarations.iter().map(entry).collect());
            if written.is_ok() {
                written = self.add(
                    source.path(),
                    source.text().len(),
                    entries,
                    &file.warnings,
                    file.is_input,
                );
            }
        });
        let rules = project.sources().filter(|source| has_extension(source.path(), &["rules"]));
        let rules = rules.filter_map(|rule| rule.path().canonicalize().ok()).collect();
        // Freeing every declaration just before the process ends would only take time.
        std::mem::forget((files, project));
        Ok(written.map(|()| rules).map_err(unwritable)?)
    }

    /// Finds what the inputs rest on, or else those of `results` that are theirs. Gives the others.
    pub fn audit(self, results: &[Wanted]) -> Result<Vec<Wanted>, Fatal> {
        let mut others = Vec::new();
        for wanted @ Wanted { name, or_library } in results {
            let (suffixes, known) = (
                [format!(".{name}"), format!("/{name}")],
                self.entries.iter().map(|(entry, _)| entry).filter(|entry| entry.global.is_some()),
            );
            let mut named: Vec<&Entry> =
                known.clone().filter(|entry| entry.name.as_str() == name).collect();
            if named.is_empty() {
                named.extend(known.filter(|entry| {
                    suffixes.iter().any(|suffix| entry.name.as_str().ends_with(suffix))
                }));
            }
            match named.as_slice() {
                [] => others.push(wanted.clone()),
                _ if matches!(or_library, Some(Spelling::Apart)) => {
                    return Err(wanted.ambiguity());
                }
                [only] => self
                    .summary
                    .assumptions
                    .push((Some(name.clone()), Assumptions::of(only.global.clone())?)),
                [first, second, ..] => {
                    return Err(format!(
                        "{name} is ambiguous: it may be {} or {}",
                        first.name, second.name
                    )
                    .into());
                }
            }
        }
        let roots = self
            .entries
            .iter()
            .filter(|(_, is_input)| *is_input)
            .filter_map(|(entry, _)| entry.global.clone());
        let overall = Assumptions::of(roots)?;
        self.summary.assumptions.push((None, overall));
        std::mem::forget(self.entries);
        Ok(others)
    }
}
