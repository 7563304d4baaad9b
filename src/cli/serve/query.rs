//! The query pane: the answers to a goal of a `.rules` file, or the value of a term of a `.ma` file.

use plumbago::frontend::{Scope, readers};
use plumbago::kernel::Reduction;
use plumbago::logic::{QueryOptions, rules};
use serde_json::{Value, json};

use super::refusal::{Refusal, Result};
use super::subject::{Subject, file_name};

const ANSWERS: usize = 5;
const MOST_ANSWERS: usize = 100;

/// How many inferences of one derivation are sent.
const INFERENCES: usize = 1_000;

pub fn answer(
    subject: &Subject,
    scope: &Scope,
    goal: &str,
    wanted: Option<usize>,
) -> Result<Value> {
    if !subject.language.is_rules() {
        let (value, ty, _) = subject.clock.timed(|| scope.evaluate(goal, Reduction::Full))?;
        let [value, ty] = [value, ty].map(|own| scope.show(&Default::default(), &own));
        return Ok(json!({ "goal": goal, "value": value, "type": ty }));
    }
    let (mut target, mut options) = (readers::target(), QueryOptions::default());
    target.checker = target.checker.with_interrupt(subject.clock.alarm());
    options.answers = wanted.unwrap_or(ANSWERS).clamp(1, MOST_ANSWERS);
    let (name, text) = (file_name(&subject.path), subject.file.source.text());
    let mut found = subject.clock.timed(|| rules::query(&target, &name, text, goal, &options))?;
    for derivation in found.answers.iter_mut().map(|own| &mut own.derivation) {
        derivation.truncated |= derivation.inferences.len() > INFERENCES;
        derivation.inferences.truncate(INFERENCES);
    }
    serde_json::from_str(&found.to_json()).map_err(|error| Refusal::new(error.to_string()))
}
