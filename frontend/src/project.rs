//! Checking the files of a plan on several threads, with results in one fixed order.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use plumbago_kernel::{Audit, Name};
use rustc_hash::FxHashSet;

use crate::plan::{Plan, Unit, UnitId};
use crate::scope::Module;
use crate::{Diagnostic, File, Scope, Source};

/// How files are checked.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where `include` looks, after the folder that holds the file `root`.
    pub include_paths: Vec<PathBuf>,
    /// If given, only files under these canonical folders may be included.
    pub confine_to: Option<Vec<PathBuf>>,
    /// Whether the scripts of theorems are passed over, but for those that something must unfold.
    pub skip_proofs: bool,
    /// Whether they are in the files that are only included.
    pub trust_included: bool,
    /// Whether a statement that is refused is assumed, so that the rest is checked.
    pub keep_going: bool,
    /// How long one declaration may take.
    pub timeout: Option<Duration>,
    /// The declarations whose hiproofs are recorded.
    pub hiproofs: Vec<String>,
    /// Whether the goals are counted after each step.
    pub trace: bool,
    /// The theorems whose scripts are run all the same.
    pub(crate) needed: FxHashSet<Name>,
}

impl Options {
    /// Theorems unfold, so a refusal may only be for want of a proof that was passed over. Marks
    /// those that `errors` are about as needed, and says whether there is any.
    pub(crate) fn need<'e>(&mut self, errors: impl Iterator<Item = &'e Diagnostic>) -> bool {
        let Ok(audit) = Audit::of(errors.flat_map(Diagnostic::constants).cloned().map(Into::into))
        else {
            return false;
        };
        let before = self.needed.len();
        self.needed.extend(audit.unchecked().iter().map(|(global, _)| global.name().clone()));
        self.needed.len() > before
    }
}

/// Some `.ma` files and all that they include, read and ready to be checked.
pub struct Project {
    units: Vec<Unit>,
    options: Options,
    empty: Scope,
}

/// The stack of a thread. Deeper work grows it.
const STACK: usize = 16 << 20;

struct Run<'r> {
    project: &'r Project,
    options: &'r Options,
    done: Vec<OnceLock<(File, Arc<Module>)>>,
    /// For each file, those that include it, and the size of the longest chain of those.
    dependents: Vec<(Vec<usize>, usize)>,
    queue: Mutex<Queue>,
    changed: Condvar,
    /// The first file at which checking stopped. Later ones are of no use.
    stop: AtomicUsize,
}

struct Queue {
    /// The most urgent last.
    ready: BTreeSet<(usize, usize)>,
    waiting_for: Vec<usize>,
    unfinished: usize,
}

impl Project {
    fn planned(
        options: Options,
        fill: impl FnOnce(&mut Plan) -> Result<(), Diagnostic>,
    ) -> Result<Project, Diagnostic> {
        let empty = Scope::default();
        let mut plan = Plan::new(&empty.sources, &options);
        fill(&mut plan)?;
        Ok(Project { units: plan.units, options, empty })
    }

    /// Reads `.ma` and `.rules` files, and the `.ma` files under folders.
    ///
    /// # Errors
    /// If one of them cannot be read. What is wrong with an `include` is told when that is checked.
    pub fn open(inputs: &[impl AsRef<Path>], options: Options) -> Result<Project, Diagnostic> {
        Project::planned(options, |plan| {
            inputs.iter().try_for_each(|input| plan.add(input.as_ref()))
        })
    }

    /// A text that stands in the place of the file at `path`, which need not exist.
    pub fn of_text(path: impl AsRef<Path>, text: &str, options: Options) -> Project {
        let empty = Scope::default();
        let mut plan = Plan::new(&empty.sources, &options);
        plan.add_text(path.as_ref(), text);
        Project { units: plan.units, options, empty }
    }

