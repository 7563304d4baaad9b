//! The order on levels and sorts inside one declaration.
//!
//! The declaration's variables, and the global levels that its constraints mention, are few:
//! their order is closed under transitivity at once. Other questions go to the global graph.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use super::graph::{Graph, edge, shortest_path};
use super::quality::Eliminations;
use crate::{
    Constraint, Elimination, Error, Level, LevelContext, Quality, QualityContext, Result, Rule,
    Sort, Waivers, limits,
};

pub(crate) struct LevelOrder<'a> {
    graph: &'a Graph,
    variables: usize,
    /// The global levels that have a row, after those of the variables. `Set` is the first.
    globals: Vec<Level>,
    /// For each row, the rows that are at least as high, and those that are strictly higher.
    rows: Vec<[FixedBitSet; 2]>,
    sort_variables: u32,
    eliminations: Cow<'a, Eliminations>,
    waivers: Waivers,
    /// An elaborator, which decides the order on sorts in place of the graph.
    #[cfg(feature = "partial")]
    pub hook: Option<&'a dyn crate::Hook>,
}

impl<'a> LevelOrder<'a> {
    /// The order of an environment under the variables of a declaration, whose constraints must
    /// be satisfiable.
    pub fn new(
        (graph, eliminations): (&'a Graph, &'a Eliminations),
        qualities: &QualityContext,
        context: &LevelContext,
        waivers: Waivers,
    ) -> Result<LevelOrder<'a>> {
        if qualities.variables > limits::LEVEL_VARIABLES {
            return Err(Rule::TooLarge.because("it has too many sort variables"));
        }
        let variables = context.variables as usize;
        let mut order = LevelOrder {
            graph,
            variables,
            globals: Vec::new(),
            rows: Vec::new(),
            sort_variables: qualities.variables,
            eliminations: match qualities.constraints.as_slice() {
                [] => Cow::Borrowed(eliminations),
                _ => Cow::Owned(eliminations.under(qualities)?),
            },
            waivers,
            #[cfg(feature = "partial")]
            hook: None,
        };
        if *context == LevelContext::default() {
            return Ok(order);
        }
        let mut edges: Vec<_> = context.constraints.iter().flat_map(|c| c.edges()).collect();
        let mentioned = edges.iter().flat_map(|&(lower, _, upper)| [lower, upper]);
        mentioned.clone().try_for_each(|level| order.require(level))?;
        order.globals.extend(mentioned.filter(|level| !level.is_variable()).chain([Level::SET]));
        order.globals.sort_unstable();
        order.globals.dedup();
        if variables + order.globals.len() > limits::LEVEL_VARIABLES as usize {
            return Err(Rule::TooLarge.because("it has too many universe variables"));
        }
        for &lower in &order.globals {
            for &upper in &order.globals {
                if lower != upper && graph.entails(lower, false, upper) {
                    edges.push((lower, graph.entails(lower, true, upper), upper));
                }
            }
        }
        edges.extend((0..context.variables).map(|i| (Level::SET, false, Level::variable(i))));
        order.close(&edges);
        let cyclic = edges.iter().find(|e| e.1 && order.entails(e.2, false, e.0));
        if let Some(&(lower, _, upper)) = cyclic
            && !waivers.universes
        {
            let above = |level| edges.iter().filter(move |e| e.0 == level).map(|e| (e.2, e.1));
            let cycle = [vec![edge(lower, true, upper)], shortest_path(upper, lower, above)];
            return Err(Error::from(Rule::UniverseCycle).with_constraints(cycle.concat()));
        }
        Ok(order)
    }

    /// Warshall's algorithm, on both orders at once.
    fn close(&mut self, edges: &[(Level, bool, Level)]) {
        let size = self.variables + self.globals.len();
        let mut rows =
            vec![[FixedBitSet::with_capacity(size), FixedBitSet::with_capacity(size)]; size];
        rows.iter_mut().enumerate().for_each(|(at, row)| row[0].insert(at));
        for &(lower, strict, upper) in edges {
            if let (Some(lower), Some(upper)) = (self.row(lower), self.row(upper)) {
                rows[lower][..=usize::from(strict)].iter_mut().for_each(|row| row.insert(upper));
            }
        }
        for middle in 0..size {
            let [at_least, higher] = rows[middle].clone();
            for row in rows.iter_mut().filter(|row| row[0].contains(middle)) {
                let strictly = if row[1].contains(middle) { &at_least } else { &higher };
                row[1].union_with(strictly);
                row[0].union_with(&at_least);
            }
        }
        self.rows = rows;
    }

    #[inline]
    fn row(&self, level: Level) -> Option<usize> {
        match level.as_variable() {
            Some(index) => Some(index as usize).filter(|index| *index < self.variables),
            None => self.globals.binary_search(&level).ok().map(|at| self.variables + at),
        }
    }

    /// Fails unless `level` is in scope.
    pub fn require(&self, level: Level) -> Result<()> {
        match level.as_variable() {
            Some(index) if (index as usize) < self.variables => Ok(()),
            None if self.graph.declares(level) => Ok(()),
            _ => Err(Rule::UndeclaredLevel.into()),
        }
    }

    /// Fails unless `quality` is in scope. A global one always is: it only has the edges that
    /// the environment gives it.
    pub fn require_quality(&self, quality: Quality) -> Result<()> {
        match quality.as_bound() {
            Some(index) if index >= self.sort_variables => Err(Rule::UndeclaredQuality.into()),
            _ => Ok(()),
        }
    }

    /// Whether `from -> to` follows from the elimination constraints.
    pub fn eliminates(&self, from: Quality, to: Quality) -> bool {
        self.eliminations.holds(Elimination(from, to))
    }

    fn entails(&self, lower: Level, strict: bool, upper: Level) -> bool {
        if let (Some(lower), Some(upper)) = (self.row(lower), self.row(upper)) {
            return self.rows[lower][usize::from(strict)].contains(upper);
        }
        if self.graph.entails(lower, strict, upper) {
            return true;
        }
        // A path that uses a local constraint enters, or leaves, the rows at a global level.
        let global = |a, strict, b| self.graph.entails(a, strict, b);
        let mut gates = self.globals.iter().copied();
        match self.row(lower) {
            None => gates.any(|gate| {
                global(lower, false, gate)
                    && self.entails(gate, strict && !global(lower, true, gate), upper)
            }),
            Some(_) => gates.any(|gate| {
                global(gate, false, upper)
                    && self.entails(lower, strict && !global(gate, true, upper), gate)
            }),
        }
    }

    pub fn holds(&self, constraint: Constraint) -> bool {
        self.waivers.universes
            || constraint.edges().all(|(lower, strict, upper)| self.entails(lower, strict, upper))
    }

    /// `SProp` is below itself alone; `Prop ≤ Set ≤ Type`; `Type(u) ≤ Type(v)` if `u ≤ v`;
    /// `Prop ≤ CProp(u) ≤ CProp(v) ≤ Type(v)` likewise. A variable quality may be `SProp`, so a
    /// sort that has one is only comparable with those that have the same.
    pub fn includes(&self, small: &Sort, large: &Sort) -> bool {
        match (small, large) {
            _ if self.waivers.universes || small == large => true,
            #[cfg(feature = "partial")]
            _ if self.hook.is_some() => self.hook.is_some_and(|hook| hook.includes(small, large)),
            (Sort::SProp, _) => self.waivers.strict_cumulativity,
            (_, Sort::SProp | Sort::Prop) | (Sort::Type(_), Sort::CProp(_)) => false,
            (Sort::Polymorphic(..), _) | (_, Sort::Polymorphic(..))
                if small.quality() != large.quality() =>
            {
                false
            }
            _ => small.parts().all(|(lower, raised)| {
                large.parts().any(|(upper, by)| match raised.saturating_sub(by) {
                    gap @ (0 | 1) => self.entails(lower, gap == 1, upper),
                    _ => false,
                })
            }),
        }
    }

    /// A constraint that holds here and not in `weaker`, between levels that both have in scope.
    pub fn excess_over(&self, weaker: &LevelOrder) -> Option<Constraint> {
        let variables = (0..weaker.variables as u32).map(Level::variable);
        let common: Vec<Level> = variables.chain(self.globals.iter().copied()).collect();
        let pairs = common.iter().flat_map(|&a| common.iter().map(move |&b| (a, b)));
        let mut all = pairs.flat_map(|(a, b)| [edge(a, false, b), edge(a, true, b)]);
        all.find(|&constraint| self.holds(constraint) && !weaker.holds(constraint))
    }
}
