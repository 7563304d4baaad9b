//! Why a file is ill-formed or a statement is not verified, and where.

use std::fmt;
use std::ops::Range;

use miette::LabeledSpan;
use plumbago_kernel::Rule;

macro_rules! faults {
    ($($fault:ident $code:literal $text:literal $help:literal,)*) => {
        /// The rule that failed, or the limit that was reached.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Fault {
            $(#[doc = $text] $fault,)*
            /// The kernel refused a declaration, reached a limit, or was told to give up.
            Kernel(Rule),
        }

        impl Fault {
            /// A stable name for the fault, such as `prove.unverified`.
            pub fn code(self) -> &'static str {
                match self {
                    $(Fault::$fault => $code,)*
                    Fault::Kernel(rule) => rule.code(),
                }
            }

            fn help(self) -> Option<&'static str> {
                match self {
                    $(Fault::$fault => Some($help),)*
                    Fault::Kernel(_) => None,
                }
            }
        }

        impl fmt::Display for Fault {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Fault::$fault => f.write_str($text),)*
                    Fault::Kernel(rule) => rule.fmt(f),
                }
            }
        }
    };
}

faults! {
    Character "prove.character" "this character is not part of the language"
        "a name is made of Latin letters, digits and + - / * % ^ & . ? ! : _",
    Unclosed "prove.unclosed" "this bracket is never closed" "add `]`",
    Unopened "prove.unopened" "this bracket closes nothing" "remove it, or add `[`",
    Alone "prove.formulator.alone" "a formula needs at least one statement"
        "write an identifier as `[name]` and a real constant as `[[]name]`",
    Adjacent "prove.formulator.adjacent" "two formulators have no statement between them"
        "join the words of a name with `_`, and put each formula in brackets",
    Mixed "prove.formulator.mixed" "`=`, `=>` and other formulators must not be mixed"
        "there is no precedence: put one of the formulas in brackets",
    Equality "prove.equality" "`=` needs a single statement on each side"
        "put several statements in one pair of brackets",
    Implication "prove.implication" "`=>` must be followed by a conclusion"
        "add a statement, or remove the `=>`",
    NewIdentifier "prove.new-identifier" "a conclusion cannot introduce an identifier"
        "an identifier is known only to the right of its first use, within the same brackets",
    Unverified "prove.unverified" "no reachable statement is similar to this one"
        "a step uses one statement; what that one needs must be stated before it",
    FileSize "limit.prove.bytes" "the file is too long" "split it",
    Nesting "limit.prove.nesting" "the brackets are nested too deeply" "name the inner statements",
    Search "limit.prove.search" "the search for this statement takes too many comparisons"
        "put first those assumptions of an implication that fix its variables",
    TermSize "limit.prove.terms" "the kernel terms of this file are too large" "split the proof",
}

impl Fault {
    /// Whether this is a limit, so that there is no verdict.
    pub fn is_limit(self) -> bool {
        match self {
            Fault::FileSize | Fault::Nesting | Fault::Search | Fault::TermSize => true,
            Fault::Kernel(rule) => rule.is_limit(),
            _ => false,
        }
    }

    pub(super) fn at(self, span: Range<usize>) -> Error {
        Error { fault: self, span, related: None }
    }
}

impl From<plumbago_kernel::Error> for Fault {
    fn from(error: plumbago_kernel::Error) -> Fault {
        Fault::Kernel(error.rule())
    }
}

/// A fault and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault}")]
pub struct Error {
    fault: Fault,
    span: Range<usize>,
    related: Option<(Range<usize>, &'static str)>,
}

impl Error {
    /// What went wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The bytes of the source that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    pub(super) fn beside(self, span: Range<usize>, remark: &'static str) -> Error {
        Error { related: Some((span, remark)), ..self }
    }
}

impl miette::Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.fault.code()))
    }

    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.fault.help()?))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let primary = LabeledSpan::new_primary_with_span(None, self.span());
        let related = self.related.clone().map(|(span, remark)| LabeledSpan::at(span, remark));
        Some(Box::new(std::iter::once(primary).chain(related)))
    }
}
