//! Failures, programs, and goals that share a state.

use plumbago_tactics::hitac::*;

use crate::table::*;

fn failure(tactic: &T, goals: &[Name]) -> Failure<Table> {
    Evaluator::new(&ABC, &example_program()).prove(tactic, vec![], goals.to_vec()).unwrap_err()
}

#[test]
fn a_stuck_tactic_says_where_and_why() {
    let tactic = T::label("outer", atom("a").then(T::call("Tm").tensor(T::id()))).or(atom("b"));
    let failure = failure(&tactic, &["γ1"]);
    assert_eq!(failure.to_string(), "`c` fails in [m] while running `Tm`: not for γ2");
    let stuck = failure.stuck().unwrap();
    assert_eq!(stuck.labels().copied().collect::<Vec<_>>(), ["m", "outer"]);
    assert_eq!(stuck.goals().copied().collect::<Vec<_>>(), ["γ2"]);
}

#[test]
fn each_cause_is_told_apart() {
    let cause = |tactic: T, goals: &[Name]| failure(&tactic, goals).stuck().unwrap().cause.clone();
    assert_eq!(cause(atom("a").then(atom("b")), &["γ1"]), Cause::Arity { expected: 1, found: 2 });
    assert_eq!(cause(T::id().tensor(T::id()), &["γ1"]), Cause::Arity { expected: 2, found: 1 });
    assert_eq!(cause(T::all(T::id().tensor(T::id())), &["γ1"; 3]), Cause::NoSplit);
    assert_eq!(cause(T::assert("γ2"), &["γ1"]), Cause::NoMatch);
    assert_eq!(cause(atom("a"), &["γ1"]), Cause::GoalsLeft);
}

#[test]
fn fatal_errors_and_unknown_names_are_not_backtracked_over() {
    assert!(matches!(failure(&atom("limit").or(atom("b")), &["γ2"]), Failure::Fatal(_)));
    let unknown = failure(&T::call("X").or(atom("b")), &["γ2"]);
    assert_eq!(unknown.to_string(), "`X` fails: no tactic is named `X`");
}

#[test]
fn a_later_failure_reopens_a_choice_only_with_backtracking() {
    let (program, tactic) =
        (Program::new(), T::id().or(atom("a")).then(atom("b").tensor(atom("c"))));
    let evaluator = Evaluator::new(&ABC, &program);
    assert_eq!(results(evaluator, &tactic, &["γ1"]), ["a ; b ⊗ c"]);
    assert!(results(evaluator.semantics(Semantics::Deterministic), &tactic, &["γ1"]).is_empty());
}

#[test]
fn programs_are_checked_and_persistent() {
    let (original, mut program) = (example_program(), example_program());
    assert_eq!(program.define("Tm", T::id()), Err(Redefined("Tm".into())));
    assert_eq!(program.undefined(&T::call("Tm").then(T::call("X"))), Some("X"));
    program.define("X", T::label("m", T::call("X")).or(T::call("X"))).unwrap();
    assert_eq!((original.repeated_label(), program.repeated_label()), (None, Some(&"m")));
    assert_eq!(program.arity(&T::call("X")), None);
}

#[test]
fn a_goal_solved_by_side_effect_needs_no_tactic() {
    let program = Program::new();
    let evaluator = Evaluator::new(&ABC, &program);
    let run = |second: T| {
        let outcome = evaluator.prove(&atom("a").then(second), vec![], vec!["γ1"]).unwrap();
        assert!(validate(&ABC, outcome.derivation.proof(), vec![], vec!["γ1"]).is_ok());
        outcome.derivation.proof().skeleton().unwrap().to_string()
    };
    assert_eq!(run(atom("b!γ3").tensor(atom("a").then(T::id().tensor(T::id())))), "a ; b!γ3 ⊗ ✓");
    assert_eq!(run(T::all(atom("b!γ3"))), "a ; b!γ3 ⊗ ✓");
    assert_eq!(run(T::id().tensor(atom("c!γ2"))), "a ; ✓ ⊗ c!γ2");
    assert_eq!(run(atom("b!γ3").tensor(T::id()).then(atom("b"))), "a ; b!γ3 ⊗ ✓");
    assert!(results(evaluator, &T::from(&S::solved()), &["γ1"]).is_empty());
}

#[test]
fn backtracking_restores_the_state() {
    let tactic = atom("b!γ3").then(atom("a")).or(atom("b")).tensor(atom("c"));
    let outcome =
        Evaluator::new(&ABC, &Program::new()).prove(&tactic, vec![], vec!["γ2", "γ3"]).unwrap();
    assert_eq!((outcome.derivation.proof().to_string().as_str(), outcome.state), ("b ⊗ c", vec![]));
}
