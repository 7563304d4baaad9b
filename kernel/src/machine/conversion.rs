//! Conversion and subtyping: two machine states are compared step by step.
//!
//! Both sides are reduced without unfolding. If they then wait on the same definition, their
//! arguments are tried first; otherwise one side is unfolded, chosen as Coq chooses, since
//! existing proofs were tuned to that order. The goals are on an explicit stack, so the depth of
//! the terms costs no native stack and the collector can see them.
//!
//! A comparison that turns out long, and a computation that is about to be compiled, first get some
//! [bounded attempts](super::bounded) in other orders.

use super::goal::{BoundedAttempt, Goal, Relation, Task, Unfolding};
use super::heap::{Cell, Node, State};
use super::reduction::PAUSE_CELLS;
use super::registers::{Delta, OtherSide, Priority};
use super::session::Session;
use crate::{Kind, Result};

/// How many cells a side that is unfolded all the way may make before it stops sharing them.
const SHARED_CELLS: usize = 256;

/// After how many goals a comparison is long.
const LONG_COMPARISON: usize = 2 * PAUSE_CELLS;

/// For how many parts of one comparison compiling may fail to give an answer.
const COMPILATIONS: u32 = 4;

impl<'a> Session<'a> {
    /// Whether `left` and `right`, which are well typed, are related.
    #[inline]
    pub fn convert(&mut self, left: Cell, right: Cell, relation: Relation) -> Result<bool> {
        if left == right {
            return Ok(true);
        }
        let goal = Goal { task: Task::Compare, relation, sides: [left, right] };
        if self.eager && self.bounded.is_none() && !self.has_hook() && !self.is_plain() {
            if let Some(related) = self.try_bounded(goal, &BoundedAttempt::BEFORE_COMPILING)? {
                return Ok(related);
            }
            self.compilations = COMPILATIONS;
        }
        self.settle();
        let bottom = self.goals.len();
        self.goals.push(goal);
        let related = self.solve(goal, bottom);
        self.goals.truncate(bottom);
        self.compilations = 0;
        related.inspect(|_| _ = self.finish(Cell::NONE))
    }

    /// Works off the goals above `bottom`, which show `whole`.
    fn solve(&mut self, whole: Goal, bottom: usize) -> Result<bool> {
        let mut failed = false;
        for round in 1.. {
            if round == LONG_COMPARISON && self.bounded.is_none() && !self.eager && !self.is_plain()
            {
                // An attempt makes every cell stay, so garbage goes first.
                let collect_at = self.collect_at;
                self.finish(Cell::NONE);
                if let Some(related) = self.try_bounded(whole, &BoundedAttempt::WHEN_LONG)? {
                    return Ok(related);
                }
                self.collect_at = self.collect_at.min(collect_at);
            }
            if round % PAUSE_CELLS == 0 || self.heap.len() >= self.collect_at {
                self.pause(None)?;
            }
            let unsolved = self.goals.len() > bottom;
            let Some(goal) = self.goals.pop_if(|_| unsolved) else { break };
            match (goal.task, failed) {
                (Task::Record, _) => {
                    let (table, key) = self.cache_key(goal);
                    self.conversion_cache.tables[table].insert(key, !failed);
                }
                (Task::Attempt, true) => {
                    self.goals.push(Goal { task: Task::Unfold, ..goal });
                    failed = false;
                }
                (Task::Compare, false) => failed = !self.compare(goal, bottom)?,
                (Task::Unfold, false) => self.unfold_one(goal)?,
                (Task::Attempt, false) | (Task::Compare | Task::Unfold, true) => {}
            }
        }
        Ok(!failed)
    }

    #[inline]
    fn cache_key(&self, Goal { sides: [a, b], relation, .. }: Goal) -> (usize, (u64, Relation)) {
        let young = self.heap.is_collected() && a.max(b) >= self.heap.floor;
        let (a, b) = if relation == Relation::Equal && b < a { (b, a) } else { (a, b) };
        (usize::from(young), (u64::from(a.0) << 32 | u64::from(b.0), relation))
    }

