//! From inputs to the libraries that they need, each after its dependencies.

use std::path::{Path, PathBuf};

use plumbago_kernel::Name;

use crate::container::Container;
use crate::error::{Cause, FileError};
use crate::format::file::{self, Fingerprint};
use crate::format::version::Version;
use crate::load_path::LoadPath;
use crate::planner::{Planner, Rules};

/// A library's place in its [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LibraryId(pub(crate) usize);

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
    pub(crate) size: u64,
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
    pub(crate) libraries: Vec<LibraryFile>,
    pub(crate) inputs: Vec<Vec<LibraryId>>,
    pub(crate) version: Option<Version>,
    pub(crate) warnings: Vec<FileError>,
    pub(crate) load_path: LoadPath,
}

impl Plan {
    /// Finds `inputs`, each a `.vo` file, a folder of them or a library name, and all that they
    /// depend on. A dependency is looked for among the inputs, in `load_path`, and around them.
    pub fn new(load_path: &LoadPath, inputs: &[impl AsRef<Path>]) -> Result<Plan, FileError> {
        Planner::new(load_path, Rules::Own).plan(inputs.iter().map(AsRef::as_ref))
    }

    /// The same by the rules of Coq's own checker. An input is a file if it ends in `.vo`, and
    /// else a name. Each name stands for one file, which holds the library of that name.
    pub fn as_coqchk(load_path: &LoadPath, inputs: &[impl AsRef<Path>]) -> Result<Plan, FileError> {
        Planner::new(load_path, Rules::Coqchk).plan(inputs.iter().map(AsRef::as_ref))
    }

    /// Where a choice was made that the user may not expect.
    pub fn warnings(&self) -> &[FileError] {
        &self.warnings
    }

    /// Fails if the full `name`, which `library` declares, would be looked for in another file of
    /// the load path: one of the same library name, or of a longer one that `name` begins with.
    pub fn require_unrivalled(&self, library: LibraryId, name: &str) -> Result<(), FileError> {
        let chosen = self.library(library);
        let prefixes = name.match_indices('.').map(|(at, _)| &name[..at]);
        for prefix in prefixes.filter(|prefix| prefix.len() >= chosen.name().len()) {
            let Some((path, _)) = self.load_path.find(prefix, self.version) else { continue };
            let summary =
                Container::open(&path).and_then(|mut container| file::summary(&mut container));
            let is_rival = summary.is_ok_and(|other| {
                other.name.as_str() == prefix && other.fingerprint != chosen.fingerprint
            });
            if is_rival {
                return Err(
                    Cause::AmbiguousName { name: name.into(), other: path }.in_file(&chosen.path)
                );
            }
        }
        Ok(())
    }

    /// The version of Coq that compiled all its libraries, if it has any.
    pub fn version(&self) -> Option<Version> {
        self.version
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
