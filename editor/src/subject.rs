//! The file that is served: what it declares, which files go with it, and what may be read.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use parking_lot::Mutex;
use plumbago_frontend::{Diagnostic, ErrorKind, File, Options, Project, Scope};

use crate::Error;
use crate::language::Language;

/// When the work at hand is given up. Every scope and proof state of the editor watches it.
#[derive(Clone)]
pub struct Clock {
    deadline: Arc<Mutex<Option<Instant>>>,
    pub limit: Duration,
}

impl Clock {
    /// Runs `work` for at most the limit, and no longer than the work that it is part of.
    pub fn timed<T>(&self, work: impl FnOnce() -> T) -> T {
        self.within(self.limit, work)
    }

    pub fn within<T>(&self, time: Duration, work: impl FnOnce() -> T) -> T {
        let outer = *self.deadline.lock();
        *self.deadline.lock() = Instant::now().checked_add(time).into_iter().chain(outer).min();
        let result = work();
        *self.deadline.lock() = outer;
        result
    }

    pub fn is_up(&self) -> bool {
        self.deadline.lock().is_some_and(|deadline| Instant::now() > deadline)
    }

    pub fn alarm(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let clock = self.clone();
        move || clock.is_up()
    }
}

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|found| Some((found.modified().ok()?, found.len())))
}

pub struct Subject {
    /// Canonical.
    pub path: PathBuf,
    pub file: File,
    /// The line with which a script takes it in.
    pub include: String,
    /// What is in force after that line.
    pub scope: Scope,
    pub language: Language,
    pub options: Options,
    pub clock: Clock,
    /// The files that were read, as they were then.
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Subject {
    pub fn open(file: &Path, mut options: Options, limit: Duration) -> Result<Subject, Error> {
        let canonical = |path: &Path| {
            path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))
        };
        let path = canonical(file)?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if !path.is_file() || extension != "rules" && extension != "ma" {
            return Err(format!("{}: this is not a .rules or .ma file", file.display()).into());
        }
        options.include_paths =
            options.include_paths.iter().map(|root| canonical(root)).collect::<Result<_, _>>()?;
        let folders = options.include_paths.iter().cloned();
        options.confine_to = Some(folders.chain(path.parent().map(Path::to_owned)).collect());
        let loaded = Subject::load(path, options, Clock { deadline: Arc::default(), limit });
        loaded.map_err(|error| match error.kind() {
            ErrorKind::Confined => {
                format!("{error}; name the folder that it is under with -I").into()
            }
            _ => error.into(),
        })
    }

    /// The file is loaded as a saved script will load it, so that the two see the same.
    fn load(path: PathBuf, options: Options, clock: Clock) -> Result<Subject, Diagnostic> {
        let is_subject =
            |candidate: &Path| candidate.canonicalize().is_ok_and(|canonical| canonical == path);
        // Its bare name may mean another file, under a root that is searched before its folder.
        let spellings = path.ancestors().skip(1).filter_map(|base| path.strip_prefix(base).ok());
        let projects = spellings.chain([&*path]).map(|written| {
            let include = format!("include \"{}\".\n", written.display());
            (Project::of_text(script_path(&path), &include, options.clone()), include)
        });
        let found = { projects }.find(|(project, _)| {
            let included = project.sources().len().checked_sub(2);
            included
                .and_then(|at| project.sources().nth(at))
                .is_some_and(|source| is_subject(source.path()))
        });
        let unusable = || Diagnostic::new("file.unreadable", "a script cannot include this file");
        plumbago_frontend::read_text(&path)?;
        let (project, include) = found.ok_or_else(unusable)?;
        let stamps = project.sources().take(project.sources().len() - 1);
        let stamps = stamps.map(|source| (source.path().into(), stamp(source.path()))).collect();
        let mut files = project.check(threads(), &mut |_| ());
        if let Some(error) = files.iter().flat_map(File::errors).next() {
            return Err(error.clone());
        }
        let (Some(File { mut scope, .. }), Some(file)) = (files.pop(), files.pop()) else {
            return Err(unusable());
        };
        scope.interrupt_when(clock.alarm());
        let language = Language::of(&file, &scope);
        Ok(Subject { path, file, include, scope, language, options, clock, stamps })
    }

    /// Reads the file again if it or one that it includes has changed. On failure nothing does.
    pub fn refresh(&mut self) -> Option<Result<(), Diagnostic>> {
        let mut changed = false;
        for (path, old) in &mut self.stamps {
            changed |= std::mem::replace(old, stamp(path)) != *old;
        }
        let load = || Subject::load(self.path.clone(), self.options.clone(), self.clock.clone());
        Some(changed.then(load)?.map(|new| *self = new))
    }

    pub fn workbook_path(&self) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        name.push(".proofs.json");
        name.into()
    }

    pub fn script_path(&self) -> PathBuf {
        script_path(&self.path)
    }

    /// Checks a script as `plumbago check` would if it were saved, with all that it includes.
    pub fn check(&self, script: &str) -> Result<File, Diagnostic> {
        Project::of_text(self.script_path(), script, self.options.clone()).load(threads())
    }
}

fn threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn script_path(subject: &Path) -> PathBuf {
    let mut name = subject.file_stem().unwrap_or_default().to_owned();
    name.push("_proofs.ma");
    subject.with_file_name(name)
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
