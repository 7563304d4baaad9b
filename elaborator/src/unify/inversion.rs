//! Inverting a substitution: given `σ` and `t`, finding `u` with `u[σ] ≡ t`.
//!
//! This is also the *occurs check* and the scope check. Both are made at once and in full, inside the
//! substitutions of other metavariables too, where what offends is pruned. None is ever put off.

use plumbago_kernel::{Kind, MetaId, Position, Term};

use super::{heads_differ, is_flexible};
use crate::engine::{Cause, Engine};
use crate::family::children;
use crate::store::Relation;
use crate::terms::{self, Memo, Occurrence, Terms, position};
use crate::{Context, Result};

/// Some subterms of a term.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    /// None of it.
    #[default]
    Nothing,
    /// All of it.
    Whole,
    /// A selection in each direct subterm, in the order of [`Kind::for_each_child`].
    Parts(Vec<Selection>),
}

impl Selection {
    fn part(&self, at: usize) -> &Selection {
        match self {
            Selection::Parts(parts) => parts.get(at).unwrap_or(&Selection::Nothing),
            uniform => uniform,
        }
    }
}

pub(crate) struct Inverse {
    pub term: Term,
    /// Whether something was abstracted that is no variable, or that the metavariable could see
    /// anyway.
    pub projected: bool,
}

pub(super) struct Inversion<'i> {
    engine: &'i mut Engine,
    /// The metavariable that must not occur.
    target: Option<MetaId>,
    kept: u32,
    values: Terms,
    /// The places among `values` of what is neither a variable nor flexible, the last first.
    rigid: Vec<usize>,
    /// Those of them that are projections of constructors, reduced.
    projections: Vec<(usize, Term)>,
    /// Below this position every variable stands for itself.
    safe: u32,
    /// The length of the context. Binders are opened beyond it only if there are `rigid` values.
    base: u32,
    unfolds_locals: bool,
    projected: bool,
    memo: Memo<Term>,
}

impl Engine {
    /// `term` in the context of `hole`, which must not occur in it.
    pub fn invert(
        &mut self,
        context: &Context,
        term: &Term,
        meta: Occurrence,
        selection: Option<&Selection>,
    ) -> Result<Option<Inverse>> {
        Inversion::new(self, context, Some(meta.id), meta.kept, meta.rest)
            .run(context, term, selection)
    }

    /// `term` in `context` with one more entry, which stands for `value`.
    pub fn generalise(
        &mut self,
        context: &Context,
        term: &Term,
        value: &Term,
        selection: Option<&Selection>,
    ) -> Result<Option<Inverse>> {
        Inversion::new(self, context, None, context.len(), std::slice::from_ref(value))
            .run(context, term, selection)
    }
}

impl<'i> Inversion<'i> {
    pub fn new(
        engine: &'i mut Engine,
        context: &Context,
        target: Option<MetaId>,
        kept: u32,
        values: &[Term],
    ) -> Self {
        let values: Terms =
            values.iter().map(|value| engine.state.instantiate_head(value)).collect();
        let rigid: Vec<usize> = (0..values.len())
            .rev()
            .filter(|at| position(&values[*at]).is_none() && !is_flexible(&values[*at]))
            .collect();
        let field = |at: &usize| {
            terms::project(&values[*at])
                .filter(|field| !is_flexible(field))
                .map(|field| (*at, field))
        };
        let projections = rigid.iter().filter_map(field).collect();
        let safe = values.iter().filter_map(position).map(|at| at.0).fold(kept, u32::min);
        let (base, memo) = (context.len(), Memo::default());
        Inversion {
            engine,
            target,
            kept,
            values,
            rigid,
            projections,
            safe,
            base,
            unfolds_locals: true,
            projected: false,
            memo,
        }
    }

    pub fn unfolding_locals(self, unfolds_locals: bool) -> Self {
        Inversion { unfolds_locals, ..self }
    }

    pub fn run(
        mut self,
        context: &Context,
        term: &Term,
        selection: Option<&Selection>,
    ) -> Result<Option<Inverse>> {
        let term = self.term(context, term, selection.unwrap_or(&Selection::Whole))?;
        Ok(term.map(|term| Inverse { term, projected: self.projected }))
    }

    fn term(
        &mut self,
        context: &Context,
        term: &Term,
        selection: &Selection,
    ) -> Result<Option<Term>> {
        let untouched = term.positions_needed() <= self.safe || self.safe >= context.len();
        if untouched
            && !term.has_metas()
            && (self.rigid.is_empty() || *selection == Selection::Nothing)
        {
            return Ok(Some(term.clone()));
        }
        let place = match selection {
            Selection::Parts(_) => return self.form(context, term, selection),
            uniform => 2 * context.len() + u32::from(*uniform == Selection::Whole),
        };
        if let Some(image) = self.memo.get(term, place) {
            return Ok(Some(image));
        }
        self.engine.nested(|_| Ok(()))?;
        let image = crate::limits::with_stack(|| self.form(context, term, selection))?;
        image.iter().for_each(|image| self.memo.insert(term, place, image));
        Ok(image)
    }

