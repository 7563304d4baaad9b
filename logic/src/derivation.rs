//! Derivation trees, rebuilt from the steps of a search for people to read.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::{SHOWN_BYTES, TREE_NODES, with_stack};
use crate::search::program::{Field, Formula, FormulaId, Goal, PredicateId};
use crate::search::show::Writer;
use crate::search::store::Side;
use crate::search::table::{EntryId, Status, Step};
use crate::search::values::{Value, Variable};
use crate::search::{Engine, Solution};

/// Past this many inferences, an atom that has been derived is not derived again.
const REPEATED: usize = 2_000;

/// How much text the conclusions of one derivation may have.
const TEXT_BYTES: usize = 16 << 20;

/// Why the conclusion of an inference holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// By a rule or a clause, which has this name or else is called `p.1`, `p.2`.
    Rule(String),
    /// Its two sides unify.
    Equality,
    /// It is an implication, and its conclusion holds in each case of its premise.
    Cases,
    /// It is derived earlier in the tree. In a coinductive loop, that is on the way to it.
    Repeated,
}

/// One node of a [`Derivation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inference {
    /// What it concludes, as the render declarations have it.
    pub conclusion: String,
    /// Why.
    pub reason: Reason,
    /// The place of the inference that it is a premise of.
    pub parent: Option<usize>,
}

/// A tree for each atom of a goal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Derivation {
    /// The inferences, each before its premises.
    pub inferences: Vec<Inference>,
    /// Whether the later ones are left out for their number or size.
    pub truncated: bool,
}

impl Derivation {
    pub(crate) fn bytes(&self) -> usize {
        self.inferences.iter().map(|it| it.conclusion.len() + 2 * size_of::<Inference>()).sum()
    }
}

impl Reason {
    pub(crate) fn label(&self) -> &str {
        match self {
            Reason::Rule(name) => name,
            Reason::Equality => "=",
            Reason::Cases => "cases",
            Reason::Repeated => "see earlier",
        }
    }
}

type Frame = Rc<[Value]>;

enum Task {
    Derive(FormulaId, Frame, Option<usize>),
    /// Go back to these steps, after those of an entry.
    Resume(std::vec::IntoIter<Step>),
}

struct Replay<'e> {
    engine: &'e mut Engine,
    steps: std::vec::IntoIter<Step>,
    tasks: Vec<Task>,
    nodes: Vec<(FormulaId, Frame, Reason, Option<usize>)>,
    derived: FxHashSet<EntryId>,
    names: Names,
}

/// The variables of the goal keep their names. A copy of a rule's `X` is `X2`, then `X3`.
#[derive(Default)]
struct Names {
    stems: FxHashMap<Variable, Rc<str>>,
    given: FxHashMap<Variable, String>,
    taken: FxHashSet<String>,
    next: FxHashMap<Rc<str>, u32>,
}

impl Names {
    fn of(&mut self, variable: Variable) -> String {
        let fresh = || {
            let stem = self
                .stems
                .get(&variable)
                .filter(|stem| !stem.is_empty())
                .map_or("X".into(), Rc::clone);
            let number = self.next.entry(stem.clone()).or_insert(1);
            let numbered = std::iter::repeat_with(|| {
                *number += 1;
                format!("{stem}{number}")
            });
            numbered.into_iter().find(|name| self.taken.insert(name.clone())).unwrap_or_default()
        };
        self.given.entry(variable).or_insert_with(fresh).clone()
    }
}

