//! From the steps of a script to tactics.

use std::sync::Arc;

use plumbago_elaborator::{Expr, Span, Unfold};
use plumbago_tactics::hitac::{self, Description, TacticOf};
use plumbago_tactics::{
    Assertion, Atom, Auto, Basic, Path, Pattern, Proofs, Reduction, Repeat, Run, Sequence,
    Simplify, SmartApply, Tactic, Try,
};

use crate::ast::Ast;
use crate::command::{Action, Automation, Hitac, Method, Named, Places, Step};
use crate::diagnostic::Result;
use crate::resolve::Resolver;
use crate::{Diagnostic, Scope, Source, names};

pub(crate) struct Compiler<'c> {
    pub scope: &'c Scope,
    pub source: &'c Source,
    /// The tactics that are being defined.
    pub defining: &'c [&'c Named],
}

/// `text`, tied to `span`.
pub(crate) fn described(source: &Source, text: &str, span: Span) -> Description {
    let (start, end) = (span.start as usize, span.end as usize);
    let (line, column) = source.position(start);
    let file = source.path().to_string_lossy().into();
    Description::new(text.split_whitespace().collect::<Vec<_>>().join(" ")).at(hitac::Span {
        file,
        line,
        column,
        start,
        end,
    })
}

/// Joins from the middle, so that a long list is not a deep tactic.
fn joined(
    parts: &[TacticOf<Proofs>],
    join: fn(TacticOf<Proofs>, TacticOf<Proofs>) -> TacticOf<Proofs>,
) -> TacticOf<Proofs> {
    match parts.split_at(parts.len() / 2) {
        ([], [only]) => only.clone(),
        (first, last) => join(joined(first, join), joined(last, join)),
    }
}

