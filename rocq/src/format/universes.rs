//! Levels, qualities, sorts and constraints.

use parking_lot::Mutex;
use plumbago_kernel::{
    Constraint, Elimination, Environment, Instance, Level, LevelContext, Name, Order, Quality,
    QualityContext, Sort, SortVariable,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::layout::Layout;
use super::names::Names;
use super::{choice, small_tree};
use crate::error::Malformed;
use crate::marshal::{Handle, Parsed, Value};

/// The kernel's level or quality for each of Coq's named ones, over all libraries.
pub(crate) struct LevelTable {
    pub environment: Environment,
    pub layout: &'static Layout,
    by_name: Mutex<FxHashMap<(Name, Name, i64), Level>>,
    qualities: Mutex<FxHashMap<(Name, Name), SortVariable>>,
}

impl LevelTable {
    pub fn new(environment: Environment, layout: &'static Layout) -> LevelTable {
        LevelTable { environment, layout, by_name: Mutex::default(), qualities: Mutex::default() }
    }
}

/// The levels and qualities that become variables when sections close, or are private to a proof.
#[derive(Default)]
pub(crate) struct Abstraction {
    pub levels: FxHashMap<Level, Level>,
    qualities: FxHashMap<Quality, Quality>,
}

impl Abstraction {
    /// Follows this by the closing of a section, which makes `closed` the variables, in order.
    pub fn close(&mut self, closed: &Instance) {
        fn compose<T: Copy + Eq + std::hash::Hash>(
            first: &mut FxHashMap<T, T>,
            then: FxHashMap<T, T>,
        ) {
            first.values_mut().for_each(|image| *image = *then.get(image).unwrap_or(image));
            then.into_iter().for_each(|(from, to)| _ = first.entry(from).or_insert(to));
        }
        let bound = (0..).map(|index| Quality::Variable(SortVariable::bound(index)));
        compose(&mut self.qualities, closed.qualities().iter().copied().zip(bound).collect());
        compose(&mut self.levels, closed.iter().copied().zip((0..).map(Level::variable)).collect());
    }
}

/// The levels of one store that have been decoded, by handle.
#[derive(Default)]
pub(crate) struct KnownLevels(FxHashMap<Handle, Level>);

pub(crate) struct Levels<'l> {
    pub table: &'l LevelTable,
    pub names: &'l mut Names,
    pub known: &'l mut KnownLevels,
    pub renaming: &'l Abstraction,
}

