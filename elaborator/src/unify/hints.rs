//! Unification hints: solutions that the user suggests for problems that are stuck.
//!
//! `∀ G H. let A := carrier G in let B := carrier H in let X := G ∩ H in  A ∩ B ≡ carrier X` says:
//! to solve a problem of that shape, give each variable a metavariable, and then unify each defined
//! one with its definition. Those are new problems, so hints can build structures by recursion.
//!
//! For example, `carrier ?G ≡ nat × nat` is stuck: no reduction tells which group is meant. A hint for
//! products matches it, and leaves `carrier ?H ≡ nat` twice. A hint for `nat` solves those, and then
//! `?G := product nat_group nat_group`. The two sides of a hint must be convertible, so a hint only
//! ever chooses among true solutions.
//!
//! The mechanism is that of Asperti, Ricciotti, Sacerdoti Coen and Tassi, *Hints in Unification*
//! (2009).

use std::sync::Arc;

use plumbago_kernel::{Entry, Kind, Term};

use super::is_flexible;
use crate::engine::Engine;
use crate::family::opened;
use crate::index::Key;
use crate::machine::is_rigid;
use crate::signature::{Addition, Hint};
use crate::state::MetaKind;
use crate::store::Relation;
use crate::terms::{Occurrence, Terms, beta, instantiate, recursion, spine};
use crate::{Context, Fault, Result, Signature, State};

/// How many steps of a path of coercions are spelt out.
const PATH: u32 = 64;

impl Hint {
    /// Whether it is the wider reading of another, which is tried when no hint fits as written.
    pub fn is_fallback(&self) -> bool {
        !self.inlined.is_empty()
    }

    /// In `let T := forget G in list (carrier T)`, a coercion came between `list` and the variable
    /// that was meant to match any type. This reading takes `carrier (forget G)` as that variable.
    fn fallback(&self, state: &State) -> Option<Hint> {
        let coerced = |term: &Term| {
            let (head, [.., last]) = spine(term) else { return None };
            let (Kind::Constant(..), Kind::Var(index)) = (head.kind(), last.kind()) else {
                return None;
            };
            let at = self.variables.len().checked_sub(index.0 as usize + 1)?;
            self.variables[at].value.is_some().then_some(at)
        };
        let mut inlined = Vec::new();
        let keys = [0, 1].map(|side| match spine(&self.sides[side]) {
            (head, arguments) if matches!(head.kind(), Kind::Inductive(..)) => {
                inlined.extend(arguments.iter().filter_map(coerced));
                Key::new(state, &self.sides[side], &mut |part| coerced(part).is_some())
            }
            _ => self.keys[side].clone(),
        });
        Some(Hint { keys, inlined, ..self.clone() }).filter(Hint::is_fallback)
    }
}

impl Signature {
    /// Adds a hint. `statement` is closed: some `forall`s and `let`s around an application, whose last
    /// two arguments are the sides. Hints of a smaller `priority` are tried first.
    ///
    /// # Errors
    /// [`Fault::Hint`] unless the sides are convertible, so that the hint is a true solution.
    pub fn add_hint(&mut self, statement: &Term, priority: u32) -> Result<()> {
        let (mut variables, mut context, mut body) = (Vec::new(), Context::default(), statement);
        loop {
            let (name, ty, value, rest) = match body.kind() {
                Kind::Product(name, ty, rest) => (name, ty, None, rest),
                Kind::Let(name, ty, value, rest) => (name, ty, Some(value), rest),
                _ => break,
            };
            let open = |term| opened(term, &Context::default(), &context);
            context =
                context.with(Entry { name: name.clone(), ty: open(ty), value: value.map(open) });
            variables.push(Entry { name: name.clone(), ty: ty.clone(), value: value.cloned() });
            body = rest;
        }
        let [.., left, right] = spine(body).1 else {
            return Err(Fault::Hint
                .at(&State::new(self.clone()), &context)
                .because("it has no two sides"));
        };
        let (state, sides) = (State::new(self.clone()), [left.clone(), right.clone()]);
        let [left, right] = [left, right].map(|side| opened(side, &Context::default(), &context));
        if !state.convertible(&context, &left, &right)? {
            return Err(Fault::Hint
                .at(&state, &context)
                .because("its sides are not convertible")
                .with("left", &left)
                .with("right", &right));
        }
        for sides in [Some(sides.clone()), state.without_composites([&sides[0], &sides[1]])]
            .into_iter()
            .flatten()
        {
            let (keys, variables) =
                ([0, 1].map(|side| Key::of(&state, &sides[side])), variables.clone());
            let hint = Hint { priority, variables, sides, keys, inlined: Vec::new() };
            for hint in hint.fallback(&state).into_iter().chain([hint]) {
                self.add(Addition::Hint(Arc::new(hint)));
            }
        }
        Ok(())
    }
}

