//! `Private Inductive`: a type that may be matched only in the module that declares it.
//!
//! Libraries build higher inductive types on this. They add paths as axioms, which a free match
//! would refute, and export an eliminator that respects them.
//!
//! From Coq 8.18 a match outside the module is wrong. Before that only the parser refused one, and
//! honest proofs have them, where a tactic has unfolded the eliminator. Those cannot be told from
//! forged ones, since unfolding drops the proofs that the paths are respected. So in the files of
//! those versions such a match is recorded, to be listed and denied as an assumption.

use parking_lot::{Mutex, RwLock};
use plumbago_kernel::{Block, Global};
use rustc_hash::FxHashSet;

/// The private types of a workspace.
pub(crate) struct Privacy {
    /// Whether a match outside the module is refused, and not recorded.
    pub is_strict: bool,
    blocks: RwLock<FxHashSet<Block>>,
    breaches: Mutex<Vec<(Global, Block)>>,
}

impl Privacy {
    pub fn new(is_strict: bool) -> Privacy {
        Privacy { is_strict, blocks: RwLock::default(), breaches: Mutex::default() }
    }

    pub fn declare(&self, block: &Block) {
        self.blocks.write().insert(block.clone());
    }

    pub fn covers(&self, block: &Block) -> bool {
        self.blocks.read().contains(block)
    }

    /// Records that `declaration` matches on each of `blocks` outside its module.
    pub fn record(&self, declaration: &Global, blocks: FxHashSet<Block>) {
        if !blocks.is_empty() {
            self.breaches
                .lock()
                .extend(blocks.into_iter().map(|block| (declaration.clone(), block)));
        }
    }

    pub fn breaches(&self) -> Vec<(Global, Block)> {
        self.breaches.lock().clone()
    }
}
