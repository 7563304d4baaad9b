//! Checking the files of a plan on several threads, with results in one fixed order.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use plumbago_kernel::{Audit, Name};
use plumbago_pool::{Output, Task};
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
    /// The text of a library file that is not on disk, by its path. `include` asks for it last.
    pub built_in: Option<fn(&Path) -> Option<&'static str>>,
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
        let task = |unit: &Unit| {
            Task::new(unit.tokens.len() as u64, unit.includes.values().flatten().map(|id| id.0))
        };
        let tasks: Vec<Task> = self.units.iter().map(task).collect();
        let modules: Vec<OnceLock<Arc<Module>>> = tasks.iter().map(|_| OnceLock::new()).collect();
        // The first file at which checking stopped. Later ones are of no use.
        let stop = AtomicUsize::new(usize::MAX);
        let work = |at: usize, emit: &mut dyn FnMut(Output<File>)| {
            let included = |UnitId(needed)| modules[needed].wait().clone();
            let is_cancelled = || stop.load(Ordering::Relaxed) < at;
            let (mut file, mut module) =
                self.units[at].check(&self.empty, options, &included, &is_cancelled);
            if !file.is_complete {
                stop.fetch_min(at, Ordering::Relaxed);
            }
            // The last declaration's time limit is not for what is done in these scopes later.
            file.scope.interrupt_when(|| false);
            module.scope.interrupt_when(|| false);
            file.scope.forget_usage();
            modules[at].get_or_init(|| Arc::new(module));
            emit(Output::Done(file));
        };
        let mut files = Vec::new();
        // `stop` has cancelled what is not needed by the time that the pool asks for that.
        plumbago_pool::run(&tasks, threads.min(tasks.len()), &work, &|| (), &mut |_, file| {
            let Some(file) = file else { return true };
            observe(&file);
            let is_complete = file.is_complete;
            files.push(file);
            is_complete
        });
        files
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
        let refusal = if self.options.keep_going { None } else { last.errors().next().cloned() };
        refusal.map_or(Ok(last), Err)
    }
}
