//! The rules of Arend's figures 7 and 8, by clicks, on a `.rules` file.

use rand::prelude::*;
use serde_json::json;

use crate::server::{Server, add_zero, items, prove_add_zero, text};

#[test]
fn the_specification_is_given_as_rules_through_its_render_declarations() {
    let found = Server::numbers().call(json!({ "do": "specification" }));
    let group = items(&found["groups"]).iter().find(|group| group["title"] == "in").unwrap();
    let there = json!({ "premises": ["X ∈ L"], "conclusion": "X ∈ [Y | L]", "name": "There", "id": "There" });
    assert_eq!(group["rules"][1], there);
}

#[test]
fn statements_are_read_and_shown_in_the_syntax_of_the_file() {
    let server = Server::numbers();
    for (written, shown) in [
        ("nat(X) -> add(X,z,X).", "∀X. nat(X) → add(X, z, X)"),
        (
            "forall X, Y. X > Y, nat(Y) => exists Z: X = s(Z)",
            "∀X, Y. X > Y ∧ nat(Y) → ∃Z. X = s(Z)",
        ),
        ("(even(X) \\/ odd(X)) /\\ true -> ~ X > X", "∀X. (even(X) ∨ odd(X)) ∧ ⊤ → ¬(X > X)"),
        ("z in [s(z), z | L]→¬¬∃X.X≠z", "∀L. z ∈ [s(z), z | L] → ¬(¬(∃X. X ≠ z))"),
        ("(false -> _ in []) -> not nat(Type)", "∀V1, V2. (⊥ → V1 ∈ []) → ¬nat(V2)"),
    ] {
        let lemma = server.state("claim", written);
        assert_eq!(lemma.view()["statement"], shown);
        lemma.call(json!({ "do": "delete" }));
    }
    let deep = format!("{}true{}", "(~".repeat(5_000), ")".repeat(5_000));
    assert!(text(&server.state("deep", &deep).view()["statement"]).contains('…'));
    for (name, written, why) in [
        ("claim", "nat(X, Y)", "the file has no predicate `nat/2`"),
        ("claim", "nat(one)", "the file has no symbol `one/0`"),
        ("claim", "X -> nat(X)", "expected a statement"),
        ("claim", "nat(X) ->", "expected a term, found the end"),
        ("claim", "forall x. nat(x)", "a variable with a capital letter"),
        ("claim", " ", "nothing was typed"),
        ("a b", "true", "a name is a letter"),
        ("nat", "true", "is taken"),
        ("match", "true", "is taken"),
        ("deep", "true", "already a lemma named"),
    ] {
        let refusal = server.attempt(json!({ "do": "state", "lemma": name, "statement": written }));
        assert!(
            refusal.as_ref().is_err_and(|message| message.contains(why)),
            "{written}: {refusal:?}"
        );
    }
}

#[test]
fn the_operators_of_a_file_are_kept_apart_from_the_connectives() {
    let types = Server::of("types.rules", "type(o). type(A → B) :- type(A), type(B).");
    let statement = "∀A, B. type(A → B) → (A → B) ≠ o";
    assert_eq!(types.state("arrow", statement).view()["statement"], statement);
    let steps = Server::of("steps.rules", "f(X) → X.");
    let lemma = steps.state("step", "A → B -> A = f(B)");
    assert_eq!(lemma.view()["statement"], "∀A, B. (A → B) → A = f(B)");
    lemma.click("goal", "Assume everything").click("H", "Cases").click("goal", "=R").qed();
}

#[test]
fn the_connectives_have_their_right_rules() {
    let server = Server::numbers();
    let lemma = server.state("right", "nat(X) → ⊤ ∧ X = X ∧ (⊥ ∨ ⊥ ∨ nat(X)) ∧ (∃Y. Y > X) ∧ ¬⊥");
    lemma.click("goal", "∀R").click("goal", "→R").click("goal", "∧R");
    assert_eq!(lemma.goals().len(), 5);
    lemma.click("goal", "⊤R").click("goal", "=R");
    assert_eq!(lemma.rules("goal"), ["∨R1", "∨R2", "∨R3"]);
    lemma.click("goal", "∨R3").click("goal", "Assumption").give("goal", "s(X)");
    assert_eq!(lemma.goals()[0], "nat(X) ⊢ s(X) > X");
    lemma.click("2:goal", "¬R").click("2:⊥", "⊥L");
    lemma
        .click("nat(X)", "Induction")
        .click("goal", "Gt-Z")
        .click("goal", "Gt-S")
        .click("goal", "IH")
        .qed();
    assert_eq!(server.save_and_check(), ["right"]);
}

