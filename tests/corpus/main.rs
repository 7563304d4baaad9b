//! Suites that need Coq 8.16.1 and libraries compiled with it. `.ci/run` installs those and runs
//! these with `cargo test --test corpus -- --ignored`. They fail if their input is missing.

mod libraries;
mod peer;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use std::path::{Path, PathBuf};
use std::process::Command;

use support::Run;

fn coq(program: &str, folder: &Path, arguments: &[&str]) -> Run {
    Run::of(Command::new(program).current_dir(folder).args(arguments))
}

fn coqlib() -> PathBuf {
    coq("coqc", Path::new("."), &["-where"]).expect(0).out.trim().into()
}

/// Writes `source` as `name.v` in `folder`, and compiles it.
fn compile(folder: &Path, name: &str, source: &str) {
    std::fs::write(folder.join(format!("{name}.v")), source).unwrap();
    coq("coqc", folder, &["-q", "-noglob", &format!("{name}.v")]).expect(0);
}
