//! A hiproof as what it denotes: a forest of steps joined by wires, with nested boxes around them.
//!
//! Terms that the monoidal laws identify have the same graph up to numbering, so reading a graph back normalises.
//! Invariant: the steps in a box, at any depth, are a range of the list of steps, and a wire is consumed after it is made.

use std::ops::Range;

use super::{Hiproof, Proof, deeper};

/// A wire, by its position in [`Graph::wires`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct WireId(pub usize);

/// A box, by its position in [`Graph::scopes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ScopeId(pub usize);

/// A goal, by its position among the inputs and then the premises of each step in turn.
#[derive(Clone, Copy)]
pub(super) struct GoalId(pub usize);

/// The whole graph, which has no label.
const OUTERMOST: ScopeId = ScopeId(0);

pub(super) struct Wire {
    pub goal: GoalId,
    consumer: Option<usize>,
}

pub(super) enum Action<'a, A> {
    Atom(&'a A),
    Solved,
    /// Carries the goal on. It marks the wire that crosses a box with nothing else in it.
    Pass,
}

pub(super) struct Step<'a, A> {
    pub action: Action<'a, A>,
    pub scope: ScopeId,
    pub input: WireId,
    outputs: Range<usize>,
}

impl<A> Step<'_, A> {
    pub fn outputs(&self) -> impl Iterator<Item = WireId> + use<A> {
        self.outputs.clone().map(WireId)
    }
}

pub(super) struct Scope<'a, L> {
    pub label: Option<&'a L>,
    pub parent: ScopeId,
    steps: Range<usize>,
    children: Vec<ScopeId>,
}

pub(super) struct Graph<'a, A, L> {
    pub wires: Vec<Wire>,
    pub steps: Vec<Step<'a, A>>,
    pub scopes: Vec<Scope<'a, L>>,
    inputs: usize,
    goals: usize,
    current: ScopeId,
}

/// Whether reading back keeps the labels.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Boxes {
    Keep,
    Erase,
}

/// A normal form, and where the graph's goals are in it.
pub(super) struct ReadBack<A, L> {
    pub proof: Hiproof<A, L>,
    /// The inputs, and then the premises of each atom in the order of the term.
    pub goals: Vec<GoalId>,
    pub outputs: Vec<GoalId>,
}

impl<'a, A, L> Graph<'a, A, L> {
    pub fn new(inputs: usize) -> Self {
        let wires = (0..inputs).map(|goal| Wire { goal: GoalId(goal), consumer: None }).collect();
        let outermost =
            Scope { label: None, parent: OUTERMOST, steps: 0..usize::MAX, children: Vec::new() };
        Self {
            wires,
            steps: Vec::new(),
            scopes: vec![outermost],
            inputs,
            goals: inputs,
            current: OUTERMOST,
        }
    }

    /// The graph of a term that has an arity.
    pub fn of(proof: &'a Hiproof<A, L>) -> Option<Self> {
        let mut graph = Self::new(proof.arity()?.inputs);
        let mut inputs = graph.inputs();
        graph.add(proof, &mut inputs, &mut Vec::new())?;
        Some(graph)
    }

    pub fn inputs(&self) -> impl Iterator<Item = WireId> + use<A, L> {
        (0..self.inputs).map(WireId)
    }

    pub fn goal(&self, wire: WireId) -> GoalId {
        self.wires[wire.0].goal
    }

    pub fn goal_count(&self) -> usize {
        self.goals
    }

    /// The wires that no step consumes, from left to right.
    pub fn outputs(&self) -> Vec<WireId> {
        let mut pending: Vec<_> = (0..self.inputs).rev().collect();
        let mut outputs = Vec::new();
        while let Some(wire) = pending.pop() {
            match self.wires[wire].consumer {
                Some(step) => pending.extend(self.steps[step].outputs.clone().rev()),
                None => outputs.push(WireId(wire)),
            }
        }
        outputs
    }

    pub fn open(&mut self, label: &'a L) {
        let (scope, steps) = (ScopeId(self.scopes.len()), self.steps.len()..usize::MAX);
        self.scopes.push(Scope {
            label: Some(label),
            parent: self.current,
            steps,
            children: Vec::new(),
        });
        self.scopes[self.current.0].children.push(scope);
        self.current = scope;
    }

    /// Closes the innermost open box, if there is one.
    pub fn close(&mut self) {
        if self.current != OUTERMOST {
            let scope = &mut self.scopes[self.current.0];
            scope.steps.end = self.steps.len();
            self.current = scope.parent;
        }
    }

