//! Checks each `cases/*/NAME.ma`, going on after errors, and compares the outcome with
//! `NAME.expected`. To add a case, add those two files.
//!
//! An outcome is `accepted`, `rejected` or `no verdict`, then a line for each error and each warning:
//!
//! ```text
//! rejected
//! line 3: error type.mismatch
//! parts/loop.ma, line 1: error include.cycle
//! line 9: warning coercion.cycle
//! ```
//!
//! A file in a folder named `parts` is no case, and is there to be included. So is the library.

use std::fs;
use std::path::Path;

use plumbago_frontend::{Diagnostic, File, Options, Project, Severity, files_under};

fn line(case: &Path, told: &Diagnostic) -> String {
    let place = told.place().expect("a diagnostic has a place");
    let path = place.source.path().canonicalize().unwrap();
    let number = place.source.position(place.range.start).0;
    let file = match path.strip_prefix(case.parent().unwrap()) {
        _ if path == case => String::new(),
        other => format!("{}, ", other.unwrap_or(&path).display()).replace('\\', "/"),
    };
    let kind = if told.severity() == Severity::Warning { "warning" } else { "error" };
    format!("{file}line {number}: {kind} {}", told.code())
}

/// The lines of the outcome, and the diagnostics as a user would see them.
fn outcome(case: &Path) -> (Vec<String>, String) {
    let mut options = Options::default();
    options.include_paths.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("../library"));
    (options.keep_going, options.trust_included) = (true, true);
    let files = Project::open(&[case], options).unwrap().check(1, &mut |_| ());
    let warnings = files.iter().flat_map(|file| &file.warnings);
    let told: Vec<&Diagnostic> = files.iter().flat_map(File::errors).chain(warnings).collect();
    let has = |severity| told.iter().any(|diagnostic| diagnostic.severity() == severity);
    let verdict = match (has(Severity::Rejection), has(Severity::NoVerdict)) {
        (true, _) => "rejected",
        (false, true) => "no verdict",
        (false, false) => "accepted",
    };
    let lines = std::iter::once(verdict.to_owned())
        .chain(told.iter().map(|diagnostic| line(case, diagnostic)));
    (lines.collect(), told.iter().map(|diagnostic| diagnostic.draw(false)).collect())
}

#[test]
fn each_case_has_its_expected_outcome() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").canonicalize().unwrap();
    let mut cases = files_under(&folder, &["ma"]).unwrap();
    cases.retain(|case| !case.parent().is_some_and(|folder| folder.ends_with("parts")));
    let expectations = files_under(&folder, &["expected"]).unwrap();
    let paired: Vec<_> = cases.iter().map(|case| case.with_extension("expected")).collect();
    assert!(!cases.is_empty());
    assert_eq!(paired, expectations, "each case has a `.expected` beside it, and the converse");

    let mut failures = String::new();
    for (case, expected) in cases.iter().zip(expectations) {
        let (expected, (found, drawn)) = (fs::read_to_string(expected).unwrap(), outcome(case));
        if !expected.lines().eq(&found) {
            let (case, found) = (case.display(), found.join("\n"));
            failures += &format!("\n{case}\n-- expected\n{expected}-- found\n{found}\n{drawn}");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
