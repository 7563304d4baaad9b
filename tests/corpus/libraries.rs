//! Debian's libraries are accepted whole.

use std::collections::BTreeSet;

use crate::coqlib;
use crate::support::coq::{COQ_8_16, COQ_8_20, Coq, ROCQ_9_2};
use crate::support::{Run, run_in, strings};

/// Checks `arguments`, which must come to `libraries` files and at least `declarations`.
pub fn accepted(coq: Coq, arguments: &str, libraries: usize, declarations: u64) -> Run {
    let coqlib = coq.coqlib();
    let check =
        |options| coq.plumbago(&coqlib, &coqlib, &format!("check {options} {arguments}")).expect(0);
    let checked = check("--format json --timeout 120");
    let summary = checked.summary();
    assert!(
        summary["trusted"] == 0
            && summary["complete"] == true
            && summary["accepted"].as_u64() >= Some(declarations),
        "{summary}"
    );
    let files: BTreeSet<_> =
        checked.lines().iter().filter_map(|line| Some(line["file"].as_str()?.to_owned())).collect();
    // A library that only exports others declares nothing.
    assert!(files.len() <= libraries && files.len() > libraries * 3 / 4, "{}", files.len());
    checked
}

#[test]
#[ignore = "needs Coq"]
fn the_standard_library() {
    let checked = accepted(COQ_8_16, "-j 2 theories", 562, 80_000);
    assert!(checked == run_in(&coqlib(), "check --format json -j 1 theories"));
    let summary = checked.summary();
    let axioms = strings(&summary["axioms"]);
    assert!(axioms.contains(&"Coq.Logic.Classical_Prop.classic"));
    assert!(
        !axioms
            .iter()
            .any(|axiom| axiom.contains("PrimInt63") || axiom.contains("RbaseSymbolsImpl"))
    );
}

#[test]
#[ignore = "needs Coq"]
fn the_standard_library_of_coq_8_20() {
    accepted(COQ_8_20, "theories", 549, 79_000);
}

#[test]
#[ignore = "needs Coq"]
fn the_standard_library_of_rocq_9_2() {
    accepted(ROCQ_9_2, "theories user-contrib/Stdlib", 660, 79_000);
}

#[test]
#[ignore = "needs Coq"]
fn mathematical_components() {
    let folders = ["ssreflect", "fingroup", "algebra", "solvable", "field", "character"];
    let folders = folders.map(|folder| format!("user-contrib/mathcomp/{folder}")).join(" ");
    accepted(COQ_8_16, &format!("--deny-axioms {folders}"), 251, 42_000);
}

#[test]
#[ignore = "needs Coq"]
fn hott() {
    accepted(COQ_8_16, "--indices-matter user-contrib/HoTT", 522, 12_000);
}

#[test]
#[ignore = "needs Coq"]
fn flocq_and_bignums() {
    accepted(COQ_8_16, "user-contrib/Flocq user-contrib/Bignums", 380, 34_000);
}

#[test]
#[ignore = "needs Coq"]
fn interval() {
    accepted(COQ_8_16, "user-contrib/Interval", 450, 66_000);
}
