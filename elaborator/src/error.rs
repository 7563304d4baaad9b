//! Why elaboration failed. An error carries terms and their context; printing is done elsewhere.

use std::fmt;

use plumbago_kernel::{self as kernel, Constraint, Name, Term};

use crate::{Context, Span, State};

/// The result of elaborating.
pub type Result<T> = std::result::Result<T, Error>;

macro_rules! faults {
    ($($fault:ident $code:literal $text:literal,)*) => {
        /// What went wrong.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Fault {
            $(#[doc = $text] $fault,)*
            /// The kernel refused it, or reached a limit.
            Kernel(kernel::Rule),
            /// A fault of a layer above the elaborator: its stable code, and its message.
            Other(&'static str, &'static str),
            /// The same for a limit that such a layer has reached.
            OtherLimit(&'static str, &'static str),
        }

        impl Fault {
            /// A stable name for the fault, such as `type.mismatch`.
            pub fn code(self) -> &'static str {
                match self {
                    $(Fault::$fault => $code,)*
                    Fault::Kernel(rule) => rule.code(),
                    Fault::Other(code, _) | Fault::OtherLimit(code, _) => code,
                }
            }
        }

        impl fmt::Display for Fault {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Fault::$fault => f.write_str($text),)*
                    Fault::Kernel(rule) => rule.fmt(f),
                    Fault::Other(_, text) | Fault::OtherLimit(_, text) => f.write_str(text),
                }
            }
        }
    };
}

faults! {
    UnknownName "name.unknown" "this name is not known",
    Mismatch "type.mismatch" "this term does not have the type that is expected",
    Unification "unify.mismatch" "two terms cannot be made equal",
    NoReading "overload.none" "no meaning of this symbol has the type that is expected",
    NotInductive "type.inductive" "this term is not of an inductive type",
    Motive "type.motive" "the goal cannot be abstracted over these terms",
    Domain "type.domain" "this variable does not have the type that is expected",
    Dots "saturation.position" "`…` can only be an argument",
    Unsolved "hole.unsolved" "a metavariable is not solved",
    Stuck "constraint.unsolved" "a constraint is not solved",
    Needed "context.needed" "a hypothesis that is still needed cannot be removed",
    Coercion "coercion.shape" "this cannot be a coercion",
    Hint "hint.invalid" "this cannot be a unification hint",
    Limit "limit.elaboration" "elaboration takes too many steps",
}

impl Fault {
    /// Whether it is a limit, so that nothing is known to be wrong.
    pub fn is_limit(self) -> bool {
        match self {
            Fault::Limit | Fault::OtherLimit(..) => true,
            Fault::Kernel(rule) => rule.is_limit(),
            // An embedder may also mark a limit of its own by the group of its code.
            Fault::Other(code, _) => matches!(code.split_once('.'), Some(("limit", _))),
            _ => false,
        }
    }

    /// An error with this fault in `context`, whose terms `state` knows the metavariables of.
    pub fn at(self, state: &State, context: &Context) -> Error {
        let mut error = Error::from(self);
        (error.0.state, error.0.context) = (Some(state.clone()), context.clone());
        error
    }
}

/// A failure: the fault, its place, and what it is about.
#[derive(Clone, thiserror::Error)]
#[error("{}{}", .0.fault, .0.note.as_ref().map(|note| format!(": {note}")).unwrap_or_default())]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone)]
pub(crate) struct Details {
    pub fault: Fault,
    pub note: Option<String>,
    pub span: Option<Span>,
    pub name: Option<Name>,
    pub terms: Vec<(&'static str, Term)>,
    pub context: Context,
    pub state: Option<State>,
    pub cycle: Vec<(Constraint, Option<Span>)>,
}

impl Error {
    /// What went wrong.
    pub fn fault(&self) -> Fault {
        self.0.fault
    }

    /// Whether a limit was reached, so that nothing is known to be wrong.
    pub fn is_limit(&self) -> bool {
        self.0.fault.is_limit()
    }

    /// The innermost place around the fault.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The name or symbol that it is about.
    pub fn name(&self) -> Option<&Name> {
        self.0.name.as_ref()
    }

    /// The terms involved, each with its role, such as `"expected"`. Solved metavariables are
    /// filled in.
    pub fn terms(&self) -> Vec<(&'static str, Term)> {
        self.0.terms.iter().map(|(role, term)| (*role, self.instantiated(term))).collect()
    }

    /// The context of those terms, likewise.
    pub fn context(&self) -> Context {
        let context = &self.0.context;
        self.0
            .state
            .as_ref()
            .map_or_else(|| context.clone(), |state| state.instantiate_context(context))
    }

    /// For two types that are applications of one head: their first arguments that cannot be made
    /// equal once those before them are.
    pub fn clash(&self) -> Option<[Term; 2]> {
        let (mut state, context) = (self.0.state.clone()?, &self.0.context);
        let role = |role| {
            self.0
                .terms
                .iter()
                .find(|(known, _)| *known == role)
                .map(|(_, term)| state.instantiate(term))
        };
        let sides = [role("its type")?, role("expected")?];
        let [(f, xs), (g, ys)] = sides.each_ref().map(crate::terms::spine);
        if f != g || xs.len() != ys.len() {
            return None;
        }
        let mut pairs = xs.iter().zip(ys);
        let (left, right) =
            pairs.find(|(x, y)| state.unify(context, x, y, crate::Relation::Equal).is_err())?;
        Some([left, right].map(|side| state.instantiate(side)))
    }

    fn instantiated(&self, term: &Term) -> Term {
        self.0.state.as_ref().map_or_else(|| term.clone(), |state| state.instantiate(term))
    }

    /// The edges of an inconsistent cycle of universes in order, each with where it came from.
    pub fn cycle(&self) -> &[(Constraint, Option<Span>)] {
        &self.0.cycle
    }

    /// The error at `span`, unless it has a place already.
    #[must_use]
    pub fn within(mut self, span: Option<Span>) -> Error {
        self.0.span = self.0.span.or(span);
        self
    }

    /// The error with one more term.
    #[must_use]
    pub fn with(mut self, role: &'static str, term: &Term) -> Error {
        self.0.terms.push((role, term.clone()));
        self
    }

    /// The error with a remark on its cause.
    #[must_use]
    pub fn because(mut self, note: impl Into<String>) -> Error {
        self.0.note = Some(note.into());
        self
    }

    /// The error, about this name.
    #[must_use]
    pub fn about(mut self, name: &Name) -> Error {
        self.0.name = Some(name.clone());
        self
    }
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Error {
        let (note, span, name, terms, context, state, cycle) = Default::default();
        Error(Box::new(Details { fault, note, span, name, terms, context, state, cycle }))
    }
}

impl From<kernel::Error> for Error {
    #[cold]
    fn from(refusal: kernel::Error) -> Error {
        let mut error = Error::from(Fault::Kernel(refusal.rule()));
        error.0.note = refusal.note().map(str::to_owned);
        error.0.terms = refusal.terms().to_vec();
        error.0.cycle = refusal.constraints().iter().map(|edge| (*edge, None)).collect();
        for (name, ty) in refusal.context() {
            let ty = ty.clone().unwrap_or_else(|| Term::sort(kernel::Sort::Prop));
            error.0.context = error.0.context.assume(name.clone(), ty).0;
        }
        error
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.fault().code())
    }
}

impl miette::Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.fault().code()))
    }
}
