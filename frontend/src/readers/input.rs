//! A `.rules`, `.def` or `.prove` file, and what checking it finds.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use plumbago_kernel::{Global, Name};
use plumbago_logic::{Answers, QueryOptions, rules};

use super::Settings;
use super::listing::Listing;
use crate::diagnostic::Result;
use crate::{Diagnostic, Place, Severity, Source, Verdict, read_text};

/// The language of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Named Horn rules: `.rules`.
    Rules,
    /// Bedwyr's definitions and assertions: `.def`.
    Bedwyr,
    /// The bracket language: `.prove`.
    Prove,
}

impl Language {
    /// The language that the extension of `path` stands for.
    pub fn of(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "rules" => Some(Language::Rules),
            "def" => Some(Language::Bedwyr),
            "prove" => Some(Language::Prove),
            _ => None,
        }
    }
}

/// A file in one of the languages.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// Its language.
    pub language: Language,
    /// Its text.
    pub source: Arc<Source>,
    /// What the names of its declarations begin with: at first, its name without the extension.
    pub module: String,
}

/// An assertion, a conclusion or a declaration of a `.rules` file, with its verdict; or a file that
/// could not be read to its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// `module.assertion_1` or `module.step7`; or just the module.
    pub name: Name,
    /// What became of it.
    pub verdict: Verdict,
    /// What the kernel knows it as, if it was accepted.
    pub global: Option<Global>,
    /// Where it is stated.
    pub place: Option<Place>,
    /// What its search printed.
    pub output: String,
    /// Why a conclusion follows.
    pub justification: Option<String>,
    /// The time that it took, if that is known.
    pub elapsed: Duration,
}

impl Finding {
    pub(super) fn new(name: impl Into<Name>, verdict: Verdict) -> Finding {
        let (global, place, output, justification, elapsed) = Default::default();
        Finding { name: name.into(), verdict, global, place, output, justification, elapsed }
    }

    /// Why it was refused, if it was.
    pub fn error(&self) -> Option<&Diagnostic> {
        if let Verdict::Refused(error) = &self.verdict { Some(error) } else { None }
    }
}

/// What checking a file found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Checked {
    /// The verdicts, in order.
    pub findings: Vec<Finding>,
    /// What is odd in it.
    pub warnings: Vec<Diagnostic>,
    /// All that the kernel has checked, as a `.ma` file that includes no other, if that was asked for.
    pub listing: String,
}

impl Input {
    /// Reads a file, whose extension says its language.
    ///
    /// # Errors
    /// If it cannot be read, or has another extension.
    pub fn open(path: impl AsRef<Path>) -> Result<Input> {
        Input::language(path.as_ref())?;
        Input::of_text(&path, &read_text(path.as_ref())?)
    }

    /// A text that stands in the place of the file at `path`, which need not exist.
    ///
    /// # Errors
    /// If the extension is none of the three.
    pub fn of_text(path: impl AsRef<Path>, text: &str) -> Result<Input> {
        let path = path.as_ref();
        let module = path.file_stem().unwrap_or_default().to_string_lossy().into();
        let source = Source::transient(&path.to_string_lossy(), text);
        Ok(Input { language: Input::language(path)?, source, module })
    }

    fn language(path: &Path) -> Result<Language> {
        Language::of(path).ok_or_else(|| {
            let message = format!("{}: it is not a .rules, .def or .prove file", path.display());
            Diagnostic::no_verdict("file.unreadable", message)
        })
    }

    /// The name that a reader knows it by.
    pub(super) fn name(&self) -> String {
        self.source.path().to_string_lossy().into()
    }

    /// The error for what only files in other `languages` have.
    pub(super) fn lacks(&self, what: &str, languages: &str) -> Diagnostic {
        let message = format!("{}: only a {languages} file has {what}", self.name());
        Diagnostic::no_verdict("logic.unsupported", message)
    }

    /// Has the kernel check its declarations, and a proof of each assertion or conclusion.
    pub fn check(&self, settings: &Settings) -> Checked {
        let checked = match self.language {
            Language::Rules => self.check_rules(settings),
            Language::Bedwyr => self.check_assertions(settings),
            Language::Prove => self.check_proof(settings),
        };
        checked.unwrap_or_else(|error| Checked {
            findings: vec![Finding::new(&*self.module, Verdict::Refused(error))],
            ..Checked::default()
        })
    }

    fn check_rules(&self, settings: &Settings) -> Result<Checked> {
        let read = rules::read(&settings.target(&self.module).0, &self.name(), self.source.text());
        let (specification, mut listing) =
            (read.map_err(|error| Diagnostic::from(&error))?, Listing::default());
        if settings.listing {
            listing.extend(&specification.declarations);
        }
        let warnings = warnings(&specification);
        let finding = |declaration: &plumbago_logic::Declaration| Finding {
            global: Some(declaration.global.clone()),
            ..Finding::new(format!("{}.{}", self.module, declaration.name), Verdict::Accepted)
        };
        let findings = specification.declarations.iter().map(finding).collect();
        Ok(Checked { findings, warnings, listing: listing.finish() })
    }

    /// The answers to `goal`, each with a certificate that the kernel has checked.
    ///
    /// # Errors
    /// If the file or the goal is wrong. A limit is told in the answers.
    pub fn query(
        &self,
        goal: &str,
        settings: &Settings,
        options: &QueryOptions,
    ) -> Result<Answers> {
        let (target, goal) = (settings.target(&self.module).0, Source::transient("", goal));
        let answers = match self.language {
            Language::Rules => {
                rules::query(&target, &self.name(), self.source.text(), goal.text(), options)
            }
            Language::Bedwyr => self.definitions(&target, settings)?.query(goal.text(), options),
            Language::Prove => return Err(self.lacks("predicates to ask about", ".rules or .def")),
        };
        answers.map_err(|error| Diagnostic::from(&error))
    }
}

pub(super) fn warnings(specification: &rules::Specification) -> Vec<Diagnostic> {
    let mut places = super::errors::Places::default();
    specification
        .warnings
        .iter()
        .map(|warning| places.explain(warning).graded(Severity::Warning))
        .collect()
}
