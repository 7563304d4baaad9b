//! Tactic steps through the pipe of `plumbago rpc`: `cargo bench --profile dist --bench rpc [-- STEPS]`.
//!
//! One proof is made again and again from its first state, a request for each tactic, and its states
//! are released. The client waits for each response, and parses it. The peer is a request that
//! does nothing, and so costs just the round trip.

#[path = "../tests/rpc/client.rs"]
mod client;

use std::time::Instant;

use client::Client;
use serde_json::{Value, json};

const STATEMENT: &str = "∀A, B, C: Prop. (A → B → C) → (A → B) → A → C";
const TACTICS: [&str; 10] =
    ["#A", "#B", "#C", "#f", "#g", "#a", "cut B", "try @g", "try #b", "try @f assumption"];

/// Takes about `steps` steps, and gives how many it took a second.
fn rate(client: &mut Client, root: &Value, steps: usize, goals: bool) -> f64 {
    let (started, proofs) = (Instant::now(), steps.div_ceil(TACTICS.len()));
    for _ in 0..proofs {
        let (mut last, mut states) = (root.clone(), Vec::new());
        for tactic in TACTICS {
            last = client
                .ok("run", json!({ "state": last["state"], "tactic": tactic, "goals": goals }));
            states.push(last["state"].clone());
        }
        assert_eq!(last["open"], 0);
        client.ok("release", json!({ "states": states }));
    }
    (proofs * TACTICS.len()) as f64 / started.elapsed().as_secs_f64()
}

fn main() {
    let asked = std::env::args().find_map(|argument| argument.parse::<usize>().ok());
    let measuring = std::env::args().any(|argument| argument == "--bench");
    let tenth = asked.unwrap_or(if measuring { 1_000_000 } else { 1_000 }).div_ceil(10).max(1);
    let (mut client, scope) = Client::arithmetic();
    let root = client.prove(&scope, STATEMENT, &[]);

    let started = Instant::now();
    (0..tenth).for_each(|_| _ = client.ok("release", json!({})));
    let empty = tenth as f64 / started.elapsed().as_secs_f64();
    println!("{:<28}{empty:>8.0} a second", "empty requests");
    for (name, goals) in [("steps, with their goals", true), ("steps, without", false)] {
        let steps = rate(&mut client, &root, tenth, goals);
        println!("{name:<28}{steps:>8.0} a second; each costs {:.1} empty ones", empty / steps);
    }

    println!("\n{:>9}  resident", "steps");
    for part in 0..=10 {
        if part > 0 {
            rate(&mut client, &root, tenth, true);
        }
        println!("{:>9}  {:.1} MB", part * tenth, client.resident() as f64 / f64::from(1 << 20));
    }
    assert_eq!(client.ok("status", json!({}))["states"], 1);
}
