//! Pruning: a metavariable that may not use some variables is solved by a new one that cannot see
//! them.
//!
//! To solve `?m[x] ≡ S ?k[x, y]`, the right side must be written without `y`, which `?m` cannot see.
//! No solution of the problem can have `?k` use `y`. So nothing is lost by making `?k'` in the context
//! of `x` alone and setting `?k := ?k'[x]`, after which `?m := S ?k'[x]`. Entries whose types mention
//! `y` go too; if the type of `?k` mentions it, pruning fails.
//!
//! The step is Miller's, from *A Logic Programming Language with Lambda-Abstraction, Function
//! Variables, and Simple Unification* (1991). Abel and Pientka extend it to dependent types in
//! *Higher-Order Dynamic Pattern Unification for Dependent Types and Records* (2011).

use plumbago_kernel::{Entry, MetaId, Position, Term};

use super::inversion::Inversion;
use crate::engine::Engine;
use crate::state::Metavariable;
use crate::terms::{Occurrence, Terms};
use crate::{Context, Fault, Result, State};

impl Engine {
    /// Takes the entries at `dropped` out of the context of a metavariable, with those that depend
    /// on them. Gives the new metavariable, or nothing if the type depends on them. Local
    /// definitions may be `unfolded`.
    pub fn prune(&mut self, id: MetaId, dropped: &[u32], unfolded: bool) -> Result<Option<MetaId>> {
        let (Some(old), Some(&first)) = (self.state.meta(id).cloned(), dropped.iter().min()) else {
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
        let new = self.state.next_meta();
        self.state.replace_meta(id, Metavariable { context, ty: ty.flatten(), ..old });
        Ok(self
            .set_solution(id, Occurrence { id: new, kept: first, rest: &values }.term())?
            .then_some(new))
    }
}

impl State {
    /// Replaces a goal by one without these hypotheses, nor those that depend on them.
    ///
    /// # Errors
    /// [`Fault::Needed`] if its statement depends on them.
    pub fn clear(&mut self, id: MetaId, hypotheses: &[Position]) -> Result<MetaId> {
        let dropped: Vec<u32> = hypotheses.iter().map(|at| at.0).collect();
        if dropped.is_empty() {
            return Ok(id);
        }
        self.transact(|engine| {
            engine.prune(id, &dropped, false)?.ok_or_else(|| Fault::Needed.into())
        })
    }
}
