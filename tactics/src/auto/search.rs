//! The search: depth first, with backtracking among goals that depend on each other.
//!
//! The open goals are kept by the depth at which they arose. Goals that have nothing in common are
//! solved apart, and a group that is solved is never gone back to.

use std::rc::Rc;

use plumbago_elaborator::index::Key;
use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::terms::Occurrence;
use plumbago_elaborator::{Context, Goal, Result, State, Unfold};
use plumbago_kernel::{Kind, MetaId, Name, Term};

use super::Auto;
use super::candidates::{Request, loose_key};
use super::clusters::{closure, clusters, sort};
use super::equational::refined;
use super::knowledge::Knowledge;
use crate::basic::Work;
use crate::library::Candidate;
use crate::proof::sequent;

/// A statement without metavariables, as it was met.
struct GoalKey {
    context: Context,
    ty: Term,
    key: Key,
    depth: usize,
}

#[derive(Clone)]
struct Node {
    state: State,
    /// For each depth so far, the goals that are open at it.
    levels: Vec<Vec<MetaId>>,
    /// The goals whose proofs the deepest ones are part of.
    ancestors: Vec<Rc<GoalKey>>,
    /// Whether no other goal depends on the one at hand.
    alone: bool,
}

/// The state in which the goals are solved, and the new metavariables that are left in it.
type Solved = Option<(State, Vec<MetaId>)>;

pub(super) struct Search<'s, 'k> {
    options: &'s Auto,
    knowledge: &'s mut Knowledge<'k>,
    given: Option<Vec<Candidate>>,
    /// A statement that has failed at some depth fails at any greater one.
    failures: Vec<Rc<GoalKey>>,
}

impl Node {
    fn depth(&self) -> usize {
        self.levels.len() - 1
    }

    /// The open goals of the deepest level.
    fn deepest(&mut self) -> &mut Vec<MetaId> {
        let last = self.depth();
        self.levels[last].retain(|id| self.state.is_goal(*id));
        &mut self.levels[last]
    }

    fn all(&self) -> Vec<MetaId> {
        self.levels.iter().rev().flatten().copied().filter(|id| self.state.is_goal(*id)).collect()
    }

    /// Hands the goals of the deepest level to the one above.
    fn rise(&mut self) {
        let goals = self.levels.pop().unwrap_or_default();
        self.deepest().splice(0..0, goals);
    }
}

impl<'s, 'k> Search<'s, 'k> {
    pub fn new(
        options: &'s Auto,
        knowledge: &'s mut Knowledge<'k>,
        given: Option<Vec<Candidate>>,
    ) -> Self {
        Search { options, knowledge, given, failures: Vec::new() }
    }

    pub fn run(&mut self, mut state: State, goals: Vec<MetaId>) -> Result<Solved> {
        state.take_goals();
        self.split(Node { state, levels: vec![goals], ancestors: Vec::new(), alone: true }, true)
    }

    /// Solves the goals of `node` group by group. At the `top`, one solved group is enough.
    fn split(&mut self, mut node: Node, top: bool) -> Result<Solved> {
        if node.deepest().len() < 2 {
            return self.advance(node);
        }
        let all = node.all();
        let mut groups = clusters(&mut node.state, &all);
        if groups.iter().any(|group| group.len() > self.options.width) {
            return Ok(None);
        } else if groups.len() == 1 {
            return self.advance(Node { alone: false, ..node });
        } else if top {
            groups.reverse();
        }
        let (mut solved, mut left) = (false, Vec::new());
        for group in groups {
            let levels = node
                .levels
                .iter()
                .map(|level| level.iter().copied().filter(|id| group.contains(id)).collect())
                .collect();
            match self.advance(Node { levels, alone: group.len() == 1, ..node.clone() })? {
                Some((state, more)) => {
                    (node.state, solved, left) = (state, true, [more, left].concat())
                }
                None if top => {}
                None => return Ok(None),
            }
        }
        left.extend(node.all());
        left.retain(|id| node.state.is_goal(*id));
        Ok(solved.then_some((node.state, left)))
    }

