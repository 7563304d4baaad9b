//! What each method does.

use serde_json::{Value, json};

use crate::assert_checks;
use crate::client::Client;

fn types(goals: &Value) -> Vec<&str> {
    goals.as_array().unwrap().iter().map(|goal| goal["type"].as_str().unwrap()).collect()
}

/// Finishes a proof, and has `plumbago check` check its script.
#[track_caller]
fn finish(client: &mut Client, last: &Value) -> Value {
    let theorem = client.ok("finish", json!({ "state": last["state"] }));
    assert_checks(theorem["script"].as_str().unwrap());
    theorem
}

#[test]
fn includes_are_found_by_the_command_line_the_request_or_the_path() {
    let text = "include \"arithmetic.ma\". definition two ≝ 2.";
    let mut client = Client::new(&[]);
    let error = client.error("load", json!({ "text": text }));
    assert_eq!((&error["code"], &error["data"]["code"]), (&json!(2), &json!("include.missing")));
    let loaded = client.ok("load", json!({ "text": text, "include": ["examples"] }));
    assert_eq!(loaded["declarations"], json!(["input.two"]));
    let loaded = client.ok("load", json!({ "text": text, "path": "examples/unsaved.ma" }));
    assert_eq!(loaded["declarations"], json!(["unsaved.two"]));
    Client::new(&["-I", "examples"]).ok("load", json!({ "text": text }));
}

#[test]
fn a_file_that_is_wrong_or_missing_makes_no_scope() {
    let (mut client, folder) = (Client::new(&[]), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("wrong.ma"), "axiom A: Prop.\naxiom b: B.").unwrap();
    let error = client
        .error("load", json!({ "text": "include \"wrong.ma\".", "include": [folder.path()] }));
    let span = &error["data"]["span"];
    assert!(span["source"].as_str().unwrap().ends_with("wrong.ma"), "{error}");
    assert_eq!((&span["line"], &span["column"]), (&json!(2), &json!(10)));
    for path in ["examples", "examples/none.ma", "examples/coq/Basics.vo"] {
        assert_eq!(client.code("load", json!({ "path": path })), "file.unreadable");
    }
    assert_eq!(client.code("load", json!({})), "rpc.params");
    assert_eq!(client.code("load", json!({ "text": "", "include": ["none"] })), "rpc.params");
    assert_eq!(client.ok("status", json!({}))["scopes"], 0);
}

#[test]
fn a_scope_is_extended_by_all_of_a_text_or_none() {
    let (mut client, scope) = Client::arithmetic();
    let wrong = json!({ "scope": scope, "text": "definition two ≝ 2. lemma no: two = 3. % qed." });
    assert_eq!(client.error("extend", wrong)["data"]["span"]["source"], "text");
    let wider = client.ok("extend", json!({ "scope": scope, "text": "definition two ≝ 2." }));
    assert_eq!(client.ok("reduce", json!({ "scope": wider["scope"], "term": "two" }))["term"], "2");
    assert_eq!(client.code("infer", json!({ "scope": scope, "term": "two" })), "name.unknown");
}

#[test]
fn terms_are_inferred_and_reduced() {
    let (mut client, scope) = Client::arithmetic();
    assert_eq!(
        client.ok("infer", json!({ "scope": scope, "term": "plus_O 1" }))["type"],
        "1 + 0 = 1"
    );
    assert_eq!(client.code("infer", json!({ "scope": scope, "term": "S ?" })), "hole.unsolved");
    for (strategy, value) in [("whnf", "S (1 + 3)"), ("normal", "5")] {
        let found =
            client.ok("reduce", json!({ "scope": scope, "term": "2 + 3", "strategy": strategy }));
        assert_eq!(found, json!({ "term": value, "type": "nat" }));
    }
}