    /// Consumes `input` in the innermost open box, and adds the new wires to `outputs`.
    pub fn step(
        &mut self,
        action: Action<'a, A>,
        input: WireId,
        premises: usize,
        outputs: &mut Vec<WireId>,
    ) {
        let start = self.wires.len();
        if let Action::Pass = action {
            self.wires.push(Wire { goal: self.goal(input), consumer: None });
        } else {
            let goals = self.goals..self.goals + premises;
            self.goals = goals.end;
            self.wires.extend(goals.map(|goal| Wire { goal: GoalId(goal), consumer: None }));
        }
        self.wires[input.0].consumer = Some(self.steps.len());
        let step = Step { action, scope: self.current, input, outputs: start..self.wires.len() };
        outputs.extend(step.outputs());
        self.steps.push(step);
    }

    /// Adds a term that has an arity on the next wires of `inputs`; none if they run out.
    pub fn add(
        &mut self,
        proof: &'a Hiproof<A, L>,
        inputs: &mut dyn Iterator<Item = WireId>,
        outputs: &mut Vec<WireId>,
    ) -> Option<()> {
        deeper(|| {
            match proof.view() {
                Proof::Atom(atom, premises) => {
                    self.step(Action::Atom(atom), inputs.next()?, *premises, outputs)
                }
                Proof::Solved => self.step(Action::Solved, inputs.next()?, 0, outputs),
                Proof::Id => outputs.push(inputs.next()?),
                Proof::Empty => {}
                Proof::Label(label, body) => {
                    let before = self.steps.len();
                    self.open(label);
                    self.add(body, inputs, outputs)?;
                    if self.steps.len() == before {
                        let wire = outputs.pop()?;
                        self.step(Action::Pass, wire, 1, outputs);
                    }
                    self.close();
                }
                Proof::Sequence(first, second) => {
                    let mut between = Vec::new();
                    self.add(first, inputs, &mut between)?;
                    self.add(second, &mut between.into_iter(), outputs)?;
                }
                Proof::Tensor(left, right) => {
                    self.add(left, inputs, outputs)?;
                    self.add(right, inputs, outputs)?;
                }
            }
            Some(())
        })
    }
}

impl<A: Clone, L: Clone> Graph<'_, A, L> {
    /// The normal form. A box whose steps are several separate subtrees becomes one box on each.
    pub fn read_back(&self, boxes: Boxes) -> ReadBack<A, L> {
        let mut reader = Reader {
            graph: self,
            boxes,
            goals: self.inputs().map(|wire| self.goal(wire)).collect(),
        };
        let mut exits = Vec::new();
        let trees: Vec<_> =
            self.inputs().map(|wire| reader.tree(wire, OUTERMOST, &mut exits)).collect();
        let outputs = exits.into_iter().map(|wire| self.goal(wire)).collect();
        ReadBack { proof: Hiproof::tensor_of(trees), goals: reader.goals, outputs }
    }
}

struct Reader<'g, 'a, A, L> {
    graph: &'g Graph<'a, A, L>,
    boxes: Boxes,
    goals: Vec<GoalId>,
}

impl<A: Clone, L: Clone> Reader<'_, '_, A, L> {
    /// All that hangs from `wire` without leaving `scope`. The wires that leave are added to `exits`.
    fn tree(&mut self, wire: WireId, scope: ScopeId, exits: &mut Vec<WireId>) -> Hiproof<A, L> {
        let inside = |step: &usize| self.graph.scopes[scope.0].steps.contains(step);
        let Some(step) = self.graph.wires[wire.0].consumer.filter(inside) else {
            exits.push(wire);
            return Hiproof::id();
        };
        deeper(|| {
            let mut below = Vec::new();
            let head = self.head(step, scope, &mut below);
            let trees: Vec<_> =
                below.into_iter().map(|wire| self.tree(wire, scope, exits)).collect();
            let is_wire = |tree: &Hiproof<A, L>| matches!(tree.view(), Proof::Id);
            if is_wire(&head) {
                Hiproof::tensor_of(trees)
            } else if trees.iter().all(is_wire) {
                head
            } else {
                head.then(Hiproof::tensor_of(trees))
            }
        })
    }

    /// The step at `index`, or the box directly in `scope` that holds it.
    fn head(&mut self, index: usize, scope: ScopeId, exits: &mut Vec<WireId>) -> Hiproof<A, L> {
        let graph = self.graph;
        let step = &graph.steps[index];
        if self.boxes == Boxes::Keep && step.scope != scope {
            let children = &graph.scopes[scope.0].children;
            let child = children
                [children.partition_point(|child| graph.scopes[child.0].steps.end <= index)];
            if let Some(label) = graph.scopes[child.0].label {
                return Hiproof::label(label.clone(), self.tree(step.input, child, exits));
            }
        }
        exits.extend(step.outputs());
        match step.action {
            Action::Atom(atom) => {
                self.goals.extend(step.outputs().map(|wire| graph.goal(wire)));
                Hiproof::atom(atom.clone(), step.outputs.len())
            }
            Action::Solved => Hiproof::solved(),
            Action::Pass => Hiproof::id(),
        }
    }
}