#[test]
fn the_connectives_have_their_left_rules() {
    let server = Server::numbers();
    let statement = "(∀N. even(N) → nat(N)) → ¬odd(z) → ⊤ ∧ (∃Y. s(X) = s(s(Y)) ∧ even(Y)) ∨ z = s(X) ∨ odd(z) → nat(X)";
    let lemma = server.state("left", statement);
    lemma.click("goal", "Assume everything").click("H2", "∨L");
    assert_eq!(lemma.goals().len(), 3);
    lemma.click("3:H1", "¬L").click("3:odd(z)", "Assumption").click("2:z = s(X)", "=L");
    lemma
        .click("H3", "∧L")
        .click("⊤", "⊤L")
        .click("H4", "∃L")
        .click("H2", "∧L")
        .click("s(X) = s(s(Y))", "=L");
    assert!(lemma.goals()[0].ends_with("even(Y) ⊢ nat(s(Y))"), "{:?}", lemma.goals());
    lemma.give("H", "Y").click("even(Y) → nat(Y)", "Prove its premise, then assume its conclusion");
    while let Some(goal) = lemma.goals().first() {
        lemma.click("goal", if goal.ends_with("nat(s(Y))") { "Nat-S" } else { "Assumption" });
    }
    assert_eq!(server.save_and_check(), ["left"]);
}

#[test]
fn only_moves_that_succeed_are_offered() {
    let server = Server::numbers();
    let lemma = add_zero(&server);
    assert_eq!(lemma.goals(), ["⊢ add(z, z, z)", "nat(N); add(N, z, N) ⊢ add(s(N), z, s(N))"]);
    assert_eq!(lemma.rules("goal"), ["Add-Z"]);
    assert_eq!(lemma.rules("2:goal"), ["Add-S"]);
    assert!(lemma.rules("@Add_S").is_empty());
    assert!(server.state("wrong", "z = s(z) ").rules("goal").is_empty());
    assert!(server.state("worse", "z > z").rules("goal").is_empty());
}

#[test]
fn case_analysis_unifies_and_leaves_out_the_rules_that_cannot_apply() {
    let server = Server::numbers();
    let lemma = server.state("inverse", "nat(Y) → add(s(A), Y, B) → ∃C. B = s(C) ∧ add(A, Y, C)");
    lemma.click("goal", "Assume everything").click("add(s(A), Y, B)", "Cases");
    assert_eq!(lemma.goals(), ["add(A, Y, Z); nat(Y) ⊢ ∃C. s(Z) = s(C) ∧ add(A, Y, C)"]);
    lemma
        .give("goal", "Z")
        .click("goal", "∧R")
        .click("goal", "=R")
        .click("goal", "Assumption")
        .qed();

    server
        .state("never", "¬ z > X")
        .click("goal", "∀R")
        .click("goal", "¬R")
        .click("H", "Cases")
        .qed();

    let lemma = server.state("mutual", "even(s(s(X))) → even(X)");
    lemma
        .click("goal", "Assume everything")
        .click("H", "Case analysis on even(s(s(X))), and keep it");
    assert_eq!(lemma.goals(), ["even(s(s(X))); odd(s(X)) ⊢ even(X)"]);
    lemma.click("odd(s(X))", "Cases").click("goal", "Assumption").qed();
    assert_eq!(server.save_and_check(), ["inverse", "never", "mutual"]);
}

#[test]
fn no_term_unifies_with_a_part_of_itself() {
    let server = Server::numbers();
    server
        .state("cycle", "s(X) = s([X]) → ⊥")
        .click("goal", "Assume everything")
        .click("H", "=L")
        .qed();
    let lemma = server.state("more", "add(z, X, s(X)) → nat(X)");
    lemma.click("goal", "Assume everything").click("H", "Cases").qed();
    assert_eq!(server.save_and_check(), ["cycle", "more"]);
}