    fn form(
        &mut self,
        context: &Context,
        term: &Term,
        selection: &Selection,
    ) -> Result<Option<Term>> {
        if !matches!(selection, Selection::Parts(_)) {
            let exposed = self.engine.state.instantiate_head(term);
            if exposed.address() != term.address() {
                return self.term(context, &exposed, selection);
            }
        }
        if let Some(at) = position(term) {
            return self.variable(context, at, term, selection);
        }
        if *selection == Selection::Whole && !is_flexible(term) {
            for at in self.rigid.clone() {
                if self.is_value(context, at, term)? {
                    self.projected = true;
                    return Ok(Some(Term::free(self.kept + at as u32)));
                }
            }
        }
        match Occurrence::of(term) {
            Some(meta) => self.meta(context, term, meta, selection),
            None => match self.parts(context, term, selection)? {
                None if self.absorb_arguments(term)? => self.term(context, term, selection),
                image => Ok(image),
            },
        }
    }

    /// Moves the variables that another metavariable is applied to into its substitution, to be
    /// pruned there.
    fn absorb_arguments(&mut self, term: &Term) -> Result<bool> {
        let (head, arguments) = terms::spine(term);
        let Some(Occurrence { id, .. }) = Occurrence::of(head) else { return Ok(false) };
        let bound = |term: &Term| matches!(term.kind(), Kind::Free(_) | Kind::Var(_));
        Ok(Some(id) != self.target
            && !self.engine.state.is_solved(id)
            && arguments.iter().all(bound)
            && self.engine.eta_expand_meta(id, arguments.len())?)
    }

    fn is_value(&mut self, context: &Context, at: usize, term: &Term) -> Result<bool> {
        let (value, by) = (&self.values[at], Relation::Equal);
        let projected =
            self.projections.iter().filter(|(place, _)| *place == at).map(|(_, field)| field);
        for value in
            std::iter::once(value).chain(projected).filter(|value| !heads_differ(value, term))
        {
            if self
                .engine
                .attempt(|engine| engine.unify_without_unfolding(context, value, term, by))?
            {
                return Ok(true);
            }
        }
        self.engine.hints(context, value, term, by)
    }

    fn variable(
        &mut self,
        context: &Context,
        at: Position,
        term: &Term,
        selection: &Selection,
    ) -> Result<Option<Term>> {
        if at.0 >= self.base {
            return Ok(context.len().checked_sub(at.0 + 1).map(Term::var));
        }
        let seen = at.0 < self.kept;
        let place = self.values.iter().rposition(|value| position(value) == Some(at));
        if let Some(place) = place
            && (!seen || *selection == Selection::Whole)
        {
            self.projected |=
                seen || self.values[..place].iter().any(|value| position(value) == Some(at));
            return Ok(Some(Term::free(self.kept + place as u32)));
        }
        match context.get(at).and_then(|entry| entry.value.as_ref()) {
            _ if seen => Ok(Some(term.clone())),
            Some(value) if self.unfolds_locals => self.term(context, value, selection),
            _ => {
                self.engine.cause = Some(Cause::Scope);
                Ok(None)
            }
        }
    }

    /// Another metavariable may not use what cannot be expressed.
    fn meta(
        &mut self,
        context: &Context,
        term: &Term,
        meta: Occurrence,
        selection: &Selection,
    ) -> Result<Option<Term>> {
        if Some(meta.id) == self.target {
            self.engine.cause = Some(Cause::Occurs);
            return Ok(None);
        }
        let kept = meta.kept.min(self.safe);
        if kept == meta.kept && meta.rest.is_empty() {
            return Ok(Some(term.clone()));
        }
        let (mut rest, mut dropped, unfolds) = (Terms::new(), Vec::new(), self.unfolds_locals);
        for (at, value) in (kept..).zip(meta.values_from(kept)) {
            self.unfolds_locals = unfolds && position(&value).is_none();
            let image = self.term(context, &value, selection);
            self.unfolds_locals = unfolds;
            image?.map_or_else(|| dropped.push(at), |image| rest.push(image));
        }
        if dropped.is_empty() {
            return Ok(Some(Occurrence { id: meta.id, kept, rest: &rest }.term()));
        }
        if !self.engine.state.is_solved(meta.id)
            && self.engine.prune(meta.id, &dropped, unfolds)?.is_none()
        {
            return Ok(None);
        }
        self.engine.cause = None;
        self.term(context, term, selection)
    }

    fn parts(
        &mut self,
        context: &Context,
        term: &Term,
        selection: &Selection,
    ) -> Result<Option<Term>> {
        let binds = !matches!(term.kind(), Kind::App(..));
        let opened = (binds
            && (context.len() > self.base
                || !self.rigid.is_empty() && *selection != Selection::Nothing))
            .then(|| children(context, term));
        let (mut next, mut outcome) = (0, Ok(true));
        let image = terms::map(term, |child, _| {
            let (inner, open) =
                opened.as_ref().map_or((context, child), |all| (&all[next].0, &all[next].1));
            next += 1;
            if let Ok(true) = outcome {
                match self.term(inner, open, selection.part(next - 1)) {
                    Ok(Some(image)) => return image,
                    failure => outcome = failure.map(|_| false),
                }
            }
            child.clone()
        });
        Ok(outcome?.then_some(image))
    }
}
