//! The three versions of Coq that the corpus suites and the benchmarks run.
//!
//! Coq 8.16 is the system's. The others are each in a Debian root that `.ci/roots` makes.

use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coq(pub &'static str);

pub const COQ_8_16: Coq = Coq("8.16");
pub const COQ_8_20: Coq = Coq("8.20");
pub const ROCQ_9_2: Coq = Coq("9.2");
pub const ALL: [Coq; 3] = [COQ_8_16, COQ_8_20, ROCQ_9_2];

impl Coq {
    pub fn root(self) -> PathBuf {
        let default = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/roots");
        let roots = std::env::var_os("PLUMBAGO_ROOTS").map_or(default, PathBuf::from);
        let root = if self == COQ_8_16 { "/".into() } else { roots.join(self.0) };
        root.canonicalize()
            .unwrap_or_else(|_| panic!("{} is missing: run .ci/roots", root.display()))
    }

    /// A new folder that its programs can see.
    pub fn folder(self) -> tempfile::TempDir {
        tempfile::tempdir_in(self.root().join("tmp")).unwrap()
    }

    /// `path`, which is under its root, as its programs see it.
    pub fn inside(self, path: &Path) -> PathBuf {
        Path::new("/").join(path.strip_prefix(self.root()).unwrap())
    }

    /// Runs `words` in `folder`, with an unlimited stack for the system's Coq, which needs one.
    pub fn command(self, folder: &Path, words: &[&str]) -> Command {
        let mut command = Command::new("sh");
        if self == COQ_8_16 {
            command.args(["-c", r#"ulimit -s unlimited; exec "$@""#, "sh"]).current_dir(folder);
        } else {
            // Entering a root takes privileges, which are dropped again at once.
            let enter = r#"user=$(id -u):$(id -g); [ "$user" = 0:0 ] || sudo=sudo
                exec ${sudo:-} chroot --userspec="$user" "$@""#;
            command
                .args(["-c", enter, "sh"])
                .arg(self.root())
                .args(["env", "-C"])
                .arg(self.inside(folder));
        }
        command.args(words);
        command
    }

    /// Its library folder.
    pub fn coqlib(self) -> PathBuf {
        let printed = self.command(&self.root(), &["coqc", "-where"]).output().unwrap();
        assert!(printed.status.success(), "Coq {} is not installed", self.0);
        self.root().join(String::from_utf8(printed.stdout).unwrap().trim().trim_start_matches('/'))
    }
}
