//! Examples 1, 2, 5 and 6 of the paper, and those of its section on tacticals.

use plumbago_tactics::hitac::*;

use crate::table::*;

#[test]
fn the_example_hiproof_is_valid_with_arity_one() {
    let proof = example_hiproof();
    assert_eq!(proof.to_string(), "([l] a ; b ⊗ id) ; ([m] c)");
    assert_eq!(proof.arity(), Some(Arity { inputs: 1, outputs: 0 }));
    assert_eq!(proof.skeleton().unwrap().to_string(), "a ; b ⊗ c");
    assert!(validate(&ABC, &proof, vec![], vec!["γ1"]).unwrap().derivation.remaining().is_empty());
}

#[test]
fn validation_says_which_rule_fails() {
    let check =
        |proof: S, goals: &[Name]| validate(&ABC, &proof, vec![], goals.to_vec()).unwrap_err();
    assert_eq!(check(S::atom("a", 2).then(S::id()), &["γ1"]), Invalid::IllFormed);
    assert_eq!(check(S::label("l", S::id().tensor(S::id())), &["γ1", "γ2"]), Invalid::IllFormed);
    assert_eq!(check(S::label("l", S::empty()), &[]), Invalid::IllFormed);
    assert_eq!(check(S::id(), &[]), Invalid::Goals { expected: 1, found: 0 });
    assert_eq!(
        check(S::atom("a", 1), &["γ1"]),
        Invalid::Premises { atom: "a", goal: "γ1", expected: 1, found: 2 }
    );
    assert_eq!(check(S::solved(), &["γ1"]), Invalid::NotSolved { goal: "γ1" });
    assert!(matches!(
        check(example_hiproof(), &["γ2"]),
        Invalid::Refused { atom: "a", goal: "γ2", .. }
    ));
}

#[test]
fn equivalence_is_the_monoidal_laws_and_keeps_boxes() {
    let [f, g, h] = ["f", "g", "h"].map(|name| move || S::atom(name, 1));
    assert!(f().then(g()).then(h()).is_equivalent(&f().then(g().then(h()))));
    assert!(f().tensor(g()).tensor(h()).is_equivalent(&f().tensor(g().tensor(h()))));
    assert!(S::empty().tensor(S::id().then(f())).is_equivalent(&f()));
    assert!(f().tensor(S::id()).then(S::id().tensor(g())).is_equivalent(&f().tensor(g())));
    assert!(!f().tensor(g()).is_equivalent(&g().tensor(f())));
    assert!(!S::label("l", f()).then(g()).is_equivalent(&S::label("l", f().then(g()))));
    assert!(!S::label("l", S::id()).is_equivalent(&S::id()));
    assert_eq!(S::label("l", S::id()).then(f()).skeleton(), Some(f()));
}

#[test]
fn the_example_program_gives_the_example_hiproof() {
    let program = example_program();
    for semantics in [Semantics::Backtracking, Semantics::Deterministic] {
        let evaluator = Evaluator::new(&ABC, &program).semantics(semantics);
        assert_eq!(results(evaluator, &T::call("Tu"), &["γ1"]), [example_hiproof().to_string()]);
    }
    assert_eq!(program.arity(&T::call("Tu")), Some(1));
    assert_eq!((program.origin(&"m"), program.origin(&"n")), (Some("Tm"), None));
}

#[test]
fn the_stepper_follows_the_example_reduction() {
    let program = example_program();
    let mut stepper = Evaluator::new(&ABC, &program).stepper(&T::call("Tu"), vec![], vec!["γ1"]);
    let mut trace = String::new();
    while let Some(event) = stepper.step() {
        let what = match event {
            Event::Reduced(rule) => format!("{rule:?}"),
            Event::Stuck => format!("Stuck, {}", stepper.stuck().unwrap()),
            Event::Value(_) => "Value".to_owned(),
            other => format!("{other:?}"),
        };
        trace += &format!("{what}: {}\n", stepper.show(|_, goal| goal.to_string()));
    }
    assert_eq!(trace, include_str!("example6.txt"), "\n{trace}");
}

#[test]
fn only_backtracking_splits_between_two_alls() {
    let (program, goals) = (Program::new(), ["γ2", "γ2", "γ3"]);
    let backtracking = Evaluator::new(&ABC, &program);
    let deterministic = backtracking.semantics(Semantics::Deterministic);
    let tactic = T::all(atom("b")).tensor(T::all(atom("c")));
    assert_eq!(results(backtracking, &tactic, &goals), ["b ⊗ b ⊗ c"]);
    let failure = deterministic.first(&tactic, vec![], goals.to_vec()).unwrap_err();
    assert_eq!(failure.stuck().unwrap().cause, Cause::UnknownArity);
    assert_eq!(results(deterministic, &T::all(atom("b").or(atom("c"))), &goals), ["b ⊗ b ⊗ c"]);
}

#[test]
fn the_polymorphic_identity_takes_any_number_of_goals() {
    let program = Program::new();
    for tactic in [T::all_id(), T::all(T::id()), T::repeat(atom("c"))] {
        for (count, expected) in ["⟨⟩", "id", "id ⊗ id", "id ⊗ id ⊗ id"].into_iter().enumerate()
        {
            assert_eq!(
                results(Evaluator::new(&ABC, &program), &tactic, &vec!["γ1"; count]),
                [expected]
            );
        }
    }
}
