//! Tests of the \[PROVE\] reader, its search and its embedding.

mod corpus;
mod drawing;
mod embedding;
mod limits;
mod paper;
#[path = "../../../tests/support/property.rs"]
mod property;
mod random;
mod rules;
mod syntax;

use plumbago_kernel::{Audit, Checker, Environment, Theory};
use plumbago_logic::prove::{self, Error, Limits, Outcome, Report, Verdict};

fn checker() -> Checker {
    Checker::new(Environment::new(Theory::default()))
}

fn check(source: &str) -> Result<Report, Error> {
    prove::check(source, &checker(), Limits::default())
}

/// The report on a well-formed file, once the kernel has audited each of its theorems.
#[track_caller]
fn report(source: &str) -> Report {
    let report = check(source).unwrap_or_else(|error| panic!("{source}: {error}"));
    assert_eq!(report.stopped(), None, "{source}");
    let theorems = report.steps().iter().filter_map(|step| match &step.outcome {
        Outcome::Verified(_, theorem) => Some(theorem.clone().into()),
        _ => None,
    });
    assert!(Audit::of(theorems).unwrap().unchecked().is_empty());
    report
}

/// Asserts that every step is verified, and returns their explanations.
#[track_caller]
fn accepted(source: &str) -> Vec<String> {
    let report = report(source);
    assert_eq!(report.verdict(), Verdict::Accepted, "{source}");
    assert!(report.steps().iter().all(|step| matches!(step.outcome, Outcome::Verified(..))));
    report.steps().iter().map(|step| report.explain(step)).collect()
}

/// Asserts that the errors of a file have the code `code`, at the places between `«` and `»`.
#[track_caller]
fn rejected(code: &str, marked: &str) {
    let (mut source, mut expected) = (String::new(), Vec::new());
    for (rank, piece) in marked.split(['«', '»']).enumerate() {
        if rank % 2 == 1 {
            expected.push((code, source.len()..source.len() + piece.len()));
        }
        source += piece;
    }
    let errors = match check(&source) {
        Ok(report) => {
            assert_eq!(report.verdict(), Verdict::Rejected, "{marked}");
            report.errors().cloned().collect()
        }
        Err(error) => vec![error],
    };
    let found: Vec<_> = errors.iter().map(|error| (error.fault().code(), error.span())).collect();
    assert_eq!(found, expected, "{marked}");
}
