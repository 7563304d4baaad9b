//! `forall` and implication.
//!
//! `A -> B` holds if `B` does in every solution of `A`, where solving `A` may instantiate
//! eigenvariables. The solutions are collected first; `B` is then proved under each in turn.

use super::machine::{Frame, Machine, Retry, Task};
use super::program::{Formula, FormulaId};
use super::store::{Numbering, Side};
use super::table::Step;
use super::values::{Value, Variable};
use crate::{Fault, Result};

/// A solution of a premise: templates for the eigenvariables that it binds.
pub(super) struct Case {
    bindings: Vec<(Variable, Value)>,
    /// For each slot, its variable, unless the premise made it.
    frame: Vec<Option<Variable>>,
}

impl Case {
    pub fn bytes(&self) -> usize {
        size_of::<Case>() + size_of_val(&self.bindings[..]) + size_of_val(&self.frame[..]) + 32
    }
}

/// A ground `forall` that is being proved, and the instances at which a case failed under it.
pub(super) struct Quantifier {
    choice: u32,
    key: (FormulaId, Vec<Value>),
    variables: Vec<Value>,
    instances: Vec<Vec<Value>>,
}

/// How many instances are kept for one `forall`, and how many of the innermost hear of a failure.
const HINTS: usize = 8;

impl Machine<'_> {
    fn contents(&self, slots: &[Variable], frame: Frame) -> Vec<Value> {
        slots.iter().map(|slot| self.slots[frame.range()][slot.index()]).collect()
    }

    pub fn universal(&mut self, formula: FormulaId, frame: Frame, side: Side) -> Result<bool> {
        let whole = self.engine.program[formula].clone();
        let (Formula::Forall { free, .. } | Formula::Implies { free, .. }) = &whole else {
            return Ok(false);
        };
        let free = self.contents(free, frame);
        let ground = !self.engine.store.mentions(&free, |_, _| true);
        if side == Side::Left && !ground {
            let reason = "left of an implication, `forall` and `->` must have no unbound variable";
            return Err(Fault::Unsupported.because(reason));
        }
        let logic = |_, side| side == Side::Right;
        let closed = ground || !self.engine.store.mentions(&free, logic);
        let choice = self.choices.len() as u32;
        match whole {
            Formula::Forall { bound, body, .. } => {
                let frame = self.copy(frame);
                let variables: Vec<_> =
                    bound.iter().map(|_| self.engine.store.fresh(Side::Left)).collect();
                for ((slot, _), variable) in bound.iter().zip(&variables) {
                    self.slots[frame.range()][slot.index()] = *variable;
                }
                if ground {
                    let key =
                        (formula, free.iter().map(|v| self.engine.store.resolve(*v)).collect());
                    self.quantifiers.push(Quantifier { choice, key, variables, instances: vec![] });
                    self.choose(Retry::ForallFailed);
                }
                if closed {
                    self.push(Task::Commit(choice));
                }
                self.push(Task::Solve(body, frame, Side::Right));
            }
            Formula::Implies { premise, left, .. } => {
                let left = self.contents(&left, frame);
                if !closed && self.engine.store.mentions(&left, logic) {
                    let reason = "a logic variable is still unbound left of an implication";
                    return Err(Fault::Unsupported.because(reason));
                }
                self.collecting.push(Vec::new());
                self.choose(Retry::Cases(formula, frame, closed));
                self.push(Task::Collect(choice));
                self.push(Task::Solve(premise, frame, Side::Left));
            }
            _ => {}
        }
        Ok(true)
    }

    pub fn commit(&mut self, choice: u32) -> bool {
        self.choices.truncate(choice as usize);
        self.quantifiers.pop_if(|quantifier| quantifier.choice >= choice);
        true
    }

    pub fn collect(&mut self, choice: u32) -> bool {
        let (store, mark) = (&mut self.engine.store, self.choices[choice as usize].store);
        let mut numbering = Numbering::default();
        let changed = store.changed_since(mark).into_iter();
        let bindings = changed.map(|x| (x, store.generalise(x.value(), &mut numbering))).collect();
        let frame = numbering.variables.iter().map(|x| (x.0 < mark.cells).then_some(*x)).collect();
        let case = Case { bindings, frame };
        self.case_bytes += case.bytes();
        if let Some(cases) = self.collecting.last_mut() {
            cases.push(case);
        }
        false
    }

    pub fn begin_cases(&mut self, formula: FormulaId, frame: Frame, closed: bool) -> bool {
        let Formula::Implies { conclusion, .. } = self.engine.program[formula] else {
            return false;
        };
        self.lists.push((self.collecting.pop().unwrap_or_default(), conclusion, closed));
        self.steps.push(Step::Open);
        self.enter_case(self.lists.len() as u32 - 1, 0, frame)
    }

    pub fn enter_case(&mut self, list: u32, at: u32, frame: Frame) -> bool {
        let (ref cases, conclusion, closed) = self.lists[list as usize];
        let Some(case) = cases.get(at as usize) else {
            self.steps.push(Step::Close);
            return true;
        };
        let store = &mut self.engine.store;
        let values = case
            .frame
            .iter()
            .map(|old| old.map_or_else(|| store.fresh(Side::Left), Variable::value));
        let values: Vec<Value> = values.collect();
        for (variable, template) in &case.bindings {
            let value = store.values.instantiate(*template, &values);
            store.set(*variable, value);
        }
        let choice = self.choose(Retry::CaseFailed);
        self.push(Task::Case { list, at: at + 1, frame });
        self.push(Task::Leave { list, at });
        if closed {
            self.push(Task::Commit(choice));
        }
        self.push(Task::Solve(conclusion, frame, Side::Right));
        true
    }

    pub fn leave_case(&mut self, list: u32, at: u32) -> bool {
        for (variable, _) in &self.lists[list as usize].0[at as usize].bindings {
            self.engine.store.set(*variable, Value::NONE);
        }
        true
    }

    /// A case has failed, and its bindings are in force.
    pub fn note_counterexample(&mut self) -> bool {
        for Quantifier { variables, instances, .. } in self.quantifiers.iter_mut().rev().take(HINTS)
        {
            let (store, mut numbering) = (&mut self.engine.store, Numbering::default());
            let instance = variables.iter().map(|x| store.generalise(*x, &mut numbering)).collect();
            instances.retain(|old| *old != instance);
            instances.insert(0, instance);
            instances.truncate(HINTS);
        }
        false
    }

    pub fn keep_counterexamples(&mut self) -> bool {
        if let Some(Quantifier { key, mut instances, .. }) = self.quantifiers.pop() {
            let known = self.engine.counterexamples.entry(key).or_default();
            instances.retain(|instance| !known.contains(instance));
            known.append(&mut instances);
        }
        false
    }
}
