//! The query pane: the answers to a goal of a `.rules` file, or the value of a term of a `.ma` file.

use plumbago_frontend::Scope;
use plumbago_frontend::readers::{Input, Settings};
use plumbago_kernel::Reduction;
use plumbago_logic::QueryOptions;
use serde_json::{Value, json};

use crate::refusal::{Refusal, Result};
use crate::subject::Subject;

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
        let [value, ty] = [value, ty].map(|term| scope.show(&Default::default(), &term));
        return Ok(json!({ "goal": goal, "value": value, "type": ty }));
    }
    let (mut settings, mut options) = (Settings::default(), QueryOptions::default());
    settings.timeout = Some(subject.clock.limit);
    options.answers = wanted.unwrap_or(ANSWERS).clamp(1, MOST_ANSWERS);
    let input = Input::of_text(&subject.path, subject.file.source.text())?;
    let mut found = input.query(goal, &settings, &options)?;
    for derivation in found.answers.iter_mut().map(|answer| &mut answer.derivation) {
        derivation.truncated |= derivation.inferences.len() > INFERENCES;
        derivation.inferences.truncate(INFERENCES);
    }
    serde_json::from_str(&found.to_json()).map_err(|error| Refusal::new(error.to_string()))
}
