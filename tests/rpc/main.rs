//! `plumbago rpc`, driven through its pipes.

mod client;
mod examples;
mod limits;
mod methods;
mod protocol;

use std::process::Command;

use client::{PROGRAM, PROJECT};

/// Asserts that `plumbago check` accepts `script` after `examples/arithmetic.ma`.
#[track_caller]
fn assert_checks(script: &str) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.ma");
    std::fs::write(&file, format!("include \"arithmetic.ma\".\n{script}")).unwrap();
    let mut command = Command::new(PROGRAM);
    let run = command.current_dir(PROJECT).args(["check", "-I", "examples"]).arg(file).output();
    assert!(script.contains("qed.") && run.as_ref().unwrap().status.success(), "{script}{run:?}");
}
