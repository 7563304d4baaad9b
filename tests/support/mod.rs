//! Running the command, and what the test suites share.
#![allow(dead_code, reason = "each suite uses a part")]

pub mod coq;
pub mod development;
pub mod mutation;
pub mod vo;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What a command did.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    /// Runs `command`, which must exit by itself.
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run {
            status: output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {err}")),
            out,
            err,
        }
    }

    #[track_caller]
    pub fn expect(self, status: i32) -> Run {
        let shown = |text: &str| {
            text.lines()
                .filter(|line| {
                    ![r#":"accepted""#, r#":"trusted""#].iter().any(|status| line.contains(status))
                })
                .take(40)
                .collect::<Vec<_>>()
                .join("\n")
        };
        assert_eq!(self.status, status, "{}\n{}", shown(&self.out), shown(&self.err));
        self
    }

    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn summary(&self) -> Value {
        serde_json::from_str(self.out.lines().last().expect("a summary")).unwrap()
    }

    /// The names of the declarations with this status, each with the rule that failed if one did.
    pub fn with_status(&self, status: &str) -> Vec<String> {
        let lines = self.lines().into_iter().filter(|line| line["status"] == status);
        lines
            .map(|line| {
                ["name", "rule"]
                    .iter()
                    .filter_map(|key| line[key].as_str())
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .collect()
    }
}

pub fn plumbago_in(folder: &Path, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Run {
    Run::of(Command::new(env!("CARGO_BIN_EXE_plumbago")).current_dir(folder).args(arguments))
}

/// Runs the words of `line` in `folder`.
pub fn run_in(folder: &Path, line: &str) -> Run {
    plumbago_in(folder, line.split_whitespace())
}

pub fn strings(array: &Value) -> Vec<&str> {
    array.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}
