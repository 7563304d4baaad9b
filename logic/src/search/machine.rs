//! The machine: goals, frames and choice points on stacks of its own, and none on the native one.

use super::implication::{Case, Quantifier};
use super::index::Candidates;
use super::program::{Formula, FormulaId, Label, PredicateId, Printing};
use super::store::{Mark, Numbering, Side};
use super::table::{EntryId, Step};
use super::values::{Value, Variable};
use super::{Engine, Solution};
use crate::Result;

/// A run of [`Machine::slots`]: the frame of a clause, or the arguments of a call.
#[derive(Clone, Copy)]
pub(super) struct Frame(pub u32, pub u32);

impl Frame {
    #[inline]
    pub fn range(self) -> std::ops::Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Solve(FormulaId, Frame, Side),
    /// The unfolding that began at this choice point has succeeded.
    Tabled(u32),
    /// A formula with no logic variable has a proof: drop the choice points from this one on.
    Commit(u32),
    /// The premise of the implication that began at this choice point has a solution.
    Collect(u32),
    /// Prove the conclusion of an implication in the case `at` of a list, and in the later ones.
    Case {
        list: u32,
        at: u32,
        frame: Frame,
    },
    /// Take back the bindings of that case.
    Leave {
        list: u32,
        at: u32,
    },
    Answer,
}

/// What to do when all that came after a choice point has failed.
#[derive(Clone, Copy)]
pub(super) enum Retry {
    Clauses(PredicateId, Frame, Candidates, Side),
    Disjunct(FormulaId, u32, Frame, Side),
    Tabled(EntryId),
    /// The premise has no more solutions. The flag is whether the whole has no logic variable.
    Cases(FormulaId, Frame, bool),
    CaseFailed,
    ForallFailed,
}

pub(super) struct Choice {
    pub retry: Retry,
    pub store: Mark,
    next: u32,
    tasks: u32,
    slots: u32,
    pub steps: u32,
    lists: u32,
}

pub(super) struct Machine<'e> {
    pub engine: &'e mut Engine,
    /// Linked lists of what remains to be done. `next` is the head of the present one.
    pub tasks: Vec<(Task, u32)>,
    pub next: u32,
    pub slots: Vec<Value>,
    pub choices: Vec<Choice>,
    /// The choices made on the way to the present state.
    pub steps: Vec<Step>,
    /// The solutions so far of each premise that is being enumerated.
    pub collecting: Vec<Vec<Case>>,
    /// The cases of implications, with their conclusions and whether one proof of each is enough.
    pub lists: Vec<(Vec<Case>, FormulaId, bool)>,
    pub case_bytes: usize,
    pub quantifiers: Vec<Quantifier>,
}

/// How much work is done between two looks at the limits.
const PERIOD: u64 = 256;

pub(super) fn run(
    engine: &mut Engine,
    formula: FormulaId,
    slots: Vec<Value>,
    unknown: &[Variable],
    mut found: impl FnMut(Solution) -> bool,
) -> Result<()> {
    let frame = Frame(0, slots.len() as u32);
    let tasks = vec![(Task::Answer, 0), (Task::Solve(formula, frame, Side::Right), 0)];
    let (choices, steps, collecting, lists, case_bytes, quantifiers) = Default::default();
    let mut machine = Machine {
        engine,
        tasks,
        next: 1,
        slots,
        choices,
        steps,
        collecting,
        lists,
        case_bytes,
        quantifiers,
    };
    let (mut alive, mut checked) = (true, 0);
    loop {
        machine.engine.store.values.work += 1;
        if machine.engine.store.values.work >= checked {
            machine.engine.check_limits(machine.bytes())?;
            let left = machine.engine.allowed - machine.engine.steps();
            checked = machine.engine.store.values.work + PERIOD.min(left);
        }
        alive = if alive {
            let task;
            (task, machine.next) = machine.tasks[machine.next as usize];
            match task {
                Task::Solve(formula, frame, side) => machine.solve(formula, frame, side)?,
                Task::Tabled(choice) => machine.succeed(choice),
                Task::Commit(choice) => machine.commit(choice),
                Task::Collect(choice) => machine.collect(choice),
                Task::Case { list, at, frame } => machine.enter_case(list, at, frame),
                Task::Leave { list, at } => machine.leave_case(list, at),
                Task::Answer if found(machine.solution(unknown)) => false,
                Task::Answer => return Ok(()),
            }
        } else {
            let Some(choice) = machine.choices.pop() else { return Ok(()) };
            machine.restore(&choice);
            machine.retry(choice.retry)
        };
    }
}

