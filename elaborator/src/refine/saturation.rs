//! Saturation: `…` stands for the fewest metavariables that make its application well typed.
//!
//! Each count is tried in turn, so an argument after `…` is elaborated at several places. Nested,
//! that would take exponential time. Two things prevent it: an argument whose head plainly builds
//! another type is refused by that head alone, and an argument that has failed at a type is not tried there again.

use plumbago_kernel::{Kind, MetaId, Rule, Term};

use super::application::Call;
use super::{Expected, Typed};
use crate::engine::Engine;
use crate::expr::Form;
use crate::machine::is_rigid;
use crate::problem::Failure;
use crate::terms::{Occurrence, spine};
use crate::unify::is_flexible;
use crate::{Context, Error, Expr, Fault, Result, State, Unfold};

/// The size from which an argument is worth either precaution.
const LARGE: u32 = 12;

fn outline(state: &State, ty: &Term) -> Vec<Term> {
    let mut metas: Vec<MetaId> = Vec::new();
    let mut outline = vec![state.instantiate(ty)];
    for at in 0.. {
        let Some(term) = outline.get(at).cloned() else { break };
        let mut rename = |part: &Term, _| match Occurrence::of(part) {
            _ if !part.has_metas() => Some(part.clone()),
            None => None,
            Some(meta) => {
                let number = metas.iter().position(|seen| *seen == meta.id).unwrap_or_else(|| {
                    outline.extend(
                        state
                            .meta(meta.id)
                            .and_then(|meta| meta.ty.as_ref())
                            .map(|ty| state.instantiate(ty)),
                    );
                    metas.push(meta.id);
                    metas.len() - 1
                });
                Some(Occurrence { id: MetaId(number as u32), ..meta }.term())
            }
        };
        let renamed = crate::terms::rewrite(&term, &mut rename, &|same| same);
        outline[at] = renamed;
    }
    outline
}

impl Engine {
    //  n is the least number with  Γ ⊢ e ?₁ … ?ₙ es ⇐ B ⇝ t
    // ──────────────────────────────────────────────────────
    //                   Γ ⊢ e … es ⇐ B ⇝ t
    //
    // For `cons : ∀ A, A → list A → list A`, `cons … 0 l` fails with no hole and succeeds with one.
    pub(super) fn saturate_dots(
        &mut self,
        context: &Context,
        mut call: Call,
        rest: &[&Expr],
        expected: &Expected,
    ) -> Result<Typed> {
        let (hole, mut best) = (Expr::hole(), None::<Error>);
        call.guessed = true;
        loop {
            let error = match self.recover(|engine| {
                engine.nested(|engine| engine.arguments(context, call.clone(), rest, expected))
            })? {
                Ok(found) => return Ok(found),
                Err(error) => error,
            };
            // The count that gets furthest is the likeliest to have been meant.
            let reach = |error: &Error| {
                (
                    error.fault() != Fault::Kernel(Rule::NotAFunction),
                    error.span().map(|span| {
                        (span.end, span.end > span.start, std::cmp::Reverse(span.start))
                    }),
                )
            };
            let error = best.filter(|best| reach(best) > reach(&error)).unwrap_or(error);
            let open = call.ty.is_product()
                || !is_flexible(&self.state.whnf(context, &call.ty.term(), Unfold::All)?);
            match open.then(|| self.nested(|engine| engine.argument(context, &mut call, &hole))) {
                Some(Ok(())) => best = Some(error),
                Some(Err(limit)) if limit.is_limit() => return Err(limit),
                _ => return Err(error),
            }
        }
    }

    /// Checks an argument at a place that may be the wrong one.
    pub(super) fn check_guessed(
        &mut self,
        context: &Context,
        argument: &Expr,
        ty: &Term,
    ) -> Result<Term> {
        if argument.size() < LARGE {
            return self.check(context, argument, ty);
        }
        if let Some(built) = self.clash(context, argument, ty)? {
            let mut error =
                self.error(Fault::Mismatch, context).with("its type", &built).with("expected", ty);
            error.0.span =
                argument.span().map(|span| crate::Span { end: span.start, ..span }).or(self.span);
            return Err(error);
        }
        let key = (argument.address(), context.address());
        let circumstances = |state: &State| {
            let has_metas = context.innermost_first().filter(|(_, entry)| entry.ty.has_metas());
            (
                has_metas.map(|(_, entry)| state.instantiate(&entry.ty)).collect::<Vec<_>>(),
                outline(state, ty),
            )
        };
        if let Some(known) = self.failures.0.get(&key) {
            let (hypotheses, outline) = circumstances(&self.state);
            if let Some(failure) = known
                .iter()
                .find(|failure| failure.hypotheses == hypotheses && failure.outline == outline)
            {
                return Err(failure.error.clone());
            }
        }
        let checked = self.recover(|engine| engine.check(context, argument, ty))?;
        checked.inspect_err(|error| {
            let (hypotheses, outline) = circumstances(&self.state);
            self.failures.0.entry(key).or_default().push(Failure {
                _context: context.clone(),
                hypotheses,
                outline,
                error: error.clone(),
            });
        })
    }

    /// The inductive type that `argument` ends in, if `ty` is another one or a sort, with no coercion to it.
    fn clash(&mut self, context: &Context, mut argument: &Expr, ty: &Term) -> Result<Option<Term>> {
        let head = loop {
            argument = match argument.form() {
                Form::App(head, _) => head,
                Form::Name(name, Some(global)) if context.find(name.as_str()).is_none() => global,
                Form::Term(term) if !term.has_metas() => break term,
                _ => return Ok(None),
            };
        };
        let mut built = &self.type_of(context, head)?;
        while let Kind::Product(_, _, codomain) = built.kind() {
            built = codomain;
        }
        let (former, ty) = (spine(built).0, self.state.whnf(context, ty, Unfold::All)?);
        let differs = matches!(former.kind(), Kind::Inductive(..))
            && is_rigid(context, &ty)
            && !matches!(ty.kind(), Kind::Product(..))
            && spine(&ty).0 != former;
        Ok((differs && !self.may_coerce_from(built)).then(|| former.clone()))
    }
}