#[test]
fn terms_can_use_the_hypotheses_of_any_goal() {
    let (mut client, scope) = Client::arithmetic();
    let last = client.prove(&scope, "∀n. n + 0 = n", &["#n elim n [ | #p #IH letin q ≝ (S p) ]"]);
    let (state, goals) = (&last["state"], &last["goals"]);
    assert_eq!(goals[1]["hypotheses"][3], json!({ "name": "q", "type": "nat", "value": "S p" }));
    let mut ask = |method, term| {
        client.ok(method, json!({ "state": state, "goal": goals[1]["id"], "term": term }))
    };
    assert_eq!(ask("infer", "IH")["type"], "p + 0 = p");
    assert_eq!(ask("reduce", "q + n")["term"], "S (p + n)");
    assert_eq!(types(&ask("elaborate", "plus_S q ?")["holes"]), ["nat"]);
    assert_eq!(client.code("infer", json!({ "state": state, "term": "IH" })), "name.unknown");
    assert_eq!(client.code("infer", json!({ "state": state, "term": "n + ?" })), "hole.unsolved");
    assert_eq!(
        client.code("infer", json!({ "state": state, "goal": 0, "term": "n" })),
        "goal.unknown"
    );
    assert_eq!(client.ok("goals", json!({ "state": state }))["goals"], *goals);
}

#[test]
fn a_hypothesis_may_have_a_hole_of_the_proof_in_its_type() {
    let (mut client, scope) = Client::arithmetic();
    let last = client.prove(&scope, "0 = 0", &["cut (S ? = 1) [3: #H"]);
    let found = client.ok("infer", json!({ "state": last["state"], "term": "H" }));
    assert_eq!(found["type"], last["goals"][0]["hypotheses"][0]["type"]);
    assert!(found["type"].as_str().unwrap().contains('?'));
}

#[test]
fn a_partial_term_has_holes_with_places_and_constraints() {
    let (mut client, scope) = Client::arithmetic();
    let found =
        client.ok("elaborate", json!({ "scope": scope, "term": "λx. x + ?", "type": "nat → ?" }));
    let hole = &found["holes"][0];
    assert_eq!(
        (types(&found["holes"]), &hole["hypotheses"][0]["name"]),
        (vec!["nat"], &json!("x"))
    );
    assert_eq!(found["term"], format!("λx:nat. x + ?{}", hole["id"]));
    assert_eq!((&hole["span"]["column"], &hole["span"]["start"]), (&json!(9), &json!(9)));

    let waiting = json!({ "scope": scope, "term": "refl nat ((? : nat → nat) 0)", "type": "(? : nat → nat) 1 = ?" });
    let found = client.ok("elaborate", waiting);
    assert_eq!(found["constraints"][0]["relation"], "≡", "{found}");

    let error = client.error("elaborate", json!({ "scope": scope, "term": "O", "type": "O" }));
    assert_eq!(error["data"]["span"]["source"], "type");
}

#[test]
fn any_earlier_state_can_be_taken_up_again() {
    let (mut client, scope) = Client::arithmetic();
    let fork = client.prove(&scope, "∀n: nat. n = n → n = n", &["#n", "#H"])["state"].take();
    let ends =
        ["@H", "%"].map(|tactic| client.ok("run", json!({ "state": fork, "tactic": tactic })));
    assert_eq!(client.code("run", json!({ "state": fork, "tactic": "@n" })), "type.mismatch");
    assert_eq!(client.code("finish", json!({ "state": fork })), "proof.unfinished");
    let [first, second] = ends.map(|last| finish(&mut client, &last)["term"].take());
    assert!(
        first.as_str().unwrap().ends_with(". H")
            && second.as_str().unwrap().ends_with("refl nat n")
    );
}

#[test]
fn goals_can_be_taken_in_any_order() {
    let (mut client, scope) = Client::arithmetic();
    let mut last = client.prove(&scope, "∀n. n + 0 = n", &["#n elim n"]);
    for (place, tactic) in [(1, "#p #IH"), (1, "%"), (0, "normalize >IH %")] {
        let goal = &last["goals"][place]["id"];
        last = client.ok("run", json!({ "state": last["state"], "goal": goal, "tactic": tactic }));
    }
    finish(&mut client, &last);
    assert_eq!(
        client.code("run", json!({ "state": last["state"], "goal": 0, "tactic": "%" })),
        "tactic.focus"
    );
}

