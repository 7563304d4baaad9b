//! From the moves of a lemma to its derivation tree.
//!
//! The moves run in the order in which the saved script will run them, each on its own goal, so
//! what is shown is what will be checked. Goals may share unknown terms, and then the order of the
//! branches can matter: the branch that was last worked on then runs last, so that a new move
//! finds the state that the user saw.

use plumbago_frontend::Scope;
use plumbago_kernel::{MetaId, Term};
use plumbago_tactics::Proof;
use rustc_hash::FxHashMap;

use crate::refusal::{Refusal, Result, refuse};
use crate::shape::is_statement;
use crate::subject::Clock;
use crate::workbook::{Address, Move};

/// How many goals one move may leave.
const PREMISES: usize = 1_000;

/// Runs tactic text on one goal. The goals in focus after it are its premises.
pub fn run(scope: &Scope, proof: &Proof, goal: MetaId, tactic: &str) -> Result<Proof> {
    let mut after = scope.run(&proof.only([goal]), tactic)?;
    let premises = after.focused();
    if tactic.contains('[') && scope.run(&after, "]").is_ok() {
        refuse("a `[` is not closed")
    } else if premises.len() > PREMISES {
        refuse(format!("this leaves more than {PREMISES} goals"))
    } else if tactic.contains('.') && after.goals().len() > premises.len() {
        refuse("a full stop sets goals aside; leave it out, or use `[ … | … ]`")
    } else if after.each_goal(|_, _, _| Ok(())).is_err() {
        refuse("this leaves a solved goal in focus; give every goal a branch in `[ … | … ]`")
    } else {
        Ok(after)
    }
}

pub struct Node {
    pub at: Address,
    pub goal: MetaId,
    /// Whether it asks for a proof, and not for a term.
    pub is_statement: bool,
    pub step: Step,
}

pub enum Step {
    None,
    /// Its move no longer succeeds.
    Failed(usize, Refusal),
    Made(Box<Made>),
}

pub struct Made {
    /// Which of the lemma's moves it is.
    pub number: usize,
    pub before: Proof,
    /// In the order in which they ran, each with its place among the goals that the move left.
    pub premises: Vec<(usize, Node)>,
}

/// A move that has been run, and what came of it.
type Memory = (Address, String, Result<Proof>);

pub struct Replay {
    start: Proof,
    pub statement: Term,
    pub root: Node,
    /// The state after every move.
    pub proof: Proof,
    /// The moves that did not run, though their goal was not solved for them.
    pub stale: Vec<usize>,
    /// A move has the same result after the same moves in the same scope.
    memory: Vec<Memory>,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Written,
    Worked,
}

struct Walk<'w> {
    scope: &'w Scope,
    clock: &'w Clock,
    moves: &'w [Move],
    numbers: FxHashMap<&'w [usize], usize>,
    order: Order,
    /// What is left of the last replay, for as long as this one goes the same way.
    known: &'w [Memory],
    memory: Vec<Memory>,
    proof: Proof,
    used: Vec<bool>,
}

impl Walk<'_> {
    fn run(&mut self, goal: MetaId, Move { at, tactic, .. }: &Move) -> Result<Proof> {
        let (outcome, rest) = match self.known {
            [first, rest @ ..] if (&first.0, &first.1) == (at, tactic) => (first.2.clone(), rest),
            _ => (self.clock.timed(|| run(self.scope, &self.proof, goal, tactic)), &[][..]),
        };
        self.known = rest;
        self.memory.push((at.clone(), tactic.clone(), outcome.clone()));
        outcome
    }

    fn visit(&mut self, at: Address, goal: MetaId, is_statement: bool) -> Node {
        let step = match self.numbers.get(&at[..]).copied() {
            None => Step::None,
            Some(_) if !self.proof.state().is_goal(goal) => {
                let above = self.moves.iter().map(|step| step.at.starts_with(&at));
                self.used.iter_mut().zip(above).for_each(|(used, above)| *used |= above);
                Step::None
            }
            Some(number) => match self.run(goal, &self.moves[number]) {
                Err(refusal) => Step::Failed(number, refusal),
                Ok(after) => {
                    let before = std::mem::replace(&mut self.proof, after);
                    self.used[number] = true;
                    Step::Made(Box::new(Made { number, before, premises: self.premises(&at) }))
                }
            },
        };
        Node { at, goal, is_statement, step }
    }

    fn premises(&mut self, below: &[usize]) -> Vec<(usize, Node)> {
        let mut state = self.proof.state().clone();
        let mut asks_for_proof = |id| {
            let sequent = state.sequent_of(id);
            sequent.is_some_and(|(context, ty)| is_statement(&state, &context, &ty))
        };
        let goals = self.proof.focused().into_iter().enumerate();
        let mut goals: Vec<_> = goals.map(|(place, id)| (place, id, asks_for_proof(id))).collect();
        goals.sort_by_key(|(_, _, is_statement)| !is_statement);
        let mut goals: Vec<_> =
            goals.into_iter().zip(0..).map(|(goal, at)| ([below, &[at]].concat(), goal)).collect();
        goals.sort_by_key(|(_, (place, ..))| *place);
        if self.order == Order::Worked && goals.len() > 1 {
            // A goal with no move keeps its place.
            let latest = |at: &[usize]| self.moves.iter().rposition(|step| step.at.starts_with(at));
            let mut worked: Vec<_> =
                goals.iter().filter(|goal| latest(&goal.0).is_some()).cloned().collect();
            worked.sort_by_cached_key(|goal| latest(&goal.0));
            let places = goals.iter_mut().filter(|goal| latest(&goal.0).is_some());
            places.zip(worked).for_each(|(place, goal)| *place = goal);
        }
        let visit = |(at, (place, id, is_statement))| (place, self.visit(at, id, is_statement));
        goals.into_iter().map(visit).collect()
    }
}

