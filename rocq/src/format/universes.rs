//! Levels, sorts and constraints.

use parking_lot::Mutex;
use plumbago_kernel::{Constraint, Environment, Instance, Level, LevelContext, Name, Order, Sort};
use rustc_hash::FxHashMap;

use super::names::Names;
use super::{choice, small_tree};
use crate::error::Malformed;
use crate::marshal::{Handle, Parsed, Value};

/// The kernel's level for each of Coq's named ones, over all libraries.
pub(crate) struct LevelTable {
    pub environment: Environment,
    by_name: Mutex<FxHashMap<(Name, Name, i64), Level>>,
}

impl LevelTable {
    pub fn new(environment: Environment) -> LevelTable {
        LevelTable { environment, by_name: Mutex::default() }
    }
}

/// The levels of one store that have been decoded, by handle.
#[derive(Default)]
pub(crate) struct KnownLevels(FxHashMap<Handle, Level>);

pub(crate) struct Levels<'l> {
    pub table: &'l LevelTable,
    pub names: &'l mut Names,
    pub known: &'l mut KnownLevels,
    /// The levels that become variables when sections close, or that are private to a proof.
    pub renaming: &'l FxHashMap<Level, Level>,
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
        Ok(self.renaming.get(&level).copied().unwrap_or(level))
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

    pub fn instance(&mut self, instance: Value) -> Parsed<Instance> {
        instance.items()?.map(|level| self.level(level)).collect()
    }

    pub fn sort(&mut self, sort: Value) -> Parsed<Sort> {
        match sort.as_int() {
            Some(0) => return Ok(Sort::SProp),
            Some(1) => return Ok(Sort::Prop),
            Some(2) => return Ok(Sort::set()),
            _ => {}
        }
        let parts = sort.fields::<1>()?[0].list()?.into_iter().map(|part| {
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

    /// The variables of a declaration, which is monomorphic or polymorphic.
    pub fn context(&mut self, universes: Value) -> Parsed<LevelContext> {
        let Some(context) = universes.option()? else { return Ok(LevelContext::default()) };
        let [names, constraints] = context.fields()?;
        let variables = names.items()?.len() as u32;
        Ok(LevelContext { variables, constraints: self.constraints(constraints)? })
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
