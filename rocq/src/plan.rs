//! From inputs to the libraries that they need, each after its dependencies.

use std::path::{Path, PathBuf};

use plumbago_kernel::Name;
use rustc_hash::FxHashMap;

use crate::container::Container;
use crate::error::{Cause, FileError};
use crate::format::file::{self, Fingerprint, Summary};
use crate::load_path::LoadPath;

/// A library's place in its [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LibraryId(usize);

impl LibraryId {
    /// How many libraries come before it.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A library that has been found.
pub struct LibraryFile {
    pub(crate) path: PathBuf,
    pub(crate) name: Name,
    pub(crate) fingerprint: Fingerprint,
    pub(crate) dependencies: Vec<LibraryId>,
    size: u64,
}

impl LibraryFile {
    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its name, such as `Coq.Init.Logic`.
    pub fn name(&self) -> &str {
        self.name.as_str()
    }

    /// All that it depends on, directly or not, in order.
    pub fn dependencies(&self) -> &[LibraryId] {
        &self.dependencies
    }

    /// The size of its file in bytes.
    pub fn size(&self) -> u64 {
        self.size
    }
}

/// Libraries in an order in which they can be checked.
pub struct Plan {
    libraries: Vec<LibraryFile>,
    inputs: Vec<Vec<LibraryId>>,
}

/// A file whose summary has been read.
struct Found {
    path: PathBuf,
    summary: Summary,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    New,
    /// Its dependencies are being placed.
    Open,
    Placed(LibraryId),
}

struct Planner {
    load_path: LoadPath,
    found: Vec<Found>,
    by_path: FxHashMap<PathBuf, usize>,
    by_name: FxHashMap<Name, Vec<usize>>,
    libraries: Vec<LibraryFile>,
}

impl Plan {
    /// Finds `inputs`, each a `.vo` file, a folder of them or a library name, and all that they
    /// depend on. A dependency is looked for among the inputs, in `load_path`, and around them.
    pub fn new(load_path: &LoadPath, inputs: &[impl AsRef<Path>]) -> Result<Plan, FileError> {
        let (found, by_path, by_name, libraries) = Default::default();
        let mut planner =
            Planner { load_path: load_path.clone(), found, by_path, by_name, libraries };
        let roots = inputs.iter().map(|input| planner.input(input.as_ref()));
        let roots: Vec<Vec<usize>> = roots.collect::<Result<_, _>>()?;
        let inputs =
            roots.iter().map(|files| files.iter().map(|file| planner.place(*file)).collect());
        Ok(Plan { inputs: inputs.collect::<Result<_, _>>()?, libraries: planner.libraries })
    }

    /// Every library, each after its dependencies.
    pub fn libraries(&self) -> impl ExactSizeIterator<Item = (LibraryId, &LibraryFile)> {
        self.libraries.iter().enumerate().map(|(at, library)| (LibraryId(at), library))
    }

    /// One library.
    pub fn library(&self, id: LibraryId) -> &LibraryFile {
        &self.libraries[id.0]
    }

    /// For each input, the libraries that it stands for.
    pub fn inputs(&self) -> &[Vec<LibraryId>] {
        &self.inputs
    }
}

impl Planner {
    fn input(&mut self, input: &Path) -> Result<Vec<usize>, FileError> {
        let is_library = |path: &Path| path.extension().is_some_and(|extension| extension == "vo");
        if input.is_dir() {
            let mut files = Vec::new();
            for entry in walkdir::WalkDir::new(input).follow_links(true).sort_by_file_name() {
                match entry {
                    Ok(entry) if is_library(entry.path()) && !entry.file_type().is_dir() => {
                        files.push(self.named_file(entry.path())?);
                    }
                    // A link that leads back up, or nowhere, hides no library unless it names one.
                    Err(error)
                        if error
                            .path()
                            .is_none_or(|path| is_library(path) || !path.is_symlink()) =>
                    {
                        let cause =
                            error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                        return Err(Cause::Io(cause).in_file(error.path().unwrap_or(input)));
                    }
                    _ => {}
                }
            }
            return if files.is_empty() {
                Err(Cause::EmptyFolder.in_file(input))
            } else {
                Ok(files)
            };
        }
        let name = input.to_str().unwrap_or_default();
        let by_name = self.load_path.candidates(name).next();
        let file = match by_name {
            Some(path) if !is_library(input) => self.library_at(&path, name)?,
            _ if is_library(input) || input.exists() => self.named_file(input)?,
            _ => return Err(Cause::NotFound.in_file(input)),
        };
        Ok(vec![file])
    }

    fn named_file(&mut self, path: &Path) -> Result<usize, FileError> {
        let file = self.read(path)?;
        self.load_path.infer_from(path, self.found[file].summary.name.as_str());
        Ok(file)
    }

    fn library_at(&mut self, path: &Path, name: &str) -> Result<usize, FileError> {
        let file = self.read(path)?;
        match self.found[file].summary.name.as_str() {
            found if found == name => Ok(file),
            found => {
                Err(Cause::WrongName { found: found.into(), expected: name.into() }.in_file(path))
            }
        }
    }

    fn read(&mut self, path: &Path) -> Result<usize, FileError> {
        let real = path.canonicalize().map_err(|error| Cause::from(error).in_file(path))?;
        if let Some(known) = self.by_path.get(&real) {
            return Ok(*known);
        }
        let summary = Container::open(path).and_then(|mut container| file::summary(&mut container));
        let summary = summary.map_err(|cause| cause.in_file(path))?;
        self.by_path.insert(real, self.found.len());
        self.by_name.entry(summary.name.clone()).or_default().push(self.found.len());
        self.found.push(Found { path: path.to_owned(), summary, state: State::New });
        Ok(self.found.len() - 1)
    }

    /// The file that `dependent` was compiled against under the name `name`.
    fn dependency(
        &mut self,
        dependent: usize,
        name: &Name,
        wanted: Fingerprint,
    ) -> Result<usize, FileError> {
        let known = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        let mut other = known.first().copied();
        if let Some(file) =
            known.iter().find(|file| self.found[**file].summary.fingerprint == wanted)
        {
            return Ok(*file);
        }
        for path in self.load_path.candidates(name.as_str()).collect::<Vec<_>>() {
            let file = self.library_at(&path, name.as_str())?;
            if self.found[file].summary.fingerprint == wanted {
                return Ok(file);
            }
            other = other.or(Some(file));
        }
        let cause = match other {
            Some(file) => Cause::MismatchedDependency {
                name: name.to_string(),
                found: self.found[file].path.clone(),
            },
            None => Cause::MissingDependency(name.to_string()),
        };
        Err(cause.in_file(&self.found[dependent].path))
    }

    /// Places `file` after its dependencies.
    fn place(&mut self, file: usize) -> Result<LibraryId, FileError> {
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
        let (Found { path, summary, state }, id) = (&mut self.found[file], LibraryId(needed.len()));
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