impl Replay {
    /// A proof of `statement` with no move.
    pub fn start(scope: &Scope, clock: &Clock, statement: &str) -> Result<Replay> {
        let (proof, statement, _) = clock.timed(|| scope.start(statement))?;
        let [goal] = proof.focused()[..] else {
            return refuse("a part of this statement cannot be inferred; give its variables types");
        };
        let root = Node { at: Vec::new(), goal, is_statement: true, step: Step::None };
        let (statement, start) = (proof.state().instantiate(&statement), proof.clone());
        Ok(Replay { start, statement, root, proof, stale: Vec::new(), memory: Vec::new() })
    }

    /// The same statement, in the same scope, with other moves.
    pub fn with(&self, scope: &Scope, clock: &Clock, moves: &[Move]) -> Replay {
        let walk = |order| {
            let mut walk = Walk {
                scope,
                clock,
                moves,
                numbers: moves.iter().enumerate().map(|(at, step)| (&step.at[..], at)).collect(),
                order,
                known: &self.memory,
                memory: Vec::new(),
                proof: self.start.clone(),
                used: vec![false; moves.len()],
            };
            let root = walk.visit(Vec::new(), self.root.goal, true);
            let Walk { proof, memory, used, .. } = walk;
            let stale = (0..moves.len()).filter(|at| !used[*at]).collect();
            let (start, statement) = (self.start.clone(), self.statement.clone());
            Replay { start, statement, root, proof, stale, memory }
        };
        // The order of the last replay goes first, since its results are remembered.
        let first = walk(if self.shares_terms() { Order::Worked } else { Order::Written });
        match (self.shares_terms(), first.shares_terms()) {
            (false, false) => first,
            (true, false) => walk(Order::Written),
            (was_shared, true) => {
                let worked = if was_shared { first } else { walk(Order::Worked) };
                let written = (!worked.stale.is_empty()).then(|| walk(Order::Written));
                written.filter(|replay| replay.stale.len() < worked.stale.len()).unwrap_or(worked)
            }
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![&self.root];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            if let Step::Made(made) = &node.step {
                pending.extend(made.premises.iter().rev().map(|(_, premise)| premise));
            }
            Some(node)
        })
    }

    /// Whether a move has left a term to be found, which other goals may mention.
    pub fn shares_terms(&self) -> bool {
        self.nodes().any(|node| !node.is_statement)
    }

    pub fn failure_at(&self, at: &[usize]) -> Option<&Refusal> {
        self.nodes().find_map(|node| match &node.step {
            Step::Failed(_, refusal) if node.at == at => Some(refusal),
            _ => None,
        })
    }

    pub fn is_open(&self, node: &Node) -> bool {
        !matches!(node.step, Step::Made(_)) && self.proof.state().is_goal(node.goal)
    }

    pub fn open_goals(&self) -> impl Iterator<Item = &Node> {
        self.nodes().filter(|node| self.is_open(node))
    }

    /// The terms that are yet to be found.
    pub fn unknowns(&self) -> Vec<MetaId> {
        self.open_goals().filter(|node| !node.is_statement).map(|node| node.goal).collect()
    }

    pub fn open_goal(&self, at: &[usize]) -> Result<MetaId> {
        let found = self.open_goals().find(|node| node.at == at);
        found.map(|node| node.goal).ok_or_else(|| Refusal::new("there is no open goal there"))
    }
}
