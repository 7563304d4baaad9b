//! The manual's examples and the Python client do what they say.

use std::process::{Command, Output};

use serde_json::Value;

use crate::assert_checks;
use crate::client::{Client, PROGRAM, PROJECT};

/// The examples are one session. A message goes on over the lines after it that are indented.
#[test]
fn the_manual_shows_what_the_server_answers() {
    let page = include_str!("../../docs/rpc.md").replace("\n    ", " ");
    let (mut client, mut responses) = (Client::new(&[]), 0);
    for line in page.lines() {
        if let Some(request) = line.strip_prefix("--> ") {
            client.send(request);
        } else if let Some(shown) = line.strip_prefix("<-- ") {
            let [real, shown] = [&client.line(), shown].map(serde_json::from_str::<Value>);
            assert_eq!(real.unwrap().to_string(), shown.unwrap().to_string());
            responses += 1;
        }
    }
    assert!(responses >= 10);
}

fn best_first(arguments: &[&str]) -> Output {
    let mut python = Command::new("python3");
    python.current_dir(PROJECT).env("PLUMBAGO", PROGRAM).arg("examples/best_first.py");
    python.args(arguments).output().expect("python3 is installed")
}

#[test]
#[ignore = "needs python3"]
fn the_python_client_finds_proofs_that_check() {
    for arguments in [&[][..], &["∀a, b, c. a + b + c = a + (b + c)"]] {
        let run = best_first(arguments);
        assert!(run.status.success(), "{run:?}");
        let script = String::from_utf8(run.stdout).unwrap();
        assert!(script.contains("elim"), "{script}");
        assert_checks(&script);
    }
}

#[test]
#[ignore = "needs python3"]
fn the_python_client_finds_no_proof_of_a_falsehood() {
    let run = best_first(&["0 = 1"]);
    assert_eq!((run.status.code(), &*run.stderr), (Some(1), &b"no proof was found\n"[..]));
}
