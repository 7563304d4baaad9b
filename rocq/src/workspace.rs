//! Checking the libraries of a plan, in any order that respects their dependencies.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;
use plumbago_kernel::{
    Block, Checker, Constant, Constraint, Elimination, Environment, Error, Global, Layer, Level,
    Name, Rule, Theory, Waivers,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::container::Container;
use crate::error::{Cause, FileError, Refusal, Stop};
use crate::format::file::{self, Contents};
use crate::format::objects::{self, Mention};
use crate::format::universes::{LevelTable, Levels};
use crate::format::version::Version;
use crate::marshal::{Store, Value};
use crate::modules::evaluator::Evaluator;
use crate::modules::instance::Original;
use crate::modules::privacy::Privacy;
use crate::modules::scope::{ModuleId, Modules, Source};
use crate::outcome::{Declaration, Event, Verdict};
use crate::plan::{LibraryId, Plan};

/// How libraries are checked.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The type theory.
    pub theory: Theory,
    /// Whether a declaration may do without the checks that its file records as switched off.
    pub trust_flags: bool,
    /// Whether to assume a refused statement and go on.
    pub keep_going: bool,
    /// The limit for one declaration.
    pub timeout: Option<Duration>,
    /// Whether to check with [`Checker::plain`].
    #[cfg(debug_assertions)]
    #[doc(hidden)]
    pub plain: bool,
}

impl Options {
    /// The waivers to try again with, after a check has ended with `error`.
    pub(crate) fn fallback(&self, error: Option<&Error>, recorded: Waivers) -> Option<Waivers> {
        let failed = error.is_some_and(|error| !error.rule().is_limit());
        (failed && self.trust_flags && recorded != Waivers::default()).then_some(recorded)
    }
}

/// How much of a library is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// Everything is checked.
    Check,
    /// It is trusted, but its proofs and sealed modules are read to learn what they rest on.
    Read,
    /// It is trusted, and only what other libraries can see of it is read.
    Load,
}

/// A library that has been gone through.
pub(crate) struct Loaded {
    pub layer: Layer,
    pub root: ModuleId,
    /// The theorems of its modules, by their place in its table of proofs.
    pub originals: FxHashMap<u32, Original>,
}

/// What a library adds to the orders on levels and on qualities.
#[derive(Default)]
struct Universes {
    levels: Vec<Level>,
    constraints: Vec<Constraint>,
    eliminations: Vec<Elimination>,
}

/// The libraries of a [`Plan`], and what has been declared of them. It is shared between threads.
pub struct Workspace {
    pub(crate) plan: Plan,
    pub(crate) options: Options,
    pub(crate) levels: LevelTable,
    pub(crate) modules: Modules,
    pub(crate) loaded: Vec<OnceLock<Loaded>>,
    /// The assumptions that are parameters of functors or fields of module types.
    pub(crate) parameters: Mutex<FxHashSet<Constant>>,
    pub(crate) privacy: Privacy,
    pub(crate) cancelled: Arc<AtomicBool>,
    rewrite_rules: AtomicBool,
}

impl Workspace {
    /// A workspace in which nothing has been checked.
    pub fn new(plan: Plan, options: Options) -> Workspace {
        let (version, mut theory) = (plan.version().unwrap_or(Version::V8_16), options.theory);
        theory.uniform_parameters |= version >= Version::V8_20;
        Workspace {
            loaded: plan.libraries().map(|_| OnceLock::new()).collect(),
            levels: LevelTable::new(Environment::new(theory), version.layout()),
            modules: Modules::default(),
            parameters: Mutex::default(),
            privacy: Privacy::new(version >= Version::V8_18),
            cancelled: Arc::default(),
            rewrite_rules: AtomicBool::default(),
            plan,
            options,
        }
    }

    /// Its plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The environment that all its libraries extend, which knows the names of their levels.
    pub fn environment(&self) -> &Environment {
        &self.levels.environment
    }

    /// A checker in which the declarations of every library that has been gone through can be used.
    ///
    /// # Errors
    /// If the universe constraints of those libraries cannot all hold together.
    pub fn checker(&self) -> Result<Checker, Error> {
        let layers: Vec<Layer> =
            self.loaded.iter().filter_map(|loaded| Some(loaded.get()?.layer.clone())).collect();
        self.environment().extend(&layers, &[], &[]).map(Checker::new)
    }

