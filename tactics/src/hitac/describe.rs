//! How labels, atoms, patterns and goals are shown: a text, and where in a source it comes from.

use std::sync::Arc;

/// A place in a source file. Hitac only passes it on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The file's name.
    pub file: Arc<str>,
    /// The line on which the span starts.
    pub line: usize,
    /// The column at which the span starts.
    pub column: usize,
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

/// Plain text, of one line or several, with its origin if it has one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Description {
    /// What is shown.
    pub text: String,
    /// Where it was written.
    pub span: Option<Span>,
}

impl Description {
    /// A text with no origin.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), span: None }
    }

    /// The same text, written at `span`.
    #[must_use]
    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }
}

/// A value that can be shown in a term, in JSON or in a picture.
///
/// Goals that need a state to be printed are described first, with [`map_goals`](super::Derivation::map_goals).
pub trait Describe {
    /// The text and origin of this value.
    fn describe(&self) -> Description;
}

impl Describe for Description {
    fn describe(&self) -> Description {
        self.clone()
    }
}

impl Describe for str {
    fn describe(&self) -> Description {
        Description::new(self)
    }
}

impl Describe for String {
    fn describe(&self) -> Description {
        Description::new(self)
    }
}

impl Describe for () {
    fn describe(&self) -> Description {
        Description::default()
    }
}

impl<T: Describe + ?Sized> Describe for &T {
    fn describe(&self) -> Description {
        T::describe(self)
    }
}

impl<T: Describe + ?Sized> Describe for Arc<T> {
    fn describe(&self) -> Description {
        T::describe(self)
    }
}
