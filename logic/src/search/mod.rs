//! Depth-first proof search with tabling. It is not trusted: what it finds is certified apart.

mod implication;
mod index;
pub(crate) mod large;
mod machine;
pub(crate) mod program;
mod resolution;
pub(crate) mod show;
pub(crate) mod store;
mod strata;
pub(crate) mod table;
pub(crate) mod values;

use plumbago_kernel::Checker;
use rustc_hash::FxHashMap;

use self::program::{FormulaId, Goal, Program};
use self::store::{Side, Store};
use self::table::{Step, Table};
use self::values::{Value, Variable};
use crate::history::{History, Recorder};
use crate::{Fault, Limits, Result};

/// A program, and all that searches have learnt about it.
pub(crate) struct Engine {
    pub program: Program,
    pub store: Store,
    pub table: Table,
    indexes: index::Indexes,
    /// By a `forall` that failed and the ground values of its free slots: templates for its bound
    /// variables at which one of its cases failed. They are only hints.
    pub counterexamples: FxHashMap<(FormulaId, Vec<Value>), Vec<Vec<Value>>>,
    pub limits: Limits,
    /// What has been printed, unless printing is off.
    pub output: Option<String>,
    pub history: Option<Recorder>,
    checker: Checker,
    /// The work done and the bytes held when the present budget began.
    baseline: (u64, usize),
    /// The steps that the present budget allows.
    allowed: u64,
}

/// One way in which a goal holds.
pub(crate) struct Solution {
    /// For each variable of the goal, a template over the variables that are left open.
    pub values: Vec<Value>,
    pub open: usize,
    pub steps: Vec<Step>,
}

impl Engine {
    /// An engine that stops when `checker` is interrupted.
    pub fn new(checker: Checker, limits: Limits) -> Engine {
        let (program, store, table, indexes, counterexamples) = Default::default();
        let (output, history, baseline) = Default::default();
        Engine {
            program,
            store,
            table,
            indexes,
            counterexamples,
            limits,
            output,
            history,
            checker,
            baseline,
            allowed: limits.steps,
        }
    }

    /// Starts a new budget of steps and memory.
    pub fn begin(&mut self) {
        self.begin_with(1);
    }

    /// The same with the limit of steps multiplied.
    pub fn begin_with(&mut self, factor: u64) {
        self.allowed = self.limits.steps.saturating_mul(factor);
        self.baseline = (self.store.values.work, self.bytes());
    }

    /// Runs a search on a new budget. Gives what it printed, and its history if that is wanted.
    pub fn observed<T>(
        &mut self,
        with_history: bool,
        search: impl FnOnce(&mut Engine) -> T,
    ) -> (T, String, Option<History>) {
        (self.output, self.history) = (Some(String::new()), with_history.then(Recorder::default));
        self.begin();
        let result = search(self);
        (
            result,
            self.output.take().unwrap_or_default(),
            self.history.take().map(|it| it.finish(self)),
        )
    }

    /// The steps taken since [`Engine::begin`].
    pub fn steps(&self) -> u64 {
        self.store.values.work - self.baseline.0
    }

    fn bytes(&self) -> usize {
        self.store.bytes() + self.table.bytes() + self.output.as_ref().map_or(0, String::len)
    }

    /// Fails if the budget is spent, with `held` more bytes in use than the engine knows of.
    pub fn check_limits(&self, held: usize) -> Result<()> {
        let (steps, memory) = (self.allowed, self.limits.memory);
        let reason = if self.steps() > steps {
            format!("at its limit of {steps} steps")
        } else if (self.bytes() + held).saturating_sub(self.baseline.1) > memory {
            format!("at its limit of {memory} bytes of memory")
        } else if self.store.values.is_full() || held > 3 << 30 {
            "with more terms or goals than it can number".into()
        } else if self.checker.is_interrupted() {
            "when it was interrupted".into()
        } else {
            return Ok(());
        };
        Err(Fault::Limit.because(format!("the search was stopped {reason}")))
    }

    /// Hands the solutions of `goal` to `found`, for as long as that asks for more.
    pub fn solve(&mut self, goal: &Goal, found: impl FnMut(Solution) -> bool) -> Result<()> {
        let slots: Vec<Variable> = goal.variables.iter().map(|(slot, ..)| *slot).collect();
        self.solve_in(goal.formula, &vec![Value::NONE; goal.slots as usize], &slots, found)
    }

    /// The same for a formula in `frame`, with logic variables in the slots `unknown`.
    pub fn solve_in(
        &mut self,
        formula: FormulaId,
        frame: &[Value],
        unknown: &[Variable],
        found: impl FnMut(Solution) -> bool,
    ) -> Result<()> {
        let (mark, mut frame) = (self.store.mark(), frame.to_vec());
        unknown.iter().for_each(|slot| frame[slot.index()] = self.store.fresh(Side::Right));
        let result = machine::run(self, formula, frame, unknown, found);
        self.store.undo(mark);
        if result.is_err() {
            self.table.abandon();
        }
        result
    }

    /// The first solution of `goal`.
    pub fn first(&mut self, goal: &Goal) -> Result<Option<Solution>> {
        let mut first = None;
        self.solve(goal, |solution| first.replace(solution).is_some())?;
        Ok(first)
    }

    /// The steps of a proof of a formula whose frame has no logic variable.
    pub fn prove(&mut self, formula: FormulaId, frame: &[Value]) -> Result<Option<Vec<Step>>> {
        let mut steps = None;
        self.solve_in(formula, frame, &[], |solution| steps.replace(solution.steps).is_some())?;
        Ok(steps)
    }

    /// The text of a template or a resolved term, whose variables read `_1`, `_2`.
    pub fn show(&self, value: Value) -> String {
        let names = &mut |variable: Variable| format!("_{}", variable.0 + 1);
        let (program, values) = (&self.program, &self.store.values);
        show::Writer { program, values, names, render: true }.show(value)
    }
}
