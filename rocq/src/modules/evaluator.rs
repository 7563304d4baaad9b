//! The state of going through one library.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use parking_lot::Mutex;
use plumbago_kernel::{Block, BuiltinType, Checker, Environment, Name, Strategy};
use rustc_hash::{FxHashMap, FxHashSet};

use super::instance::{Instantiations, Origin, Original};
use super::scope::{Lookup, ModuleId, Reading, Role, Scope, Source};
use crate::error::{Failure, Refusal, Stop};
use crate::format::declaration::Flags;
use crate::format::module::ModuleView;
use crate::format::names::Names;
use crate::format::term::{Memory, Reader};
use crate::marshal::{Handle, Store};
use crate::outcome::Event;
use crate::path::{Path, Renaming, Step};
use crate::plan::LibraryId;
use crate::workspace::{Depth, Loaded, Workspace};

/// How deeply modules, and the applications of functors, may be nested.
const NESTING: u32 = 256;

/// How many fields the modules of one library may expand to.
const FIELDS: u64 = 1 << 22;

pub(super) type Result<T> = std::result::Result<T, Failure>;

/// Where some stored text is evaluated, and what for.
#[derive(Clone)]
pub(super) struct Place {
    pub source: Arc<Source>,
    pub scope: Scope,
    pub role: Role,
    /// The full name of the module being evaluated.
    pub name: Name,
    /// The path by which the text mentions that module.
    pub path: Path,
    /// Whether its declarations are reported. If not, a refusal is that of the enclosing module.
    pub reported: bool,
    /// Whether it stands in a functor or module type that is being checked for any argument.
    pub generic: bool,
    /// Whether the text has been gone through before, or is not this library's.
    pub replayed: bool,
    /// Whether its declarations are thrown away after use and need not be checked.
    pub scratch: bool,
    /// Whether the text is the stored expansion of an application or an alias.
    pub expanded: bool,
}

/// What has been read of each store, for each way of reading it. The stores are kept alive.
#[derive(Default)]
pub(super) struct Memories(FxHashMap<(usize, Reading), (Arc<Source>, Box<Memory>)>);

impl Memories {
    /// Takes a memory out, to be given back with [`Memories::put`].
    pub fn take(&mut self, source: &Arc<Source>, reading: Reading) -> Box<Memory> {
        let known = self.0.remove(&(Arc::as_ptr(source) as usize, reading));
        known.map_or_else(|| Box::new(Memory::new(&source.store)), |(_, memory)| memory)
    }

    pub fn put(&mut self, source: &Arc<Source>, reading: Reading, memory: Box<Memory>) {
        self.0.insert((Arc::as_ptr(source) as usize, reading), (source.clone(), memory));
    }

    fn get(&mut self, source: &Arc<Source>, reading: Reading) -> &mut Memory {
        let entry = self.0.entry((Arc::as_ptr(source) as usize, reading));
        &mut entry.or_insert_with(|| (source.clone(), Box::new(Memory::new(&source.store)))).1
    }
}

pub(crate) struct Evaluator<'w> {
    pub(super) workspace: &'w Workspace,
    pub(super) library: LibraryId,
    pub(super) depth: Depth,
    pub(super) report: &'w mut dyn FnMut(Event),
    pub(super) checker: Checker,
    /// When the declaration at hand was begun.
    pub(super) started: Arc<Mutex<Instant>>,

    pub(super) root: ModuleId,
    /// The root module and the place of this library and of those that it depends on.
    pub(super) roots: FxHashMap<Name, ModuleId>,
    pub(super) ids: FxHashMap<Name, LibraryId>,
    pub(super) proofs: FxHashMap<LibraryId, Arc<Source>>,
    pub(super) memories: Memories,
    /// The last strategy that was read, with the store and the place that it was read from.
    strategy: Option<(usize, Handle, Strategy)>,
    pub(super) builtin_types: FxHashMap<(Path, Name), BuiltinType>,
    /// See [`Lookup::breached`].
    pub(super) breached: RefCell<FxHashSet<Block>>,

    pub(super) origin: Option<Arc<Origin>>,
    pub(super) originals: FxHashMap<u32, Original>,
    pub(super) instantiations: Instantiations,
    /// The structures that have been made, so that those made for a while can be emptied.
    created: Vec<ModuleId>,
    nesting: u32,
    fields: u64,
}

