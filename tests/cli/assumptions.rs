//! `--assumptions` and `--deny-axioms`.

use crate::run;
use crate::support::strings;

fn axioms(arguments: &str) -> String {
    let checked =
        run(&format!("check --format json Axioms.vo --assumptions {arguments}")).expect(0);
    strings(&checked.summary()["axioms"]).join(" ").replace("Axioms.", "")
}

#[test]
fn a_result_rests_on_exactly_the_axioms_that_it_reaches() {
    let cases = [
        ("direct", "used"),
        ("closed", ""),
        ("double", ""),
        ("unused", "unused"),
        ("sealed_closed", ""),
        ("sealed_open", "hidden"),
        ("Sealed.b", "hidden"),
        ("Swap.b", ""),
        ("Higher.Again.a", "passed"),
        ("Higher.Again.b", ""),
        ("Assumed.extra", "Assumed.extra hidden"),
        ("Declared.a", "Declared.a"),
    ];
    for (result, expected) in cases {
        assert_eq!(axioms(&format!("Axioms.{result}")), expected, "{result}");
    }
    for module in ["Swapped", "Included", "Veiled", "Alias", "Higher.Once", "Made"] {
        assert_eq!(
            [axioms(&format!("Axioms.{module}.a")), axioms(&format!("Axioms.{module}.b"))],
            ["", "passed"],
            "{module}"
        );
    }
}

#[test]
fn each_axiom_comes_with_its_chain() {
    let text = run("check Axioms.vo --assumptions direct").expect(0).out;
    assert!(text.starts_with("direct rests on 1 axiom:\n  Axioms.used\n    Axioms.direct -> Axioms.helper -> Axioms.used\n"), "{text}");
    let summary = run("check --format json Axioms.vo --assumptions sealed_open").summary();
    let chain = &summary["assumptions"][0]["axioms"][0]["chain"];
    assert_eq!(strings(chain), ["Axioms.sealed_open", "Axioms.Sealed.b", "Axioms.hidden"]);
}

#[test]
fn without_a_name_they_are_those_of_the_inputs() {
    let all = "Assume.extra Assumed.extra Declared.a Declared.b hidden passed unused used";
    assert_eq!(axioms(""), all);
    assert_eq!(run("check --assumptions Axioms.vo"), run("check Axioms.vo --assumptions"));
    assert!(
        run("check --assumptions Sorting")
            .expect(0)
            .out
            .starts_with("The inputs rest on no axiom.")
    );
}

#[test]
fn a_result_names_its_own_library_and_an_unknown_one_is_an_error() {
    assert!(run("check --assumptions Axioms.direct").expect(0).out.contains("Axioms.used"));
    assert!(
        run("check Axioms.vo --assumptions nothing")
            .expect(2)
            .err
            .contains("no declaration is named nothing")
    );
    assert!(
        run("check Axioms.vo --assumptions extra").expect(2).err.contains("extra is ambiguous")
    );
}

#[test]
fn only_axioms_that_are_not_allowed_are_denied() {
    run("check --deny-axioms Sorting").expect(0);
    run("check --deny-axioms Axioms.vo --assumptions double").expect(0);
    let denied = run("check --deny-axioms --allow-axiom Axioms.used Axioms.vo").expect(1).out;
    assert!(denied.contains("denied axiom: Axioms.hidden\n") && !denied.contains("Axioms.used"));
    run("check --deny-axioms --allow-axiom used Axioms.vo --assumptions direct").expect(1);
    run("check --deny-axioms --allow-axiom Axioms.used Axioms.vo --assumptions direct").expect(0);
}

#[test]
fn trusted_libraries_are_read_for_their_axioms() {
    let summary = run("check --norec --format json Client.vo --assumptions").expect(0).summary();
    assert_eq!(strings(&summary["axioms"]), ["Axioms.passed", "Axioms.used"]);
    assert!(
        summary["axioms_exact"] == true && summary["assumptions"][0]["trusted"].as_u64() > Some(0)
    );
    run("check --norec --deny-axioms Client.vo").expect(1);
    assert_eq!(
        run("check --norec --format json Client.vo").expect(0).summary()["axioms_exact"],
        false
    );
}