impl Compiler<'_> {
    fn expr(&self, term: &Ast) -> Result<Expr> {
        Resolver::open(self.scope).expr(term)
    }

    fn exprs(&self, terms: &[Ast]) -> Result<Vec<Expr>> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    fn pattern(&self, Places { wanted, hypotheses, goal }: &Places) -> Result<Pattern> {
        let path = |written: &Option<Ast>| {
            written.as_ref().map_or(Path::Here, |path| Resolver::open(self.scope).path(path))
        };
        Ok(Pattern {
            wanted: wanted.as_ref().map(|term| self.expr(term)).transpose()?,
            hypotheses: hypotheses
                .iter()
                .map(|(name, written)| (name.clone(), path(written)))
                .collect(),
            goal: (goal.is_some() || hypotheses.is_empty()).then(|| path(goal)),
        })
    }

    pub fn tactic(&self, step: &Step) -> Result<Arc<dyn Tactic>> {
        Ok(Arc::new(match &step.action {
            Action::Apply(term) => Basic::Apply(self.expr(term)?),
            Action::Intro(name) => Basic::Intro(name.clone()),
            Action::Constructor(number, arguments) => {
                Basic::Constructor(*number, self.exprs(arguments)?)
            }
            Action::Split(name) => Basic::Split(name.clone()),
            Action::Clear(name) => Basic::Clear(name.clone()),
            Action::Elim(term, places) => Basic::Elim(self.expr(term)?, self.pattern(places)?),
            Action::Cases(term, places) => Basic::Cases(self.expr(term)?, self.pattern(places)?),
            Action::Inversion(term, places) => {
                Basic::Inversion(self.expr(term)?, self.pattern(places)?)
            }
            Action::Rewrite(direction, term, places) => {
                Basic::Rewrite(*direction, self.expr(term)?, self.pattern(places)?)
            }
            Action::Reduce { full, delta, places } => {
                let unfold = if *delta { Unfold::All } else { Unfold::Nothing };
                Basic::Reduce(
                    if *full { Reduction::Full(unfold) } else { Reduction::Head(unfold) },
                    self.pattern(places)?,
                )
            }
            Action::Change(term, places) => Basic::Change(self.expr(term)?, self.pattern(places)?),
            Action::Cut(term) => Basic::Cut(self.expr(term)?),
            Action::LetIn(name, term, places) => {
                Basic::LetIn(name.clone(), self.expr(term)?, self.pattern(places)?)
            }
            Action::Generalise(term) => Basic::Generalise(self.expr(term)?),
            Action::GeneraliseAt(places) => Basic::GeneraliseAt(self.pattern(places)?),
            Action::Destruct(only, spared) => Basic::Destruct(only.clone(), spared.clone()),
            Action::Assumption => Basic::Assumption,
            Action::Tabled => return Ok(Arc::new(crate::tabled::Tabled)),
            Action::SmartApply(term) => return Ok(Arc::new(SmartApply(self.expr(term)?))),
            Action::Auto(automation) => return self.automation(automation),
            Action::Try(inner) => return Ok(Arc::new(Try(self.tactic(inner)?))),
            Action::Repeat(inner) => return Ok(Arc::new(Repeat(self.tactic(inner)?))),
            Action::Group(steps) => {
                return Ok(Arc::new(Sequence(
                    steps.iter().map(|step| self.tactic(step)).collect::<Result<_>>()?,
                )));
            }
            Action::Hitac(tactic) => return Ok(Arc::new(self.run(tactic)?)),
            Action::Nothing | Action::Punctuation(_) => return Ok(Arc::new(Sequence(Vec::new()))),
        }))
    }

    fn automation(&self, written: &Automation) -> Result<Arc<dyn Tactic>> {
        let by = written.by.as_deref().map(|terms| self.exprs(terms)).transpose()?;
        Ok(match written.method {
            Method::Rewriting => Arc::new(Simplify::Rewrite(by, !written.without_hypotheses)),
            Method::Superposition => Arc::new(Simplify::Prove),
            Method::Search => {
                let mut auto = Auto::new(written.depth);
                (auto.width, auto.by) = (written.width.unwrap_or(auto.width), by);
                Arc::new(auto)
            }
        })
    }

    pub fn run(&self, tactic: &Hitac) -> Result<Run> {
        Ok(Run { program: self.scope.program.clone(), tactic: self.hitac(tactic)? })
    }

    pub fn hitac(&self, written: &Hitac) -> Result<TacticOf<Proofs>> {
        let quoted = |span| described(self.source, self.source.slice(span), span);
        let all = |parts: &[Hitac], join| {
            Ok(joined(
                &parts.iter().map(|part| self.hitac(part)).collect::<Result<Vec<_>>>()?,
                join,
            ))
        };
        Ok(match written {
            Hitac::Atom(step) => hitac::Tactic::atom(Atom {
                tactic: self.tactic(step)?,
                description: quoted(step.span),
                span: Some(step.span),
            }),
            Hitac::Call(Named { name, span }) => {
                let known = || {
                    self.defining
                        .iter()
                        .map(|defined| defined.name.as_str())
                        .chain(self.scope.program.iter().map(|(name, _)| name))
                };
                if known().all(|defined| defined != name.as_str()) {
                    let near = names::nearest(name.as_str(), known());
                    return Err(Diagnostic::new(
                        "name.unknown",
                        format!("no tactic is named `{name}`"),
                    )
                    .at(*span)
                    .suggest(near));
                }
                hitac::Tactic::call(name.as_str())
            }
            Hitac::Assert(term) => hitac::Tactic::assert(Assertion {
                statement: self.expr(term)?,
                description: quoted(term.span()),
            }),
            Hitac::Identity => hitac::Tactic::id(),
            Hitac::Empty => hitac::Tactic::empty(),
            Hitac::Identities => hitac::Tactic::all_id(),
            Hitac::All(inner) => hitac::Tactic::all(self.hitac(inner)?),
            Hitac::Repeat(inner) => hitac::Tactic::repeat(self.hitac(inner)?),
            Hitac::Label(Named { name, span }, inner) => hitac::Tactic::label(
                described(self.source, name.as_str(), *span),
                self.hitac(inner)?,
            ),
            Hitac::Sequence(parts) => return all(parts, hitac::Tactic::then),
            Hitac::Tensor(parts) => return all(parts, hitac::Tactic::tensor),
            Hitac::Choice(parts) => return all(parts, hitac::Tactic::or),
        })
    }
}
