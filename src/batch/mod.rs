//! Checking the libraries of a plan on several threads, with results in one fixed order.

mod assumptions;
mod gate;
mod report;

use parking_lot::Mutex;
use plumbago_pool::{Output, Task};
use plumbago_rocq::{
    Declaration, Depth, Event, FileError, LibraryFile, LibraryId, Options, Plan, Verdict, Workspace,
};

pub use assumptions::{Assumptions, Axiom, AxiomKind};
pub use gate::denied_axioms;
pub use report::{Counts, Report, UnknownName};

/// Libraries to check, and how deeply.
pub struct Batch {
    workspace: Workspace,
    depths: Vec<Depth>,
    keep_going: bool,
    watchers: Mutex<Vec<Watcher>>,
}

/// A declaration, or why the rest of its library cannot be read.
type Outcome = Result<Declaration, FileError>;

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

    fn check_library(&self, id: LibraryId, emit: &mut dyn FnMut(Output<Outcome>)) {
        let checked = self.workspace.check(id, self.depths[id.index()], &mut |event| {
            emit(match event {
                Event::Done(declaration) => Output::Done(Ok(declaration)),
                Event::Proof(proof) => {
                    Output::Deferred { size: proof.size(), work: Box::new(|| Ok(proof.run())) }
                }
            })
        });
        let library = self.workspace.plan().library(id);
        match checked {
            Ok(()) => self.watchers.lock().iter_mut().for_each(|watcher| watcher(library)),
            Err(error) => emit(Output::Done(Err(error))),
        }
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
        let task = |library: &LibraryFile| {
            Task::new(library.size(), library.dependencies().iter().map(|id| id.index()))
        };
        let (ids, tasks): (Vec<LibraryId>, Vec<Task>) =
            plan.libraries().map(|(id, library)| (id, task(library))).unzip();
        let mut unreadable = None;
        plumbago_pool::run(
            &tasks,
            threads,
            &|at, emit| self.check_library(ids[at], emit),
            &|| self.workspace.cancel(),
            &mut |at, outcome| match outcome {
                None => {
                    observe(Progress::Library(plan.library(ids[at]), self.depths[at]));
                    true
                }
                Some(Ok(declaration)) => {
                    observe(Progress::Declaration(plan.library(ids[at]), &declaration));
                    let is_refused = matches!(declaration.verdict(), Verdict::Refused(_));
                    let go_on = self.keep_going || !is_refused;
                    report.add(ids[at], declaration, go_on);
                    go_on
                }
                Some(Err(error)) => {
                    unreadable = Some(error);
                    false
                }
            },
        );
        unreadable.map_or(Ok(report), Err)
    }
}
