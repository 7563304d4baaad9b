//! A tactic of Hitac on a goal, one reduction at a time, up to its first result.

use plumbago_kernel::MetaId;
use plumbago_tactics::hitac::{Evaluator, Event};
use plumbago_tactics::{Proof, Proofs};
use serde_json::{Value, json};

use crate::language::Printer;
use crate::moves::Bench;
use crate::refusal::Result;
use crate::view::sequent;

/// How many events are sent.
const EVENTS: usize = 500;

/// How many characters and how many goals of one state are.
const STATE: usize = 4_000;
const GOALS: usize = 12;

pub fn trace(bench: &Bench, printer: &Printer, text: &str) -> Result<Value> {
    let text = text.strip_prefix("hitac ").unwrap_or(text);
    let run = bench.scope.hitac(text)?;
    let evaluator = Evaluator::new(&Proofs, &run.program);
    let mut stepper = evaluator.stepper(&run.tactic, bench.proof.clone(), vec![bench.goal.id]);
    let (mut events, mut event, mut note) = (Vec::new(), "Start".to_owned(), None);
    let mut names: Vec<MetaId> = Vec::new();
    let end = loop {
        let mut goals = Vec::new();
        let state = stepper.show(|proof: &Proof, id| {
            names.extend((!names.contains(id)).then_some(*id));
            let name = format!("γ{}", names.iter().take_while(|known| *known != id).count() + 1);
            if goals.len() < GOALS && !goals.iter().any(|shown: &Value| shown["name"] == name) {
                goals
                    .push(json!({ "name": name, "sequent": sequent(printer, proof.state(), *id) }));
            }
            name
        });
        let state: String = state.chars().take(STATE).collect();
        events.push(json!({ "event": event, "note": note, "state": state, "goals": goals }));
        if event == "Value" {
            break "value";
        } else if events.len() == EVENTS {
            break "cut";
        }
        (event, note) = match stepper.step() {
            None => break "failure",
            Some(Event::Reduced(rule)) => (format!("{rule:?}"), None),
            Some(Event::Stuck) => ("Stuck".into(), stepper.stuck().map(ToString::to_string)),
            Some(Event::Value(_)) => ("Value".into(), None),
            Some(_) => ("Backtracked".into(), None),
        };
    };
    let failure = if end == "failure" {
        stepper.into_failure().map(|failure| failure.to_string())
    } else {
        None
    };
    let is_name =
        text.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    let tactic = if is_name { format!("hitac {text}") } else { format!("hitac ({text})") };
    Ok(json!({ "events": events, "end": end, "failure": failure, "tactic": tactic }))
}
