//! A proof under way, with the script that leads to it.
//!
//! An attempt holds the text of the steps before it, and none of their proof states.

use std::sync::Arc;

use plumbago_kernel::{Constant, Global, MetaId, Term};
use plumbago_tactics::{Proof, Punctuation};

use super::Setting;
use crate::diagnostic::Result;
use crate::lexer::{self, Class};
use crate::{Diagnostic, Scope};

struct Claim {
    scope: Scope,
    text: String,
    /// The statement, and the term that will be its proof.
    terms: [Term; 2],
}

/// A proof that can give its script. It is persistent: a step makes a new one.
#[derive(Clone)]
pub struct Attempt {
    claim: Arc<Claim>,
    proof: Proof,
    /// That of the claim, preferring the meanings that have been used since.
    scope: Scope,
    /// The last first.
    steps: rpds::ListSync<Box<str>>,
}

/// What a finished [`Attempt`] comes to.
#[derive(Clone)]
#[non_exhaustive]
pub struct Theorem {
    /// What the kernel has declared.
    pub constant: Constant,
    /// The text, from `theorem` to `qed.`, that has been checked in the scope of the attempt.
    pub script: String,
    /// That scope, with the theorem.
    pub scope: Scope,
}

impl Attempt {
    /// Starts to prove `statement`.
    pub fn new(scope: &Scope, statement: &str) -> Result<Attempt> {
        let (proof, ty, term) = scope.start(statement)?;
        let claim =
            Claim { scope: scope.clone(), text: statement.trim().into(), terms: [ty, term] };
        let mut scope = scope.clone();
        scope.prefer_as_in_text(statement, || vec![proof.state().instantiate(&claim.terms[0])]);
        Ok(Attempt { claim: Arc::new(claim), proof, scope, steps: Default::default() })
    }

    /// The scope that its next step is read in.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Its proof state.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// Where terms can use the hypotheses of a goal, unless that is solved.
    pub fn setting(&self, goal: MetaId) -> Option<Setting<'_>> {
        Some(Setting::of_goal(self.scope(), self.proof.state(), &self.proof.goal(goal)?))
    }

    fn then(&self, (proof, scope): (Proof, Scope), step: &str) -> Attempt {
        Attempt {
            claim: self.claim.clone(),
            proof,
            scope,
            steps: self.steps.push_front(step.into()),
        }
    }

    /// Runs tactics and punctuation on the goals in focus.
    pub fn run(&self, script: &str) -> Result<Attempt> {
        Ok(self.then(self.scope.follow(&self.proof, script)?, script.trim()))
    }

    /// Runs them on one of those goals, as `[n: script ]`. What it leaves comes before the others.
    pub fn run_on(&self, goal: MetaId, script: &str) -> Result<Attempt> {
        let (scope, focused) = (self.scope(), self.proof.focused());
        let Some(place) = focused.iter().position(|id| *id == goal) else {
            return Err(Diagnostic::new(
                "tactic.focus",
                format!("?{} is no goal in focus", goal.0),
            ));
        };
        let mut branched = self.proof.clone();
        if branched.punctuate(&Punctuation::Branch).is_err() {
            return self.run(script);
        }
        // Solved goals that are yet to be skipped have numbers too.
        let mut number = place + 1;
        let selected = loop {
            let selected = scope.run(&branched, &format!("{number}:"))?;
            if selected.focused() == [goal] {
                break selected;
            }
            number += 1;
        };
        let (after, scope) = scope.follow(&selected, script)?;
        // `]` alone would keep in focus the other goals that unification has solved.
        let others_stand = focused.iter().all(|id| *id == goal || after.state().is_goal(*id));
        let closing = if others_stand { "]" } else { "|*: ]" };
        let step = format!("[{number}: {} {closing}", script.trim());
        Ok(self.then(scope.follow(&after, closing)?, &step))
    }

    /// Whether a theorem can be called `name` without hiding anything.
    fn is_vacant(&self, name: &str) -> bool {
        let first = &lexer::tokens(name, 0..name.len(), false)[0];
        first.class == Class::Word
            && first.text.as_str() == name
            && !self.scope().grammar.is_keyword(name)
            && self.scope().library.meanings(name).is_empty()
    }

    /// Writes the script, and checks it as a file of this `module`. So the theorem is the one that
    /// the script declares. It is called `name`, or else `goal`, `goal1` and so on.
    ///
    /// # Errors
    /// If a goal is left, the name is no new word, or the kernel refuses the proof.
    pub fn finish(&self, module: &str, name: Option<&str>) -> Result<Theorem> {
        let Claim { scope, text, terms } = &*self.claim;
        self.proof.finish(terms.each_ref()).map_err(|error| scope.explain(&error))?;
        let numbered = (1..).map(|number| format!("goal{number}"));
        let name = match name {
            Some(name) => Some(name.to_owned()).filter(|name| self.is_vacant(name)),
            None => {
                std::iter::once("goal".into()).chain(numbered).find(|name| self.is_vacant(name))
            }
        };
        let name = name.ok_or_else(|| {
            Diagnostic::new(
                "name.invalid",
                "the name of a theorem must be a word that is not in use",
            )
        })?;
        // Without `;`, a step such as `%` could take the beginning of the next for its argument.
        let mut steps: Vec<&str> = self.steps.iter().map(|step| &**step).collect();
        steps.reverse();
        let script = format!("theorem {name}: {text}.\n  {}\nqed.\n", steps.join(";\n  "));
        let file = scope.declare(module, &script)?;
        match file.declarations.first().and_then(|declaration| declaration.global()) {
            Some(Global::Constant(constant)) => Ok(Theorem { constant, script, scope: file.scope }),
            _ => Err(Diagnostic::new("proof.unfinished", "the script declares no theorem")),
        }
    }
}
