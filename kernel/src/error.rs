//! Why the kernel refused something. An error carries terms; printing them is done elsewhere.

use std::fmt;

use crate::{Constraint, Name, Term};

/// The result of a judgement.
pub type Result<T> = std::result::Result<T, Error>;

macro_rules! rules {
    ($($rule:ident $code:literal $text:literal,)*) => {
        /// The rule that failed, or the limit that was reached.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = $text] $rule,)*
        }

        impl Rule {
            /// A stable name for the rule, such as `application.argument`.
            pub fn code(self) -> &'static str {
                match self {
                    $(Rule::$rule => $code,)*
                }
            }
        }

        impl fmt::Display for Rule {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Rule::$rule => $text,)*
                })
            }
        }
    };
}

rules! {
    UnboundVariable "scope.variable" "a variable is not bound",
    ForeignDeclaration "scope.declaration" "a declaration belongs to another environment",
    Hole "scope.hole" "a term has a metavariable",
    UndeclaredLevel "universe.undeclared" "a universe level is not declared",
    UniverseCycle "universe.cycle" "the universe constraints have a cycle through a strict edge",
    InstanceLength "universe.instance" "a declaration is given the wrong number of universes",
    UnsatisfiedConstraint "universe.constraint" "a universe constraint does not hold",
    PrivateConstraint "universe.private" "the universes of a proof constrain those of its statement",
    NotAType "type.expected" "a term that is not a type is used as one",
    NotAFunction "application.function" "a term that is not a function is applied",
    Argument "application.argument" "an argument does not have the type that the function expects",
    Definition "definition.type" "the body does not have the declared type",
    LocalDefinition "let.type" "a local definition does not have its declared type",
    Cast "cast.type" "a term does not have the type that it is cast to",
    MatchShape "match.shape" "a match does not have the parameters, branches or binders of its type",
    Scrutinee "match.scrutinee" "the matched term does not have the type that the match is for",
    Elimination "match.elimination" "this type cannot be eliminated into this sort",
    Branch "match.branch" "a branch does not have the type that the motive gives it",
    Projection "projection.record" "a projection is applied to a term that is not its record",
    FixShape "fix.shape" "a fixpoint is malformed",
    FixBody "fix.type" "the body of a recursive function does not have its declared type",
    FixArgument "guard.argument" "the decreasing argument is not of a type that allows this recursion",
    Guard "guard.fix" "a recursive call is not on a structurally smaller argument",
    CofixType "guard.coinductive" "a corecursive function does not return a coinductive type",
    CofixGuard "guard.cofix" "a corecursive call is not guarded by a constructor",
    Literal "primitive.literal" "a primitive value is ill-formed",
    Primitive "primitive.type" "a primitive operation is declared with a type that is not its own",
    InductiveShape "inductive.shape" "an inductive declaration is malformed",
    Positivity "inductive.positivity" "an inductive type occurs in a position that is not strictly positive",
    InductiveSort "inductive.sort" "a field or an index is too large for the sort of its inductive type",
    Record "inductive.record" "this type cannot be a primitive record",
    Variance "inductive.variance" "a universe is used in a way that its variance does not allow",
    Template "inductive.template" "this type cannot be template polymorphic in these parameters",
    Fit "instance.fit" "a declaration does not fit the one that it should stand for",
    Unproved "audit.unproved" "a proof has not been checked",
    TooDeep "limit.depth" "a term is nested too deeply",
    TooLarge "limit.size" "a declaration is too large",
    OutOfCells "limit.memory" "a computation needs too much memory",
    Interrupted "limit.interrupted" "the check was interrupted",
    UndeclaredQuality "sort.undeclared" "a sort variable is not declared",
    UnsatisfiedElimination "sort.constraint" "an elimination constraint does not hold",
    EliminationPath "sort.path" "the elimination constraints let a fixed sort eliminate to a new one",
}

impl Rule {
    /// Whether this is a limit, so that the kernel gave no verdict.
    pub fn is_limit(self) -> bool {
        matches!(self, Rule::TooDeep | Rule::TooLarge | Rule::OutOfCells | Rule::Interrupted)
    }

    pub(crate) fn because(self, note: impl Into<String>) -> Error {
        Error::from(self).with_note(note)
    }
}

/// A refusal: the rule that failed and what it failed on.
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub rule: Rule,
    pub note: Option<String>,
    pub terms: Vec<(&'static str, Term)>,
    pub context: Vec<(Name, Option<Term>)>,
    pub constraints: Vec<Constraint>,
}

impl Error {
    /// The rule that failed.
    pub fn rule(&self) -> Rule {
        self.0.rule
    }

    /// A remark on the cause.
    pub fn note(&self) -> Option<&str> {
        self.0.note.as_deref()
    }

    /// The terms involved, each with its role, such as `"expected"`.
    pub fn terms(&self) -> &[(&'static str, Term)] {
        &self.0.terms
    }

    /// The names and types of the free variables of [`Error::terms`], by position.
    pub fn context(&self) -> &[(Name, Option<Term>)] {
        &self.0.context
    }

    /// The constraint that does not hold, or the edges of a cycle in order.
    pub fn constraints(&self) -> &[Constraint] {
        &self.0.constraints
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Error {
        self.0.note = Some(note.into());
        self
    }

    pub(crate) fn with_constraints(mut self, constraints: Vec<Constraint>) -> Error {
        self.0.constraints = constraints;
        self
    }
}

impl From<Rule> for Error {
    #[cold]
    fn from(rule: Rule) -> Error {
        let (terms, context, constraints) = Default::default();
        Error(Box::new(Details { rule, note: None, terms, context, constraints }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.note {
            Some(note) => write!(f, "{}: {note}", self.0.rule),
            None => write!(f, "{}", self.0.rule),
        }
    }
}

impl std::error::Error for Error {}

impl miette::Diagnostic for Error {
    fn code<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.rule().code()))
    }
}