/// Clicks at random, in any branch, with undoing. Each lemma is true, and some get proved.
#[test]
fn every_move_on_offer_can_be_made_and_the_kernel_accepts_what_they_finish() {
    let (mut server, mut random) = (Server::numbers(), SmallRng::seed_from_u64(7));
    let statements = [
        "∃X, Y. X > Y ∧ (nat(Y) ∨ Y in [X])",
        "X in [A, B] → X = A ∨ X = B",
        "(∃X. even(X) ∧ X = s(z)) → ⊥",
        "add(X, Y, z) → X = z ∧ ¬(Y > z)",
        "∃X. (nat(X) → nat(s(X))) ∧ double(X)",
    ];
    let names: Vec<_> = (0..20).map(|number| format!("walk{number}")).collect();
    for (name, statement) in names.iter().zip(statements.iter().cycle()) {
        let lemma = server.state(name, statement);
        for _ in 0..25 {
            let Some(leaf) = lemma.leaves().choose(&mut random).cloned() else { break };
            let hypotheses = items(&leaf["sequent"]["hypotheses"])
                .iter()
                .filter(|hypothesis| hypothesis["fact"] == true);
            let targets = hypotheses
                .map(|hypothesis| json!({ "hypothesis": hypothesis["position"] }))
                .chain([json!("goal")]);
            let ask =
                |target| lemma.call(json!({ "do": "offers", "at": leaf["at"], "target": target }));
            let moves: Vec<_> =
                targets.flat_map(|target| items(&ask(target)["moves"]).to_vec()).collect();
            let closing = moves.iter().find(|step| items(&step["premises"]).is_empty());
            match (closing.or(moves.choose(&mut random)), items(&leaf["at"]).split_last()) {
                (Some(offer), _) => {
                    lemma.call(json!({ "do": "move", "at": leaf["at"], "tactic": offer["tactic"] }))
                }
                (None, Some((_, below))) => lemma.call(json!({ "do": "undo", "at": below })),
                (None, None) => panic!("{statement} has no move"),
            };
        }
        assert_eq!(lemma.is_proved(), lemma.leaves().is_empty(), "{}", lemma.view());
    }
    let before = server.call(json!({ "do": "show" }))["lemmas"].take();
    server.restart(|_| ());
    assert_eq!(server.call(json!({ "do": "show" }))["lemmas"], before);
    assert!(server.save_and_check().len() >= statements.len());
}

#[test]
fn the_induction_hypothesis_holds_only_of_the_smaller_premise() {
    let server = Server::numbers();
    let lemma = server.state("wrong", "nat(X) → even(X)");
    lemma.click("goal", "Induction on nat(X)").click("goal", "Even-Z");
    assert_eq!(lemma.goals(), ["nat(N); even(N) ⊢ even(s(N))"]);
    assert_eq!(lemma.rules("goal"), ["Even-S"]);
    assert!(lemma.try_tactic("@IH1").unwrap_err().contains("type"));
    let hypotheses = lemma.leaves()[0]["sequent"]["hypotheses"].clone();
    assert_eq!(
        (&hypotheses[1]["smaller"], &hypotheses[2]["rule"]["conclusion"]),
        (&json!(true), &json!("even(N)"))
    );
}

#[test]
fn the_induction_hypothesis_holds_for_all_values_of_the_other_variables() {
    let server = Server::numbers();
    let lemma = server.state("transitive", "X > Y, Y > Z → X > Z");
    lemma.click("goal", "Induction on X > Y").click("z > Z", "Cases");
    assert!(lemma.goals()[0].contains("∀Z1. Y1 > Z1 → X1 > Z1"), "{:?}", lemma.goals());
    lemma.click("s(Y1) > Z", "Cases").click("goal", "Gt-Z");
    lemma.click("goal", "Gt-S").click("goal", "IH").click("goal", "Assumption").qed();

    let lemma = server.state("total", "nat(X) → ∃Z. add(X, Y, Z)");
    lemma.click("goal", "Induction on nat(X)").give("goal", "Y").click("goal", "Add-Z");
    lemma.give("IH1", "Y").click("∃Z. add(N, Y, Z)", "∃L").give("goal", "s(Z)");
    lemma.click("goal", "Add-S").click("goal", "Assumption").qed();
    assert_eq!(server.save_and_check(), ["transitive", "total"]);
}

