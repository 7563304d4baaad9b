//! Former names, which programs written for earlier releases use.

use plumbago_kernel::{MetaId, Term};

use crate::{Context, State};

impl State {
    /// The former name of [`State::next_meta`].
    #[deprecated(note = "renamed to `next_meta`")]
    pub fn next_hole(&self) -> MetaId {
        self.next_meta()
    }

    /// The former name of [`State::new_meta`].
    #[deprecated(note = "renamed to `new_meta`")]
    pub fn new_hole(&mut self, context: &Context, ty: Term) -> Term {
        self.new_meta(context, ty)
    }

    /// The former name of [`State::metas_in`].
    #[deprecated(note = "renamed to `metas_in`")]
    pub fn holes_in(&self, context: &Context, term: &Term) -> Vec<MetaId> {
        self.metas_in(context, term)
    }

    /// The former name of [`State::instantiate_head`].
    #[deprecated(note = "renamed to `instantiate_head`")]
    pub fn expose(&self, term: &Term) -> Term {
        self.instantiate_head(term)
    }
}