    #[inline]
    pub(super) fn require(&mut self, left: Cell, right: Cell, relation: Relation) {
        if left != right {
            self.goals.push(Goal { task: Task::Compare, relation, sides: [left, right] });
        }
    }

    /// Replaces `goal` by the goals that show it, or says that it is false.
    fn compare(&mut self, mut goal: Goal, bottom: usize) -> Result<bool> {
        goal.sides = goal.sides.map(|side| self.heap.resolve(side));
        if self.identical(goal.sides) {
            return Ok(true);
        }
        let (table, key) = self.cache_key(goal);
        if let Some(verdict) = self.conversion_cache.tables[table].get(&key) {
            return Ok(*verdict);
        }
        // A computation does not record a goal that is the last of a recorded one, so that it
        // can run along a list without holding on to it.
        let last = self.goals[bottom..].last().is_some_and(|outer| outer.task == Task::Record);
        if !(last && self.heap.is_collected() || self.is_plain()) {
            self.goals.push(Goal { task: Task::Record, ..goal });
        }
        if self.compilations > 0 && goal.sides.iter().any(|side| self.state(*side) != State::Rigid)
        {
            if self.compute_same_data(goal.sides)? {
                return Ok(true);
            }
            self.compilations -= 1;
        }
        let delta = if self.eager { Delta::All } else { Delta::None };
        let goal = self.reduce_side(goal, 0, delta)?;
        let mut goal = self.reduce_side(goal, 1, delta)?;
        goal.sides = goal.sides.map(|side| self.heap.resolve(side));
        let [left, right] = goal.sides;
        if left == right || self.strict && self.irrelevant(left)? && self.irrelevant(right)? {
            return Ok(true);
        }
        match goal.sides.map(|side| self.state(side) == State::Rigid) {
            [true, true] => return self.compare_rigid(goal),
            [false, false] => self.compare_folded(goal)?,
            _ if self.eta_function(goal) => {}
            [rigid_left, _] => {
                let goal = self.reduce_side(goal, usize::from(rigid_left), Delta::All)?;
                self.goals.push(goal);
            }
        }
        Ok(true)
    }

    /// Reduces one side of `goal`, while the collector keeps track of the other.
    #[inline]
    fn reduce_side(&mut self, mut goal: Goal, side: usize, delta: Delta) -> Result<Goal> {
        let cell = goal.sides[side];
        goal.sides[side] = match self.known_value(cell, delta) {
            Some(value) => value,
            None => {
                goal.sides[side] = Cell::NONE;
                self.goals.push(goal);
                let shared = if delta == Delta::All { SHARED_CELLS } else { usize::MAX };
                let value = self.run(cell, delta, shared)?;
                goal = self.goals.pop().unwrap_or(goal);
                value
            }
        };
        Ok(goal)
    }

    /// Both sides wait on a definition.
    fn compare_folded(&mut self, goal: Goal) -> Result<()> {
        let [left, right] = goal.sides.map(|side| self.blocker(side));
        let same = match (self.heap[left], self.heap[right]) {
            (Node::Constant(a, _), Node::Constant(b, _)) => a == b,
            _ => left == right,
        };
        if same && !self.is_plain() {
            let before = self.goals.len();
            self.goals.push(Goal { task: Task::Attempt, ..goal });
            if self.compare_spines(goal)? {
                return Ok(());
            }
            self.goals.truncate(before);
        }
        self.unfold_by_priority(goal, [left, right])
    }

    fn unfold_one(&mut self, goal: Goal) -> Result<()> {
        self.unfold_by_priority(goal, goal.sides.map(|side| self.blocker(side)))
    }

    /// Unfolds the side whose definition is more transparent, or else the right one.
    fn unfold_by_priority(&mut self, goal: Goal, blockers: [Cell; 2]) -> Result<()> {
        let ranks = [0, 1].map(|side| match self.heap[blockers[side]] {
            _ if self.state(goal.sides[side]) == State::Rigid => (Priority::Rigid, 0),
            Node::Constant(constant, _) if constant.definition().is_some() => {
                (Priority::Constant(self.checker.strategy.of(constant)), constant.address())
            }
            Node::Local { .. } => (Priority::Local, 0),
            _ => (Priority::Stale, 0),
        });
        let preferred =
            usize::from(self.bounded.is_none_or(|bounded| bounded.order != Unfolding::LeftFirst));
        let side =
            if ranks[0].0 == ranks[1].0 { preferred } else { usize::from(ranks[1].0 < ranks[0].0) };
        let (priority, address) = ranks[1 - side];
        self.other_side =
            OtherSide { owed: true, address, priority, yields_ties: side == preferred };
        let goal = self.reduce_side(Goal { task: Task::Compare, ..goal }, side, Delta::Some)?;
        self.goals.push(goal);
        Ok(())
    }

