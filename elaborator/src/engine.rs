//! One call of the elaborator: a working copy of the state, and the counters and caches that
//! backtracking does not undo.

use plumbago_kernel::Rule;

use crate::limits::{self, with_stack};
use crate::problem::{Failures, Outcomes};
use crate::readings::Readings;
use crate::{Context, Error, Fault, Result, Span, State};

/// What an attempt at a term may resort to. Each comes into play only if the term needs it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    #[default]
    Plain,
    Coercions,
    /// Motives are also taken from expected types, and types are unfolded to find coercions.
    Everything,
}

/// Why two terms did not unify, beyond their being different.
#[derive(Clone)]
pub(crate) enum Cause {
    Occurs,
    Scope,
    Abstraction,
    Cycle(Error),
}

pub(crate) struct Engine {
    pub state: State,
    /// Changes whenever a metavariable is solved, so that a cached failure is used only in its state.
    pub stamp: u64,
    stamps: u64,
    pub steps: u64,
    budget: u64,
    depth: u32,
    pub nested_rules: u32,
    /// The innermost place being elaborated.
    pub span: Option<Span>,
    pub cause: Option<Cause>,
    pub effort: Effort,
    /// The efforts that would have made a difference.
    pub wanted: [bool; 2],
    /// Whether problems with a metavariable on both sides are solved by a guess instead of waiting.
    pub guessing: bool,
    pub readings: Readings,
    pub outcomes: Outcomes,
    pub failures: Failures,
}

pub(crate) struct Snapshot(State, u64);

impl Engine {
    /// An engine for a term of `size` nodes.
    pub fn new(state: State, size: u32) -> Engine {
        let budget = limits::STEPS + limits::STEPS_PER_NODE * u64::from(size);
        let (stamp, stamps, steps, depth, nested_rules, span, cause) = Default::default();
        let (effort, wanted, guessing, readings, outcomes, failures) = Default::default();
        Engine {
            state,
            stamp,
            stamps,
            steps,
            budget,
            depth,
            nested_rules,
            span,
            cause,
            effort,
            wanted,
            guessing,
            readings,
            outcomes,
            failures,
        }
    }

    /// Runs a judgement that recurses, within the limits.
    #[inline]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        self.steps += 1;
        if self.steps.is_multiple_of(1024) || self.depth >= limits::DEPTH {
            self.check_limits()?;
        }
        self.depth += 1;
        let result = with_stack(|| work(self));
        self.depth -= 1;
        result
    }

    #[cold]
    fn check_limits(&self) -> Result<()> {
        let error = if self.depth >= limits::DEPTH {
            Fault::Kernel(Rule::TooDeep)
        } else if self.steps > self.budget {
            Fault::Limit
        } else if self.state.signature.checker().is_interrupted() {
            Fault::Kernel(Rule::Interrupted)
        } else {
            return Ok(());
        };
        Err(Error::from(error).within(self.span))
    }

    /// Runs a hint or a rule of the user's, which may call on itself for ever.
    pub fn nested_rule<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        if self.nested_rules >= limits::NESTED_RULES {
            return Err(
                Error::from(Fault::Limit).because("hints or rules call on each other without end")
            );
        }
        self.nested_rules += 1;
        let result = self.nested(work);
        self.nested_rules -= 1;
        result
    }

    pub fn new_stamp(&mut self) {
        self.stamps += 1;
        self.stamp = self.stamps;
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.state.clone(), self.stamp)
    }

    pub fn restore(&mut self, Snapshot(state, stamp): Snapshot) {
        (self.state, self.stamp) = (state, stamp);
        self.outcomes.forget_successes();
    }

    /// Runs `work`, and takes back what it did unless it says yes.
    #[inline]
    pub fn attempt(&mut self, work: impl FnOnce(&mut Engine) -> Result<bool>) -> Result<bool> {
        let before = self.snapshot();
        let succeeded = work(self)?;
        if !succeeded {
            self.restore(before);
        }
        Ok(succeeded)
    }

    /// Runs `work`, and takes back what it did if it fails. Only a limit is passed on.
    pub fn recover<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<Result<T>> {
        let before = self.snapshot();
        match work(self) {
            Err(error) if error.is_limit() => Err(error),
            Err(error) => {
                self.restore(before);
                Ok(Err(error))
            }
            success => Ok(success),
        }
    }

    /// Whether `effort` is allowed. If not, it is noted as worth another attempt.
    pub fn allows(&mut self, effort: Effort) -> bool {
        self.wanted[usize::from(effort == Effort::Everything)] |= self.effort < effort;
        self.effort >= effort
    }

    pub fn error(&self, fault: Fault, context: &Context) -> Error {
        fault.at(&self.state, context).within(self.span)
    }

    /// The error for a unification that has just failed, with its cause.
    pub fn mismatch(&mut self, fault: Fault, context: &Context) -> Error {
        let error = self.error(fault, context);
        match self.cause.take() {
            None => error,
            Some(Cause::Occurs) => error.because("a metavariable would have to contain itself"),
            Some(Cause::Scope) => {
                error.because("a metavariable would have to use a variable that it cannot see")
            }
            Some(Cause::Abstraction) => {
                error.because("abstracting over the term gives an ill-typed result")
            }
            Some(Cause::Cycle(cycle)) => {
                let mut error = self.error(cycle.fault(), context);
                error.0.cycle = cycle.0.cycle;
                error
            }
        }
    }
}

impl State {
    /// Runs `work` on a copy of the state, which takes its place only on success.
    pub(crate) fn transact<T>(&mut self, work: impl FnOnce(&mut Engine) -> Result<T>) -> Result<T> {
        let mut engine = Engine::new(self.clone(), 0);
        let result = work(&mut engine)?;
        *self = engine.state;
        Ok(result)
    }
}
