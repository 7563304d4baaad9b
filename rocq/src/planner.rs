//! Deciding which file each input and each dependency is.
//!
//! A dependency is never searched for by its digest alone: the first place that has a library of its
//! name decides, and a wrong digest there is an error. Otherwise a file that is stale in its own
//! project would pass against an old copy that is installed.

use std::path::{Path, PathBuf};

use plumbago_kernel::Name;
use rustc_hash::FxHashMap;

use crate::container::Container;
use crate::error::{Cause, FileError};
use crate::format::file::{self, Fingerprint, Summary};
use crate::format::version::Version;
use crate::load_path::LoadPath;
use crate::plan::{LibraryFile, LibraryId, Plan};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rules {
    /// Those of [`Plan::new`].
    Own,
    /// Those of [`Plan::as_coqchk`].
    Coqchk,
}

/// A file whose summary has been read.
struct Found {
    path: PathBuf,
    summary: Summary,
    is_input: bool,
    state: State,
}

/// A place in [`Planner::found`].
type FileId = usize;

#[derive(Clone, Copy)]
enum State {
    New,
    /// Its dependencies are being placed.
    Open,
    Placed(LibraryId),
}

pub(crate) struct Planner<'p> {
    load_path: &'p LoadPath,
    rules: Rules,
    /// The folders above the inputs.
    around_inputs: LoadPath,
    found: Vec<Found>,
    by_path: FxHashMap<PathBuf, FileId>,
    by_name: FxHashMap<Name, Vec<FileId>>,
    /// What each name was found to be, for the clients in a folder. By Coq's rules that is `None`.
    located: FxHashMap<(Name, Option<PathBuf>), FileId>,
    libraries: Vec<LibraryFile>,
    warnings: Vec<FileError>,
}

fn is_library(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "vo")
}

impl<'p> Planner<'p> {
    pub fn new(load_path: &'p LoadPath, rules: Rules) -> Planner<'p> {
        let (around_inputs, found, by_path, by_name, located, libraries, warnings) =
            Default::default();
        Planner {
            load_path,
            rules,
            around_inputs,
            found,
            by_path,
            by_name,
            located,
            libraries,
            warnings,
        }
    }

    pub fn plan<'i>(mut self, inputs: impl Iterator<Item = &'i Path>) -> Result<Plan, FileError> {
        // Files come first: their version says in which installation to look for names.
        let mut inputs: Vec<_> = inputs.enumerate().collect();
        inputs.sort_by_key(|(_, input)| !is_library(input) && !input.is_dir());
        let mut roots = vec![Vec::new(); inputs.len()];
        for (at, input) in inputs {
            roots[at] = match self.rules {
                Rules::Own => self.input(input)?,
                Rules::Coqchk => vec![self.coqchk_input(input)?],
            };
            roots[at].iter().for_each(|file| self.found[*file].is_input = true);
        }
        let inputs = roots.iter().map(|files| files.iter().map(|file| self.place(*file)).collect());
        Ok(Plan {
            inputs: inputs.collect::<Result<_, _>>()?,
            version: self.version(),
            libraries: self.libraries,
            warnings: self.warnings,
            load_path: self.load_path.clone(),
        })
    }

    fn version(&self) -> Option<Version> {
        self.found.first().map(|first| first.summary.version)
    }

    /// A word that is both a folder and a library's name stands for both, so that neither is missed.
    fn input(&mut self, input: &Path) -> Result<Vec<FileId>, FileError> {
        if is_library(input) && !input.is_dir() {
            return Ok(vec![self.named_file(input)?]);
        }
        let mut files = if input.is_dir() { self.folder(input)? } else { Vec::new() };
        let name = input.to_str().unwrap_or_default();
        if let Some((path, _)) = self.load_path.find(name, self.version()) {
            if !files.is_empty() {
                self.warnings.push(Cause::AlsoALibrary(path.clone()).in_file(input));
            }
            files.push(self.library_at(&path, name)?);
        }
        match files.is_empty() {
            false => Ok(files),
            true if input.is_dir() => Err(Cause::EmptyFolder.in_file(input)),
            true if input.exists() => Ok(vec![self.named_file(input)?]),
            true => Err(Cause::NotFound.in_file(input)),
        }
    }

