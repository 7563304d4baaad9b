//! Evaluated modules, and what paths stand for.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use parking_lot::RwLock;
use plumbago_kernel::{Block, Global, Name};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::privacy::Privacy;
use crate::format::term::Resolver;
use crate::marshal::{Handle, Store};
use crate::path::{Path, Renaming, Step};

/// Stored data, and the file that it came from.
pub(crate) struct Source {
    pub store: Store,
    pub path: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ModuleId(usize);

#[derive(Clone)]
pub(crate) enum Module {
    Structure(ModuleId),
    Functor(Arc<Closure>),
    Type(Arc<Closure>),
}

/// What the fields of a module that have no body are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Axioms. Every implementation and proof is gone through.
    Structure,
    /// Parameters. Every implementation and proof is gone through.
    ModuleType,
    /// Parameters, and so are its theorems and whatever its own modules hide.
    Parameter,
    /// The same, but an implementation is about to be shown to fit them.
    Signature,
    /// The same, but their implementation is trusted.
    Trusted,
}

impl Role {
    /// Whether only what can be seen from outside is gone through.
    pub fn is_interface(self) -> bool {
        !matches!(self, Role::Structure | Role::ModuleType)
    }
}

/// A functor or a module type that has not been evaluated.
#[derive(Clone)]
pub(crate) struct Closure {
    pub source: Arc<Source>,
    pub module: Handle,
    /// The path by which its text mentions it.
    pub path: Path,
    pub scope: Scope,
    pub role: Role,
    /// The arguments that it has been given so far.
    pub arguments: Vec<Module>,
    /// If it is a field of a sealed module, the functor that it hides.
    pub hidden: OnceLock<Module>,
}

#[derive(Default)]
pub(crate) struct Structure {
    pub values: IndexMap<Name, Global, FxBuildHasher>,
    pub modules: IndexMap<Name, Module, FxBuildHasher>,
}

/// Every structure. A closure's scope may hold the structure that holds the closure, so they
/// are named by number and not by pointer.
#[derive(Default)]
pub(crate) struct Modules(boxcar::Vec<RwLock<Structure>>);

impl std::ops::Index<ModuleId> for Modules {
    type Output = RwLock<Structure>;

    fn index(&self, ModuleId(id): ModuleId) -> &RwLock<Structure> {
        &self.0[id]
    }
}

impl Modules {
    pub fn create(&self) -> ModuleId {
        ModuleId(self.0.push(RwLock::default()))
    }

    pub fn member(&self, module: &Module, label: &str) -> Option<Module> {
        let Module::Structure(id) = module else { return None };
        self[*id].read().modules.get(label).cloned()
    }

    /// The declaration at the dotted `path` in `root`, or the block with a member so named.
    pub fn lookup(&self, root: ModuleId, path: &str) -> Option<Global> {
        let mut labels = path.split('.');
        let label = labels.next_back()?;
        let module =
            labels.try_fold(Module::Structure(root), |module, label| self.member(&module, label));
        let Module::Structure(id) = module? else { return None };
        let structure = self[id].read();
        let named = |name: &Name| name.as_str().rsplit('.').next() == Some(label);
        let holder = structure.values.values().find(|global| {
            let Global::Block(block) = global else { return false };
            (0..).map_while(|index| block.inductive(index)).any(|inductive| {
                let mut constructors = (0..).map_while(|rank| inductive.constructor(rank));
                named(inductive.name()) || constructors.any(|constructor| named(constructor.name()))
            })
        });
        structure.values.get(label).or(holder).cloned()
    }
}

/// The modules being defined and the parameters of the functors around them, the innermost first.
#[derive(Clone, Default)]
pub(crate) struct Scope(Option<Arc<(Path, Module, Scope)>>);

impl Scope {
    pub fn with(&self, path: Path, module: Module) -> Scope {
        Scope(Some(Arc::new((path, module, self.clone()))))
    }

    fn bindings(&self) -> impl Iterator<Item = (&Path, &Module)> {
        std::iter::successors(self.0.as_deref(), |binding| binding.2.0.as_deref())
            .map(|b| (&b.0, &b.1))
    }

    pub fn len(&self) -> usize {
        self.bindings().count()
    }

    /// The same scope with some structures in the place of others.
    pub fn replacing(&self, images: &FxHashMap<ModuleId, ModuleId>) -> Scope {
        let bindings: Vec<_> = self.bindings().collect();
        bindings.into_iter().rfold(Scope::default(), |scope, (path, module)| {
            let image = if let Module::Structure(id) = module { images.get(id) } else { None };
            scope.with(path.clone(), image.map_or(module.clone(), |id| Module::Structure(*id)))
        })
    }
}

/// Which names stand for the same thing throughout the reading of a store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Reading {
    /// The library's own declarations, gone through once: those that are reached from a library.
    Declarations,
    /// Its own proofs, in which its own names may be in a section: those of other libraries.
    Proofs,
    /// Any other text: none.
    Replay,
    /// A proof that has been renamed: none.
    RenamedProofs,
}

/// Looks names up.
pub(crate) struct Lookup<'l> {
    pub modules: &'l Modules,
    pub libraries: &'l FxHashMap<Name, ModuleId>,
    pub library_root: ModuleId,
    pub scope: &'l Scope,
    pub renaming: &'l Renaming,
    pub reading: Reading,
    pub privacy: &'l Privacy,
    /// The private types that the declaration at hand has matched outside their modules.
    pub breached: &'l RefCell<FxHashSet<Block>>,
    /// Whether the text was not written here, and is compared with the text that it copies.
    pub is_copy: bool,
}

impl Lookup<'_> {
    /// The module at `path`, and the structure that it was reached from if not through the scope.
    fn find(&self, path: &Path) -> Option<(Module, Option<ModuleId>)> {
        if let Some((_, module)) = self.scope.bindings().find(|(bound, _)| *bound == path) {
            let is_current = matches!(module, Module::Structure(id) if *id == self.library_root);
            return Some((module.clone(), is_current.then_some(self.library_root)));
        }
        match path.step() {
            Step::Library(name) => {
                self.libraries.get(name).map(|id| (Module::Structure(*id), Some(*id)))
            }
            Step::Parameter(..) => None,
            Step::Member(parent, label) => {
                let (parent, root) = self.find(parent)?;
                Some((self.modules.member(&parent, label.as_str())?, root))
            }
        }
    }

    pub fn module(&self, path: &Path) -> Option<Module> {
        self.find(path).map(|(module, _)| module)
    }
}

impl Resolver for Lookup<'_> {
    fn resolve(&self, module: &Path, label: &str) -> Option<(Global, bool)> {
        let (Module::Structure(id), root) = self.find(&self.renaming.apply(module))? else {
            return None;
        };
        let lasting = match self.reading {
            Reading::Declarations => root.is_some(),
            Reading::Proofs => root.is_some_and(|root| root != self.library_root),
            Reading::Replay | Reading::RenamedProofs => false,
        };
        Some((self.modules[id].read().values.get(label)?.clone(), lasting))
    }

    fn is_private(&self, block: &Block) -> bool {
        self.privacy.covers(block)
    }

    fn admits_match(&self, block: &Block, module: &Path) -> bool {
        let module = self.renaming.apply(module);
        let is_open = self.scope.bindings().any(|(bound, _)| *bound == module);
        if is_open && !matches!(module.step(), Step::Parameter(..)) {
            true
        } else if self.privacy.is_strict {
            self.is_copy
        } else {
            self.breached.borrow_mut().insert(block.clone());
            true
        }
    }
}
