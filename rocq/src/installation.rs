//! Finding the installations of Coq and Rocq on this machine. No program is run.

use std::env;
use std::path::{Path, PathBuf};

use crate::container::Container;
use crate::format::version::Version;

/// Where the library folder is under a prefix such as `/usr`: for opam and Nix, for Debian and
/// Homebrew, for Fedora, and for Nix's OCaml packages. A `*` is any folder.
const PLACES: [&str; 7] = [
    "lib/coq",
    "lib/ocaml/coq",
    "lib/*/ocaml/*/coq",
    "lib/ocaml/*/coq",
    "lib64/coq",
    "lib64/ocaml/coq",
    "lib/ocaml/*/site-lib/coq",
];

/// The library folder of an installed Coq, which holds `theories` and `user-contrib`.
pub(crate) struct Installation {
    pub folder: PathBuf,
    /// The version of its prelude, if that can be read.
    pub version: Option<Version>,
}

impl Installation {
    pub fn at(folder: PathBuf) -> Installation {
        let prelude = Container::open(&folder.join("theories/Init/Prelude.vo"));
        Installation { version: prelude.ok().map(|container| container.version), folder }
    }

    /// One for each version that is installed, the most preferred first.
    pub fn all() -> Vec<Installation> {
        let variable =
            |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let chosen = ["ROCQLIB", "COQLIB"].into_iter().filter_map(variable);
        let folders = prefixes()
            .into_iter()
            .flat_map(|prefix| PLACES.into_iter().flat_map(move |place| expand(&prefix, place)));
        let mut all: Vec<Installation> = Vec::new();
        for found in chosen.chain(folders.filter(|folder| folder.join("theories").is_dir())) {
            let found = Installation::at(found);
            if all.iter().all(|earlier| earlier.version != found.version) {
                all.push(found);
            }
        }
        all
    }
}

/// Those of the compilers on the `PATH`, that of the current opam switch, and the system's.
fn prefixes() -> Vec<PathBuf> {
    let mut prefixes = Vec::new();
    for folder in env::split_paths(&env::var_os("PATH").unwrap_or_default()) {
        for program in ["rocq", "coqc"].map(|name| folder.join(name)) {
            // Nix links programs into a profile, which may or may not have the libraries too.
            let Ok(target) = program.canonicalize() else { continue };
            let both = [target, program];
            prefixes.extend(
                both.iter().filter_map(|program| Some(program.parent()?.parent()?.to_owned())),
            );
        }
    }
    prefixes.extend(env::var_os("OPAM_SWITCH_PREFIX").map(PathBuf::from));
    prefixes.extend(["/usr", "/usr/local"].map(PathBuf::from));
    let distinct: indexmap::IndexSet<PathBuf> = prefixes.into_iter().collect();
    distinct.into_iter().collect()
}

/// The paths under `folder` that `pattern` stands for, the greatest names first.
fn expand(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let Some((before, after)) = pattern.split_once("/*/") else {
        return vec![folder.join(pattern)];
    };
    let entries = folder.join(before).read_dir().into_iter().flatten().flatten();
    let entries = entries.filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_file()));
    let mut entries: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    entries.sort_unstable_by(|a, b| b.cmp(a));
    entries.iter().flat_map(|entry| expand(entry, after)).collect()
}