    /// Goes on with the first goal of the deepest level.
    fn advance(&mut self, mut node: Node) -> Result<Solved> {
        let (mut goals, depth) = (std::mem::take(node.deepest()), node.depth());
        if goals.is_empty() && depth == 0 {
            return Ok(Some((node.state, Vec::new())));
        }
        sort(&mut node.state, &mut goals);
        // Witnesses that goals further up need are left to them.
        let above = if goals.is_empty() { Vec::new() } else { node.all() };
        let needed = closure(&mut node.state, above);
        if depth > 0 && goals.iter().all(|id| needed.contains(id)) {
            *node.deepest() = goals;
            node.rise();
            node.ancestors.pop();
            return with_stack(|| self.split(node, false));
        }
        if goals.len() > self.options.width || depth >= self.options.depth as usize {
            return Ok(None);
        }
        let goal = sequent(&mut node.state, goals.remove(0))?;
        *node.deepest() = goals;
        // An equation that others depend on could be instantiated in too many ways.
        if !node.alone
            && depth + 2 < self.options.depth as usize
            && self.knowledge.ends_in_equation(&node.state, &goal.context, &goal.ty)?
        {
            node.levels.push(vec![goal.id]);
            return with_stack(|| self.advance(node));
        }
        if self.is_repeated(&node, &goal)? {
            return Ok(None);
        }
        let closed = node.alone && !goal.ty.has_metas();
        let met = closed.then(|| {
            Rc::new(GoalKey {
                context: goal.context.clone(),
                ty: goal.ty.clone(),
                key: Key::of(&node.state, &goal.ty),
                depth,
            })
        });
        let solved = with_stack(|| self.expand_goal(node, &goal, met.clone()))?;
        if solved.is_none() {
            self.failures.extend(met);
        }
        Ok(solved)
    }

    fn is_repeated(&self, node: &Node, goal: &Goal) -> Result<bool> {
        let failed = self.failures.iter().filter(|met| met.depth <= node.depth());
        let mut earlier = node
            .ancestors
            .iter()
            .chain(failed)
            .filter(|met| met.context.address() == goal.context.address())
            .peekable();
        if goal.ty.has_metas()
            || matches!(goal.ty.kind(), Kind::Product(..))
            || earlier.peek().is_none()
        {
            return Ok(false);
        }
        let key = loose_key(&node.state, goal);
        for met in earlier.filter(|met| met.key.agreement(&key).is_some()) {
            if node.state.convertible(&goal.context, &met.ty, &goal.ty)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Goes on from `state`, in which the goal at hand is solved. Its new goals are one level deeper
    /// if the step `costs`.
    fn follow(
        &mut self,
        node: &Node,
        mut state: State,
        costs: bool,
        met: &Option<Rc<GoalKey>>,
    ) -> Result<Solved> {
        let goals = state.take_goals();
        let mut next = Node { state, ..node.clone() };
        next.levels.push(goals);
        if costs {
            next.ancestors.extend(met.clone());
        } else {
            next.rise();
        }
        self.split(next, false)
    }

    /// Tries each way of proving `goal`, which has been taken out of `node`.
    fn expand_goal(
        &mut self,
        mut node: Node,
        goal: &Goal,
        met: Option<Rc<GoalKey>>,
    ) -> Result<Solved> {
        self.knowledge.spend(&node.state)?;
        if Occurrence::of(&goal.ty).is_some() {
            let trivial = self
                .knowledge
                .library
                .expr("I")
                .map(|trivial| refined(&node.state, goal, &trivial))
                .transpose()?;
            return trivial
                .flatten()
                .map_or(Ok(None), |state| self.follow(&node, state, true, &met));
        }
        if matches!(goal.ty.kind(), Kind::Product(..)) {
            let mut state = node.state.clone();
            let mut work =
                Work { state: &mut state, library: self.knowledge.library, goal: goal.clone() };
            while let Kind::Product(name, ..) = work.goal.ty.kind() {
                work.intro(&Name::clone(name))?;
            }
            node.ancestors.clear();
            return self.follow(&node, state, false, &None);
        }
        let proved = self.knowledge.prove_equation(&node.state, goal)?;
        let request = Request {
            given: self.given.as_deref(),
            proved: proved.is_some(),
            alone: node.alone,
            deepest: node.depth() + 1 == self.options.depth as usize,
        };
        let mut applied = if request.proved && node.alone {
            Vec::new()
        } else {
            self.knowledge.applications(&node.state, goal, request)?
        };
        applied.sort_by_cached_key(|state| state.new_goals().len());
        for state in proved.into_iter().chain(applied) {
            if let Some(solved) = self.follow(&node, state, true, &met)? {
                return Ok(Some(solved));
            }
        }
        let reduced = node.state.whnf(&goal.context, &goal.ty, Unfold::All)?;
        if reduced == goal.ty {
            return Ok(None);
        }
        let mut state = node.state.clone();
        state.restate(goal.id, |state, term| {
            if term.address() == goal.ty.address() {
                reduced.clone()
            } else {
                state.instantiate(term)
            }
        });
        state.put_goals([goal.id]);
        self.follow(&node, state, false, &None)
    }
}