/// The substitution and the derivation of a solution.
pub(crate) fn replay(
    engine: &mut Engine,
    goal: &Goal,
    solution: &Solution,
) -> (Vec<(String, String)>, Derivation) {
    let (mark, steps) = (engine.store.mark(), solution.steps.clone().into_iter());
    let (tasks, nodes, derived, names) = Default::default();
    let mut replay = Replay { engine, steps, tasks, nodes, derived, names };
    let mut frame = vec![Value::NONE; goal.slots as usize];
    // Of two variables that are unified, the older one is shown: let that be a named one.
    let (named, anonymous): (Vec<_>, Vec<_>) =
        goal.variables.iter().partition(|(.., name)| !name.is_empty());
    for (slot, _, name) in named.iter().chain(&anonymous) {
        if !name.is_empty() {
            replay.names.given.insert(replay.engine.store.next_variable(), name.to_string());
            replay.names.taken.insert(name.to_string());
        }
        frame[slot.index()] = replay.engine.store.fresh(Side::Right);
    }
    replay.tasks.push(Task::Derive(goal.formula, frame[..].into(), None));
    let mut derivation = Derivation { inferences: Vec::new(), truncated: replay.run().is_none() };
    // What was bound inside an implication is known only from the solution.
    let store = &mut replay.engine.store;
    let open: Vec<_> = (0..solution.open).map(|_| store.fresh(Side::Right)).collect();
    for ((slot, ..), value) in goal.variables.iter().zip(&solution.values) {
        let value = store.values.instantiate(*value, &open);
        store.unify(frame[slot.index()], value, Side::Right);
    }
    let shown = named
        .iter()
        .map(|(slot, _, name)| (name.to_string(), replay.show(frame[slot.index()], false)));
    let substitution = shown.filter(|(name, value)| name != value).collect();
    let mut bytes = 0;
    for (formula, frame, reason, parent) in std::mem::take(&mut replay.nodes) {
        if bytes > TEXT_BYTES {
            derivation.truncated = true;
            break;
        }
        let mut conclusion = String::new();
        replay.write(formula, &frame, false, &mut conclusion);
        bytes += conclusion.len();
        derivation.inferences.push(Inference { conclusion, reason, parent });
    }
    replay.engine.store.undo(mark);
    (substitution, derivation)
}

