//! Layers: the universe levels and constraints that a declaration was checked under.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::builtin::Builtins;
use crate::limits::with_stack;
use crate::theory::Theory;
use crate::{Constraint, Elimination, Level, Name};

/// What all the environments that grew from one [`Environment::new`] share.
pub(crate) struct Root {
    pub theory: Theory,
    pub builtins: Builtins,
    pub clock: AtomicU64,
    pub level_names: boxcar::Vec<Name>,
    pub quality_names: boxcar::Vec<Name>,
}

/// The universe levels and constraints of an environment, in a form that others can import.
#[derive(Clone)]
pub struct Layer(pub(crate) Arc<LayerData>);

pub(crate) struct LayerData {
    pub root: Arc<Root>,
    pub levels: Vec<Level>,
    pub constraints: Vec<Constraint>,
    pub eliminations: Vec<Elimination>,
    /// Every layer below this one, the lowest first; or just the last if it has `grown` from that.
    pub below: Vec<Layer>,
    pub grown: bool,
}

impl Drop for LayerData {
    /// From the top, so that no layer is the last owner of those below it.
    fn drop(&mut self) {
        with_stack(|| while self.below.pop().is_some() {});
    }
}

impl Layer {
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Layer> + Clone {
        let down =
            std::iter::successors(
                Some(self),
                |on| if on.0.grown { on.0.below.last() } else { None },
            );
        let growth: Vec<&Layer> = down.collect();
        growth[growth.len() - 1].0.below.iter().chain(growth.into_iter().rev())
    }
}
