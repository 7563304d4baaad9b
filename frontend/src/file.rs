//! One file of a plan, gone through.

use std::sync::Arc;

use plumbago_kernel::Name;

use crate::command::Named;
use crate::document::Document;
use crate::plan::{Unit, UnitId};
use crate::scope::Module;
use crate::{Declaration, Diagnostic, Options, Scope, Source, Verdict};

/// A file that has been gone through.
#[derive(Clone)]
#[non_exhaustive]
pub struct File {
    /// Its path from the root, without the extension.
    pub module: Name,
    /// Its text.
    pub source: Arc<Source>,
    /// Whether it was asked for, rather than included.
    pub is_input: bool,
    /// Whether it was gone through to its end.
    pub is_complete: bool,
    /// Its declarations, in order.
    pub declarations: Vec<Declaration>,
    /// What is odd in it.
    pub warnings: Vec<Diagnostic>,
    /// What is in force at its end.
    pub scope: Scope,
}

impl File {
    /// Its refusals, in order.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.declarations.iter().filter_map(|declaration| {
            if let Verdict::Refused(error) = &declaration.verdict { Some(error) } else { None }
        })
    }
}

impl Document<'_> {
    /// What was found, and what including it does.
    pub(crate) fn finish(self, is_input: bool, is_complete: bool) -> (File, Module) {
        let Document { source, module, scope, additions, declarations, warnings, .. } = self;
        let mut included = Module { source: source.id, additions, scope: scope.clone() };
        included.scope.forget_usage();
        (File { module, source, is_input, is_complete, declarations, warnings, scope }, included)
    }
}

/// The error for an `include` that no plan has followed.
pub(crate) fn unread(path: &Named) -> Diagnostic {
    Diagnostic::no_verdict("include.missing", "no file can be included here").at(path.span)
}

impl Unit {
    /// Checks it from an `empty` scope. `done` gives the modules of the units before it.
    pub(crate) fn check(
        &self,
        empty: &Scope,
        options: &Options,
        done: &dyn Fn(UnitId) -> Arc<Module>,
        cancelled: &dyn Fn() -> bool,
    ) -> (File, Module) {
        let skip_proofs = options.skip_proofs || options.trust_included && !self.is_input;
        let options = Options { skip_proofs, ..options.clone() };
        let includes = |path: &Named| match self.includes.get(&path.name) {
            Some(Ok(needed)) => Ok(done(*needed)),
            Some(Err(error)) => Err(error.clone().at(path.span)),
            None => Err(unread(path)),
        };
        let mut document =
            Document::new(self.source.clone(), self.module.clone(), empty.clone(), &options);
        let is_complete = match self.logic {
            Some(logic) if self.is_rules => !cancelled() && document.run_rules(&done(logic)),
            _ => document.run(&self.tokens, &includes, cancelled),
        };
        document.finish(self.is_input, is_complete)
    }
}
