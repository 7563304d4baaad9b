//! The checker: an environment, and how the next declarations are to be checked in it.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::strategy::Strategy;
use crate::machine::session::Session;
use crate::syntax::global::Header;
use crate::theory::{Basis, Waivers};
use crate::universes::order::LevelOrder;
use crate::{Environment, Global, LevelContext, Name, QualityContext, Result, Rule, Term, limits};

/// Checks declarations and answers questions. It is cheap to clone and may go to any thread.
#[derive(Clone)]
pub struct Checker {
    pub(crate) environment: Environment,
    pub(crate) strategy: Strategy,
    pub(crate) interrupt: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    pub(crate) basis: Basis,
    pub(crate) qualities: QualityContext,
    waivers: Waivers,
    plain: bool,
}

/// What one walk over the terms of a declaration finds.
pub(crate) struct Survey {
    pub uses: Vec<Global>,
    pub visible_uses: usize,
    pub size: usize,
    pub strict: bool,
}

impl Checker {
    /// A checker that enforces every rule in `environment`.
    pub fn new(environment: Environment) -> Checker {
        let (strategy, interrupt, qualities, waivers, plain) = Default::default();
        Checker {
            environment,
            strategy,
            interrupt,
            basis: Basis::Checked,
            qualities,
            waivers,
            plain,
        }
    }

    /// The environment.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// The sort variables that its declarations bind.
    pub fn qualities(&self) -> &QualityContext {
        &self.qualities
    }

    /// This checker in another environment.
    #[must_use]
    pub fn with_environment(self, environment: Environment) -> Checker {
        Checker { environment, ..self }
    }

    /// This checker, for declarations that bind these sort variables, and questions under them.
    #[must_use]
    pub fn with_qualities(self, qualities: QualityContext) -> Checker {
        Checker { qualities, ..self }
    }

    /// This checker, unfolding constants in the order that `strategy` gives.
    #[must_use]
    pub fn with_strategy(self, strategy: Strategy) -> Checker {
        Checker { strategy, ..self }
    }

    /// This checker, giving up with [`Rule::Interrupted`] soon after `interrupted` says so.
    #[must_use]
    pub fn with_interrupt(self, interrupted: impl Fn() -> bool + Send + Sync + 'static) -> Checker {
        Checker { interrupt: Some(Arc::new(interrupted)), ..self }
    }

    /// Whether it has been told to give up.
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|interrupted| interrupted())
    }

    /// This checker, leaving some checks out. [`Audit`](crate::Audit) reports what it admits.
    #[must_use]
    pub fn waiving(self, waivers: Waivers) -> Checker {
        let basis = match self.basis {
            Basis::Trusted => Basis::Trusted,
            _ if waivers == Waivers::default() => Basis::Checked,
            _ => Basis::Waived(waivers),
        };
        Checker { basis, waivers, ..self }
    }

    /// This checker, taking declarations on trust. [`Audit`](crate::Audit) reports what it admits.
    #[must_use]
    pub fn trusting(self) -> Checker {
        Checker { basis: Basis::Trusted, ..self }
    }

    /// This checker with no cache, no sharing, no quick test, no collector and no compiled
    /// evaluator. Its verdicts must be the same, and tests compare them. Only debug builds have it.
    #[cfg(debug_assertions)]
    #[doc(hidden)]
    #[must_use]
    pub fn plain(self) -> Checker {
        Checker { plain: true, ..self }
    }

    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        cfg!(debug_assertions) && self.plain
    }

    pub(crate) fn waivers(&self) -> Waivers {
        let mut waivers = self.waivers;
        waivers.guard |= self.basis == Basis::Trusted;
        waivers.positivity |= self.basis == Basis::Trusted;
        waivers.universes |= self.environment.theory().type_in_type;
        waivers
    }

    pub(crate) fn order(&self, levels: &LevelContext) -> Result<LevelOrder<'_>> {
        LevelOrder::new(self.environment.graphs(), &self.qualities, levels, self.waivers())
    }

    /// The order under the variables of an earlier declaration.
    pub(crate) fn order_in(&self, header: &Header) -> Result<LevelOrder<'_>> {
        let Header { qualities, levels, .. } = header;
        LevelOrder::new(self.environment.graphs(), qualities, levels, self.waivers())
    }

    pub(crate) fn session(&self, levels: &LevelContext, survey: &Survey) -> Result<Session<'_>> {
        Ok(Session::new(self, self.order(levels)?, survey.size, survey.strict))
    }

    /// Checks that terms are within the limits, have no metavariable, and mention only what this
    /// environment has. Those of an opaque proof are `hidden`.
    pub(crate) fn survey(&self, visible: &[&Term], hidden: &[&Term]) -> Result<Survey> {
        let all = || visible.iter().chain(hidden);
        if all().any(|term| term.depth() > limits::TERM_DEPTH) {
            return Err(Rule::TooDeep.because(format!("the limit is {}", limits::TERM_DEPTH)));
        }
        let strict = all().any(|term| term.summary().strict());
        let mut survey = Survey { uses: Vec::with_capacity(32), visible_uses: 0, size: 0, strict };
        let mut seen = FxHashSet::with_capacity_and_hasher(56, FxBuildHasher);
        for roots in [visible, hidden] {
            survey.visible_uses = survey.uses.len();
            survey.size += Term::for_each_node(roots, |kind| {
                if kind.header().is_some_and(|header| seen.insert(std::ptr::from_ref(header))) {
                    survey.uses.extend(kind.global());
                }
            });
        }
        survey.uses.iter().try_for_each(|used| self.environment.require(used))?;
        if all().any(|term| term.has_metas()) { Err(Rule::Hole.into()) } else { Ok(survey) }
    }

    pub(crate) fn header(&self, name: Name, levels: LevelContext, survey: Survey) -> Header {
        Header {
            name,
            moment: self.environment.now(),
            layer: Some(self.environment.layer()),
            qualities: self.qualities.clone(),
            levels,
            uses: survey.uses.into(),
            visible_uses: survey.visible_uses,
            basis: self.basis,
            strict: survey.strict,
            realisation: OnceLock::new(),
        }
    }
}
