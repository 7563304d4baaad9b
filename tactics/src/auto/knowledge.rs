//! What one search knows: the library, and the hypotheses of each context that it comes to.

use std::rc::Rc;

use plumbago_elaborator::{Context, Error, Result, State};
use plumbago_kernel::{Inductive, Rule};
use rustc_hash::FxHashMap;

use crate::equations::Equations;
use crate::library::{Candidate, Tables};
use crate::{Library, faults};

pub(super) struct Knowledge<'k> {
    pub library: &'k Library,
    pub tables: &'k Tables,
    pub equality: Option<Inductive>,
    budget: u64,
    /// By the address of a context, which is kept alive here. A context is made anew when one of
    /// its metavariables is filled in, so what is known of it is never out of date.
    contexts: FxHashMap<usize, Rc<Hypotheses>>,
    /// By the address of the context that ends in it, likewise.
    lemmas: FxHashMap<usize, (Context, Candidate)>,
}

pub(super) struct Hypotheses {
    _context: Context,
    /// The newest first.
    pub lemmas: Vec<Candidate>,
    /// Those of the library, and then those among the hypotheses.
    pub equations: Equations,
}

/// `equations` and those among `lemmas`.
pub(super) fn with_equations<'l>(
    equations: &Equations,
    lemmas: impl IntoIterator<Item = &'l Candidate>,
) -> Equations {
    lemmas
        .into_iter()
        .filter_map(|lemma| lemma.0.equation.clone())
        .fold(equations.clone(), |so_far, axiom| so_far.with(axiom))
}

impl<'k> Knowledge<'k> {
    pub fn new(library: &'k Library, state: &State, budget: u64) -> Result<Knowledge<'k>> {
        Ok(Knowledge {
            library,
            tables: library.tables(state.signature())?,
            equality: library.equality(),
            budget,
            contexts: FxHashMap::default(),
            lemmas: FxHashMap::default(),
        })
    }

    /// Takes one step from the budget.
    pub fn spend(&mut self, state: &State) -> Result<()> {
        self.budget = self.budget.checked_sub(1).ok_or_else(|| {
            Error::from(faults::BUDGET).because("automation has used up its budget")
        })?;
        match self.budget.is_multiple_of(64) && state.signature().checker().is_interrupted() {
            true => Err(plumbago_elaborator::Fault::Kernel(Rule::Interrupted).into()),
            false => Ok(()),
        }
    }

    pub fn hypotheses(&mut self, state: &State, context: &Context) -> Result<Rc<Hypotheses>> {
        if let Some(known) = self.contexts.get(&context.address()) {
            return Ok(known.clone());
        }
        let mut lemmas = Vec::new();
        for (at, _) in context.innermost_first() {
            let prefix = context.prefix(at.0 + 1);
            if !self.lemmas.contains_key(&prefix.address()) {
                let lemma =
                    Candidate::new(state, prefix, &prefix.variable(at), self.equality.as_ref())?;
                self.lemmas.insert(prefix.address(), (prefix.clone(), lemma));
            }
            lemmas.push(self.lemmas[&prefix.address()].1.clone());
        }
        let equations = with_equations(&self.tables.equations, &lemmas);
        let found = Rc::new(Hypotheses { _context: context.clone(), lemmas, equations });
        self.contexts.insert(context.address(), found.clone());
        Ok(found)
    }
}
