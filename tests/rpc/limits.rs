//! Requests that run away or are too large fail alone, and what is released is given back.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::client::Client;

/// `spin 60 0` takes for ever in little memory, and `power 60` has no room for its normal form.
const RUNAWAYS: &str = "
    let rec spin n m on n: nat ≝
      match n with [ O ⇒ m | S p ⇒ match spin p m with [ O ⇒ spin p m | S q ⇒ q ] ].
    let rec power n on n: nat ≝ match n with [ O ⇒ 1 | S p ⇒ power p + power p ].
    axiom P: nat → Prop.
    axiom left: ∀n. P (S n) → P n.
    axiom next: nat → nat.
    axiom right: ∀n. P (next n) → P n.
    tactic forever ≝ (whd) ; forever.
    tactic idle ≝ id ; idle.
";

fn runaways() -> (Client, Value) {
    let (mut client, scope) = Client::arithmetic();
    let scope = client.ok("extend", json!({ "scope": scope, "text": RUNAWAYS }))["scope"].take();
    (client, scope)
}

#[test]
fn every_kind_of_runaway_is_stopped_by_steps_or_by_time() {
    let (mut client, scope) = runaways();
    let slow = client.prove(&scope, "nat → spin 60 0 = 0", &["#n"])["state"].take();
    let open = client.prove(&scope, "P 0", &[])["state"].take();
    let lemma = "lemma slow: spin 60 0 = 0. % qed.";
    let file = format!("include \"examples/arithmetic.ma\". {RUNAWAYS} {lemma}");
    let requests = [
        ("load", json!({ "text": file })),
        ("extend", json!({ "scope": scope, "text": lemma })),
        ("reduce", json!({ "scope": scope, "term": "spin 60 0" })),
        ("reduce", json!({ "state": slow, "term": "spin 60 0", "strategy": "whnf" })),
        ("infer", json!({ "scope": scope, "term": "(refl ? 0 : spin 60 0 = 0)" })),
        ("elaborate", json!({ "scope": scope, "term": "refl ? 0", "type": "spin 60 0 = 0" })),
        ("start", json!({ "scope": scope, "statement": "(λp: spin 60 0 = 0. nat) (refl ? 0)" })),
        ("run", json!({ "state": slow, "tactic": "%" })),
        ("run", json!({ "state": slow, "tactic": "try normalize" })),
        ("run", json!({ "state": open, "tactic": "hitac forever" })),
        ("run", json!({ "state": open, "tactic": "cut (P 0) ".repeat(60) })),
        ("run", json!({ "state": open, "tactic": format!("try ({})", "cut (P 0) ".repeat(60)) })),
    ];
    let held = client.ok("status", json!({}));
    for (method, mut params) in requests {
        params["budget"] = json!({ "steps": 300 });
        assert_eq!(
            client.code(method, params.clone()),
            "limit.steps",
            "{method} {:.200}",
            params.to_string()
        );
        params["budget"] = json!({ "seconds": 0.02 });
        assert_eq!(
            client.code(method, params.clone()),
            "limit.time",
            "{method} {:.200}",
            params.to_string()
        );
    }
    let search = |budget| json!({ "state": open, "tactic": "/60/", "budget": budget });
    assert_eq!(client.code("run", search(json!({ "steps": 3 }))), "limit.steps");
    assert_eq!(client.code("run", search(json!({ "seconds": 0.02 }))), "limit.time");
    let numerals = format!("try ({})", "@100000 ".repeat(10_000));
    let numerals = json!({ "state": open, "tactic": numerals, "budget": { "steps": 5 } });
    assert_eq!(client.code("run", numerals), "limit.steps");
    let idle = json!({ "state": open, "tactic": "hitac idle" });
    assert_eq!(client.code("run", idle), "limit.tactic");
    let now = client.ok("status", json!({}));
    assert_eq!((&now["states"], &now["scopes"]), (&held["states"], &held["scopes"]));
    assert_eq!(
        client.ok("run", json!({ "state": open, "tactic": "@left" }))["goals"][0]["type"],
        "P 1"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_reduction_that_grows_is_stopped_by_memory() {
    let (mut client, scope) = runaways();
    let params = json!({ "scope": scope, "term": "power 60", "budget": { "megabytes": 32 } });
    assert_eq!(client.code("reduce", params), "limit.memory");
    assert!(client.resident() < 300 << 20);
    assert_eq!(client.ok("reduce", json!({ "scope": scope, "term": "power 4" }))["term"], "16");
}

#[test]
fn a_request_takes_the_same_steps_every_time() {
    let with =
        |scope: &Value, budget| json!({ "scope": scope, "term": "spin 16 0", "budget": budget });
    let [first, second] = [(); 2].map(|()| {
        let (mut client, scope) = runaways();
        let steps =
            client.ok("reduce", with(&scope, json!({})))["spent"]["steps"].as_u64().unwrap();
        assert_eq!(
            client.code("reduce", with(&scope, json!({ "steps": steps - 1 }))),
            "limit.steps"
        );
        client.ok("reduce", with(&scope, json!({ "steps": steps })));
        steps
    });
    assert!(first == second && first > 10, "{first} and {second}");
}

#[test]
fn the_command_line_sets_the_default_budget() {
    let (mut client, path) = (Client::new(&["--steps", "2"]), "examples/arithmetic.ma");
    assert_eq!(client.code("load", json!({ "path": path })), "limit.steps");
    client.ok("load", json!({ "path": path, "budget": { "steps": 10_000 } }));
    assert_eq!(
        client.code("load", json!({ "path": path, "budget": { "seconds": 9 } })),
        "limit.steps"
    );
}

#[test]
fn deep_terms_are_answered_or_refused() {
    let (mut client, scope) = Client::arithmetic();
    let state = client.prove(&scope, "nat", &[])["state"].take();
    let nested = |depth| format!("{}O{}", "(S ".repeat(depth), ")".repeat(depth));
    assert_eq!(
        client.ok("reduce", json!({ "scope": scope, "term": nested(10_000) }))["term"],
        "10000"
    );
    assert_eq!(
        client.code("infer", json!({ "scope": scope, "term": nested(500_000) })),
        "limit.nesting"
    );
    for tactic in ["try ".repeat(500_000), "(".repeat(500_000), format!("@{}", nested(500_000))] {
        assert_eq!(
            client.code("run", json!({ "state": state, "tactic": tactic })),
            "limit.nesting"
        );
    }
}

/// Runs `tactic` so many times, each on the state before. Only the last state is kept.
fn chain(client: &mut Client, mut state: u64, tactic: &str, length: usize) -> u64 {
    let note =
        |method, params| format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":{params}}}"#);
    for _ in 0..length {
        client
            .send(note("run", format!(r#"{{"state":{state},"tactic":"{tactic}","goals":false}}"#)));
        client.send(note("release", format!(r#"{{"states":[{state}]}}"#)));
        state += 1;
    }
    state
}

#[test]
fn a_long_chain_of_steps_is_finished_and_dropped() {
    let (mut client, scope) = Client::arithmetic();
    for (tactic, length) in [("", 150_000), ("@S", 10_000)] {
        let first = client.prove(&scope, "nat", &[])["state"].as_u64().unwrap();
        let last = chain(&mut client, first, tactic, length);
        let done = client.ok("run", json!({ "state": last, "tactic": "@O" }))["state"].take();
        let term = client.ok("finish", json!({ "state": done }))["term"].take();
        assert_eq!(term, if tactic.is_empty() { "0" } else { "10000" });
        assert_eq!(client.ok("release", json!({ "states": [last, done] }))["released"], 2);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_is_flat_when_states_are_released() {
    let (mut client, scope) = Client::arithmetic();
    let root = client.prove(&scope, "∀n. n + 0 = n", &[])["state"].take();
    let tactic = "#n elim n [ % | #p #IH normalize >IH ]";
    let mut after = |rounds| {
        for _ in 0..rounds {
            let state =
                client.ok("run", json!({ "state": root, "tactic": tactic }))["state"].take();
            client.ok("release", json!({ "states": [state] }));
        }
        client.resident()
    };
    // Each of these states takes several kilobytes while it is held.
    let (warm, later) = (after(300), after(3_000));
    assert!(later < warm + (2 << 20), "{warm} and then {later}");
}

/// Whatever tactics lead to a state with no goal, it can be finished: its script does the same.
#[test]
fn random_tactics_never_end_the_server_and_their_scripts_replay() {
    const TACTICS: [&str; 24] = [
        "#n",
        "#H",
        "#_",
        "%",
        "%2",
        "*",
        "elim n",
        "cases n",
        ">H",
        "<H",
        ">plus_O",
        "@H",
        "@?",
        "normalize",
        "whd",
        "-H",
        "destruct",
        "assumption",
        "cut (? = 0)",
        "lapply H",
        "[",
        "|",
        "]",
        ".",
    ];
    let ((mut client, scope), mut random) = (Client::arithmetic(), SmallRng::seed_from_u64(7));
    let mut finished = 0;
    for statement in ["∀n. n + 0 = n", "∀n. n = 0 → 0 = n", "∀n. S n = 0 → nat", "? = 2"]
    {
        let mut states = vec![client.prove(&scope, statement, &[])];
        for _ in 0..1_000 {
            let from = states.choose(&mut random).unwrap();
            let goal = from["goals"][random.random_range(0..4)]["id"].clone();
            let params = json!({ "state": from["state"], "goal": goal, "tactic": TACTICS.choose(&mut random) });
            match client.call("run", params)["result"].take() {
                Value::Null => {}
                done if done["open"] == 0 => {
                    client.ok("finish", json!({ "state": done["state"] }));
                    finished += 1;
                }
                next => states.push(next),
            }
        }
    }
    assert!(finished > 20, "{finished}");
}
