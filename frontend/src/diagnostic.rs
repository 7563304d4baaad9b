//! What users are told: a stable code, a message, the places concerned, and the terms involved.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ariadne::{Color, Config, IndexType, Report, ReportKind};
use plumbago_elaborator::{Span, terms};
use plumbago_kernel::{Constant, Kind, Term};

use crate::Source;
use crate::source::Sources;

/// What a diagnostic means for the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Nothing.
    Warning,
    /// Something is wrong.
    Rejection,
    /// A limit was reached or a file could not be read, so nothing is known.
    NoVerdict,
}

/// The kinds of diagnostic that callers treat apart. [`Diagnostic::code`] is finer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text cannot be parsed.
    Syntax,
    /// The time was up, or the work was cancelled.
    Interrupted,
    /// A file that is included lies outside the folders that may be read.
    Confined,
    /// Any other.
    Other,
}

/// A range of bytes in a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The source.
    pub source: Arc<Source>,
    /// The bytes.
    pub range: Range<usize>,
}

#[derive(Clone, Debug)]
struct Label {
    span: Span,
    text: String,
    source: Option<Arc<Source>>,
}

impl Label {
    fn place(&self) -> Option<Place> {
        let (source, range) =
            (self.source.clone()?, self.span.start as usize..self.span.end as usize);
        source.text().get(range.clone()).is_some().then_some(Place { source, range })
    }
}

/// An error or a warning, with its terms already printed in the user's notation.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    code: String,
    message: String,
    severity: Severity,
    kind: ErrorKind,
    main: Option<Label>,
    others: Vec<Label>,
    notes: Vec<(String, String)>,
    help: Option<String>,
    constants: Vec<Constant>,
}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;

/// The longest line that is drawn under a message.
const DRAWN: usize = 2_000;

/// `text` with no character that could drive a terminal. Each keeps its length, so places hold.
fn harmless(text: &str) -> String {
    let safe = |character: char| match character {
        '\n' | '\t' => character,
        _ if !character.is_control() => character,
        _ if character.len_utf8() == 1 => '?',
        _ => '¿',
    };
    text.chars().map(safe).collect()
}

impl Diagnostic {
    /// An error with this code. One in the group `limit`, such as `limit.size`, gives no verdict.
    pub fn new(code: impl Into<String>, message: impl Into<String>) -> Diagnostic {
        let (code, message): (String, String) = (code.into(), message.into());
        let (severity, kind) = match code.split_once('.') {
            Some(("limit", _)) => (Severity::NoVerdict, ErrorKind::Other),
            Some(("syntax", _)) => (Severity::Rejection, ErrorKind::Syntax),
            _ => (Severity::Rejection, ErrorKind::Other),
        };
        let (main, others, notes, help, constants) = Default::default();
        let details =
            Details { code, message, severity, kind, main, others, notes, help, constants };
        Diagnostic(Box::new(details))
    }

    pub(crate) fn no_verdict(code: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).graded(Severity::NoVerdict)
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Diagnostic {
        self.0.kind = kind;
        self
    }

    pub(crate) fn graded(mut self, severity: Severity) -> Diagnostic {
        self.0.severity = severity;
        self
    }

    /// The diagnostic at `span`, unless it has a place already.
    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Diagnostic {
        let label = span.into().map(|span| Label { span, text: "here".into(), source: None });
        self.0.main = self.0.main.take().or(label);
        self
    }

    pub(crate) fn also(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.0.others.push(Label { span, text: text.into(), source: None });
        self
    }

    pub(crate) fn note(mut self, role: impl Into<String>, text: impl Into<String>) -> Diagnostic {
        self.0.notes.push((role.into(), text.into()));
        self
    }

    pub(crate) fn suggest(mut self, help: impl Into<Option<String>>) -> Diagnostic {
        self.0.help = help.into().or(self.0.help.take());
        self
    }

    /// Notes the constants of a term whose computation it may be about.
    pub(crate) fn about(mut self, term: &Term) -> Diagnostic {
        terms::any(
            term,
            |_| true,
            |part| {
                if let Kind::Constant(constant, _) = part.kind()
                    && self.0.constants.last() != Some(constant)
                {
                    self.0.constants.push(constant.clone());
                }
                false
            },
        );
        self
    }

    pub(crate) fn constants(&self) -> &[Constant] {
        &self.0.constants
    }

    /// Finds the sources of its spans, in the text at hand or among the files.
    pub(crate) fn located(mut self, current: &Arc<Source>, files: &Sources) -> Diagnostic {
        for label in
            self.0.main.iter_mut().chain(&mut self.0.others).filter(|label| label.source.is_none())
        {
            let id = label.span.source;
            label.source = if id == current.id { Some(current.clone()) } else { files.get(id) };
        }
        self
    }

    /// Its stable code, such as `type.mismatch`.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// What it means for the verdict.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Its place.
    pub fn place(&self) -> Option<Place> {
        self.0.main.as_ref()?.place()
    }

    /// The terms and goals involved, each with its role, such as `expected`.
    pub fn notes(&self) -> &[(String, String)] {
        &self.0.notes
    }