    /// Makes every check and proof of this workspace, running or not, give up soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether a library that has been gone through was compiled with rewrite rules allowed.
    /// One that also uses them is [not supported](Cause::RewriteRules).
    pub fn allows_rewrite_rules(&self) -> bool {
        self.rewrite_rules.load(Ordering::Relaxed)
    }

    /// Each declaration that matches on a `Private` type outside its module, with that type. Coq
    /// allowed this before 8.18; in a later file it is refused.
    pub fn private_matches(&self) -> Vec<(Global, Block)> {
        self.privacy.breaches()
    }

    /// Whether `assumption` is a functor's parameter or a module type's field, and so no axiom.
    pub fn is_parameter(&self, assumption: &Constant) -> bool {
        self.parameters.lock().contains(assumption)
    }

    /// The declaration with this full name in a library that has been gone through, or the block
    /// of the type or constructor with this name.
    pub fn lookup(&self, name: &str) -> Option<Global> {
        self.lookup_all(name).into_iter().next().map(|(_, global)| global)
    }

    /// Every such declaration, with its library. Two libraries may have one name, and a module of
    /// one library the name of another.
    pub fn lookup_all(&self, name: &str) -> Vec<(LibraryId, Global)> {
        let found = self.plan.libraries().filter_map(|(id, library)| {
            let path = name.strip_prefix(library.name())?.strip_prefix('.')?;
            Some((id, self.modules.lookup(self.loaded[id.index()].get()?.root, path)?))
        });
        found.collect()
    }

    /// Whether the assumption `label` of `library` is one that nobody wrote. Run inside a term, the
    /// tactic `abstract` of Coq 8 inlines its lemma and leaves the statement behind with no body.
    /// Coq's tables have that as a proof, or not at all. Those of the dependencies count too, since a
    /// module may include their parameters.
    pub fn is_leftover(&self, library: LibraryId, label: &str) -> bool {
        let mention = |id: &LibraryId| {
            let found =
                self.open(*id).and_then(|mut container| objects::mention(&mut container, label));
            found.unwrap_or(Mention::Assumption)
        };
        let mut others = self.plan.library(library).dependencies.iter().rev().map(mention);
        match mention(&library) {
            Mention::None => others.all(|other| other == Mention::None),
            Mention::Proof => others.all(|other| other != Mention::Assumption),
            Mention::Other | Mention::Assumption => false,
        }
    }

    /// A library that `library` requires and that is not among its dependencies.
    fn unlisted_dependency(&self, library: LibraryId, required: Value) -> Option<Name> {
        let listed = self.plan.library(library).dependencies.iter();
        let listed: FxHashSet<&Name> = listed.map(|id| &self.plan.library(*id).name).collect();
        file::required(required).ok()?.into_iter().find(|name| !listed.contains(name))
    }

