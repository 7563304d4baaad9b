//! Terms, goals and constraints as JSON. Each sequent takes a step, so a budget bounds the output.

use plumbago_elaborator::{Constraint, Context, Goal};
use plumbago_frontend::{Attempt, Hypothesis, Partial, Scope};
use plumbago_kernel::Term;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::budget::Budget;
use super::failure::span;

/// How many nodes of a term are printed. `…` stands for the rest.
const TERM: usize = 1 << 20;

/// How many nodes the terms of a sequent share evenly, and how many each has at least.
const SEQUENT: (usize, usize) = (1 << 17, 100);

pub struct Printing<'p> {
    pub scope: &'p Scope,
    pub budget: &'p Budget,
}

fn share(context: &Context) -> usize {
    (SEQUENT.0 / (context.len() as usize + 1)).max(SEQUENT.1)
}

impl Printing<'_> {
    pub fn term(&self, context: &Context, term: &Term) -> String {
        self.scope.print(context, term, TERM)
    }

    pub fn typed(&self, context: &Context, [term, ty]: &[Term; 2]) -> Value {
        json!({ "term": self.term(context, term), "type": self.term(context, ty) })
    }

    fn each<T>(&self, all: impl IntoIterator<Item = T>, print: impl Fn(T) -> Value) -> Value {
        all.into_iter().take_while(|_| !self.budget.step()).map(print).collect()
    }

    fn hypotheses(&self, context: &Context) -> Value {
        let print = |Hypothesis { name, ty, value, .. }| match value {
            None => json!({ "name": name, "type": ty }),
            Some(value) => json!({ "name": name, "type": ty, "value": value }),
        };
        self.scope.hypotheses_within(context, share(context)).into_iter().map(print).collect()
    }

    fn goal(&self, Goal { id, context, ty, .. }: &Goal) -> Value {
        let ty = self.scope.notation(context, ty, share(context));
        let mut goal = json!({ "id": id.0, "hypotheses": null, "type": ty });
        goal["hypotheses"] = self.hypotheses(context);
        goal
    }

    /// The goals of a proof, those in focus first.
    pub fn goals(&self, attempt: &Attempt) -> Value {
        let focused: FxHashSet<_> = attempt.proof().focused().into_iter().collect();
        self.each(attempt.proof().goals(), |goal| {
            let mut printed = self.goal(&goal);
            printed["focused"] = focused.contains(&goal.id).into();
            printed
        })
    }

    fn constraint(&self, Constraint { kind, context, terms, .. }: &Constraint) -> Value {
        let print = |term| self.scope.notation(context, term, share(context));
        let terms: Vec<String> = terms.iter().map(print).collect();
        json!({ "relation": kind.as_str(), "hypotheses": self.hypotheses(context), "terms": terms })
    }

    pub fn partial(&self, context: &Context, partial: Partial) -> Value {
        let mut printed = self.typed(context, &[partial.term, partial.ty]);
        printed["holes"] = self.each(partial.holes, |(goal, place)| {
            let mut hole = self.goal(&goal);
            hole["span"] = place.map(|place| span(&place, "term")).into();
            hole
        });
        printed["constraints"] =
            self.each(&partial.constraints, |constraint| self.constraint(constraint));
        printed
    }
}
