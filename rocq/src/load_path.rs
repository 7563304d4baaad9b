//! Where the library of a given name is.

use std::env;
use std::path::{Path, PathBuf};

use crate::format::version::Version;
use crate::installation::Installation;

/// Folders, each bound to a prefix of library names. Later ones are searched first.
#[derive(Clone, Debug, Default)]
pub struct LoadPath {
    bindings: Vec<Binding>,
}

#[derive(Clone, Debug, PartialEq)]
struct Binding {
    folder: PathBuf,
    prefix: String,
    source: Source,
}

/// Why a folder is in the load path.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    /// It is part of an installation, which serves only the files of its version if it has one.
    Installation(Option<Version>),
    /// An environment variable names it.
    Environment,
    /// It is the current folder. Coq does not look in its subfolders.
    Current,
    /// It was bound, as by `-Q`.
    Given,
}

impl Binding {
    /// Where it would have the library `name`.
    fn file(&self, name: &str) -> Option<PathBuf> {
        let plain =
            name.split('.').all(|part| !part.is_empty() && !part.contains(['/', '\\', ':']));
        let rest = match self.prefix.as_str() {
            "" => name,
            prefix => name.strip_prefix(prefix)?.strip_prefix('.')?,
        };
        plain.then(|| self.folder.join(rest.replace('.', "/") + ".vo"))
    }

    /// The prefix that Coq makes it give to `folder`, which is a canonical path.
    fn prefix_of(&self, folder: &Path) -> Option<String> {
        let below = folder.strip_prefix(self.folder.canonicalize().ok()?).ok()?;
        let mut prefix = self.prefix.clone();
        for part in below {
            let part = part.to_str()?;
            if self.source == Source::Current || !is_identifier(part) {
                return None;
            }
            prefix = qualified(&prefix, part);
        }
        Some(prefix)
    }
}

fn is_identifier(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && word.chars().all(|character| character.is_alphanumeric() || "_'".contains(character))
}

fn qualified(prefix: &str, label: &str) -> String {
    if prefix.is_empty() { label.into() } else { format!("{prefix}.{label}") }
}

/// All of a dotted name but its last part.
fn prefix(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(prefix, _)| prefix)
}

fn canonical_folder(file: &Path) -> Option<PathBuf> {
    std::path::absolute(file).ok()?.parent()?.canonicalize().ok()
}

impl LoadPath {
    /// The folders that Coq searches without being told: those of the installation at `coqlib`,
    /// the XDG data folders, `ROCQPATH`, `COQPATH`, and the current folder.
    pub fn standard(coqlib: Option<&Path>) -> LoadPath {
        let mut path = LoadPath::default();
        if let Some(coqlib) = coqlib {
            path.add_installation(&Installation::at(coqlib.into()), None);
        }
        path.add_environment();
        path
    }

    /// The same with whichever installation is of the version of the files that are checked.
    pub fn installed() -> LoadPath {
        let mut path = LoadPath::default();
        for installation in Installation::all().iter().rev() {
            path.add_installation(installation, installation.version);
        }
        path.add_environment();
        path
    }

    /// The library folder of an installed Coq: `ROCQLIB` or `COQLIB`, or one beside `rocq` or
    /// `coqc` on the `PATH`, or one in a usual place. No program is run.
    pub fn installed_coqlib() -> Option<PathBuf> {
        Installation::all().into_iter().next().map(|installation| installation.folder)
    }

    fn add_installation(&mut self, installation: &Installation, only: Option<Version>) {
        let (folder, source) = (&installation.folder, Source::Installation(only));
        let core = installation.version.unwrap_or(Version::V8_16).core_library();
        for (part, prefix) in [("theories", core), ("plugins", core), ("user-contrib", "")] {
            self.bindings.push(Binding {
                folder: folder.join(part),
                prefix: prefix.into(),
                source,
            });
        }
    }

    fn add_environment(&mut self) {
        let list = |name| env::var_os(name).map(|all| env::split_paths(&all).collect::<Vec<_>>());
        let home =
            list("XDG_DATA_HOME").or_else(|| Some(vec![env::home_dir()?.join(".local/share")]));
        let shared =
            list("XDG_DATA_DIRS").unwrap_or(vec!["/usr/local/share".into(), "/usr/share".into()]);
        let data = home.into_iter().flatten().chain(shared).map(|folder| folder.join("coq"));
        // The first folder of a variable is searched first.
        let paths = ["ROCQPATH", "COQPATH"].map(|name| list(name).into_iter().flatten().rev());
        for folder in data.chain(paths.into_iter().flatten()).filter(|folder| folder.is_dir()) {
            self.bindings.push(Binding {
                folder,
                prefix: String::new(),
                source: Source::Environment,
            });
        }
        self.bindings.push(Binding {
            folder: ".".into(),
            prefix: String::new(),
            source: Source::Current,
        });
    }

