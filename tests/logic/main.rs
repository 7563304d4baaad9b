//! `.rules`, `.def` and `.prove` files, through the real command.

mod assertions;
mod brackets;
mod corpus;
mod specifications;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use support::{Run, plumbago_in};
use tempfile::TempDir;

/// A folder with these files in it.
fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

/// Prints `file` as `.ma`, which ends with `status`, and has that accepted. Gives the text and the check.
fn checked_again(file: &Path, status: i32) -> (String, Run) {
    let scratch = folder(&[]);
    let arguments = ["export", "--keep-going", "--format", "ma", file.to_str().unwrap()];
    let text = plumbago_in(scratch.path(), arguments).expect(status).out;
    std::fs::write(scratch.path().join("printed.ma"), &text).unwrap();
    (text, plumbago_in(scratch.path(), ["check", "--format", "json", "printed.ma"]).expect(0))
}