impl Replay<'_> {
    fn run(&mut self) -> Option<()> {
        while let Some(task) = self.tasks.pop() {
            match task {
                _ if self.nodes.len() >= TREE_NODES => return None,
                Task::Derive(formula, frame, parent) => self.derive(formula, frame, parent)?,
                Task::Resume(steps) => self.steps = steps,
            }
        }
        Some(())
    }

    fn open(&mut self, frame: &[Value], slots: impl IntoIterator<Item = Variable>) -> Frame {
        let mut frame = frame.to_vec();
        slots
            .into_iter()
            .for_each(|slot| frame[slot.index()] = self.engine.store.fresh(Side::Right));
        frame.into()
    }

    fn derive(&mut self, formula: FormulaId, frame: Frame, parent: Option<usize>) -> Option<()> {
        let (next, frame) = match self.engine.program[formula].clone() {
            Formula::Print(..) => return Some(()),
            Formula::And(parts) => {
                self.tasks.extend(
                    parts.iter().rev().map(|part| Task::Derive(*part, frame.clone(), parent)),
                );
                return Some(());
            }
            Formula::Or(parts) => {
                let Step::Disjunct(at) = self.steps.next()? else { return None };
                (*parts.get(at as usize)?, frame)
            }
            Formula::Exists(slot, _, body) => (body, self.open(&frame, [slot])),
            Formula::Forall { bound, body, .. } => {
                (body, self.open(&frame, bound.iter().map(|(slot, _)| *slot)))
            }
            Formula::Equal(_, a, b) => {
                let sides = self.engine.store.values.instantiate_all(&[a, b], &frame);
                self.nodes.push((formula, frame, Reason::Equality, parent));
                return self.engine.store.unify(sides[0], sides[1], Side::Right).then_some(());
            }
            Formula::Implies { .. } => {
                self.nodes.push((formula, frame, Reason::Cases, parent));
                let mut depth = 0;
                return self
                    .steps
                    .find(|step| {
                        depth += i32::from(*step == Step::Open) - i32::from(*step == Step::Close);
                        depth == 0
                    })
                    .map(drop);
            }
            Formula::Call(predicate, arguments) => {
                let arguments = self.engine.store.values.instantiate_all(&arguments, &frame);
                if self.engine.program[predicate].auxiliary {
                    return self.unfold(predicate, &arguments, parent?);
                }
                self.nodes.push((formula, frame, Reason::Repeated, parent));
                return self.unfold(predicate, &arguments, self.nodes.len() - 1);
            }
        };
        self.tasks.push(Task::Derive(next, frame, parent));
        Some(())
    }

    fn unfold(&mut self, predicate: PredicateId, arguments: &[Value], node: usize) -> Option<()> {
        let mut step = self.steps.next()?;
        if let Step::Table(entry) = step {
            let table = &self.engine.table;
            let looped =
                matches!(table[entry].status, Status::Final(_, group) if table.group(group).looped);
            if !self.derived.insert(entry) && (looped || self.nodes.len() > REPEATED) {
                return Some(());
            }
            let outer = std::mem::replace(&mut self.steps, table.steps(entry).to_vec().into_iter());
            self.tasks.push(Task::Resume(outer));
            step = self.steps.next()?;
        }
        let Step::Clause(number) = step else { return None };
        let Engine { program, store, .. } = &mut *self.engine;
        let clause = program[predicate].clauses.get(number as usize)?;
        let unnamed = || format!("{}.{}", program.name(predicate), number + 1);
        self.nodes[node].2 = Reason::Rule(clause.name.clone().unwrap_or_else(unnamed));
        let mut frame = vec![Value::NONE; clause.slots as usize];
        for field in &clause.fields {
            if let Field::Variable(slot, _, name) = field {
                self.names.stems.insert(store.next_variable(), name.clone());
                frame[slot.index()] = store.fresh(Side::Right);
            }
        }
        let (head, frame) =
            (store.values.instantiate_all(&clause.head, &frame), Frame::from(frame));
        self.tasks.extend(
            clause.premises().rev().map(|premise| Task::Derive(premise, frame.clone(), Some(node))),
        );
        head.iter()
            .zip(arguments)
            .all(|(written, given)| store.unify(*written, *given, Side::Right))
            .then_some(())
    }

    fn show(&mut self, value: Value, render: bool) -> String {
        let (value, names) =
            (self.engine.store.resolve(value), &mut |variable| self.names.of(variable));
        Writer { program: &self.engine.program, values: &self.engine.store.values, names, render }
            .show(value)
    }

    fn write(&mut self, formula: FormulaId, frame: &Frame, inner: bool, out: &mut String) {
        let (parts, separator, keyword, bound): (Vec<_>, _, _, Vec<_>) =
            match self.engine.program[formula].clone() {
                _ if out.len() > SHOWN_BYTES => return,
                Formula::Call(predicate, arguments) => {
                    let values = &mut self.engine.store.values;
                    let arguments = values.instantiate_all(&arguments, frame);
                    let atom = values.apply(self.engine.program[predicate].symbol, &arguments);
                    return out.push_str(&self.show(atom, true));
                }
                Formula::Equal(_, a, b) => {
                    let sides = self.engine.store.values.instantiate_all(&[a, b], frame);
                    return out.push_str(&format!(
                        "{} = {}",
                        self.show(sides[0], true),
                        self.show(sides[1], true)
                    ));
                }
                Formula::Print(..) => return out.push_str("true"),
                Formula::And(parts) if parts.is_empty() => return out.push_str("true"),
                Formula::Or(parts) if parts.is_empty() => return out.push_str("false"),
                Formula::And(parts) => (parts.to_vec(), " /\\ ", "", vec![]),
                Formula::Or(parts) => (parts.to_vec(), " \\/ ", "", vec![]),
                Formula::Implies { premise, conclusion, .. } => {
                    (vec![premise, conclusion], " -> ", "", vec![])
                }
                Formula::Exists(slot, _, body) => (vec![body], "", "exists", vec![slot]),
                Formula::Forall { bound, body, .. } => {
                    (vec![body], "", "forall", bound.iter().map(|it| it.0).collect())
                }
            };
        let frame = self.open(frame, bound.iter().copied());
        out.push_str(if inner { "(" } else { "" });
        out.push_str(keyword);
        bound
            .iter()
            .for_each(|slot| out.push_str(&format!(" {}", self.show(frame[slot.index()], true))));
        out.push_str(if bound.is_empty() { "" } else { ", " });
        for (at, part) in parts.iter().enumerate() {
            out.push_str(if at == 0 { "" } else { separator });
            with_stack(|| self.write(*part, &frame, bound.is_empty(), out));
        }
        out.push_str(if inner { ")" } else { "" });
    }
}