/// Each of these that gives a `bool` tells whether to go on, or else to backtrack.
impl Machine<'_> {
    fn bytes(&self) -> usize {
        size_of_val(&self.tasks[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.steps[..])
            + self.case_bytes
    }

    fn solution(&mut self, unknown: &[Variable]) -> Solution {
        let (store, mut numbering) = (&mut self.engine.store, Numbering::default());
        store.values.work += self.steps.len() as u64;
        let values =
            unknown.iter().map(|x| store.generalise(self.slots[x.index()], &mut numbering));
        Solution {
            values: values.collect(),
            open: numbering.variables.len(),
            steps: self.steps.clone(),
        }
    }

    #[inline]
    pub fn push(&mut self, task: Task) {
        self.tasks.push((task, self.next));
        self.next = self.tasks.len() as u32 - 1;
    }

    #[inline]
    pub fn choice(&self, retry: Retry) -> Choice {
        Choice {
            retry,
            store: self.engine.store.mark(),
            next: self.next,
            tasks: self.tasks.len() as u32,
            slots: self.slots.len() as u32,
            steps: self.steps.len() as u32,
            lists: self.lists.len() as u32,
        }
    }

    /// Makes a choice point, and gives its number.
    #[inline]
    pub fn choose(&mut self, retry: Retry) -> u32 {
        self.choices.push(self.choice(retry));
        self.choices.len() as u32 - 1
    }

    #[inline]
    pub fn restore(&mut self, choice: &Choice) {
        self.engine.store.undo(choice.store);
        self.next = choice.next;
        self.tasks.truncate(choice.tasks as usize);
        self.slots.truncate(choice.slots as usize);
        self.steps.truncate(choice.steps as usize);
        while self.lists.len() > choice.lists as usize {
            let cases = self.lists.pop().into_iter().flat_map(|list| list.0);
            self.case_bytes -= cases.map(|case| case.bytes()).sum::<usize>();
        }
    }

    fn retry(&mut self, retry: Retry) -> bool {
        match retry {
            Retry::Clauses(predicate, call, rest, side) => {
                self.resolve(predicate, call, rest, side)
            }
            Retry::Disjunct(formula, at, frame, side) => self.disjunct(formula, at, frame, side),
            Retry::Tabled(entry) => self.close(entry, None),
            Retry::Cases(formula, frame, closed) => self.begin_cases(formula, frame, closed),
            Retry::CaseFailed => self.note_counterexample(),
            Retry::ForallFailed => self.keep_counterexamples(),
        }
    }

    /// A copy of `frame`, in which a quantifier can set its slots.
    pub fn copy(&mut self, frame: Frame) -> Frame {
        let start = self.slots.len() as u32;
        self.slots.extend_from_within(frame.range());
        self.engine.store.values.work += frame.range().len() as u64 / 16;
        Frame(start, self.slots.len() as u32)
    }

    fn solve(&mut self, formula: FormulaId, frame: Frame, side: Side) -> Result<bool> {
        let Engine { program, store, .. } = &mut *self.engine;
        Ok(match program[formula] {
            Formula::And(ref parts) => {
                for part in parts.clone().iter().rev() {
                    self.push(Task::Solve(*part, frame, side));
                }
                true
            }
            Formula::Or(_) => self.disjunct(formula, 0, frame, side),
            Formula::Equal(_, a, b) => {
                let [a, b] =
                    [a, b].map(|v| store.values.instantiate(v, &self.slots[frame.range()]));
                store.unify(a, b, side)
            }
            Formula::Call(predicate, ref arguments) => {
                let start = self.slots.len() as u32;
                for argument in arguments.iter() {
                    let argument = store.values.instantiate(*argument, &self.slots[frame.range()]);
                    self.slots.push(argument);
                }
                self.call(predicate, Frame(start, self.slots.len() as u32), side)
            }
            Formula::Exists(slot, _, body) => {
                let (witness, frame) = (store.fresh(side), self.copy(frame));
                self.slots[frame.range()][slot.index()] = witness;
                self.push(Task::Solve(body, frame, side));
                true
            }
            Formula::Forall { .. } | Formula::Implies { .. } => {
                self.universal(formula, frame, side)?
            }
            Formula::Print(printing, value) => {
                let value = store.values.instantiate(value, &self.slots[frame.range()]);
                self.print(printing, value);
                true
            }
        })
    }

    fn print(&mut self, printing: Printing, value: Value) {
        let value = self.engine.store.generalise(value, &mut Numbering::default());
        let text = match (printing, self.engine.program.labels.get(&value)) {
            (Printing::Text, Some(Label::Text(text))) => text.clone(),
            (Printing::Line, _) => self.engine.show(value) + "\n",
            _ => self.engine.show(value),
        };
        self.engine.store.values.work += text.len() as u64;
        if let Some(output) = &mut self.engine.output {
            output.push_str(&text);
        }
    }

    fn disjunct(&mut self, formula: FormulaId, at: u32, frame: Frame, side: Side) -> bool {
        let Formula::Or(parts) = &self.engine.program[formula] else { return false };
        let Some(&part) = parts.get(at as usize) else { return false };
        if at as usize + 1 < parts.len() {
            self.choose(Retry::Disjunct(formula, at + 1, frame, side));
        }
        self.steps.push(Step::Disjunct(at));
        self.push(Task::Solve(part, frame, side));
        true
    }
}