    fn folder(&mut self, folder: &Path) -> Result<Vec<FileId>, FileError> {
        let mut files = Vec::new();
        for entry in walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name() {
            match entry {
                Ok(entry) if is_library(entry.path()) && !entry.file_type().is_dir() => {
                    files.push(self.named_file(entry.path())?);
                }
                // A link that leads back up, or nowhere, hides no library unless it names one.
                Err(error)
                    if error.path().is_none_or(|path| is_library(path) || !path.is_symlink()) =>
                {
                    let cause =
                        error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                    return Err(Cause::Io(cause).in_file(error.path().unwrap_or(folder)));
                }
                _ => {}
            }
        }
        Ok(files)
    }

    fn named_file(&mut self, path: &Path) -> Result<FileId, FileError> {
        let file = self.read(path)?;
        let name = self.found[file].summary.name.as_str();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        if name.rsplit('.').next() != Some(&stem) {
            self.warnings
                .push(Cause::WrongName { found: name.into(), expected: stem.into() }.in_file(path));
        }
        if self.around_inputs.add_fallback(LoadPath::around(path, name)) {
            self.around_inputs.add_fallback(LoadPath::installation_around(path));
        }
        Ok(file)
    }

    fn coqchk_input(&mut self, input: &Path) -> Result<FileId, FileError> {
        let file = if is_library(input) {
            self.read(input)?;
            self.library_at(input, &self.load_path.name_as_coq(input, self.version()))?
        } else {
            let name = input.to_str().unwrap_or_default();
            let path = self.load_path.find_as_coq(name, self.version());
            self.library_at(&path.ok_or_else(|| Cause::NoSuchLibrary.in_file(input))?, name)?
        };
        // Coq's checker would pass over one of the two in silence.
        let Found { path, summary, .. } = &self.found[file];
        match *self.located.entry((summary.name.clone(), None)).or_insert(file) {
            first if first == file => Ok(file),
            first => {
                let (name, other) = (summary.name.to_string(), self.found[first].path.clone());
                Err(Cause::AmbiguousName { name, other }.in_file(path))
            }
        }
    }

    fn library_at(&mut self, path: &Path, name: &str) -> Result<FileId, FileError> {
        let file = self.read(path)?;
        match self.found[file].summary.name.as_str() {
            found if found == name => Ok(file),
            found => {
                Err(Cause::WrongName { found: found.into(), expected: name.into() }.in_file(path))
            }
        }
    }

    fn read(&mut self, path: &Path) -> Result<FileId, FileError> {
        let real = path.canonicalize().map_err(|error| Cause::from(error).in_file(path))?;
        if let Some(known) = self.by_path.get(&real) {
            return Ok(*known);
        }
        let summary = Container::open(path).and_then(|mut container| file::summary(&mut container));
        let summary = summary.map_err(|cause| cause.in_file(path))?;
        if let Some(other) = self.version().filter(|other| *other != summary.version) {
            let (found, first) = (summary.version, self.found[0].path.clone());
            return Err(Cause::MixedVersions { found, first, other }.in_file(path));
        }
        self.by_path.insert(real, self.found.len());
        self.by_name.entry(summary.name.clone()).or_default().push(self.found.len());
        self.found.push(Found {
            path: path.to_owned(),
            summary,
            is_input: false,
            state: State::New,
        });
        Ok(self.found.len() - 1)
    }

    /// The file that `client` was compiled against under the name `name`.
    fn dependency(
        &mut self,
        client: FileId,
        name: &Name,
        wanted: Fingerprint,
    ) -> Result<FileId, FileError> {
        let known = self.by_name.get(name).map_or(&[][..], Vec::as_slice).iter().copied();
        let mut inputs = known.filter(|file| self.found[*file].is_input).peekable();
        let first_input = inputs.peek().copied();
        if let Some(input) = inputs.find(|file| self.found[*file].summary.satisfies(wanted)) {
            return Ok(input);
        }
        let located = match (self.rules, first_input) {
            (Rules::Coqchk, Some(input)) => Some(input),
            // Two projects may each have a library of one name, and only one be among the inputs.
            (Rules::Own, Some(input)) => self.beside(client, name).or(Some(input)),
            (_, None) => self.locate(client, name)?,
        };
        let client = &self.found[client];
        let Some(file) = located else {
            return Err(Cause::missing(name.as_str(), client.summary.version).in_file(&client.path));
        };
        let Found { path, summary, .. } = &self.found[file];
        if !summary.satisfies(wanted) {
            let cause = Cause::MismatchedDependency { name: name.to_string(), found: path.clone() };
            return Err(cause.in_file(&client.path));
        }
        // Copies of one file must be one library, or their declarations would be distinct.
        let same = |other: &FileId| self.found[*other].summary.fingerprint == summary.fingerprint;
        Ok(self.by_name[name].iter().copied().find(same).unwrap_or(file))
    }

