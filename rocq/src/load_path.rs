//! Where the library of a given name is.

use std::env;
use std::path::{Path, PathBuf};

/// Folders, each bound to a prefix of library names. Later ones are searched first.
#[derive(Clone, Debug, Default)]
pub struct LoadPath {
    bindings: Vec<(PathBuf, String)>,
}

impl LoadPath {
    /// The folders that Coq searches without being told: those of the installation at `coqlib`,
    /// the XDG data folders, `COQPATH`, and the current folder.
    pub fn standard(coqlib: Option<&Path>) -> LoadPath {
        let mut path = LoadPath::default();
        if let Some(coqlib) = coqlib {
            path.bind(coqlib.join("theories"), "Coq");
            path.bind(coqlib.join("plugins"), "Coq");
            path.bind(coqlib.join("user-contrib"), "");
        }
        let list = |name| env::var_os(name).map(|all| env::split_paths(&all).collect::<Vec<_>>());
        let home =
            list("XDG_DATA_HOME").or_else(|| Some(vec![env::home_dir()?.join(".local/share")]));
        let shared =
            list("XDG_DATA_DIRS").unwrap_or(vec!["/usr/local/share".into(), "/usr/share".into()]);
        let data = home.into_iter().flatten().chain(shared).map(|folder| folder.join("coq"));
        let all = data.chain(list("COQPATH").into_iter().flatten()).chain([".".into()]);
        all.filter(|folder| folder.is_dir()).for_each(|folder| path.bind(folder, ""));
        path
    }

    /// The library folder of an installed Coq: `COQLIB`, or one beside `coqc` on the `PATH`, or
    /// one in a usual place. No program is run.
    pub fn installed_coqlib() -> Option<PathBuf> {
        let folders =
            env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
        let programs = folders.iter().filter_map(|folder| folder.join("coqc").canonicalize().ok());
        let prefixes = programs.filter_map(|program| Some(program.parent()?.parent()?.to_owned()));
        let prefixes = prefixes.chain(["/usr", "/usr/local"].map(PathBuf::from));
        let places = ["lib/coq", "lib/ocaml/coq", "lib64/coq", "lib64/ocaml/coq"];
        let mut candidates = prefixes.flat_map(|prefix| places.map(|place| prefix.join(place)));
        let chosen = env::var_os("COQLIB").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        chosen.or_else(|| candidates.find(|folder| folder.join("theories").is_dir()))
    }

    /// Binds `folder` and its subfolders to the names that begin with `prefix`, as `-Q` does.
    pub fn bind(&mut self, folder: impl Into<PathBuf>, prefix: &str) {
        self.bindings.push((folder.into(), prefix.to_owned()));
    }

    /// Whether there is a file for the library `name`.
    pub fn has(&self, name: &str) -> bool {
        self.candidates(name).next().is_some()
    }

    /// The files that may hold the library `name`, in the order in which to try them.
    pub(crate) fn candidates(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        let plain =
            name.split('.').all(|part| !part.is_empty() && !part.contains(['/', '\\', ':']));
        let files = self.bindings.iter().rev().filter(move |_| plain).filter_map(
            move |(folder, prefix)| {
                let rest = match prefix.as_str() {
                    "" => name,
                    prefix => name.strip_prefix(prefix)?.strip_prefix('.')?,
                };
                Some(folder.join(rest.replace('.', "/") + ".vo"))
            },
        );
        files.filter(|file| file.is_file())
    }

    /// Binds, as last resorts, the folders above `file` as they must be for it to be `name`.
    pub(crate) fn infer_from(&mut self, file: &Path, mut name: &str) {
        let Ok(file) = std::path::absolute(file) else { return };
        for folder in file.ancestors().skip(1) {
            let prefix = name.rsplit_once('.').map_or("", |(prefix, _)| prefix);
            let binding = (folder.to_owned(), prefix.to_owned());
            if !self.bindings.contains(&binding) {
                self.bindings.insert(0, binding);
            }
            let last = prefix.rsplit('.').next().filter(|last| !last.is_empty());
            if last.is_none_or(|last| folder.file_name().is_none_or(|own| own != last)) {
                break;
            }
            name = prefix;
        }
    }
}
