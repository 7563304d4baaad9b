//! The command, on the compiled files that are kept with the project. None of this needs Coq.

mod assumptions;
mod check;
mod coqchk;
mod damage;
#[path = "../support/mod.rs"]
mod support;
mod versions;

use support::{Run, project, run_in};

/// Runs `line` among the fixtures, with the examples in the load path.
fn run(line: &str) -> Run {
    let (command, rest) = line.split_once(' ').unwrap();
    let load_path = [command, "-Q", "../../examples/coq", ""];
    support::plumbago_in(
        &project("tests/fixtures"),
        load_path.into_iter().chain(rest.split_whitespace()),
    )
}

/// Runs `line` at the top of the project.
fn run_at_top(line: &str) -> Run {
    run_in(&project(""), line)
}