    /// What might put it right.
    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The message with the lines of source that it is about, for a terminal.
    pub fn draw(&self, colour: bool) -> String {
        self.draw_within(colour, usize::MAX)
    }

    /// The same, with its terms and goals broken into lines of at most `columns` where they can be.
    pub fn draw_within(&self, colour: bool, columns: usize) -> String {
        let (word, tint) = match self.0.severity {
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Rejection => ("error", Color::Red),
            Severity::NoVerdict => ("no verdict", Color::Yellow),
        };
        let title = format!("{word}[{}]", self.0.code);
        let mut text = self.excerpt(&title, tint, colour).unwrap_or_else(|| {
            let place = self.place().map(|Place { source, range }| {
                let (line, column) = source.position(range.start);
                format!("  at {}:{line}:{column}\n", source.path().display())
            });
            harmless(&format!("{title}: {self}\n{}", place.unwrap_or_default()))
        });
        let lines = self.0.notes.iter().map(|(role, note)| (role.as_str(), note));
        let lines = lines.chain(self.0.help.iter().map(|help| ("help", help)));
        let width = lines.clone().map(|(role, _)| role.chars().count()).max().unwrap_or(0);
        for (role, note) in lines {
            let note = plumbago_render::wrap(note, columns.saturating_sub(width + 4));
            let note = note.replace('\n', &format!("\n{:1$}", "", width + 4));
            text += &harmless(&format!("  {role:>width$}  {note}\n"));
        }
        text
    }

    /// Only the lines that are drawn are handed to `ariadne`, so a long file costs nothing more.
    fn excerpt(&self, title: &str, tint: Color, colour: bool) -> Option<String> {
        let main = self.place()?;
        let (source, name) = (&main.source, harmless(&main.source.path().to_string_lossy()));
        let lines = |range: &Range<usize>| {
            let text = source.text();
            text[..range.start].rfind('\n').map_or(0, |at| at + 1)
                ..text[range.end..].find('\n').map_or(text.len(), |at| range.end + at)
        };
        let short = |range: &Range<usize>| {
            !lines(range).is_empty()
                && source.text()[lines(range)].lines().all(|line| line.len() <= DRAWN)
        };
        // A place in another file is told in a note.
        let placed = self
            .0
            .main
            .iter()
            .chain(&self.0.others)
            .filter_map(|label| Some((label.place()?, &label.text)));
        let labels: Vec<_> = placed
            .filter(|(place, _)| Arc::ptr_eq(&place.source, source) && short(&place.range))
            .collect();
        let (starts, ends) = (
            labels.iter().map(|label| label.0.range.start),
            labels.iter().map(|label| label.0.range.end),
        );
        if !short(&main.range) {
            return None;
        }
        let window = lines(&(starts.min()?..ends.max()?));
        // Empty lines stand for those before the window, so that its own keep their numbers.
        let before = source.position(window.start).0 - 1;
        let within = |range: &Range<usize>| {
            (name.clone(), range.start - window.start + before..range.end - window.start + before)
        };
        let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
        let mut report = Report::build(ReportKind::Custom(title, tint), within(&main.range))
            .with_config(config)
            .with_message(harmless(&self.0.message));
        for (place, text) in &labels {
            report.add_label(
                ariadne::Label::new(within(&place.range))
                    .with_color(tint)
                    .with_message(harmless(text)),
            );
        }
        let drawn =
            ariadne::Source::from("\n".repeat(before) + &harmless(&source.text()[window.clone()]));
        let mut bytes = Vec::new();
        report.finish().write((name.clone(), drawn), &mut bytes).ok()?;
        let text = String::from_utf8(bytes).ok()?;
        // The title is coloured whatever the configuration says.
        let plain = || {
            format!(
                "{title}: {}\n{}",
                harmless(&self.0.message),
                text.split_once('\n').map_or("", |lines| lines.1)
            )
        };
        Some(if colour { text } else { plain() })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Diagnostic {}

impl miette::SourceCode for Source {
    fn read_span<'a>(
        &'a self,
        span: &miette::SourceSpan,
        before: usize,
        after: usize,
    ) -> std::result::Result<Box<dyn miette::SpanContents<'a> + 'a>, miette::MietteError> {
        self.text().read_span(span, before, after)
    }
}

impl miette::Diagnostic for Diagnostic {
    fn code<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(&self.0.code))
    }

    fn severity(&self) -> Option<miette::Severity> {
        (self.0.severity == Severity::Warning).then_some(miette::Severity::Warning)
    }

    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        self.0.help.as_ref().map(|help| Box::new(help) as _)
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.0.main.as_ref()?.source.as_deref().map(|source| source as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        let main = self.0.main.as_ref()?;
        let same = self.0.others.iter().filter(|other| other.span.source == main.span.source);
        let labelled =
            |label: &Label| Some(miette::LabeledSpan::at(label.place()?.range, &label.text));
        Some(Box::new(std::iter::once(main).chain(same).filter_map(labelled)))
    }
}
