//! Inserting a declared coercion: to a type, to a sort, or to a function.

use plumbago_kernel::{Kind, Sort, Term};

use crate::engine::{Effort, Engine};
use crate::index::Key;
use crate::refine::Typed;
use crate::terms::spine;
use crate::{Context, Relation, Result, Unfold};

impl Engine {
    /// `found` at the type `expected`, which does not unify with its own. If there is no way,
    /// the state is left as it is.
    pub fn coerce(
        &mut self,
        context: &Context,
        found: &Typed,
        expected: &Term,
    ) -> Result<Option<Typed>> {
        if let Some(term) = self.push_coercion(context, found, expected)? {
            return Ok(Some(Typed { term, ty: expected.clone() }));
        }
        if self.state.signature.tables().coercions.is_empty() {
            return Ok(None);
        }
        let fits =
            |engine: &mut Engine, ty: &Term| engine.unify(context, ty, expected, Relation::Subtype);
        let coerced = self.insert(context, found, &[&found.ty, expected], fits)?;
        if coerced.is_some() {
            return Ok(coerced);
        }
        let [from, to] = [&found.ty, expected].map(|ty| self.state.instantiate_head(ty));
        let folded = |ty: &Term| matches!(spine(ty).0.kind(), Kind::Constant(constant, _) if constant.definition().is_some());
        if !(folded(&from) || folded(&to)) || !self.allows(Effort::Everything) {
            return Ok(None);
        }
        let unfolded = [
            self.state.whnf(context, &from, Unfold::All)?,
            self.state.whnf(context, &to, Unfold::All)?,
        ];
        for ends in [[&unfolded[0], &to], [&from, &unfolded[1]], [&unfolded[0], &unfolded[1]]] {
            if let Some(coerced) = self.insert(context, found, &ends, fits)? {
                return Ok(Some(coerced));
            }
        }
        Ok(None)
    }

    pub fn coerce_to_sort(&mut self, context: &Context, found: &Typed) -> Result<Option<Typed>> {
        let from = self.state.whnf(context, &found.ty, Unfold::All)?;
        let fits = |engine: &mut Engine, ty: &Term| {
            Ok(matches!(engine.state.whnf(context, ty, Unfold::All)?.kind(), Kind::Sort(_)))
        };
        for sort in [Sort::set(), Sort::Prop] {
            if let Some(Typed { term, ty }) =
                self.insert(context, found, &[&from, &Term::sort(sort)], fits)?
            {
                return Ok(Some(Typed { term, ty: self.state.whnf(context, &ty, Unfold::All)? }));
            }
        }
        Ok(None)
    }

    pub fn coerce_to_function(
        &mut self,
        context: &Context,
        found: &Typed,
    ) -> Result<Option<Typed>> {
        if self.state.signature.tables().coercions.is_empty() {
            return Ok(None);
        }
        let fits = |engine: &mut Engine, ty: &Term| {
            Ok(matches!(engine.state.whnf(context, ty, Unfold::All)?.kind(), Kind::Product(..)))
        };
        self.insert(
            context,
            found,
            &[&found.ty, &Term::product("", found.ty.clone(), found.ty.clone())],
            fits,
        )
    }

    /// Whether a coercion from `ty` could be inserted in this attempt.
    pub fn may_coerce_from(&mut self, ty: &Term) -> bool {
        !self
            .state
            .signature
            .coercions(&Key::of(&self.state, ty).head_only(), &Key::any())
            .is_empty()
            && self.allows(Effort::Coercions)
    }

    /// Applies the first coercion that is filed between these `ends`, takes `found`, and `fits`.
    fn insert(
        &mut self,
        context: &Context,
        found: &Typed,
        ends: &[&Term; 2],
        fits: impl Fn(&mut Engine, &Term) -> Result<bool>,
    ) -> Result<Option<Typed>> {
        let [source, target] = ends.map(|ty| Key::of(&self.state, ty));
        let candidates = if source.is_any() && target.is_any() {
            Vec::new()
        } else {
            self.state.signature.coercions(&source, &target)
        };
        if candidates.is_empty() || !self.allows(Effort::Coercions) {
            return Ok(None);
        }
        let mut coerced = None;
        for coercion in candidates {
            let inserted = self.attempt(|engine| {
                let applied = engine.apply_to_holes(context, &coercion)?;
                coerced = Some(Typed { term: applied.term.clone(), ty: applied.ty.clone() });
                Ok(engine.unify(context, &applied.argument, &found.term, Relation::Equal)?
                    && fits(engine, &applied.ty)?)
            })?;
            if inserted {
                return Ok(coerced);
            }
        }
        Ok(None)
    }
}