    /// Goes through one library, whose dependencies have been gone through, and hands each
    /// declaration to `report`. Unless [`Options::keep_going`] is set, it ends at a refusal.
    ///
    /// # Errors
    /// If its file cannot be read, or its digests are wrong.
    pub fn check(
        &self,
        id: LibraryId,
        depth: Depth,
        report: &mut dyn FnMut(Event),
    ) -> Result<(), FileError> {
        let library = self.plan.library(id);
        let (contents, proofs) =
            self.read(id, depth).map_err(|cause| cause.in_file(&library.path))?;
        let Universes { levels, constraints, eliminations } =
            self.universes(&contents).map_err(|cause| cause.in_file(&library.path))?;
        let Contents { store, module, required, allows_rewrite_rules, .. } = contents;
        let source = Arc::new(Source { store, path: PathBuf::clone(&library.path) });
        // What is missing from the scope may then be no fault of the declaration.
        let report = &mut |mut event| {
            if let Event::Done(Declaration { verdict: Verdict::Refused(refusal), .. }) = &mut event
                && refusal.is_out_of_scope()
                && let Some(name) = self.unlisted_dependency(id, source.store.get(required))
            {
                *refusal = Refusal::UnlistedDependency(name.to_string());
            }
            report(event);
        };
        let refused = |refusal| {
            Event::Done(Declaration::new(library.name.clone(), Verdict::Refused(refusal)))
        };
        let mut refuse = |refusal| report(refused(refusal));
        let mut imports = Vec::new();
        for dependency in &library.dependencies {
            match self.loaded[dependency.index()].get() {
                Some(loaded) => imports.push(loaded.layer.clone()),
                None => {
                    refuse(Refusal::Unknown(self.plan.library(*dependency).name().into()));
                    return Ok(());
                }
            }
        }
        let Some(mut environment) = self.extend(&imports, &levels, constraints, &mut refuse) else {
            return Ok(());
        };
        if !eliminations.is_empty() {
            match environment.with_eliminations(&eliminations) {
                Ok(extended) => environment = extended,
                Err(error) => {
                    refuse(error.into());
                    return Ok(());
                }
            }
        }
        self.rewrite_rules.fetch_or(allows_rewrite_rules, Ordering::Relaxed);

        let evaluator = Evaluator::new(self, id, environment, depth, proofs, report);
        match evaluator
            .library(&source, module)
            .map_err(|failure| *failure.in_file(&library.path).0)
        {
            Ok(loaded) => _ = self.loaded[id.index()].set(loaded),
            Err(Stop::File(error)) => return Err(error),
            Err(Stop::Refused(refusal)) => report(refused(refusal)),
            Err(Stop::Reported | Stop::Malformed(_)) => {}
        }
        Ok(())
    }

    pub(crate) fn open(&self, id: LibraryId) -> Result<Container, Cause> {
        let library = self.plan.library(id);
        let container = Container::open(&library.path)?;
        let same = container.digest(file::DECLARATIONS)? == library.fingerprint.0
            && Some(container.version) == self.plan.version();
        if same { Ok(container) } else { Err(Cause::Changed) }
    }

    fn read(&self, id: LibraryId, depth: Depth) -> Result<(Contents, Option<Store>), Cause> {
        let mut container = self.open(id)?;
        let contents = file::contents(&mut container, &self.plan.library(id).name)?;
        let proofs = match depth {
            Depth::Load => file::verify_proofs(&mut container).map(|()| None)?,
            Depth::Check | Depth::Read => Some(file::proofs(&mut container)?),
        };
        Ok((contents, proofs))
    }

    fn universes(&self, contents: &Contents) -> Result<Universes, Cause> {
        let late = contents.late_universes.iter().map(|(store, set)| store.get(*set));
        let mut all = Universes::default();
        for set in late.chain([contents.store.get(contents.universes)]) {
            let (names, known, renaming) = &mut Default::default();
            let (levels, constraints) =
                Levels { table: &self.levels, names, known, renaming }.declared(set)?;
            all.levels.extend(levels);
            all.constraints.extend(constraints);
        }
        if let Some(set) = contents.eliminations {
            let (names, known, renaming) = &mut Default::default();
            all.eliminations = Levels { table: &self.levels, names, known, renaming }
                .eliminations(contents.store.get(set))?;
        }
        Ok(all)
    }

    /// The environment of a library. If its constraints are refused and the check is to go on,
    /// it goes on without those that close a cycle.
    fn extend(
        &self,
        imports: &[Layer],
        levels: &[Level],
        mut constraints: Vec<Constraint>,
        refuse: &mut dyn FnMut(Refusal),
    ) -> Option<Environment> {
        for attempt in 0..64 {
            let error = match self.environment().extend(imports, levels, &constraints) {
                Ok(environment) => return Some(environment),
                Err(error) => error,
            };
            if attempt == 0 {
                refuse(error.clone().into());
            }
            let ends = |c: &Constraint| [c.0.min(c.2), c.0.max(c.2)];
            let on_cycle = |constraint: &Constraint| {
                error.constraints().iter().any(|edge| ends(edge) == ends(constraint))
            };
            if error.rule() != Rule::UniverseCycle || !self.options.keep_going {
                return None;
            }
            constraints.remove(constraints.iter().rposition(on_cycle)?);
        }
        None
    }
}
