//! Typed tactics, Hitac and clicks, on `.ma` files.

use serde_json::json;

use crate::server::{Server, folder_of, items, text};

const LOGIC: &str = "
    inductive True : Prop ≝ I : True.
    inductive And (A, B : Prop) : Prop ≝ conj : A → B → And A B.
    axiom luck : ∀A : Prop. A.
    tactic split ≝ ([both] @conj ; split ⊗ split) | @I | id.
";

#[test]
fn a_typed_tactic_that_fails_or_leaves_the_script_unbalanced_changes_nothing() {
    let server = Server::of("logic.ma", LOGIC);
    let lemma = server.state("both", "And True True");
    for (tactic, why) in [
        ("@nothing", "nothing"),
        ("% [ %", "not closed"),
        ("% ]", "no `[` is open"),
        ("% . %", "full stop"),
        ("% % qed. axiom wrong : ∀A : Prop. A", "expected"),
        ("% (* %", "not closed"),
    ] {
        let refusal = lemma.try_tactic(tactic).unwrap_err();
        assert!(refusal.contains(why), "{tactic}: {refusal}");
    }
    assert_eq!(lemma.goals(), ["⊢ And True True"]);
    lemma.tactic("% [ % | ].").tactic("(try assumption %)").qed();
    assert_eq!(server.save_and_check(), ["both"]);
}

#[test]
fn the_verdict_names_the_axioms_of_a_proof() {
    let server = Server::of("logic.ma", LOGIC);
    let lemma = server.state("lucky", "True");
    assert_eq!(lemma.rules("goal"), ["⊤R"]);
    assert_eq!(
        lemma.tactic("@luck").view()["verdict"],
        json!({ "accepted": true, "axioms": ["logic.luck"] })
    );
    server.call(json!({ "do": "save" }));
    server.plumbago("check --deny-axioms logic_proofs.ma").expect(1);
}

#[test]
fn a_tactic_of_hitac_is_stepped_and_shows_its_boxes() {
    let server = Server::of("logic.ma", LOGIC);
    let lemma = server.state("boxes", "∀P : Prop. P → And True (And P True)");
    lemma.tactic("#P #p");
    let step = |tactic| lemma.call(json!({ "do": "step", "at": [0], "tactic": tactic }));
    let trace = step("split");
    let events: Vec<_> =
        items(&trace["events"]).iter().map(|event| text(&event["event"])).collect();
    assert_eq!(events[..5], ["Start", "Def", "Alt", "Enter", "Atomic"]);
    assert!(events.contains(&"Backtracked") && trace["end"] == "value");
    assert_eq!(items(&trace["events"]).last().unwrap()["goals"][0]["sequent"]["goal"], "P");
    assert!(text(&step("@conj ; @I")["failure"]).contains("takes 1 goal, not 2"));
    assert_eq!(step("REPEAT id")["end"], "cut");

    let view = lemma.tactic(text(&trace["tactic"])).view();
    let boxes = &view["tree"]["premises"][0]["hiproof"]["boxes"];
    assert_eq!((&boxes[1]["text"], &boxes[1]["parent"]), (&json!("both"), &json!(0)));
    lemma.click("goal", "Assumption").qed();
}

#[test]
fn a_runaway_tactic_or_query_is_given_up_and_the_server_goes_on() {
    let text = "inductive nat : Type ≝ O : nat | S : nat → nat.
        inductive Any : nat → Prop ≝ any : Any O.
        let rec slow n (k : nat) on n : nat ≝ match n with [ O ⇒ k | S m ⇒ match slow m k with [ O ⇒ slow m O | S p ⇒ p ] ].";
    let server = Server::start(folder_of(&[("slow.ma", text)]), "slow.ma --timeout 1");
    let lemma = server.state("endless", "Any (slow 90 O)");
    assert!(lemma.try_tactic("normalize").unwrap_err().contains("too long"));
    assert!(server.attempt(json!({ "do": "query", "goal": "slow 90 O" })).is_err());
    assert_eq!(server.call(json!({ "do": "query", "goal": "slow 0 3" }))["value"], "3");
    assert_eq!(lemma.goals().len(), 1);
}

#[test]
fn clicks_prove_lemmas_of_the_library() {
    let server = Server::library("nat/order.ma");
    let lemma = server.state("right_unit", "∀n. n + 0 = n");
    assert!(lemma.rules("goal").contains(&"add_zero".into()));
    lemma.click("goal", "Induction on n").click("goal", "=R").click("goal", "compute");
    lemma.click("IHn1", "Rewrite the goal from left to right").click("goal", "=R").qed();

    let lemma = server.state("shape", "∀n : nat. n ≠ 0 → ∃m. n = S m");
    lemma
        .click("goal", "Assume everything")
        .click("n", "Cases")
        .click("H", "¬L")
        .click("goal", "=R");
    lemma.give("goal", "n1").click("goal", "=R").qed();

    let lemma = server.state("least", "∀n. ¬ n < 0");
    lemma.click("goal", "∀R").click("goal", "¬R").click("H", "Cases").qed();
    assert_eq!(server.save_and_check(), ["right_unit", "shape", "least"]);
}
