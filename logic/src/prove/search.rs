//! Decides whether a statement is similar to a reachable one.
//!
//! With `Γ` the directly reachable statements, `S` is reachable by these rules:
//!
//! ```text
//!  S ∈ Γ    S₁ … Sₙ    A₁ … Aₙ => C₁ … Cₘ   each Aᵢ ∈ Γ    S₁ = … = Sₙ   Sᵢ ∈ Γ
//!  ─────    ───────    ─────────────────────────────────    ────────────────────
//!    S        Sᵢ                      Cⱼ                             Sⱼ
//!
//!  S, with the variable x     V ∈ Γ, without variables
//!  ───────────────────────────────────────────────────
//!                      S[x := V]
//! ```
//!
//! So a derivation is a path into one fact. The values of variables are not enumerated: they are
//! found by matching the end of the path with the goal, and then its side conditions with `Γ`.

use std::ops::Range;

use plumbago_kernel::{Checker, Rule};

use super::facts::{FactId, Facts};
use super::formula::{Formula, Formulas, Head};
use super::{Fault, with_stack};

/// How a goal is reached.
pub(super) struct Derivation {
    pub source: FactId,
    /// The formulas on the way, each with the rank of the part that is entered.
    pub path: Vec<(Formula, usize)>,
    /// The value of each variable on the way.
    pub values: Vec<FactId>,
    /// For each assumption and each equality on the way, the part that is a fact, and that fact.
    pub premises: Vec<(usize, FactId)>,
}

pub(super) enum Answer {
    Reached(Derivation),
    /// With the nearest fact that would give the goal but for its side conditions.
    Unreachable(Option<FactId>),
}

/// One of some parts of a formula must be a fact.
#[derive(Clone)]
struct Need {
    formula: Formula,
    among: Range<usize>,
    except: Option<usize>,
    /// How many variables are bound around the formula.
    scope: usize,
}

/// A formula with the values found so far for its variables.
enum Instance {
    Known(Formula),
    /// It is no part of any statement.
    Absent,
    /// A variable has no value yet.
    Open,
}

pub(super) struct Search<'a> {
    formulas: &'a Formulas,
    facts: &'a Facts,
    checker: &'a Checker,
    comparisons: u64,
    /// Whether facts without evidence count.
    doubtful: bool,
    path: Vec<(Formula, usize)>,
    needs: Vec<Need>,
    met: Vec<(usize, FactId)>,
    values: Vec<Option<Formula>>,
    /// The slots of `values` that are filled, the oldest first.
    trail: Vec<usize>,
    goal_matched: bool,
}

/// The facts that stand for the variables, if the search succeeded.
type Found = Result<Option<Vec<FactId>>, Fault>;

