//! Why a file or a goal was rejected, or got no verdict.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use miette::{Diagnostic, LabeledSpan};

/// The result of reading, searching or certifying.
pub type Result<T> = std::result::Result<T, Error>;

/// A text that was read, under the name that its reader or loader was given.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    /// The name. Two included files are the same if their names are.
    pub name: String,
    /// The text.
    pub text: String,
}

/// Some bytes of a source.
#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    /// The source.
    pub source: Arc<Source>,
    /// The bytes.
    pub span: Range<usize>,
}

impl Place {
    /// The text at this place.
    pub fn text(&self) -> &str {
        self.source.text.get(self.span.clone()).unwrap_or_default()
    }
}

impl std::fmt::Debug for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{:?}", self.source.name, self.span)
    }
}

impl Source {
    pub(crate) fn shared(name: &str, text: &str) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into() })
    }

    pub(crate) fn at(self: &Arc<Source>, span: Range<usize>) -> Place {
        Place { source: self.clone(), span }
    }
}

/// The kinds of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The text is not in the grammar.
    Syntax,
    /// A name is unknown, declared twice, or used as what it is not.
    Name,
    /// A term is ill typed.
    Type,
    /// A definition has no least or greatest fixed point to stand for.
    Stratification,
    /// What was claimed is false.
    Refuted,
    /// The input uses something outside the first-order fragment.
    Unsupported,
    /// An included file could not be had.
    Include,
    /// A limit of steps, memory, depth or time was reached.
    Limit,
    /// The search ended, but its result could not be made into a proof.
    Uncertified,
    /// The kernel refused a declaration.
    Kernel,
}

impl Fault {
    /// Its stable code.
    pub fn code(self) -> &'static str {
        match self {
            Fault::Syntax => "logic::syntax",
            Fault::Name => "logic::name",
            Fault::Type => "logic::type",
            Fault::Stratification => "logic::stratification",
            Fault::Refuted => "logic::refuted",
            Fault::Unsupported => "logic::unsupported",
            Fault::Include => "logic::include",
            Fault::Limit => "logic::limit",
            Fault::Uncertified => "logic::uncertified",
            Fault::Kernel => "logic::kernel",
        }
    }

    pub(crate) fn because(self, message: impl Into<String>) -> Error {
        Error(Box::new(Details { fault: self, message: message.into(), place: None, kernel: None }))
    }

    pub(crate) fn at(self, place: Place, message: impl Into<String>) -> Error {
        self.because(message).or_at(&place)
    }
}

/// A [`Fault`], with its cause and its place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    fault: Fault,
    message: String,
    place: Option<Place>,
    kernel: Option<plumbago_kernel::Error>,
}

impl Error {
    /// What kind of error it is.
    pub fn fault(&self) -> Fault {
        self.0.fault
    }

    /// Whether the input is wrong (exit status 1), as opposed to getting no verdict (status 2).
    pub fn is_rejection(&self) -> bool {
        use Fault::*;
        matches!(self.fault(), Syntax | Name | Type | Stratification | Refuted)
    }

    /// Where it is. The source may be an included file, or the text of a query.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The kernel's own error, if it is the cause.
    pub fn kernel(&self) -> Option<&plumbago_kernel::Error> {
        self.0.kernel.as_ref()
    }

    pub(crate) fn or_at(mut self, place: &Place) -> Error {
        self.0.place.get_or_insert_with(|| place.clone());
        self
    }

    pub(crate) fn from_kernel(subject: &str, error: plumbago_kernel::Error) -> Error {
        let mut converted = match error.rule().is_limit() {
            true => Fault::Limit.because(format!("the kernel gave up on {subject}: {error}")),
            false => Fault::Kernel.because(format!("the kernel refused {subject}: {error}")),
        };
        converted.0.kernel = Some(error);
        converted
    }
}

impl Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.fault().code()))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.place().map(|place| &place.source.text as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::underline(self.place()?.span.clone());
        Some(Box::new(std::iter::once(label)))
    }
}
