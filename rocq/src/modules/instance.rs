//! Theorems that are copies of others, made by applying a functor or including a module.
//!
//! Such a copy points at the proof of its original, and says how to rename it. The renaming is
//! offered to the kernel, which checks that it is one under which the original's proof still
//! holds. The proof itself is not checked again, and so never computes with the arguments.

use std::sync::Arc;

use parking_lot::Mutex;
use plumbago_kernel::{Checker, Constant, Global, Instantiation, Moment, Name, Statement};
use rustc_hash::FxHashMap;

use super::evaluator::{Evaluator, Result};
use super::structure::Site;
use crate::format::proof::ProofReference;
use crate::format::term::Resolver;
use crate::marshal::Handle;
use crate::path::{Path, Renaming};
use crate::plan::LibraryId;

/// A module at the top of a library: all that a renaming of its theorems may move is in it.
pub(crate) struct Origin {
    begun: Moment,
    /// How its text first names each declaration.
    names: Mutex<FxHashMap<Global, (Path, Name)>>,
}

/// A theorem as it was written.
#[derive(Clone)]
pub(crate) struct Original {
    theorem: Constant,
    origin: Arc<Origin>,
}

/// By the store and the place of a renaming, and the origin that it renames.
pub(super) type Instantiations = FxHashMap<(usize, Vec<Handle>, Moment), (Renaming, Instantiation)>;

impl Evaluator<'_> {
    pub(super) fn begin_origin(&mut self) {
        let begun = self.checker.environment().now();
        self.origin = Some(Arc::new(Origin { begun, names: Mutex::default() }));
    }

    pub(super) fn record_name(&mut self, site: &Site, global: &Global) {
        if let Some(origin) = self.origin.as_ref().filter(|_| !site.place.replayed) {
            origin
                .names
                .lock()
                .entry(global.clone())
                .or_insert_with(|| (site.path.clone(), site.label.clone()));
        }
    }

    pub(super) fn record_original(&mut self, index: u32, theorem: &Constant) {
        if let Some(origin) = self.origin.clone() {
            self.originals.entry(index).or_insert(Original { theorem: theorem.clone(), origin });
        }
    }

    /// The theorem at `site` as an instance of its original, if the kernel finds that it is one.
    pub(super) fn instance(
        &mut self,
        site: &Site,
        checker: &Checker,
        statement: &Statement,
        library: LibraryId,
        reference: ProofReference,
    ) -> Result<Option<Constant>> {
        let loaded = self.workspace.loaded[library.index()].get();
        let originals = loaded.map_or(&self.originals, |loaded| &loaded.originals);
        let Some(Original { theorem, origin }) = originals.get(&reference.index).cloned() else {
            return Ok(None);
        };
        let key =
            (Arc::as_ptr(&site.place.source) as usize, reference.renaming_key()?, origin.begun);
        let (renaming, mut instantiation) = match self.instantiations.remove(&key) {
            Some(known) => known,
            None => (
                reference.renaming(self.names(site.place))?,
                Instantiation::new(checker.clone(), origin.begun),
            ),
        };
        let lookup = self.lookup(site.place, &renaming);
        let instance = instantiation.theorem(&theorem, statement.clone(), &mut |global| {
            let (module, label) = origin.names.lock().get(global)?.clone();
            lookup.resolve(&module, label.as_str()).map(|(image, _)| image)
        });
        self.instantiations.insert(key, (renaming, instantiation));
        match instance {
            Err(error) if error.rule().is_limit() => Err(error.into()),
            instance => Ok(instance.ok()),
        }
    }
}