impl<'w> Evaluator<'w> {
    pub fn new(
        workspace: &'w Workspace,
        library: LibraryId,
        environment: Environment,
        depth: Depth,
        proofs: Option<Store>,
        report: &'w mut dyn FnMut(Event),
    ) -> Evaluator<'w> {
        let started = Arc::new(Mutex::new(Instant::now()));
        let (clock, cancelled) = (started.clone(), workspace.cancelled.clone());
        let limit = workspace.options.timeout;
        let checker = Checker::new(environment).with_interrupt(move || {
            cancelled.load(Ordering::Relaxed)
                || limit.is_some_and(|limit| clock.lock().elapsed() > limit)
        });
        #[cfg(debug_assertions)]
        let checker = if workspace.options.plain { checker.plain() } else { checker };
        let (file, root) = (workspace.plan.library(library), workspace.modules.create());
        let dependencies =
            file.dependencies.iter().map(|id| (workspace.plan.library(*id).name.clone(), *id));
        let ids: FxHashMap<_, _> = dependencies.chain([(file.name.clone(), library)]).collect();
        let root_of =
            |id: LibraryId| workspace.loaded[id.index()].get().map_or(root, |loaded| loaded.root);
        let proofs =
            proofs.map(|store| (library, Arc::new(Source { store, path: file.path.clone() })));
        Evaluator {
            checker: if depth == Depth::Check { checker } else { checker.trusting() },
            roots: ids.iter().map(|(name, id)| (name.clone(), root_of(*id))).collect(),
            proofs: proofs.into_iter().collect(),
            memories: Memories::default(),
            strategy: None,
            builtin_types: FxHashMap::default(),
            breached: RefCell::default(),
            origin: None,
            originals: FxHashMap::default(),
            instantiations: Instantiations::default(),
            created: Vec::new(),
            nesting: 0,
            fields: 0,
            workspace,
            library,
            depth,
            report,
            started,
            root,
            ids,
        }
    }

    /// Goes through the library, whose module is at `module` in `source`.
    pub fn library(mut self, source: &Arc<Source>, module: Handle) -> Result<Loaded> {
        let name = &self.workspace.plan.library(self.library).name;
        let place = Place {
            source: source.clone(),
            scope: Scope::default(),
            role: Role::Structure,
            name: name.clone(),
            path: Path::new(Step::Library(name.clone())),
            reported: true,
            generic: false,
            replayed: false,
            scratch: false,
            expanded: false,
        };
        let view = ModuleView::new(source.store.get(module), self.workspace.levels.layout)?;
        self.fill(self.root, &place, view, view.signature()?.body)?;
        Ok(Loaded {
            layer: self.checker.environment().layer(),
            root: self.root,
            originals: self.originals,
        })
    }

    pub(super) fn lookup<'l>(&'l self, place: &'l Place, renaming: &'l Renaming) -> Lookup<'l> {
        Lookup {
            modules: &self.workspace.modules,
            libraries: &self.roots,
            library_root: self.root,
            scope: &place.scope,
            renaming,
            reading: Reading::Replay,
            privacy: &self.workspace.privacy,
            breached: &self.breached,
            is_copy: place.expanded || place.replayed,
        }
    }

    /// Reads from the text at `place`.
    pub(super) fn read<T>(
        &mut self,
        place: &Place,
        read: impl FnOnce(&mut Reader) -> Result<T>,
    ) -> Result<T> {
        let (renaming, reading) = (Renaming::default(), place.reading());
        let mut memory = self.memories.take(&place.source, reading);
        let lookup = Lookup { reading, ..self.lookup(place, &renaming) };
        let result = read(&mut Reader::new(&mut memory, &self.workspace.levels, &lookup));
        self.memories.put(&place.source, reading, memory);
        result
    }

    pub(super) fn names(&mut self, place: &Place) -> &mut Names {
        &mut self.memories.get(&place.source, place.reading()).names
    }

    /// Forgets the terms that may mean something else from now on.
    pub(super) fn change_scope(&mut self) {
        self.memories.0.values_mut().for_each(|(_, memory)| memory.change_scope());
        self.strategy = None;
    }

    /// The same for the text at `place` alone.
    pub(super) fn change_scope_of(&mut self, place: &Place) {
        self.memories.get(&place.source, place.reading()).change_scope();
    }

    /// Whether the declarations at `place` are checked, and not taken on trust.
    pub(super) fn checks(&self, place: &Place) -> bool {
        self.depth == Depth::Check && !place.scratch
    }

    /// The checker for a declaration at `place` that was made with `flags`.
    pub(super) fn checker_for(&mut self, place: &Place, flags: &Flags) -> Result<Checker> {
        if !self.checks(place) {
            return Ok(self.checker.clone().trusting());
        }
        let key = (Arc::as_ptr(&place.source) as usize, flags.strategy_key());
        let strategy = match self.strategy.take() {
            Some((source, handle, strategy)) if (source, handle) == key => strategy,
            _ => self.read(place, |reader| reader.strategy(flags))?,
        };
        self.strategy = Some((key.0, key.1, strategy.clone()));
        Ok(self.checker.clone().with_strategy(strategy))
    }

    pub(super) fn create_structure(&mut self) -> ModuleId {
        let id = self.workspace.modules.create();
        self.created.push(id);
        id
    }

    pub(super) fn count_field(&mut self) -> Result<()> {
        if self.workspace.cancelled.load(Ordering::Relaxed) {
            return Err(Stop::Reported.into());
        }
        self.fields += 1;
        if self.fields > FIELDS { Err(Refusal::TooManyModules.into()) } else { Ok(()) }
    }

    /// Runs `work`, which recurses on modules, within the limits.
    pub(super) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.count_field()?;
        if self.nesting >= NESTING {
            return Err(Refusal::TooManyModules.into());
        }
        self.nesting += 1;
        let result = stacker::maybe_grow(512 << 10, 8 << 20, || work(self));
        self.nesting -= 1;
        result
    }

    /// Runs `work`, in which the same names stand for other things than around it.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::take(&mut self.instantiations);
        let result = self.nested(work);
        self.instantiations = outer;
        result
    }

    /// The same, where nothing that `work` makes is needed afterwards.
    pub(super) fn temporarily(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = self.created.len();
        let result = self.apart(work);
        for id in self.created.drain(before..) {
            drop(std::mem::take(&mut *self.workspace.modules[id].write()));
        }
        result
    }
}

impl Place {
    fn reading(&self) -> Reading {
        if self.replayed { Reading::Replay } else { Reading::Declarations }
    }

    pub fn name_of(&self, label: &Name) -> Name {
        [self.name.as_str(), ".", label.as_str()].concat().into()
    }
}
