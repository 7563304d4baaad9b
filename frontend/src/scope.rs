//! What is in force at a point of a file, and how one file takes in another.
//!
//! A module is the list of what its commands added. Including it does those things again, once,
//! after those of the modules that it includes.

use std::sync::Arc;

use imbl::shared_ptr::DefaultSharedPtr;
use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::{Signature, Span};
use plumbago_kernel::{Level, Name, Term, Theory};
use plumbago_tactics::hitac::{ProgramOf, TacticOf};
use plumbago_tactics::{Lemma, Library, Proofs};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Diagnostic;
use crate::diagnostic::Result;
use crate::notation::{Grammar, Interpretation, Interpretations, Rule};
use crate::readers::Rules;
use crate::source::Sources;

/// The declarations, notation and tactics in force. It is persistent: cloning shares it.
#[derive(Clone)]
pub struct Scope {
    pub(crate) signature: Signature,
    pub(crate) library: Library,
    pub(crate) grammar: Grammar,
    pub(crate) symbols: Interpretations,
    pub(crate) program: ProgramOf<Proofs>,
    pub(crate) rules: imbl::Vector<Arc<Rules>>,
    /// By the number of its source.
    included: imbl::GenericHashSet<u32, FxBuildHasher, DefaultSharedPtr>,
    untouched: bool,
    /// For each name whose meanings its use has reordered, the order that they were declared in.
    pub(crate) declared_order:
        imbl::GenericHashMap<Name, Vec<Term>, FxBuildHasher, DefaultSharedPtr>,
    pub(crate) sources: Sources,
    /// A named universe is the same level in every file that orders it.
    levels: Arc<parking_lot::Mutex<FxHashMap<Name, Level>>>,
}

#[derive(Clone)]
pub(crate) enum Addition {
    Include(Arc<Module>),
    Name(Name, Term),
    Lemma(Lemma),
    Rule(Arc<Rule>),
    Interpretation(Arc<Interpretation>),
    Tactic(Name, TacticOf<Proofs>),
    Rules(Arc<Rules>),
}

pub(crate) struct Module {
    pub source: u32,
    pub additions: Vec<Addition>,
    pub scope: Scope,
}

impl Default for Scope {
    /// An empty scope in Matita's theory.
    fn default() -> Scope {
        let mut theory = Theory::default();
        (theory.cprop, theory.irrelevant_arguments, theory.uniform_parameters) = (true, true, true);
        Scope::new(theory)
    }
}

impl Scope {
    pub(crate) fn new(theory: Theory) -> Scope {
        let (library, grammar, symbols, included, declared_order, sources, levels) =
            Default::default();
        let (signature, program) = (Signature::new(theory), ProgramOf::<Proofs>::new());
        Scope {
            signature,
            library,
            grammar,
            symbols,
            program,
            rules: imbl::Vector::new(),
            included,
            untouched: true,
            declared_order,
            sources,
            levels,
        }
    }

    /// The kernel's environment, with the coercions and hints.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The names of the declarations, and the lemmas of automation.
    pub fn library(&self) -> &Library {
        &self.library
    }

    /// Gives up on what is done in this scope soon after `interrupted` says so.
    pub fn interrupt_when(&mut self, interrupted: impl Fn() -> bool + Send + Sync + 'static) {
        self.signature.interrupt_when(interrupted);
    }

    pub(crate) fn level_named(&self, name: &Name) -> Level {
        let fresh = || self.signature.checker().environment().fresh_level(name.clone());
        *self.levels.lock().entry(name.clone()).or_insert_with(fresh)
    }

    pub(crate) fn signature_mut(&mut self) -> &mut Signature {
        self.untouched = false;
        &mut self.signature
    }

    pub(crate) fn add(&mut self, addition: &Addition) -> Result<()> {
        self.untouched = false;
        match addition {
            Addition::Include(module) if self.included.insert(module.source).is_some() => {}
            Addition::Include(module) => {
                with_stack(|| module.additions.iter().try_for_each(|addition| self.add(addition)))?
            }
            Addition::Name(name, term) => {
                self.library.name(name.clone(), term);
                if let Some(order) = self.declared_order.get_mut(name) {
                    order.insert(0, term.clone());
                }
            }
            Addition::Lemma(lemma) => self.library.add(lemma),
            Addition::Rule(rule) => self.grammar.add(rule),
            Addition::Interpretation(interpretation) => self.symbols.prefer(interpretation),
            Addition::Rules(rules) => self.rules.push_back(rules.clone()),
            Addition::Tactic(name, body) => {
                let defined = self.program.define(name.as_str(), body.clone());
                defined.map_err(|error| Diagnostic::new("name.duplicate", error.to_string()))?;
            }
        }
        Ok(())
    }

    /// Which meanings a file has used does not matter to those that include it.
    pub(crate) fn forget_usage(&mut self) {
        for (name, order) in std::mem::take(&mut self.declared_order) {
            order.iter().rev().for_each(|meaning| self.library.name(name.clone(), meaning));
        }
    }

    pub(crate) fn include(&mut self, module: &Arc<Module>, span: Span) -> Result<()> {
        if self.untouched {
            *self = module.scope.clone();
            self.included.insert(module.source);
            self.untouched = false;
        } else if !self.included.contains(&module.source) {
            let imported = self.signature.import(&module.scope.signature);
            imported.map_err(|error| module.scope.explain(&error).at(span))?;
            self.add(&Addition::Include(module.clone()))?;
        }
        Ok(())
    }
}
