//! Environments: a theory, and a consistent set of universe constraints.
//!
//! An environment never changes. It is a stack of layers, each adding levels and constraints, and
//! a declaration may be used wherever the layer it was checked in is present.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fixedbitset::FixedBitSet;
use rpds::HashTrieSetSync;
use rustc_hash::FxHashSet;

use crate::syntax::builtin::Builtins;
use crate::syntax::layer::{Layer, LayerData, Root};
use crate::theory::Theory;
use crate::universes::graph::Graph;
use crate::universes::quality::Eliminations;
use crate::{
    BuiltinType, Constant, Constraint, Elimination, Error, Global, Level, Moment, Name, Result,
    Rule, SortVariable,
};

/// Where declarations are checked. Cloning shares it.
#[derive(Clone)]
pub struct Environment(Arc<EnvironmentData>);

struct EnvironmentData {
    top: Layer,
    /// The layers that were there when it was last extended, and those that it has grown since.
    present: (Arc<FxHashSet<usize>>, HashTrieSetSync<usize, rustc_hash::FxBuildHasher>),
    graph: Graph,
    eliminations: Arc<Eliminations>,
}

impl Environment {
    /// An environment with no global level but `Set`.
    pub fn new(theory: Theory) -> Environment {
        let root = Arc::new(Root {
            theory,
            builtins: Builtins::new(),
            clock: AtomicU64::new(1),
            level_names: boxcar::vec!["Set".into()],
            quality_names: boxcar::Vec::new(),
        });
        let (levels, constraints, eliminations, below, grown) = Default::default();
        let top =
            Layer(Arc::new(LayerData { root, levels, constraints, eliminations, below, grown }));
        let present = (Arc::new([top.address()].into_iter().collect()), Default::default());
        let (graph, eliminations) = Default::default();
        Environment(Arc::new(EnvironmentData { top, present, graph, eliminations }))
    }

    /// A new global level, above `Set`. It is in scope once given to [`Environment::extend`].
    pub fn fresh_level(&self, name: impl Into<Name>) -> Level {
        Level(self.root().level_names.push(name.into()) as u32)
    }

    /// The name of a global level.
    pub fn level_name(&self, level: Level) -> Option<&Name> {
        self.root().level_names.get(level.0 as usize)
    }

    /// A new global quality. `Type` eliminates to it, and it to nothing else until
    /// [`Environment::with_eliminations`] says so.
    pub fn fresh_quality(&self, name: impl Into<Name>) -> SortVariable {
        SortVariable(self.root().quality_names.push(name.into()) as u32)
    }

    /// The name of a global quality.
    pub fn quality_name(&self, quality: SortVariable) -> Option<&Name> {
        self.root().quality_names.get(quality.0 as usize)
    }

    /// This environment with more edges between qualities.
    ///
    /// # Errors
    /// [`Rule::EliminationPath`] if they would join `Type`, `Prop` and `SProp` in a new way.
    pub fn with_eliminations(&self, eliminations: &[Elimination]) -> Result<Environment> {
        self.add_layer(&[], &[], &[], eliminations)
    }

    /// This environment with everything of `imports`, and with more levels and constraints.
    ///
    /// # Errors
    /// [`Rule::UniverseCycle`], with the cycle, if the constraints cannot all hold.
    pub fn extend(
        &self,
        imports: &[Layer],
        levels: &[Level],
        constraints: &[Constraint],
    ) -> Result<Environment> {
        self.add_layer(imports, levels, constraints, &[])
    }

    fn add_layer(
        &self,
        imports: &[Layer],
        levels: &[Level],
        constraints: &[Constraint],
        eliminations: &[Elimination],
    ) -> Result<Environment> {
        let root = self.0.top.0.root.clone();
        if imports.iter().any(|layer| !Arc::ptr_eq(&layer.0.root, &root)) {
            return Err(Rule::ForeignDeclaration.into());
        }
        self.require_named(levels)?;
        let (mut present, mut below) = (FxHashSet::default(), Vec::new());
        for import in [&self.0.top].into_iter().chain(imports.iter().rev()) {
            if !present.contains(&import.address()) {
                below.extend(import.all().filter(|l| present.insert(l.address())).cloned());
            }
        }
        let (levels, constraints) = (levels.to_vec(), constraints.to_vec());
        let (eliminations, grown) = (eliminations.to_vec(), false);
        let top =
            Layer(Arc::new(LayerData { root, levels, constraints, eliminations, below, grown }));
        present.insert(top.address());
        Environment::with_top(top, present)
    }

    /// The environment that has `layer` at its top.
    pub(crate) fn of(layer: &Layer) -> Result<Environment> {
        Environment::with_top(layer.clone(), layer.all().map(Layer::address).collect())
    }