impl State {
    /// `term` with the composite coercions spelt out that it is, or is a projection of.
    fn spell_out(&self, term: &Term, room: u32) -> Option<Term> {
        let (term, room) = (self.instantiate_head(term), room.checked_sub(1)?);
        let (head, arguments) = spine(&term);
        let Kind::Constant(constant, _) = head.kind() else { return None };
        if self.signature.tables().composites.contains(constant) {
            let unfolded = beta(constant.definition()?, arguments);
            return Some(self.spell_out(&unfolded, room).unwrap_or(unfolded));
        }
        let function = recursion(head)
            .map(|fix| &fix.functions[fix.selected])
            .filter(|function| function.projected_field().is_some())?;
        let (at, mut arguments) = (function.decreasing?, arguments.to_vec());
        arguments[at] = self.spell_out(arguments.get(at)?, room)?;
        Some(head.apply(arguments))
    }

    /// The same for two sides, unless neither changes. A hint then serves whichever way a path of
    /// coercions is written.
    fn without_composites(&self, sides: [&Term; 2]) -> Option<[Term; 2]> {
        match sides.map(|side| self.spell_out(side, PATH)) {
            [None, None] => None,
            [left, right] => {
                Some([left.unwrap_or(sides[0].clone()), right.unwrap_or(sides[1].clone())])
            }
        }
    }

    /// What a metavariable was solved with may compute to anything, unless it is rigid.
    fn hint_key(&self, context: &Context, side: &Term) -> Key {
        Key::new(self, side, &mut |part| {
            Occurrence::of(part).is_some() && !is_rigid(context, &self.instantiate_head(part))
        })
    }

    /// The key of a problem, the better known side first; and whether that is `left`.
    fn problem_key(&self, context: &Context, left: &Term, right: &Term) -> Option<(Key, bool)> {
        let [a, b] = [left, right].map(|side| self.hint_key(context, side));
        let left_first = a.wildcards() <= b.wildcards();
        (!a.is_any() && !b.is_any())
            .then(|| (if left_first { a.followed_by(&b) } else { b.followed_by(&a) }, left_first))
    }

    /// How many nodes of the index of hints a problem visits. It is a measure of the cost of hints.
    pub fn hint_lookup_cost(&self, context: &Context, left: &Term, right: &Term) -> usize {
        self.problem_key(context, left, right)
            .map_or(0, |(key, _)| self.signature.tables().hints.search(&key).1)
    }
}

impl Engine {
    /// Solves a problem by a hint, or leaves the state as it is.
    pub fn hints(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        if self.state.signature.tables().hints.is_empty()
            || !left.has_metas() && !right.has_metas()
            || is_flexible(left)
            || is_flexible(right)
        {
            return Ok(false);
        }
        if self.listed_hints(context, left, right, by)? {
            return Ok(true);
        }
        let Some([left, right]) = self.state.without_composites([left, right]) else {
            return Ok(false);
        };
        self.listed_hints(context, &left, &right, by)
    }

    fn listed_hints(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
        by: Relation,
    ) -> Result<bool> {
        let index = &self.state.signature.tables().hints;
        let Some((key, left_first)) = self.state.problem_key(context, left, right) else {
            return Ok(false);
        };
        let mut found: Vec<_> = index
            .find(&key)
            .into_iter()
            .map(|(hint, is_forwards)| (hint.clone(), *is_forwards != left_first))
            .collect();
        if found.is_empty()
            || [left, right].iter().all(|side| !self.state.instantiate(side).has_metas())
        {
            return Ok(false);
        }
        found.sort_by_key(|(hint, swapped)| (hint.is_fallback(), hint.priority, *swapped));
        for (hint, swapped) in found {
            if self.nested_rule(|engine| {
                engine
                    .attempt(|engine| engine.apply_hint(context, &hint, swapped, [left, right], by))
            })? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn apply_hint(
        &mut self,
        context: &Context,
        hint: &Hint,
        swapped: bool,
        [left, right]: [&Term; 2],
        by: Relation,
    ) -> Result<bool> {
        let (mut metas, mut premises) = (Terms::new(), Vec::new());
        for (at, Entry { ty, value, .. }) in hint.variables.iter().enumerate() {
            if let Some(value) = value
                && hint.inlined.contains(&at)
            {
                metas.push(instantiate(value, &metas));
                continue;
            }
            let meta = self.state.fresh_meta(
                context,
                Some(instantiate(ty, &metas)),
                MetaKind::Term,
                self.span,
            );
            premises.extend(value.iter().map(|value| (meta.clone(), instantiate(value, &metas))));
            metas.push(meta);
        }
        let [first, second] =
            [swapped, !swapped].map(|side| instantiate(&hint.sides[usize::from(side)], &metas));
        // Without reducing, which would come back to this very problem.
        for (a, b) in [(left, &first), (&second, right)] {
            let (a, b) = (self.state.instantiate_head(a), self.state.instantiate_head(b));
            if !self.unify_without_unfolding(context, &a, &b, by)? {
                return Ok(false);
            }
        }
        premises.iter().try_fold(true, |so_far, (meta, value)| {
            Ok(so_far && self.unify(context, meta, value, Relation::Equal)?)
        })
    }
}
