//! What checking a file finds: its declarations, each with a verdict.

use std::sync::Arc;
use std::time::Duration;

use plumbago_kernel::{Constant, Global, Kind, Name, Term};

use crate::{Diagnostic, Hiproof, Trace};

/// What became of a declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel has checked it.
    Accepted,
    /// The kernel has checked its statement, and its proof was passed over.
    Trusted,
    /// It is wrong, or a limit was reached: see [`Diagnostic::severity`].
    Refused(Diagnostic),
}

/// Why Plumbago made a declaration that is not in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Eliminator,
    Projection,
    Inversion,
    Discriminator,
    Coercion,
}

/// What the kernel does not keep of a declaration.
#[derive(Clone, Default)]
pub(crate) struct Form {
    pub keyword: &'static str,
    pub role: Option<Role>,
    pub interactive: bool,
    /// The functions of its recursive block.
    pub block: Vec<Constant>,
    /// The types of an inductive type and of its constructors, as they were written.
    pub written: Option<(Term, Vec<Term>)>,
    /// The fields of a record, and whether each is a coercion.
    pub fields: Option<Vec<(Name, bool)>>,
}

/// A declaration; or a command that declares nothing and was refused.
#[derive(Clone)]
#[non_exhaustive]
pub struct Declaration {
    /// `module/path.name`; or just the module, for a command that declares nothing.
    pub name: Name,
    /// What became of it.
    pub verdict: Verdict,
    /// The constant or inductive type. A statement that is assumed after a refusal has one too.
    pub term: Option<Term>,
    /// The time that it took.
    pub elapsed: Duration,
    /// The hiproof of its script, if that was asked for.
    pub hiproof: Option<Arc<Hiproof>>,
    /// The goals after each step of its script, if those were asked for.
    pub trace: Vec<Trace>,
    pub(crate) form: Form,
}

impl Declaration {
    pub(crate) fn new(name: Name, verdict: Verdict, term: Option<Term>, form: Form) -> Declaration {
        Declaration {
            name,
            verdict,
            term,
            elapsed: Duration::ZERO,
            hiproof: None,
            trace: Vec::new(),
            form,
        }
    }

    /// The word that declares it, such as `theorem` or `record`; empty if it is generated or has none.
    pub fn keyword(&self) -> &str {
        self.form.keyword
    }

    /// Whether it was derived from another, as eliminators and projections are.
    pub fn is_generated(&self) -> bool {
        self.form.role.is_some()
    }

    /// What the kernel knows it as.
    pub fn global(&self) -> Option<Global> {
        match self.term.as_ref()?.kind() {
            Kind::Constant(constant, _) => Some(constant.clone().into()),
            Kind::Inductive(inductive, _) => Some(Global::Block(inductive.block().clone())),
            _ => None,
        }
    }
}
