//! The assertions of a `.def` file, and the files that it includes.

use std::path::{Path, PathBuf};

use plumbago_logic::bedwyr::{Definitions, Outcome};
use plumbago_logic::{self as logic, History, Target};
use rustc_hash::FxHashMap;

use super::errors::Places;
use super::listing::Listing;
use super::{Checked, Finding, Input, Language, Settings};
use crate::diagnostic::Result;
use crate::{Diagnostic, Verdict, read_text};

/// Finds included files. A file has one name, by whatever paths it is reached.
struct Loader<'l> {
    folders: &'l [PathBuf],
    /// By canonical path.
    names: FxHashMap<PathBuf, String>,
}

impl Loader<'_> {
    fn name(&mut self, path: &Path) -> String {
        let full = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        self.names.entry(full).or_insert_with(|| path.to_string_lossy().into()).clone()
    }

    fn load(&mut self, from: &str, written: &str) -> std::result::Result<logic::Source, String> {
        let beside = Path::new(from).parent().into_iter();
        let found = (beside.chain(self.folders.iter().map(PathBuf::as_path)))
            .map(|folder| folder.join(written))
            .find(|file| file.exists())
            .ok_or("there is no such file beside this one, or in a folder given with -I")?;
        let text = read_text(&found).map_err(|error| error.to_string())?;
        Ok(logic::Source { name: self.name(&found), text })
    }
}

/// Adds the certificate of an assertion, with a comment on what its theorem is.
fn list(listing: &mut Listing, outcome: &Outcome) {
    let Ok(decision) = &outcome.decision else { return };
    let Some((theorem, lemmas)) = decision.certificate.declarations.split_last() else { return };
    listing.extend(lemmas);
    let right = outcome.verdict().is_ok();
    let remark = if right { "" } else { "This refutes: " };
    listing.comment(&format!("{remark}{}", outcome.assertion.place.text()));
    listing.extend([theorem]);
}

impl Input {
    pub(super) fn definitions(&self, target: &Target, settings: &Settings) -> Result<Definitions> {
        let mut loader = Loader { folders: &settings.include_paths, names: FxHashMap::default() };
        let name = loader.name(self.source.path());
        let load = &mut |from: &str, written: &str| loader.load(from, written);
        Definitions::read(target, &name, self.source.text(), load).map_err(|error| (&error).into())
    }

    pub(super) fn check_assertions(&self, settings: &Settings) -> Result<Checked> {
        let (target, clock) = settings.target(&self.module);
        let mut file = self.definitions(&target, settings)?;
        let (mut listing, mut places) = (Listing::default(), Places::default());
        if settings.listing {
            listing.extend(file.declarations());
        }
        let mut findings: Vec<Finding> = Vec::new();
        for (number, assertion) in file.assertions().to_vec().into_iter().enumerate() {
            if !settings.keep_going && findings.last().and_then(Finding::error).is_some() {
                break;
            }
            let name = format!("{}.{}", self.module, assertion.name);
            let mut finding = Finding::new(name, Verdict::Trusted);
            finding.place = Some(places.of(&assertion.place));
            if !(settings.skip_proofs || settings.trust_included && assertion.included) {
                clock.lap();
                let outcome = file.check(number, false);
                (finding.verdict, finding.global) = match outcome.verdict() {
                    Ok(certificate) => {
                        (Verdict::Accepted, Some(certificate.theorem.clone().into()))
                    }
                    Err(error) => (Verdict::Refused(places.explain(&error)), None),
                };
                finding.elapsed = clock.lap();
                if settings.listing {
                    list(&mut listing, &outcome);
                }
                finding.output = outcome.output;
            }
            findings.push(finding);
        }
        Ok(Checked { findings, warnings: Vec::new(), listing: listing.finish() })
    }

    /// The history of the search for the assertion of this number, counted from 1, with a table
    /// that is empty at first. Also gives the reason why the assertion is refused, if it is.
    ///
    /// # Errors
    /// If the file is wrong, or has no such assertion.
    pub fn history(
        &self,
        number: usize,
        settings: &Settings,
    ) -> Result<(History, Option<Diagnostic>)> {
        if self.language != Language::Bedwyr {
            return Err(self.lacks("assertions", ".def"));
        }
        let mut file = self.definitions(&settings.target(&self.module).0, settings)?;
        let count = file.assertions().len();
        if !(1..=count).contains(&number) {
            let message =
                format!("{}: there is no assertion {number}; it has {count}", self.name());
            return Err(Diagnostic::no_verdict("name.unknown", message));
        }
        let outcome = file.check(number - 1, true);
        let error = outcome.verdict().err().map(|error| (&error).into());
        Ok((outcome.history.unwrap_or_default(), error))
    }
}
