//! Running the steps of a script on a proof, and recording what they do.

use plumbago_elaborator::{Error, Span};
use plumbago_kernel::MetaId;
use plumbago_tactics::hitac::{Derivation, Described, Description, Recorder};
use plumbago_tactics::{Atom, Proof, Punctuation, Sequence};

use crate::command::{Action, Step};
use crate::compile::{Compiler, described};
use crate::diagnostic::Result;
use crate::print::Printer;
use crate::{Diagnostic, Scope, Source};

/// How many goals a failure shows.
const SHOWN: usize = 4;

/// The hiproof of a script, with its goals printed.
pub type Hiproof = Derivation<Atom, Description, Described<MetaId>>;

/// The goals that a step of a script leaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The line of the step, from 1.
    pub line: usize,
    /// Its column, from 1.
    pub column: usize,
    /// The unsolved goals in focus.
    pub focused: usize,
    /// The unsolved goals of the whole proof.
    pub open: usize,
}

#[derive(Clone)]
pub(crate) struct Script {
    pub proof: Proof,
    recorder: Option<Recorder<Atom, Description, MetaId>>,
    pub trace: Option<Vec<Trace>>,
}

fn describe(scope: &Scope, proof: &Proof, id: MetaId) -> Description {
    let mut state = proof.state().clone();
    let goal = proof.goal(id).map(|goal| (goal.context, goal.ty)).or_else(|| state.sequent_of(id));
    Description::new(
        goal.map(|(context, ty)| Printer::brief(scope, &context).text(&ty)).unwrap_or_default(),
    )
}

/// An atom that only shows what was done.
fn shown(description: Description) -> Atom {
    Atom { tactic: std::sync::Arc::new(Sequence(Vec::new())), description, span: None }
}

impl Script {
    pub fn new(proof: Proof, traced: bool) -> Script {
        Script { proof, recorder: None, trace: traced.then(Vec::new) }
    }

    /// Records a hiproof from here on, in a box with this label.
    pub fn record(&mut self, scope: &Scope, label: Description) {
        let mut recorder =
            Recorder::new(&self.proof.focused(), |id| describe(scope, &self.proof, *id));
        recorder.open_label(label);
        self.recorder = Some(recorder);
    }

    pub fn hiproof(&self) -> Option<Hiproof> {
        let solved = shown(Description::new("by unification"));
        Some(self.recorder.as_ref()?.finish(&solved, |id| self.proof.state().is_goal(*id)))
    }

    /// `error`, with the goals that the step at `span` was run on.
    fn failure(&self, scope: &Scope, error: &Error, span: Span) -> Diagnostic {
        let (told, goals) = (scope.explain(error).at(span), self.proof.focused());
        let shown = goals.iter().take(SHOWN).filter_map(|id| self.proof.goal(*id)).zip(1..);
        let told = shown.fold(told, |told, (goal, number)| {
            let role = if goals.len() == 1 {
                "in focus".into()
            } else {
                format!("goal {number}/{}", goals.len())
            };
            told.about(&goal.ty)
                .note(role, Printer::brief(scope, &goal.context).sequent(&goal.context, &goal.ty))
        });
        if goals.is_empty() { told.note("in focus", "no goal") } else { told }
    }

    pub fn step(&mut self, scope: &Scope, source: &Source, step: &Step) -> Result<()> {
        let (compiler, span) = (Compiler { scope, source, defining: &[] }, step.span);
        let quoted = || described(source, source.slice(span), span);
        match &step.action {
            Action::Nothing => {}
            Action::Group(steps) => {
                self.recorder.iter_mut().for_each(|recorder| recorder.open_label(quoted()));
                steps.iter().try_for_each(|step| self.step(scope, source, step))?;
                self.recorder.iter_mut().for_each(|recorder| _ = recorder.close_label());
                return Ok(());
            }
            Action::Punctuation(mark) => {
                self.proof.punctuate(mark).map_err(|error| self.failure(scope, &error, span))?;
                if let Some(recorder) = &mut self.recorder {
                    if matches!(mark, Punctuation::Shift | Punctuation::Merge) {
                        let _ = recorder.close_label();
                    }
                    if matches!(mark, Punctuation::Branch | Punctuation::Shift) {
                        recorder.open_label(described(
                            source,
                            &format!("branch at line {}", source.position(span.start as usize).0),
                            span,
                        ));
                    }
                }
            }
            Action::Hitac(tactic) => {
                let derived = compiler.run(tactic)?.derive(&mut self.proof);
                let derivation = derived.map_err(|error| self.failure(scope, &error, span))?;
                if let Some(recorder) = &mut self.recorder {
                    let _ = recorder.graft(&derivation, |id| describe(scope, &self.proof, *id));
                }
            }
            _ => {
                let tactic = compiler.tactic(step)?;
                self.proof.run(&*tactic).map_err(|error| self.failure(scope, &error, span))?;
                if let Some(recorder) = &mut self.recorder {
                    let atom = Atom { tactic, description: quoted(), span: Some(span) };
                    for done in self.proof.steps().filter(|done| done.subgoals != [done.goal.id]) {
                        let _ = recorder.step(atom.clone(), &done.goal.id, &done.subgoals, |id| {
                            describe(scope, &self.proof, *id)
                        });
                    }
                }
            }
        }
        if let Some(trace) = &mut self.trace {
            let (line, column) = source.position(span.start as usize);
            trace.push(Trace {
                line,
                column,
                focused: self.proof.focused().len(),
                open: self.proof.state().goal_count(),
            });
        }
        Ok(())
    }
}