impl Levels<'_> {
    #[inline]
    pub fn level(&mut self, level: Value) -> Parsed<Level> {
        let [_hash, data] = level.fields()?;
        let level = match data.tag() {
            Some(0) => self.named(data)?,
            Some(1) => Level::variable(data.fields::<1>()?[0].index()?),
            _ if data.as_int() == Some(0) => Level::SET,
            _ => return Err(Malformed("a universe level")),
        };
        Ok(self.renaming.levels.get(&level).copied().unwrap_or(level))
    }

    fn named(&mut self, data: Value) -> Parsed<Level> {
        if let Some(known) = self.known.0.get(&data.handle()) {
            return Ok(*known);
        }
        let [library, process, number] = data.fields::<1>()?[0].fields()?;
        let name = (self.names.library(library)?, self.names.identifier(process)?, number.int()?);
        let level =
            *self.table.by_name.lock().entry(name).or_insert_with_key(|(library, process, n)| {
                let dot = if process.as_str().is_empty() { "" } else { "." };
                self.table
                    .environment
                    .fresh_level(format!("{library}.{}{dot}{n}", process.as_str()))
            });
        self.known.0.insert(data.handle(), level);
        Ok(level)
    }

    fn sort_variable(&mut self, variable: Value) -> Parsed<Quality> {
        let variable = match variable.tag() {
            Some(0) => SortVariable::bound(variable.fields::<1>()?[0].index()?),
            Some(2) => {
                let [library, label] = variable.fields::<1>()?[0].fields()?;
                let name = (self.names.library(library)?, self.names.identifier(label)?);
                *self.table.qualities.lock().entry(name).or_insert_with_key(|(library, label)| {
                    self.table.environment.fresh_quality(format!("{library}.{label}"))
                })
            }
            _ => return Err(Malformed("a sort variable that is bound or global")),
        };
        let quality = Quality::Variable(variable);
        Ok(self.renaming.qualities.get(&quality).copied().unwrap_or(quality))
    }

    pub fn quality(&mut self, quality: Value) -> Parsed<Quality> {
        let [contents] = quality.fields()?;
        match quality.tag() {
            Some(0) => self.sort_variable(contents),
            Some(1) => choice(contents, &[Quality::Prop, Quality::SProp, Quality::Type]),
            _ => Err(Malformed("a quality")),
        }
    }

    pub fn instance(&mut self, instance: Value) -> Parsed<Instance> {
        if !self.table.layout.qualities {
            return instance.items()?.map(|level| self.level(level)).collect();
        }
        let [qualities, levels] = instance.fields()?;
        let (qualities, levels) = (qualities.items()?, levels.items()?);
        if qualities.len() + levels.len() == 0 {
            return Ok(Instance::default());
        }
        let qualities: SmallVec<[_; 4]> =
            qualities.map(|quality| self.quality(quality)).collect::<Parsed<_>>()?;
        let levels: SmallVec<[_; 16]> =
            levels.map(|level| self.level(level)).collect::<Parsed<_>>()?;
        Ok(Instance::new(&qualities, &levels))
    }

    pub fn sort(&mut self, sort: Value) -> Parsed<Sort> {
        match sort.as_int() {
            Some(0) => return Ok(Sort::SProp),
            Some(1) => return Ok(Sort::Prop),
            Some(2) => return Ok(Sort::set()),
            _ => {}
        }
        match sort.tag() {
            Some(0) => self.universe(sort.fields::<1>()?[0]),
            Some(1) if self.table.layout.qualities => {
                let [variable, universe] = sort.fields()?;
                Ok(self.universe(universe)?.with_quality(self.sort_variable(variable)?))
            }
            _ => Err(Malformed("a sort")),
        }
    }

    fn universe(&mut self, universe: Value) -> Parsed<Sort> {
        let parts = universe.list()?.into_iter().map(|part| {
            let [level, raise] = part.fields()?;
            Ok((self.level(level)?, raise.index()?))
        });
        let sort = Sort::greatest(parts.collect::<Parsed<Vec<_>>>()?);
        if sort == Sort::Prop { Err(Malformed("a universe with a level")) } else { Ok(sort) }
    }

    fn constraints(&mut self, set: Value) -> Parsed<Vec<Constraint>> {
        let mut constraints = Vec::new();
        for [_, constraint, ..] in set.tree::<4>()? {
            let [lower, order, upper] = constraint.fields()?;
            let order = choice(order, &[Order::Less, Order::AtMost, Order::Equal])?;
            constraints.push(Constraint(self.level(lower)?, order, self.level(upper)?));
        }
        Ok(constraints)
    }

    pub fn eliminations(&mut self, set: Value) -> Parsed<Vec<Elimination>> {
        let mut edges = Vec::new();
        for [_, edge, ..] in set.tree::<4>()? {
            let [from, kind, to] = edge.fields()?;
            choice(kind, &[()])?;
            edges.push(Elimination(self.quality(from)?, self.quality(to)?));
        }
        Ok(edges)
    }

    /// The variables of a declaration, which is monomorphic or polymorphic.
    pub fn context(&mut self, universes: Value) -> Parsed<(QualityContext, LevelContext)> {
        universes.option()?.map_or(Ok(Default::default()), |context| self.binders(context))
    }

    /// The names of some variables, and their constraints.
    pub(super) fn binders(&mut self, context: Value) -> Parsed<(QualityContext, LevelContext)> {
        let [mut names, mut constraints] = context.fields()?;
        let mut qualities = QualityContext::default();
        if self.table.layout.qualities {
            let [first, second] = names.fields()?;
            (qualities.variables, names) = (first.items()?.len() as u32, second);
        }
        if self.table.layout.eliminations {
            let [first, second] = constraints.fields()?;
            (qualities.constraints, constraints) = (self.eliminations(first)?, second);
        }
        let variables = names.items()?.len() as u32;
        Ok((qualities, LevelContext { variables, constraints: self.constraints(constraints)? }))
    }

    /// A set of named levels, with constraints.
    pub fn declared(&mut self, set: Value) -> Parsed<(Vec<Level>, Vec<Constraint>)> {
        let [levels, constraints] = set.fields()?;
        let mut all = Vec::new();
        for [_, _, bucket, ..] in levels.tree::<5>()? {
            for [_, level, ..] in small_tree::<4>(bucket)? {
                all.push(self.level(level)?);
            }
        }
        Ok((all, self.constraints(constraints)?))
    }
}
