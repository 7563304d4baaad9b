//! The tactics that replace a goal by a convertible one. The kernel sees to it that it is.

use plumbago_elaborator::{Expr, Relation, Result};
use plumbago_kernel::Entry;

use super::{Reduction, Work};
use crate::pattern::{Action, Selector};
use crate::proof::infer;
use crate::{Path, Pattern};

impl Work<'_> {
    pub(super) fn reduce(&mut self, reduction: Reduction, pattern: &Pattern) -> Result<()> {
        self.convert(pattern, &mut |state, context, term| match reduction {
            Reduction::Head(unfold) => state.whnf(context, term, unfold),
            Reduction::Full(unfold) => state.normalise(context, term, unfold),
        })
    }

    pub(super) fn change(&mut self, new: &Expr, pattern: &Pattern) -> Result<()> {
        self.convert(pattern, &mut |state, context, old| {
            let new = infer(state, context, new)?;
            state.unify(context, old, &new, Relation::Equal)?;
            Ok(new)
        })
    }

    /// In a local definition, a path is one in its value.
    fn convert(&mut self, pattern: &Pattern, action: Action) -> Result<()> {
        let places =
            pattern.hypotheses.iter().map(|(name, path)| Ok((self.hypothesis(name)?, path)));
        let places: Vec<_> = places.collect::<Result<_>>()?;
        let first = places.iter().map(|(at, _)| at.0).fold(self.context().len(), u32::min);
        let mut selector = Selector { state: self.state, wanted: pattern.wanted.as_ref(), action };
        let mut context = self.goal.context.prefix(first).clone();
        for (at, old) in self.goal.context.entries_from(first) {
            let mut new: Entry = old.clone();
            if let Some((_, path)) = places.iter().find(|(place, _)| *place == at) {
                let term = new.value.as_mut().unwrap_or(&mut new.ty);
                *term = selector.select(&context, term, path)?.0;
            }
            context = context.with(new);
        }
        let (ty, _) = selector.select(
            &context,
            &self.goal.ty,
            pattern.goal.as_ref().unwrap_or(&Path::Elsewhere),
        )?;
        self.then(|work| work.state.convert_goal(work.goal.id, &context, ty), <[_]>::first)
            .map(drop)
    }
}