    /// This environment with `layer` too, if that says nothing new of the levels and qualities
    /// that are here. Whatever holds there then holds here, for some values of its other levels.
    pub(crate) fn conservatively_with(&self, layer: &Layer) -> Option<Environment> {
        if self.has(layer) {
            return Some(self.clone());
        }
        let both = self.extend(std::slice::from_ref(layer), &[], &[]).ok()?;
        let added = layer.all().filter(|layer| !self.has(layer));
        // A new path between two levels from here is made of old paths, and of new ones that join
        // the ends of added constraints.
        let ends =
            added.clone().flat_map(|layer| &layer.0.constraints).flat_map(|edge| [edge.0, edge.2]);
        let ends: FxHashSet<Level> = ends.filter(|level| self.0.graph.declares(*level)).collect();
        let mut pairs = ends.iter().flat_map(|a| ends.iter().map(move |b| (*a, *b)));
        let same_order = pairs.all(|(a, b)| {
            [false, true].into_iter().all(|strict| {
                !both.0.graph.entails(a, strict, b) || self.0.graph.entails(a, strict, b)
            })
        });
        let mut edges = added.flat_map(|layer| &layer.0.eliminations);
        (same_order && edges.all(|edge| self.0.eliminations.holds(*edge))).then_some(both)
    }

    fn with_top(top: Layer, present: FxHashSet<usize>) -> Result<Environment> {
        let mut declared = FixedBitSet::new();
        let levels = top.all().flat_map(|layer| &layer.0.levels).chain([&Level::SET]);
        levels.for_each(|level| declared.grow_and_insert(level.0 as usize));
        let known = |level: Level| declared.contains(level.0 as usize);
        if !top.0.constraints.iter().all(|constraint| known(constraint.0) && known(constraint.2)) {
            return Err(Rule::UndeclaredLevel.into());
        }
        let enforced = (!top.0.root.theory.type_in_type).then(|| top.all()).into_iter().flatten();
        let graph = Graph::new(declared, enforced.flat_map(|l| l.0.constraints.iter().copied()))
            .map_err(|cycle| Error::from(Rule::UniverseCycle).with_constraints(cycle))?;
        let edges = top.all().flat_map(|layer| layer.0.eliminations.iter().copied());
        let eliminations = Arc::new(Eliminations::global(edges)?);
        let present = (Arc::new(present), Default::default());
        Ok(Environment(Arc::new(EnvironmentData { top, present, graph, eliminations })))
    }

    /// The same as [`Environment::extend`] with no import, at a cost that follows what is added
    /// and not what is there. It suits many small additions.
    pub fn grow(&self, levels: &[Level], constraints: &[Constraint]) -> Result<Environment> {
        if levels.is_empty()
            && constraints
                .iter()
                .flat_map(|constraint| constraint.edges())
                .all(|edge| self.0.graph.states(edge))
        {
            return Ok(self.clone());
        }
        self.require_named(levels)?;
        let enforced = if self.theory().type_in_type { &[] } else { constraints };
        let graph = self.0.graph.grow(levels, enforced)?;
        if !constraints
            .iter()
            .all(|constraint| graph.declares(constraint.0) && graph.declares(constraint.2))
        {
            return Err(Rule::UndeclaredLevel.into());
        }
        let (root, below) = (self.0.top.0.root.clone(), vec![self.layer()]);
        let (levels, constraints) = (levels.to_vec(), constraints.to_vec());
        let (eliminations, grown) = (Vec::new(), true);
        let top =
            Layer(Arc::new(LayerData { root, levels, constraints, eliminations, below, grown }));
        let present = (self.0.present.0.clone(), self.0.present.1.insert(top.address()));
        let eliminations = self.0.eliminations.clone();
        Ok(Environment(Arc::new(EnvironmentData { top, present, graph, eliminations })))
    }

    fn require_named(&self, levels: &[Level]) -> Result<()> {
        let named = levels.iter().all(|level| self.level_name(*level).is_some());
        if named { Ok(()) } else { Err(Rule::UndeclaredLevel.into()) }
    }

    /// Whether `constraint` follows from those of the environment.
    pub fn entails(&self, constraint: Constraint) -> bool {
        constraint.edges().all(|(lower, strict, upper)| self.0.graph.entails(lower, strict, upper))
    }

    /// What another environment imports to use the declarations checked in this one.
    pub fn layer(&self) -> Layer {
        self.0.top.clone()
    }

    /// Whether the declarations checked in `layer` can be used here.
    pub fn has(&self, layer: &Layer) -> bool {
        let (extended, grown) = &self.0.present;
        extended.contains(&layer.address()) || grown.contains(&layer.address())
    }

    /// Its theory.
    pub fn theory(&self) -> Theory {
        self.root().theory
    }

    /// The type of a kind of primitive values.
    pub fn builtin(&self, ty: BuiltinType) -> &Constant {
        self.root().builtins.get(ty)
    }

    /// A moment after every declaration made so far, and before every later one.
    pub fn now(&self) -> Moment {
        Moment(self.root().clock.fetch_add(1, Ordering::SeqCst))
    }

    pub(crate) fn root(&self) -> &Root {
        &self.0.top.0.root
    }

    /// The orders on its levels and on its qualities.
    pub(crate) fn graphs(&self) -> (&Graph, &Eliminations) {
        (&self.0.graph, &self.0.eliminations)
    }

    /// Fails unless `global` may be used here.
    pub(crate) fn require(&self, global: &Global) -> Result<()> {
        match &global.header().layer {
            Some(layer) if !self.has(layer) => {
                Err(Rule::ForeignDeclaration.because(format!("it is {}", global.name())))
            }
            _ => Ok(()),
        }
    }
}