    /// The library `name` for `client`, when it is no input.
    fn locate(&mut self, client: FileId, name: &Name) -> Result<Option<FileId>, FileError> {
        let folder = self.found[client].path.parent().map(Path::to_owned);
        let key = (name.clone(), if self.rules == Rules::Own { folder } else { None });
        if let Some(known) = self.located.get(&key) {
            return Ok(Some(*known));
        }
        let located = match self.rules {
            Rules::Own => self.search(client, name)?,
            Rules::Coqchk => {
                let path = self.load_path.find_as_coq(name.as_str(), self.version());
                path.map(|path| self.library_at(&path, name.as_str())).transpose()?
            }
        };
        self.located.extend(located.map(|file| (key, file)));
        Ok(located)
    }

    /// Looks in the folders that were given, around `client`, in the rest of the load path, and
    /// around the inputs.
    fn search(&mut self, client: FileId, name: &Name) -> Result<Option<FileId>, FileError> {
        let listed = self.load_path.find(name.as_str(), self.version());
        let beside =
            if matches!(listed, Some((_, true))) { None } else { self.beside(client, name) };
        match (beside, listed) {
            (Some(nearby), Some((path, _))) => {
                let other = self.library_at(&path, name.as_str()).ok();
                let [own_file, other] =
                    [nearby, other.unwrap_or(nearby)].map(|file| &self.found[file]);
                if own_file.summary.fingerprint != other.summary.fingerprint {
                    self.warnings.push(Cause::Shadows(path).in_file(&own_file.path));
                }
                Ok(Some(nearby))
            }
            (Some(nearby), None) => Ok(Some(nearby)),
            (None, Some((path, _))) => self.library_at(&path, name.as_str()).map(Some),
            (None, None) => {
                let path = self.around_inputs.candidates(name.as_str()).into_iter().next();
                path.map(|path| self.library_at(&path, name.as_str())).transpose()
            }
        }
    }

    /// The library `name` in the tree of folders that `client` is in, if that has it.
    fn beside(&mut self, client: FileId, name: &Name) -> Option<FileId> {
        let Found { path, summary, .. } = &self.found[client];
        let paths = LoadPath::around(path, summary.name.as_str()).candidates(name.as_str());
        paths.iter().find_map(|path| self.library_at(path, name.as_str()).ok())
    }

    /// Places `file` after its dependencies.
    fn place(&mut self, file: FileId) -> Result<LibraryId, FileError> {
        match self.found[file].state {
            State::Placed(id) => return Ok(id),
            State::Open => return Err(Cause::Cycle.in_file(&self.found[file].path)),
            State::New => self.found[file].state = State::Open,
        }
        let mut direct = Vec::new();
        for (name, wanted) in std::mem::take(&mut self.found[file].summary.dependencies) {
            let dependency = self.dependency(file, &name, wanted)?;
            direct.push(stacker::maybe_grow(128 << 10, 4 << 20, || self.place(dependency))?);
        }
        direct.sort_unstable();
        let mut needed = vec![false; self.libraries.len()];
        for id in direct.into_iter().rev() {
            if !std::mem::replace(&mut needed[id.0], true) {
                self.libraries[id.0].dependencies.iter().for_each(|below| needed[below.0] = true);
            }
        }
        let (Found { path, summary, state, .. }, id) =
            (&mut self.found[file], LibraryId(needed.len()));
        *state = State::Placed(id);
        self.libraries.push(LibraryFile {
            size: path.metadata().map_or(0, |metadata| metadata.len()),
            path: path.clone(),
            name: summary.name.clone(),
            fingerprint: summary.fingerprint,
            dependencies: (0..id.0).filter(|at| needed[*at]).map(LibraryId).collect(),
        });
        Ok(id)
    }
}