#[test]
fn a_goal_that_unification_solves_is_not_in_the_way() {
    let (mut client, scope) = Client::arithmetic();
    let start = client.prove(&scope, "(∀n: nat. n = 1 → 2 = 2 → 0 = 1) → 0 = 1", &["#H @H"]);
    let place = types(&start["goals"]).iter().position(|ty| ty.ends_with("= 1")).unwrap();
    let on = |last: &Value, place: usize| json!({ "state": last["state"], "goal": last["goals"][place]["id"], "tactic": "%" });
    let last = client.ok("run", on(&start, place));
    assert_eq!(types(&last["goals"]), ["2 = 2"]);
    let last = client.ok("run", json!({ "state": last["state"], "tactic": "%" }));
    finish(&mut client, &last);

    let by_hand = json!({ "state": start["state"], "tactic": format!("[{}: % ]", place + 1) });
    let unskipped = client.ok("run", by_hand);
    let last = client.ok("run", on(&unskipped, 0));
    finish(&mut client, &last);
}

#[test]
fn steps_do_not_run_into_each_other_in_the_script() {
    let (mut client, scope) = Client::arithmetic();
    let steps = ["cut (1 = 1) (* qed. *)", "[", "%", "|", "", "#H", "destruct", "(%)", "]"];
    let last = client.prove(&scope, " 0 = 0 (* a comment *)\n", &steps);
    finish(&mut client, &last);
    let sly = json!({ "state": last["state"], "tactic": "qed. axiom a: 0 = 1." });
    assert_eq!(client.code("run", sly), "syntax.unexpected");
}

#[test]
fn a_name_keeps_the_meaning_last_used_as_it_does_in_the_script() {
    let (mut client, mut scope) = Client::arithmetic();
    for text in ["definition c ≝ 1.", "definition c ≝ nat."] {
        scope = client.ok("extend", json!({ "scope": scope, "text": text }))["scope"].take();
    }
    for (statement, first) in [("c + 0 = 1", ""), ("1 + 0 = 1", "letin y ≝ (S c)")] {
        let last = client.prove(&scope, statement, &[first, "letin x ≝ c", "@(plus_O x)"]);
        client.ok("finish", json!({ "state": last["state"] }));
    }
}

#[test]
fn a_theorem_tells_what_it_rests_on() {
    let mut client = Client::new(&[]);
    let text = "axiom A: Prop. axiom a: A. axiom unused: A. lemma l: A. @a qed.";
    for (skip, axioms, trusted) in
        [(false, json!(["input.A", "input.a"]), 0), (true, json!(["input.A"]), 1)]
    {
        let scope = client.ok("load", json!({ "text": text, "skip_proofs": skip }))["scope"].take();
        let state = client.prove(&scope, "A", &["@l"])["state"].take();
        let theorem = client.ok("finish", json!({ "state": state }));
        assert_eq!((&theorem["axioms"], &theorem["trusted"]), (&axioms, &json!(trusted)));
    }
}

#[test]
fn a_theorem_that_is_kept_can_be_used() {
    let (mut client, scope) = Client::arithmetic();
    let state = client.prove(&scope, "1 + 1 = 2", &["%"])["state"].take();
    for name in ["plus", "match", "", "a b", "t: 0 = 0. % qed. theorem u"] {
        assert_eq!(client.code("finish", json!({ "state": state, "name": name })), "name.invalid");
    }
    let first = client.ok("finish", json!({ "state": state, "keep": true }));
    let state = client.prove(&first["scope"], "2 = 2", &["@goal"])["state"].take();
    let second = client.ok("finish", json!({ "state": state }));
    assert_eq!((&second["name"], &second["term"]), (&json!("input.goal1"), &json!("goal")));
    assert_checks(&[&first, &second].map(|theorem| theorem["script"].as_str().unwrap()).concat());
}

#[test]
fn a_state_outlives_its_scope_and_the_states_before_it() {
    let (mut client, scope) = Client::arithmetic();
    let last = client.prove(&scope, "∀n: nat. n = n", &["#n", "%"]);
    let before: Vec<u64> = (0..last["state"].as_u64().unwrap()).collect();
    assert_eq!(client.ok("release", json!({ "states": before, "scopes": [scope] }))["released"], 3);
    assert_eq!(client.code("goals", json!({ "state": before.last() })), "state.unknown");
    assert_eq!(
        client.code("start", json!({ "scope": scope, "statement": "nat" })),
        "scope.unknown"
    );
    finish(&mut client, &last);
}