impl<'a> Search<'a> {
    pub fn new(
        formulas: &'a Formulas,
        facts: &'a Facts,
        checker: &'a Checker,
        comparisons: u64,
    ) -> Search<'a> {
        Search {
            formulas,
            facts,
            checker,
            comparisons,
            doubtful: false,
            path: Vec::new(),
            needs: Vec::new(),
            met: Vec::new(),
            values: Vec::new(),
            trail: Vec::new(),
            goal_matched: false,
        }
    }

    /// The same search, which also uses the statements that were not verified.
    pub fn with_doubtful(self) -> Search<'a> {
        Search { doubtful: true, ..self }
    }

    pub fn run(mut self, goal: Formula) -> Result<Answer, Fault> {
        if let Some(source) = self.facts.find(goal, self.doubtful) {
            return Ok(self.reached(source, Vec::new()));
        }
        let mut near = None;
        for (source, formula) in self.facts.sources(goal, self.formulas[goal].head) {
            self.tick()?;
            if !self.counts(source, formula) {
                continue;
            }
            if let Some(values) = self.reach(formula, goal)? {
                return Ok(self.reached(source, values));
            }
            near = near.or(self.goal_matched.then_some(source));
        }
        Ok(Answer::Unreachable(near))
    }

    fn reached(self, source: FactId, values: Vec<FactId>) -> Answer {
        Answer::Reached(Derivation { source, path: self.path, values, premises: self.met })
    }

    /// Whether `fact` may be used, and is the one to use among those that say `formula`.
    fn counts(&self, fact: FactId, formula: Formula) -> bool {
        self.facts.find(formula, self.doubtful) == Some(fact)
    }

    fn tick(&mut self) -> Result<(), Fault> {
        self.comparisons = self.comparisons.checked_sub(1).ok_or(Fault::Search)?;
        if self.comparisons.is_multiple_of(1024) && self.checker.is_interrupted() {
            return Err(Fault::Kernel(Rule::Interrupted));
        }
        Ok(())
    }

    fn undo(&mut self, filled: usize) {
        for slot in self.trail.drain(filled..) {
            self.values[slot] = None;
        }
    }

    /// Looks for `goal` in `formula`. A failure leaves the path and its needs as they were.
    fn reach(&mut self, formula: Formula, goal: Formula) -> Found {
        let entry = &self.formulas[formula];
        let (scope, needed, count) = (self.values.len(), self.needs.len(), entry.parts.len());
        // The value of a variable is a fact, and is searched as one.
        if !matches!(entry.head, Head::Variable(_)) && self.matches(formula, scope, 0, goal)? {
            self.goal_matched = true;
            if let found @ Some(_) = self.meet_needs()? {
                return Ok(found);
            }
        }
        self.undo(0);
        let need = |among, except| Need { formula, among, except, scope };
        let first = match entry.head {
            Head::Constant(_) | Head::Variable(_) | Head::Ordinary(_) => return Ok(None),
            Head::Implication(assumptions) => assumptions,
            Head::All(_) | Head::Group | Head::Equality => 0,
        };
        self.values.resize(scope + entry.head.binds(), None);
        self.needs.extend((0..first).map(|rank| need(rank..rank + 1, None)));
        for rank in first..count {
            self.tick()?;
            if entry.head == Head::Equality {
                self.needs.truncate(needed);
                self.needs.push(need(0..count, Some(rank)));
            }
            self.path.push((formula, rank));
            if let found @ Some(_) = with_stack(|| self.reach(entry.parts[rank], goal))? {
                return Ok(found);
            }
            self.path.pop();
        }
        self.needs.truncate(needed);
        self.values.truncate(scope);
        Ok(None)
    }

    /// Meets the needs that are not met yet, in order, going back on earlier choices.
    fn meet_needs(&mut self) -> Found {
        let Some(need) = self.needs.get(self.met.len()).cloned() else { return self.values() };
        for rank in need.among.filter(|&rank| Some(rank) != need.except) {
            let pattern = self.formulas[need.formula].parts[rank];
            let found = match self.instance(pattern, need.scope, 0)? {
                Instance::Known(formula) => match self.facts.find(formula, self.doubtful) {
                    Some(fact) => self.meet_with(rank, fact)?,
                    None => None,
                },
                Instance::Absent => None,
                Instance::Open => self.meet_by_matching(rank, pattern, need.scope)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn meet_by_matching(&mut self, rank: usize, pattern: Formula, scope: usize) -> Found {
        let filled = self.trail.len();
        for (fact, formula) in self.facts.matching(self.formulas[pattern].head) {
            if self.matches(pattern, scope, 0, formula)?
                && self.counts(fact, formula)
                && let found @ Some(_) = self.meet_with(rank, fact)?
            {
                return Ok(found);
            }
            self.undo(filled);
        }
        Ok(None)
    }

    fn meet_with(&mut self, rank: usize, fact: FactId) -> Found {
        self.met.push((rank, fact));
        let found = with_stack(|| self.meet_needs())?;
        if found.is_none() {
            self.met.pop();
        }
        Ok(found)
    }

    /// The fact that stands for each variable. Any will do for one that nothing has fixed.
    fn values(&mut self) -> Found {
        let mut facts = Vec::new();
        for slot in 0..self.values.len() {
            let fact = match self.values[slot] {
                Some(value) => self.value(value)?,
                None => self.any_value()?,
            };
            let Some(fact) = fact else { return Ok(None) };
            facts.push(fact);
        }
        Ok(Some(facts))
    }

    fn value(&mut self, value: Formula) -> Result<Option<FactId>, Fault> {
        self.tick()?;
        let is_closed = self.formulas[value].variables == 0;
        Ok(if is_closed { self.facts.find(value, self.doubtful) } else { None })
    }

    fn any_value(&mut self) -> Result<Option<FactId>, Fault> {
        for (_, formula) in self.facts.nearest_first() {
            if let found @ Some(_) = self.value(formula)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Gives values to the `scope` variables around `pattern` so that it becomes `target`. Both
    /// lie `under` as many more, which stand for themselves.
    fn matches(
        &mut self,
        pattern: Formula,
        scope: usize,
        under: usize,
        target: Formula,
    ) -> Result<bool, Fault> {
        self.tick()?;
        let (left, right) = (&self.formulas[pattern], &self.formulas[target]);
        if left.loose <= under {
            return Ok(pattern == target);
        }
        if let Head::Variable(index) = left.head {
            let slot = scope + under - 1 - index;
            if self.values[slot].is_none() && right.loose == 0 {
                self.values[slot] = Some(target);
                self.trail.push(slot);
            }
            return Ok(self.values[slot] == Some(target));
        }
        if left.head != right.head || left.parts.len() != right.parts.len() {
            return Ok(false);
        }
        let under = under + left.head.binds();
        for (&pattern, &target) in left.parts.iter().zip(&*right.parts) {
            if !with_stack(|| self.matches(pattern, scope, under, target))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn instance(
        &mut self,
        pattern: Formula,
        scope: usize,
        under: usize,
    ) -> Result<Instance, Fault> {
        self.tick()?;
        let entry = &self.formulas[pattern];
        if entry.loose <= under {
            return Ok(Instance::Known(pattern));
        }
        if let Head::Variable(index) = entry.head {
            let value = self.values[scope + under - 1 - index];
            return Ok(value.map_or(Instance::Open, Instance::Known));
        }
        let mut parts = Vec::new();
        for &part in &*entry.parts {
            match with_stack(|| self.instance(part, scope, under + entry.head.binds()))? {
                Instance::Known(part) => parts.push(part),
                other => return Ok(other),
            }
        }
        Ok(self.formulas.find(entry.head, parts).map_or(Instance::Absent, Instance::Known))
    }
}
