//! Checking texts on the caller's thread, under the interrupt of a scope.
//!
//! The interrupt is polled in the same order on every run, and the scopes that result keep it.

use std::path::Path;
use std::sync::Arc;

use plumbago_kernel::Name;

use crate::command::Named;
use crate::diagnostic::Result;
use crate::document::{Document, Includes};
use crate::lexer::{self, Token};
use crate::plan::{Plan, UnitId};
use crate::scope::Module;
use crate::{Diagnostic, File, Options, Scope, Source};

fn unread(path: &Named) -> Diagnostic {
    Diagnostic::no_verdict("include.missing", "no file can be included here").at(path.span)
}

impl Scope {
    /// Checks the file at `path`, or `text` in its place, after all that it includes. Gives up soon
    /// after `interrupted` says so. [`Project`](crate::Project) does this on several threads.
    ///
    /// # Errors
    /// The first refusal.
    pub fn load(
        path: &Path,
        text: Option<&str>,
        options: &Options,
        interrupted: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Result<File> {
        let mut empty = Scope::default();
        empty.interrupt_when(interrupted);
        let not_a_file =
            || Diagnostic::no_verdict("file.unreadable", format!("{}: not a file", path.display()));
        let mut plan = Plan::new(&empty.sources, options);
        match text {
            Some(text) => plan.add_text(path, text),
            None if path.is_dir() => return Err(not_a_file()),
            None => plan.add(path)?,
        }
        let (mut modules, mut last) = (Vec::<Arc<Module>>::new(), None);
        for unit in plan.units {
            let skip_proofs = options.skip_proofs || options.trust_included && !unit.is_input;
            let options = Options { skip_proofs, ..options.clone() };
            let includes = |path: &Named| match unit.includes.get(&path.name) {
                Some(Ok(UnitId(needed))) => Ok(modules[*needed].clone()),
                Some(Err(error)) => Err(error.clone().at(path.span)),
                None => Err(unread(path)),
            };
            let text = (unit.source, unit.module, &*unit.tokens);
            let (file, module) =
                empty.go_through(text, &options, &includes, &|| empty.go_on().is_err());
            last = Some(empty.unless_refused(file)?);
            modules.push(Arc::new(module));
        }
        last.ok_or_else(not_a_file)
    }

    /// Checks commands as [`Scope::extend`] does, but all or none of them.
    ///
    /// # Errors
    /// The first refusal.
    pub fn declare(&self, module: &str, text: &str) -> Result<File> {
        let cancelled = || self.go_on().is_err();
        self.unless_refused(self.go_through_text(module, text, &Options::default(), &cancelled))
    }

    fn unless_refused(&self, file: File) -> Result<File> {
        let refusal = file.errors().next().cloned();
        match refusal {
            Some(error) => Err(error),
            None if file.is_complete => Ok(file),
            None => Err(self.interruption()),
        }
    }

    pub(super) fn go_through_text(
        &self,
        module: &str,
        text: &str,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> File {
        let source = Source::transient(module, text);
        let tokens = lexer::tokens(source.text(), 0..source.text().len(), true);
        let no_file = |path: &Named| Err(unread(path));
        self.go_through((source, module.into(), &tokens), options, &no_file, cancelled).0
    }

    fn go_through(
        &self,
        (source, module, tokens): (Arc<Source>, Name, &[Token]),
        options: &Options,
        includes: Includes,
        cancelled: &dyn Fn() -> bool,
    ) -> (File, Module) {
        let mut document = Document::new(source, module, self.clone(), options);
        let is_complete = document.run(tokens, includes, cancelled);
        let Document { source, module, scope, additions, declarations, warnings, .. } = document;
        let mut included = Module { source: source.id, additions, scope: scope.clone() };
        included.scope.forget_usage();
        let is_input = true;
        (File { module, source, is_input, is_complete, declarations, warnings, scope }, included)
    }
}
