//! `.prove` files.

use serde_json::json;

use crate::support::{project, run_in};
use crate::{checked_again, folder};

#[test]
fn a_verified_statement_has_a_justification_and_rests_on_the_assumptions_that_it_uses() {
    let examples = project("examples/prove");
    let reason =
        "[[socrates]is_mortal] from [[x][[x]is_human]=>[[x]is_mortal]] with [x] := [socrates]";
    let text = run_in(&examples, "check --explain syllogism.prove").expect(0).out;
    assert!(text.starts_with(&format!("syllogism.prove:4:1: {reason}")), "{text}");
    let run =
        run_in(&examples, "check --format json --assumptions step19 syllogism.prove").expect(0);
    assert!(run.lines()[0]["justification"].as_str().unwrap().starts_with(reason));
    assert!(run.summary()["axioms"].as_array().unwrap().contains(&json!("syllogism.given6")));
}

#[test]
fn each_failure_is_told_once_at_its_place() {
    let text = "[a] [[[a]p]=>[[a]q]] =>\n[[a]p]\n[[a]q]\n[[a]r]\n[a]";
    let folder = folder(&[("a.prove", text), ("b.prove", "[a]\n[[a]")]);
    let run = run_in(folder.path(), "check --format json --keep-going .").expect(1);
    let lines = run.lines().into_iter().filter(|line| line["kind"] == "declaration");
    let told: Vec<_> = lines.map(|line| json!([line["span"]["line"], line["rule"]])).collect();
    let expected =
        json!([[2, "prove.unverified"], [4, "prove.unverified"], [5, null], [2, "prove.unclosed"]]);
    assert_eq!(json!(told), expected);
}

#[test]
fn a_proof_is_printed_as_theorems_and_drawn() {
    let (text, again) = checked_again(&project("examples/prove/order.prove"), 0);
    assert_eq!(text.matches("theorem step").count(), 8);
    assert_eq!(again.summary()["trusted"], 0);
    let picture =
        run_in(&project("examples/prove"), "export --format svg order.prove").expect(0).out;
    assert!(picture.contains("<svg") && picture.ends_with("</svg>\n"));
}
