//! Loops end with the budget, and depth costs no native stack.

use plumbago_tactics::hitac::*;

use crate::table::*;

const LOOP: Table =
    Table(&[("stay", "γ", &["γ"]), ("double", "γ", &["γ", "γ"]), ("end", "γ", &[])]);
const SIZE: usize = 50_000;

#[test]
fn loops_run_out_of_budget() {
    let mut program = Program::new();
    program.define("self", T::call("self")).unwrap();
    program.define("left", T::call("left").tensor(T::id()).or(T::id())).unwrap();
    program.define("nest", T::label("l", atom("stay").then(T::call("nest")))).unwrap();
    let grow = T::repeat(T::all(atom("double")));
    let widen = T::repeat(atom("double").tensor(T::all_id()));
    for tactic in [T::call("self"), T::call("nest"), T::repeat(T::id()), grow, widen] {
        for semantics in [Semantics::Backtracking, Semantics::Deterministic] {
            let evaluator = Evaluator::new(&LOOP, &program).semantics(semantics).budget(200_000);
            assert!(
                matches!(
                    evaluator.first(&tactic, vec![], vec!["γ"]),
                    Err(Failure::Budget(200_000))
                ),
                "{tactic}"
            );
        }
    }
    assert_eq!(results(Evaluator::new(&LOOP, &program), &T::call("left"), &["γ"]), ["id"]);
}

#[test]
fn infinitely_many_results_come_lazily() {
    let mut program = Program::new();
    program.define("any", T::id().or(atom("stay").then(T::call("any")))).unwrap();
    let mut results =
        Evaluator::new(&LOOP, &program).budget(10_000).results(&T::call("any"), vec![], vec!["γ"]);
    assert_eq!(results.nth(2).unwrap().unwrap().derivation.proof().to_string(), "stay ; stay ; id");
    assert!(matches!(results.last(), Some(Err(Failure::Budget(_)))));
}

#[test]
fn deep_terms_go_through_everything() {
    let tactic = (0..SIZE).fold(atom("end"), |inner, _| T::label("l", atom("stay").then(inner)));
    let derivation = Evaluator::new(&LOOP, &Program::new())
        .prove(&tactic, vec![], vec!["γ"])
        .unwrap()
        .derivation;
    let proof = derivation.proof();
    assert_eq!(proof.to_string(), tactic.to_string());
    assert_eq!(proof.normalize().as_ref(), Some(proof));
    assert!(validate(&LOOP, &proof.skeleton().unwrap(), vec![], vec!["γ"]).is_ok());
    assert_eq!(derivation.to_json()["boxes"].as_array().unwrap().len(), SIZE);
    assert_eq!(derivation.to_svg().matches("class=\"box").count(), SIZE);
}

#[test]
fn all_takes_many_goals() {
    let outcome = Evaluator::new(&LOOP, &Program::new()).first(
        &T::all(atom("double")),
        vec![],
        vec!["γ"; SIZE],
    );
    assert_eq!(outcome.unwrap().derivation.normalize().remaining().len(), 2 * SIZE);
}

#[test]
fn arity_is_not_exponential_in_definitions() {
    let mut program = Program::<Name, Name, Name>::new();
    program.define("0", T::id()).unwrap();
    for level in 1..=200 {
        let below = || T::call((level - 1).to_string());
        program.define(level.to_string(), below().or(below())).unwrap();
    }
    assert_eq!(program.arity(&T::call("200")), Some(1));
}
