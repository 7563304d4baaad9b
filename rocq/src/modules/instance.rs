//! Theorems that are copies of others, made by applying a functor or including a module.
//!
//! Such a copy points at the proof of its original, and says how to rename it. The renaming is
//! offered to the kernel, which checks that it is one under which the original's proof still
//! holds. The proof itself is not checked again, and so never computes with the arguments.
//! A copy of a definition says nothing of where it is from, but a theorem beside it does.

use std::sync::Arc;

use parking_lot::Mutex;
use plumbago_kernel::{
    Checker, Choice, Constant, Global, Instantiation, Moment, Name, Statement, Term,
};
use rustc_hash::FxHashMap;

use super::evaluator::{Evaluator, Result};
use super::structure::Site;
use crate::format::proof::ProofReference;
use crate::format::term::Resolver;
use crate::marshal::Handle;
use crate::path::{Path, Renaming};

/// A module at the top of a library: all that a renaming of its theorems may move is in it.
pub(crate) struct Origin {
    begun: Moment,
    /// How its text first names each declaration.
    names: Mutex<FxHashMap<Global, (Path, Name)>>,
    definitions: Mutex<FxHashMap<(Path, Name), Constant>>,
}

/// A theorem as it was written.
#[derive(Clone)]
pub(crate) struct Original {
    theorem: Constant,
    /// The module that it is a field of.
    module: Path,
    origin: Arc<Origin>,
}

/// By the store and the place of a renaming, and the origin that it renames.
pub(super) type Instantiations = FxHashMap<(usize, Vec<Handle>, Moment), (Renaming, Instantiation)>;

impl Evaluator<'_> {
    pub(super) fn begin_origin(&mut self) {
        let begun = self.checker.environment().now();
        self.origin = Some(Arc::new(Origin {
            begun,
            names: Mutex::default(),
            definitions: Mutex::default(),
        }));
    }

    pub(super) fn record_name(&mut self, site: &Site, global: &Global) {
        let (Some(origin), false) = (&self.origin, site.place.replayed) else { return };
        let name = (site.path.clone(), site.label.clone());
        origin.names.lock().entry(global.clone()).or_insert_with(|| name.clone());
        if let Global::Constant(constant) = global
            && constant.definition().is_some()
        {
            origin.definitions.lock().entry(name).or_insert_with(|| constant.clone());
        }
    }

    pub(super) fn record_original(&mut self, site: &Site, index: u32, theorem: &Constant) {
        if let Some(origin) = self.origin.clone() {
            let (theorem, module) = (theorem.clone(), site.path.clone());
            self.originals.entry(index).or_insert(Original { theorem, module, origin });
        }
    }

    /// The theorem at `site` as an instance of its original, if the kernel finds that it is one.
    pub(super) fn theorem_instance(
        &mut self,
        site: &Site,
        checker: &Checker,
        statement: &Statement,
        proof: ProofReference,
    ) -> Result<Option<Constant>> {
        let Some(Original { theorem, origin, .. }) = self.original(site, proof)? else {
            return Ok(None);
        };
        if theorem.qualities() != checker.qualities() {
            return Ok(None);
        }
        self.instantiate(site, checker, &origin, proof, |instantiation, choose| {
            instantiation.theorem(&theorem, statement.clone(), choose)
        })
    }

    /// The definition at `site` as a copy of one from where a theorem beside it is from.
    pub(super) fn definition_instance(
        &mut self,
        site: &Site,
        checker: &Checker,
        statement: &Statement,
        body: &Term,
    ) -> Result<Option<Constant>> {
        for &proof in site.neighbours.iter().flatten() {
            let Some(Original { module, origin, .. }) = self.original(site, proof)? else {
                continue;
            };
            let Some(original) =
                origin.definitions.lock().get(&(module, site.label.clone())).cloned()
            else {
                continue;
            };
            if original.qualities() != checker.qualities() {
                continue;
            }
            return self.instantiate(site, checker, &origin, proof, |instantiation, choose| {
                instantiation.definition(&original, statement.clone(), body.clone(), choose)
            });
        }
        Ok(None)
    }

    fn original(&mut self, site: &Site, proof: ProofReference) -> Result<Option<Original>> {
        let library = proof.library(self.names(site.place))?;
        let Some(library) = self.ids.get(&library) else { return Ok(None) };
        let loaded = self.workspace.loaded[library.index()].get();
        Ok(loaded.map_or(&self.originals, |loaded| &loaded.originals).get(&proof.index).cloned())
    }

    /// Declares something through the instantiation of `origin` by the renaming of `proof`.
    fn instantiate(
        &mut self,
        site: &Site,
        checker: &Checker,
        origin: &Origin,
        proof: ProofReference,
        declare: impl FnOnce(&mut Instantiation, Choice) -> plumbago_kernel::Result<Constant>,
    ) -> Result<Option<Constant>> {
        let key = (Arc::as_ptr(&site.place.source) as usize, proof.renaming_key()?, origin.begun);
        let (renaming, mut instantiation) = match self.instantiations.remove(&key) {
            Some(known) => known,
            None => (
                proof.renaming(self.names(site.place))?,
                Instantiation::new(checker.clone(), origin.begun),
            ),
        };
        let lookup = self.lookup(site.place, &renaming);
        let instance = declare(&mut instantiation, &mut |global| {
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