#[test]
fn induction_remembers_arguments_that_are_not_distinct_variables() {
    let server = Server::numbers();
    let lemma = server.state("unit", "add(X, z, Y) → X = Y");
    lemma.click("goal", "Induction on add(X, z, Y)").click("goal", "=R");
    lemma.click("@IH1", "Rewrite the goal from left to right");
    lemma.click("goal", "=R").click("goal", "=R").qed();

    let lemma = server.state("strict", "X > X → false");
    lemma.click("goal", "Induction on X > X").click("goal", "IH").click("goal", "=R").qed();
    assert_eq!(server.save_and_check(), ["unit", "strict"]);
}

#[test]
fn a_lemma_is_used_once_it_is_proved_and_never_in_a_circle() {
    let server = Server::numbers();
    let user = server.state("user", "nat(X) → add(s(X), z, s(X))");
    user.click("goal", "Assume everything").click("goal", "Add-S");
    assert!(user.rules("goal").is_empty());
    prove_add_zero(&server);
    assert!(user.offers("nat(X)").iter().any(|offer| offer["title"] == "Use add_zero on nat(X)"));
    user.click("goal", "add_zero").click("goal", "Assumption").qed();
    assert_eq!(server.save_and_check(), ["add_zero", "user"]);

    let used = server.lemma("add_zero");
    used.call(json!({ "do": "undo", "at": [1] }));
    assert!(!user.is_proved());
    assert_eq!(items(&user.view()["stale"]).len(), 2);
    assert!(used.try_tactic("@user assumption").unwrap_err().contains("user"));
    used.click("goal", "Add-S").click("goal", "IH").qed();
    user.qed();
}

#[test]
fn branches_share_the_terms_that_are_left_to_be_found() {
    let server = Server::numbers();
    let lemma = server.state("two", "double(s(s(z)))");
    lemma.click("goal", "Double");
    assert_eq!(lemma.goals(), ["⊢ nat(?1)", "⊢ add(?1, ?1, s(s(z)))", "⊢ term"]);
    lemma.click("2:goal", "Add-S");
    assert_eq!(lemma.goals()[0], "⊢ nat(s(?1))");
    lemma.click("2:goal", "Add-Z").click("goal", "Nat-S");
    assert_eq!(lemma.rules("goal"), ["Nat-Z"]);
    lemma.click("goal", "Nat-Z").qed();

    let lemma = server.state("free", "∃X. s(X) > z");
    lemma.click("goal", "∃R").click("goal", "Gt-Z");
    assert!(!lemma.is_proved());
    lemma.give("goal", "[z]").qed();

    // The left branch needs what the branch on its right has found.
    let lemma = server.state("late", "∃X. (X = s(z) → ⊥) ∧ X = z");
    lemma.click("goal", "∃R").click("goal", "∧R").click("goal", "→R").click("2:goal", "=R");
    lemma.click("z = s(z)", "=L").qed();
    assert_eq!(server.save_and_check(), ["two", "free", "late"]);
}

#[test]
fn any_subtree_is_undone_alone_and_can_be_brought_back() {
    let server = Server::numbers();
    prove_add_zero(&server);
    let lemma = server.lemma("add_zero");
    lemma.call(json!({ "do": "undo", "at": [0] }));
    assert_eq!(lemma.goals(), ["⊢ add(z, z, z)"]);
    lemma.call(json!({ "do": "undo", "at": [] }));
    assert_eq!(lemma.goals(), ["⊢ ∀X. nat(X) → add(X, z, X)"]);
    lemma.call(json!({ "do": "back" }));
    lemma.call(json!({ "do": "back" }));
    lemma.qed();
    lemma.call(json!({ "do": "forward" }));
    assert_eq!(lemma.goals().len(), 1);
}

#[test]
fn a_query_has_answers_with_derivations() {
    let server = Server::numbers();
    let ask = |goal| server.attempt(json!({ "do": "query", "goal": goal }));
    let found = ask("X in [z, s(z)]").unwrap();
    assert_eq!(
        (&found["answers"][1]["substitution"], &found["end"]),
        (&json!({ "X": "s(z)" }), &json!("exhausted"))
    );
    assert_eq!(found["answers"][1]["derivation"][1]["conclusion"], "s(z) ∈ [s(z)]");
    assert_eq!(ask("even(s(z))").unwrap()["end"], "refuted");
    assert_eq!(ask("nat(X)").unwrap()["end"], "enough");
    assert!(ask("prime(z)").unwrap_err().contains("no predicate `prime/1`"));
}
