//! Checking texts on the caller's thread, under the interrupt of a scope.
//!
//! The interrupt is polled in the same order on every run, and the scopes that result keep it.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::Result;
use crate::document::Document;
use crate::file::unread;
use crate::lexer::{self};
use crate::plan::{Plan, Unit, UnitId};
use crate::scope::Module;
use crate::{Diagnostic, File, Options, Scope, Source};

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
        let (units, mut options) = (plan.units, options.clone());
        loop {
            match empty.go_through(&units, &options) {
                Err(error) if options.need([&error].into_iter()) => {}
                outcome => return outcome?.ok_or_else(not_a_file),
            }
        }
    }

    /// Checks files in order from this empty scope, and gives the last.
    fn go_through(&self, units: &[Unit], options: &Options) -> Result<Option<File>> {
        let (mut modules, mut last) = (Vec::<Arc<Module>>::new(), None);
        for unit in units {
            let done = |UnitId(needed)| modules[needed].clone();
            let (file, module) = unit.check(self, options, &done, &|| self.go_on().is_err());
            last = Some(self.unless_refused(file)?);
            modules.push(Arc::new(module));
        }
        Ok(last)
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
        let mut document = Document::new(source, module.into(), self.clone(), options);
        let is_complete = document.run(&tokens, &|path| Err(unread(path)), cancelled);
        document.finish(true, is_complete).0
    }
}