    /// The texts, each after those that it includes.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = &Source> {
        self.units.iter().map(|unit| &*unit.source)
    }

    /// Checks the files on `threads` threads, and gives them in the order of [`Project::sources`].
    /// Each is shown to `observe` in its turn, on this thread. Unless the options say to keep
    /// going, the last is the first with a refusal.
    pub fn check(&self, threads: usize, observe: &mut dyn FnMut(&File)) -> Vec<File> {
        let mut options = self.options.clone();
        if !options.skip_proofs && !options.trust_included {
            return self.pass(&options, threads, observe);
        }
        loop {
            let files = self.pass(&options, threads, &mut |_| ());
            if !options.need(files.iter().flat_map(File::errors)) {
                files.iter().for_each(observe);
                return files;
            }
        }
    }

    fn pass(&self, options: &Options, threads: usize, observe: &mut dyn FnMut(&File)) -> Vec<File> {
        let run = Run::new(self, options, threads);
        let mut count = 0;
        std::thread::scope(|scope| {
            let spawn = |_: &usize| {
                std::thread::Builder::new()
                    .stack_size(STACK)
                    .spawn_scoped(scope, || run.work())
                    .is_ok()
            };
            if (0..threads.min(self.units.len())).filter(spawn).count() == 0 {
                run.work();
            }
            while count < self.units.len() && count <= run.stop.load(Ordering::Relaxed) {
                let file = &run.done[count].wait().0;
                observe(file);
                count += 1;
            }
        });
        run.done.into_iter().take(count).filter_map(|own| Some(own.into_inner()?.0)).collect()
    }

    /// Checks the files, and gives the last.
    ///
    /// # Errors
    /// The first refusal, unless the options say to keep going.
    pub fn load(&self, threads: usize) -> Result<File, Diagnostic> {
        let last = self
            .check(threads, &mut |_| ())
            .pop()
            .ok_or_else(|| Diagnostic::no_verdict("file.unreadable", "no file is given"))?;
        let refusal = last.errors().next().filter(|_| !self.options.keep_going).cloned();
        refusal.map_or(Ok(last), Err)
    }
}

impl<'r> Run<'r> {
    fn new(project: &'r Project, options: &'r Options, threads: usize) -> Run<'r> {
        let count = project.units.len();
        let (mut dependents, mut waiting_for) = (vec![(Vec::new(), 0); count], vec![0; count]);
        for (at, unit) in project.units.iter().enumerate().rev() {
            dependents[at].1 =
                if threads > 1 { dependents[at].1 + unit.tokens.len() } else { count - at };
            for UnitId(needed) in unit.includes.values().flatten() {
                waiting_for[at] += 1;
                dependents[*needed].0.push(at);
                dependents[*needed].1 = dependents[*needed].1.max(dependents[at].1);
            }
        }
        let ready = (0..count)
            .filter(|at| waiting_for[*at] == 0)
            .map(|at| (dependents[at].1, at))
            .collect();
        let (queue, done) = (
            Mutex::new(Queue { ready, waiting_for, unfinished: count }),
            (0..count).map(|_| OnceLock::new()).collect(),
        );
        Run {
            project,
            options,
            done,
            dependents,
            queue,
            changed: Condvar::new(),
            stop: AtomicUsize::new(usize::MAX),
        }
    }

    fn work(&self) {
        let mut queue = self.queue.lock();
        while queue.unfinished > 0 {
            let Some((_, at)) = queue.ready.pop_last() else {
                self.changed.wait(&mut queue);
                continue;
            };
            parking_lot::MutexGuard::unlocked(&mut queue, || {
                self.done[at].get_or_init(|| self.go_through(at))
            });
            queue.unfinished -= 1;
            for &next in &self.dependents[at].0 {
                queue.waiting_for[next] -= 1;
                if queue.waiting_for[next] == 0 {
                    queue.ready.insert((self.dependents[next].1, next));
                }
            }
            self.changed.notify_all();
        }
    }

    fn go_through(&self, at: usize) -> (File, Arc<Module>) {
        let (Project { units, empty, .. }, options) = (self.project, self.options);
        let done = |UnitId(needed)| self.done[needed].wait().1.clone();
        let (mut file, mut module) =
            units[at].check(empty, options, &done, &|| self.stop.load(Ordering::Relaxed) < at);
        if !file.is_complete {
            self.stop.fetch_min(at, Ordering::Relaxed);
        }
        // The last declaration's time limit is not for what is done in these scopes later.
        [&mut file.scope, &mut module.scope]
            .into_iter()
            .for_each(|scope| scope.interrupt_when(|| false));
        file.scope.forget_usage();
        (file, Arc::new(module))
    }
}
