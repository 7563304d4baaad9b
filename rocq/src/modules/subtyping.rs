//! Matching a module against a signature.
//!
//! The signature is evaluated to fresh declarations, and the kernel is asked whether the fields
//! with the same labels fit them. If the module is being sealed, they are then realised.

use std::sync::Arc;

use plumbago_kernel::{Global, Instantiation, Moment};
use rustc_hash::FxHashMap;

use super::evaluator::{Evaluator, Place, Result};
use super::scope::{Closure, Module, ModuleId};
use crate::error::Refusal;

/// The parts of a signature, each with the part of the module that answers to it.
#[derive(Default)]
struct Pairing {
    values: Vec<(Global, Global)>,
    structures: FxHashMap<ModuleId, ModuleId>,
    closures: Vec<(Module, Module)>,
}

fn mismatch<T>(why: String) -> Result<T> {
    Err(Refusal::Signature(why).into())
}

impl Evaluator<'_> {
    /// Checks that `module` fits `signature`, which was evaluated after `horizon`.
    pub(super) fn check_subtype(
        &mut self,
        user: &Place,
        module: &Module,
        signature: &Module,
        horizon: Moment,
    ) -> Result<()> {
        self.fit(user, module, signature, horizon).map(drop)
    }

    /// The same, after which the assumptions of `signature` stand for the fields of `module`.
    pub(super) fn seal(
        &mut self,
        user: &Place,
        module: &Module,
        signature: &Module,
        horizon: Moment,
    ) -> Result<()> {
        let (instantiation, pairing) = self.fit(user, module, signature, horizon)?;
        instantiation.realise()?;
        for (shown, hidden) in pairing.closures {
            if let Module::Functor(shown) = shown {
                shown.hidden.get_or_init(|| hidden);
            }
        }
        Ok(())
    }

    fn fit(
        &mut self,
        user: &Place,
        module: &Module,
        signature: &Module,
        horizon: Moment,
    ) -> Result<(Instantiation, Pairing)> {
        let mut pairing = Pairing::default();
        self.pair("the module", signature, module, &mut pairing)?;
        let images: FxHashMap<&Global, &Global> =
            pairing.values.iter().rev().map(|(a, b)| (a, b)).collect();
        let mut instantiation = Instantiation::new(self.checker.clone(), horizon);
        for (expected, found) in &pairing.values {
            instantiation
                .fit(expected, found, &mut |global| images.get(global).copied().cloned())?;
        }
        for (expected, found) in &pairing.closures {
            // The signature's own fields, which its functors may mention, are the module's here.
            let within = |closure: &Closure| Closure {
                scope: closure.scope.replacing(&pairing.structures),
                ..closure.clone()
            };
            match (expected, found) {
                (Module::Functor(expected), Module::Functor(found)) => {
                    self.check_functor(user, found, &within(expected))?
                }
                (Module::Type(expected), Module::Type(found)) => {
                    self.check_functor(user, found, &within(expected))?;
                    self.check_functor(user, &within(expected), found)?;
                }
                _ => {}
            }
        }
        Ok((instantiation, pairing))
    }

    fn pair(
        &mut self,
        label: &str,
        expected: &Module,
        found: &Module,
        pairing: &mut Pairing,
    ) -> Result<()> {
        let (expected, found) = match (expected, found) {
            (Module::Structure(expected), Module::Structure(found)) => (*expected, *found),
            (Module::Functor(_), Module::Functor(_)) | (Module::Type(_), Module::Type(_)) => {
                pairing.closures.push((expected.clone(), found.clone()));
                return Ok(());
            }
            _ => return mismatch(format!("{label} is not the kind of module that is asked for")),
        };
        pairing.structures.insert(expected, found);
        let [expected, found] =
            [expected, found].map(|id| self.workspace.modules[id].read_recursive());
        for (label, value) in &expected.values {
            let Some(provided) = found.values.get(label) else {
                return mismatch(format!("it has no field {label}"));
            };
            if let (Global::Block(shown), Global::Block(hidden)) = (value, provided) {
                let privacy = &self.workspace.privacy;
                if privacy.covers(hidden) && !privacy.covers(shown) {
                    return mismatch(format!(
                        "its type {label} is private, and that of the signature is not"
                    ));
                }
            }
            pairing.values.push((value.clone(), provided.clone()));
        }
        for (label, module) in &expected.modules {
            let Some(provided) = found.modules.get(label) else {
                return mismatch(format!("it has no module {label}"));
            };
            self.nested(|evaluator| evaluator.pair(label.as_str(), module, provided, pairing))?;
        }
        Ok(())
    }

    /// Checks that `found` takes whatever `expected` takes, and then gives what that promises.
    fn check_functor(&mut self, user: &Place, found: &Closure, expected: &Closure) -> Result<()> {
        let user = &Place { scratch: true, ..user.clone() };
        let (found, expected) = (found.interface(), expected.interface());
        self.temporarily(|evaluator| {
            let view = expected.view(evaluator.workspace)?;
            let (place, given) = (expected.place(user), expected.arguments.len());
            let all = evaluator.assume_arguments(
                &place,
                &view.signature()?.parameters,
                expected.arguments.clone(),
            )?;
            let result =
                evaluator.apply(user, Module::Functor(Arc::new(found)), &all[given..], true)?;
            let horizon = evaluator.checker.environment().now();
            let promised = evaluator.evaluate(&place, view, &all, None)?;
            evaluator.check_subtype(user, &result, &promised, horizon)
        })
    }
}