    /// The head that `cell` waits on, under all its eliminations.
    fn blocker(&self, mut cell: Cell) -> Cell {
        loop {
            cell = match self.heap.form(cell) {
                Node::Apply { head, args, .. } => {
                    self.principal_argument(head, args).map_or(head, |at| self.heap[args][at])
                }
                Node::Match { scrutinee: inner, .. } | Node::Project { record: inner, .. } => inner,
                _ => return self.heap.resolve(cell),
            };
        }
    }

    /// Both sides are weak head normal forms.
    fn compare_rigid(&mut self, goal: Goal) -> Result<bool> {
        if let [Node::Closure(a, left), Node::Closure(b, right)] = goal.sides.map(|s| self.heap[s])
        {
            let relation = match (a.kind(), b.kind()) {
                (Kind::Product(..), Kind::Product(..)) => goal.relation,
                (Kind::Lambda(..), Kind::Lambda(..)) => Relation::Equal,
                // Only an elaborator's questions have metavariables, and it does not rely on this.
                #[cfg(feature = "partial")]
                (Kind::Hole(a, _), Kind::Hole(b, _)) => return Ok(a == b),
                _ => return Ok(self.eta_function(goal)),
            };
            // A ≡ A'    x : A ⊢ B ≤ B'           A ≡ A'    x : A ⊢ t ≡ t'
            // ────────────────────────           ─────────────────────────
            //  ∀ x : A, B ≤ ∀ x : A', B'          λ x : A, t ≡ λ x : A', t'
            if let (
                Kind::Product(name, from, to) | Kind::Lambda(name, from, to),
                Kind::Product(_, other_from, other_to) | Kind::Lambda(_, other_from, other_to),
            ) = (a.kind(), b.kind())
            {
                let [variable, body] = self.open(name, from, to, left);
                let other_body = self.instantiate(other_to, right, variable);
                let other_domain = self.delay(other_from, right);
                self.require(body, other_body, relation);
                self.require(self.declared_type(variable), other_domain, Relation::Equal);
            }
            return Ok(true);
        }
        Ok(self.eta_function(goal) || self.eta_record(goal) || self.compare_spines(goal)?)
    }

    /// `λ x, t ≡ f` if `t ≡ f x`.
    fn eta_function(&mut self, goal: Goal) -> bool {
        for side in [0, 1] {
            if let Node::Closure(term, env) = self.heap[goal.sides[side]]
                && let Kind::Lambda(name, domain, body) = term.kind()
            {
                let [variable, body] = self.open(name, domain, body, env);
                let mut sides = [self.apply(goal.sides[1 - side], &[variable]); 2];
                sides[side] = body;
                self.require(sides[0], sides[1], Relation::Equal);
                return true;
            }
        }
        false
    }

    /// `C params t₁ … tₙ ≡ r` if each `tᵢ ≡ r.(pᵢ)`, for a primitive record that is not recursive.
    fn eta_record(&mut self, goal: Goal) -> bool {
        let (side, (block, number, args)) = match goal.sides.map(|side| self.as_data(side)) {
            [Some(data), None] => (0, data),
            [None, Some(data)] => (1, data),
            _ => return false,
        };
        let projections = block.family(block.constructor(number).family).projections.clone();
        if !block.0.eta || args.len as usize != block.0.arity + projections.len() {
            return false;
        }
        for (projection, at) in projections.zip(block.0.arity..) {
            let mut sides = [self.project(block, projection, goal.sides[1 - side]); 2];
            sides[side] = self.heap[args][at];
            self.require(sides[0], sides[1], Relation::Equal);
        }
        true
    }
}
