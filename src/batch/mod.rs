//! Checking the libraries of a plan on several threads, with results in one fixed order.

mod assumptions;
mod report;
mod scheduler;

use parking_lot::Mutex;
use plumbago_rocq::{
    Declaration, Depth, Event, FileError, LibraryFile, LibraryId, Options, Plan, Verdict, Workspace,
};

pub use assumptions::{Assumptions, Axiom, AxiomKind};
pub use report::{Counts, Report, UnknownName};

/// Libraries to check, and how deeply.
pub struct Batch {
    workspace: Workspace,
    depths: Vec<Depth>,
    keep_going: bool,
    watchers: Mutex<Vec<Watcher>>,
}

type Watcher = Box<dyn FnMut(&LibraryFile) + Send>;

/// What a batch tells as it goes, in the order of its plan whatever the number of threads.
#[non_exhaustive]
pub enum Progress<'p> {
    /// The declarations of this library come next.
    Library(&'p LibraryFile, Depth),
    /// A declaration has its verdict.
    Declaration(&'p LibraryFile, &'p Declaration),
}

impl Batch {
    /// A batch that looks at each library of `plan` as `depth` says.
    pub fn new(plan: Plan, options: Options, depth: impl Fn(LibraryId) -> Depth) -> Batch {
        let depths = plan.libraries().map(|(id, _)| depth(id)).collect();
        Batch {
            workspace: Workspace::new(plan, options),
            depths,
            keep_going: options.keep_going,
            watchers: Mutex::default(),
        }
    }

    /// The workspace that it fills.
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    /// Has `watcher` told of each library as soon as it has been gone through, on the thread that
    /// did so. Unlike [`Progress`], this does not wait for the libraries before it in the plan.
    pub fn watch(&self, watcher: impl FnMut(&LibraryFile) + Send + 'static) {
        self.watchers.lock().push(Box::new(watcher));
    }

    fn go_through(&self, id: LibraryId, report: &mut dyn FnMut(Event)) -> Result<(), FileError> {
        self.workspace.check(id, self.depths[id.index()], report)?;
        let library = self.workspace.plan().library(id);
        self.watchers.lock().iter_mut().for_each(|watcher| watcher(library));
        Ok(())
    }

    /// Checks everything on `threads` threads, calling `observe` on this one. Unless the options
    /// say to keep going, it ends with the first declaration that is refused. Run a batch once.
    ///
    /// # Errors
    /// The first library that cannot be read.
    pub fn run(
        &self,
        threads: usize,
        observe: &mut dyn FnMut(Progress),
    ) -> Result<Report<'_>, FileError> {
        let (plan, mut report) = (self.workspace.plan(), Report::new(self));
        scheduler::run(self, threads, &mut |library, declaration| {
            let Some(declaration) = declaration else {
                observe(Progress::Library(plan.library(library), self.depths[library.index()]));
                return true;
            };
            observe(Progress::Declaration(plan.library(library), &declaration));
            let go_on = self.keep_going || !matches!(declaration.verdict(), Verdict::Refused(_));
            report.add(library, declaration, go_on);
            go_on
        })?;
        Ok(report)
    }
}
