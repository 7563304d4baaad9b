//! Debian's libraries are accepted whole.

use crate::coqlib;
use crate::support::{Run, run_in, strings};

/// Checks `arguments`, which must come to `libraries` files and at least `declarations`.
fn accepted(arguments: &str, libraries: usize, declarations: u64) -> Run {
    let checked =
        run_in(&coqlib(), &format!("check --format json --timeout 120 {arguments}")).expect(0);
    let summary = checked.summary();
    assert!(
        summary["trusted"] == 0
            && summary["complete"] == true
            && summary["accepted"].as_u64() >= Some(declarations),
        "{summary}"
    );
    let text = run_in(&coqlib(), &format!("check --norec {arguments}")).expect(0).out;
    assert!(text.ends_with(&format!(" in {libraries} libraries\n")), "{text}");
    checked
}

#[test]
#[ignore = "needs Coq"]
fn the_standard_library() {
    let checked = accepted("-j 2 theories", 562, 80_000);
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
fn mathematical_components() {
    let folders = ["ssreflect", "fingroup", "algebra", "solvable", "field", "character"];
    let folders = folders.map(|folder| format!("user-contrib/mathcomp/{folder}")).join(" ");
    accepted(&format!("--deny-axioms {folders}"), 251, 42_000);
}

#[test]
#[ignore = "needs Coq"]
fn hott() {
    accepted("--indices-matter user-contrib/HoTT", 522, 12_000);
}

#[test]
#[ignore = "needs Coq"]
fn flocq_and_bignums() {
    accepted("user-contrib/Flocq user-contrib/Bignums", 380, 34_000);
}

#[test]
#[ignore = "needs Coq"]
fn interval() {
    accepted("user-contrib/Interval", 450, 66_000);
}
