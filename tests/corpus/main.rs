//! Suites that need Coq and libraries compiled with it. `.ci/run` installs those and runs these
//! with `cargo test --test corpus -- --ignored`, but for the long ones in `on_request`. They fail
//! if their input is missing.

mod generated;
mod libraries;
mod on_request;
mod peer;
mod projects;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use std::path::{Path, PathBuf};

use support::Run;
use support::coq::{COQ_8_16, Coq};

impl Coq {
    fn run(self, folder: &Path, words: &[&str]) -> Run {
        Run::of(&mut self.command(folder, words))
    }

    /// Writes `source` as `name.v` in `folder`, and compiles it.
    fn compile(self, folder: &Path, name: &str, source: &str) {
        std::fs::write(folder.join(format!("{name}.v")), source).unwrap();
        self.run(folder, &["coqc", "-q", "-noglob", &format!("{name}.v")]).expect(0);
    }

    /// Runs `plumbago` in `folder`, where it finds this version's libraries.
    fn plumbago(self, coqlib: &Path, folder: &Path, line: &str) -> Run {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_plumbago"));
        let variable = if self.0.starts_with('9') { "ROCQLIB" } else { "COQLIB" };
        Run::of(command.current_dir(folder).env(variable, coqlib).args(line.split_whitespace()))
    }
}

/// Runs a program of the system's Coq.
fn coq(program: &str, folder: &Path, arguments: &[&str]) -> Run {
    COQ_8_16.run(folder, &[&[program], arguments].concat())
}

fn coqlib() -> PathBuf {
    COQ_8_16.coqlib()
}

fn compile(folder: &Path, name: &str, source: &str) {
    COQ_8_16.compile(folder, name, source);
}
