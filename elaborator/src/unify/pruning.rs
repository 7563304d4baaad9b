//! Pruning: a hole that may not use some variables is solved by a new one that cannot see them.

use plumbago_kernel::{Entry, HoleId, Position, Term};

use super::inversion::Inversion;
use crate::engine::Engine;
use crate::state::Hole;
use crate::terms::{Occurrence, Terms};
use crate::{Context, Fault, Result, State};

impl Engine {
    /// Takes the entries at `dropped` out of the context of a hole, with those that depend on them.
    /// Gives the new hole, or nothing if the type depends on them. Local definitions may be `unfolded`.
    pub fn prune(&mut self, id: HoleId, dropped: &[u32], unfolded: bool) -> Result<Option<HoleId>> {
        let (Some(old), Some(&first)) = (self.state.hole(id).cloned(), dropped.iter().min()) else {
            return Ok(None);
        };
        let (mut context, mut values) = (old.context.prefix(first).clone(), Terms::new());
        let express = |engine: &mut Engine,
                       scope: &Context,
                       term: &Term,
                       values: &[Term]|
         -> Result<Option<Term>> {
            let mut image = None;
            engine.nested(|engine| {
                engine.attempt(|engine| {
                    image = Inversion::new(engine, scope, None, first, values)
                        .unfolding_locals(unfolded)
                        .run(scope, term, None)?;
                    Ok(image.is_some())
                })
            })?;
            Ok(image.map(|inverse| inverse.term))
        };
        for (at, entry) in
            old.context.entries_from(first).into_iter().filter(|(at, _)| !dropped.contains(&at.0))
        {
            let scope = old.context.prefix(at.0);
            let Some(ty) = express(self, scope, &entry.ty, &values)? else { continue };
            let value = entry
                .value
                .as_ref()
                .map(|value| express(self, scope, value, &values))
                .transpose()?;
            if !matches!(value, Some(None)) {
                context =
                    context.with(Entry { name: entry.name.clone(), ty, value: value.flatten() });
                values.push(old.context.variable(at));
            }
        }
        let ty = old.ty.as_ref().map(|ty| express(self, &old.context, ty, &values)).transpose()?;
        if matches!(ty, Some(None)) || self.state.is_solved(id) {
            return Ok(None);
        }
        let new = self.state.next_hole();
        self.state.make_successor(id, Hole { context, ty: ty.flatten(), ..old });
        Ok(self
            .record(id, Occurrence { id: new, kept: first, rest: &values }.term())?
            .then_some(new))
    }
}

impl State {
    /// Replaces a goal by one without these hypotheses, nor those that depend on them.
    ///
    /// # Errors
    /// [`Fault::Needed`] if its statement depends on them.
    pub fn clear(&mut self, id: HoleId, hypotheses: &[Position]) -> Result<HoleId> {
        let dropped: Vec<u32> = hypotheses.iter().map(|at| at.0).collect();
        if dropped.is_empty() {
            return Ok(id);
        }
        self.transact(|engine| {
            engine.prune(id, &dropped, false)?.ok_or_else(|| Fault::Needed.into())
        })
    }
}
