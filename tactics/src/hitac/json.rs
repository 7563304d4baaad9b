//! A derivation as JSON: flat tables of goals, boxes and steps, so that no reader meets deep nesting.

use serde_json::{Value, json};

use super::graph::{Action, ScopeId, WireId};
use super::{Derivation, Describe, Description};

impl<A: Describe, L: Describe, G: Describe> Derivation<A, L, G> {
    /// An object with the hiproof as a `term`, the tables `goals`, `boxes` and `steps`, and the `inputs` and `outputs`.
    ///
    /// A step names its `goal`, its `subgoals` and its innermost `box` by position, and a box its `parent`.
    pub fn to_json(&self) -> Value {
        let graph = self.graph();
        let goal = |wire: WireId| graph.goal(wire).0;
        // The first scope is the whole proof, which is no box.
        let position = |scope: ScopeId| scope.0.checked_sub(1);
        let boxes = graph.scopes.iter().filter_map(|scope| {
            let mut entry = described(scope.label?.describe());
            entry["parent"] = json!(position(scope.parent));
            Some(entry)
        });
        let steps = graph.steps.iter().map(|step| {
            let (kind, description) = match step.action {
                Action::Atom(atom) => ("atom", atom.describe()),
                Action::Solved => ("solved", Description::new("✓")),
                Action::Pass => ("id", Description::new("id")),
            };
            let mut entry = described(description);
            entry["kind"] = json!(kind);
            entry["box"] = json!(position(step.scope));
            entry["goal"] = json!(goal(step.input));
            entry["subgoals"] = step.outputs().map(goal).collect();
            entry
        });
        json!({
            "term": self.proof.to_string(),
            "inputs": graph.inputs().map(goal).collect::<Value>(),
            "outputs": graph.outputs().into_iter().map(goal).collect::<Value>(),
            "goals": self.goals.iter().map(|goal| described(goal.describe())).collect::<Value>(),
            "boxes": boxes.collect::<Value>(),
            "steps": steps.collect::<Value>(),
        })
    }
}

fn described(Description { text, span }: Description) -> Value {
    let span = span.map(|span| {
        json!({ "file": &*span.file, "line": span.line, "column": span.column, "start": span.start, "end": span.end })
    });
    json!({ "text": text, "span": span })
}