    /// Binds `folder` and its subfolders to the names that begin with `prefix`, as `-Q` does.
    pub fn bind(&mut self, folder: impl Into<PathBuf>, prefix: &str) {
        self.bindings.push(Binding {
            folder: folder.into(),
            prefix: prefix.into(),
            source: Source::Given,
        });
    }

    /// Whether there is a file for the library `name`.
    pub fn has(&self, name: &str) -> bool {
        self.find(name, None).is_some()
    }

    /// The bindings that serve the files of `version`, or of any if that is not known yet.
    fn bindings(&self, version: Option<Version>) -> impl DoubleEndedIterator<Item = &Binding> {
        self.bindings.iter().filter(move |binding| match (binding.source, version) {
            (Source::Installation(Some(installed)), Some(version)) => installed == version,
            _ => true,
        })
    }

    /// The first file for the library `name`, and whether its folder was given by the user.
    pub(crate) fn find(&self, name: &str, version: Option<Version>) -> Option<(PathBuf, bool)> {
        self.bindings(version).rev().find_map(|binding| {
            let file = binding.file(name).filter(|file| file.is_file())?;
            Some((file, binding.source == Source::Given))
        })
    }

    /// The file that Coq takes for the library `name`.
    pub(crate) fn find_as_coq(&self, name: &str, version: Option<Version>) -> Option<PathBuf> {
        let found = self.bindings(version).enumerate().filter_map(|(rank, binding)| {
            let file = binding.file(name).filter(|file| file.is_file())?;
            match self.prefix_as_coq(&canonical_folder(&file)?, version) {
                Some((rank, bound)) => (bound == prefix(name)).then_some((rank, file)),
                // It was reached through a link, or lies below the current folder.
                None => (binding.source != Source::Current).then_some((rank, file)),
            }
        });
        found.max_by_key(|(rank, _)| *rank).map(|(_, file)| file)
    }

    /// The library that Coq takes `file` to hold.
    pub(crate) fn name_as_coq(&self, file: &Path, version: Option<Version>) -> String {
        let bound = canonical_folder(file).and_then(|folder| self.prefix_as_coq(&folder, version));
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        qualified(&bound.unwrap_or_default().1, &stem)
    }

    /// The one prefix that Coq gives to `folder`, and the rank of the binding that does so. A later
    /// binding overrides an earlier one, unless it gives the same prefix, or none to the current folder.
    fn prefix_as_coq(&self, folder: &Path, version: Option<Version>) -> Option<(usize, String)> {
        let is_current = Path::new(".").canonicalize().is_ok_and(|current| current == folder);
        let all = self.bindings(version).enumerate();
        all.filter_map(|(rank, binding)| Some((rank, binding.prefix_of(folder)?))).reduce(
            |old, new| {
                if new.1 == old.1 || is_current && new.1.is_empty() { old } else { new }
            },
        )
    }

    /// The folders above `file`, bound as they must be for it to hold the library `name`.
    pub(crate) fn around(file: &Path, mut name: &str) -> LoadPath {
        let mut path = LoadPath::default();
        for folder in std::path::absolute(file).unwrap_or_default().ancestors().skip(1) {
            name = prefix(name);
            path.bind(folder, name);
            if folder
                .file_name()
                .is_none_or(|last| Some(last) != name.rsplit('.').next().map(AsRef::as_ref))
            {
                break;
            }
        }
        path.bindings.reverse();
        path
    }

    /// The installation that `file` is in, if it is in one.
    pub(crate) fn installation_around(file: &Path) -> LoadPath {
        let (file, mut path) = (std::path::absolute(file).unwrap_or_default(), LoadPath::default());
        if let Some(folder) = file.ancestors().find(|folder| folder.ends_with("user-contrib")) {
            path.add_installation(&Installation::at(folder.with_file_name("")), None);
        }
        path
    }

    /// Adds the bindings of `other` that it has not, to be searched last. Says whether there are any.
    pub(crate) fn add_fallback(&mut self, mut other: LoadPath) -> bool {
        other.bindings.retain(|binding| !self.bindings.contains(binding));
        let is_new = !other.bindings.is_empty();
        self.bindings.splice(..0, other.bindings);
        is_new
    }

    /// Every file for the library `name`, in the order of search.
    pub(crate) fn candidates(&self, name: &str) -> Vec<PathBuf> {
        let files = self.bindings.iter().rev().filter_map(|binding| binding.file(name));
        files.filter(|file| file.is_file()).collect()
    }
}
