//! The first-order fragment of Bedwyr's `.def` files.
//!
//! ```
//! use plumbago_kernel::{Checker, Environment, Sort, Theory};
//! use plumbago_logic::{Target, bedwyr::Definitions};
//!
//! let target = Target::new(Checker::new(Environment::new(Theory::default())), Sort::set());
//! let text = "Define coinductive p : nat -> prop by p 0 := p 0; p 1 := p 1 /\\ false.
//!             #assert p 0.
//!             #assert p 1.";
//! let mut file = Definitions::read(&target, "p.def", text, &mut |_, _| Err("no files".into()))?;
//! assert!(file.check(0, false).verdict().is_ok());
//! // The second is rejected, with a proof of its negation.
//! let outcome = file.check(1, false);
//! assert!(outcome.verdict().is_err_and(|error| error.is_rejection()));
//! assert!(!outcome.decision?.holds);
//! # Ok::<(), plumbago_logic::Error>(())
//! ```

mod commands;
mod formulas;
mod grammar;
mod types;

use self::commands::Reader;
use self::formulas::Vocabulary;
use crate::certificate::{Certifier, Names};
use crate::search::Engine;
use crate::search::program::{ComponentId, Goal, PredicateId};
use crate::syntax::{Class, Input};
use crate::target::Output;
use crate::{
    Answers, Certificate, Declaration, Fault, History, Place, QueryOptions, Result, Source, Target,
};

/// Given the name of a file and a path that it includes, gives that file or says why not.
/// A file whose name has been seen is not read again.
pub type Loader<'l> = dyn FnMut(&str, &str) -> std::result::Result<Source, String> + 'l;

/// An `#assert` or an `#assert_not`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assertion {
    /// `assertion_1`, `assertion_2`, and so on.
    pub name: String,
    /// The directive.
    pub place: Place,
    /// Whether the goal is claimed to hold.
    pub claim: bool,
    /// Whether it is in an included file.
    pub included: bool,
}

/// Whether a goal holds, and the proof of that.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// Whether it holds.
    pub holds: bool,
    /// A proof of the goal, or of its negation.
    pub certificate: Certificate,
}

/// What came of checking an assertion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The assertion.
    pub assertion: Assertion,
    /// The truth of its goal, or why there is no verdict.
    pub decision: Result<Decision>,
    /// What the search printed.
    pub output: String,
    /// The history of the search, if it was asked for.
    pub history: Option<History>,
}

impl Outcome {
    /// The certificate if the assertion is right; otherwise [`Fault::Refuted`], or the reason
    /// why there is no verdict.
    pub fn verdict(&self) -> Result<&Certificate> {
        let Decision { holds, certificate } = self.decision.as_ref().map_err(Clone::clone)?;
        let truth = if *holds { "holds" } else { "fails" };
        match *holds == self.assertion.claim {
            true => Ok(certificate),
            false => Err(Fault::Refuted.at(
                self.assertion.place.clone(),
                format!("the assertion is false: its goal {truth}"),
            )),
        }
    }
}

/// A `.def` file with all that it includes. Its assertions and queries share one table.
pub struct Definitions {
    certifier: Certifier,
    known: Vocabulary,
    declarations: Vec<Declaration>,
    assertions: Vec<Assertion>,
    goals: Vec<Goal>,
}

impl Definitions {
    /// Reads `text`, which errors call `name`, and declares its terms and predicates.
    pub fn read(
        target: &Target,
        name: &str,
        text: &str,
        loader: &mut Loader,
    ) -> Result<Definitions> {
        let (source, loader) =
            (Source::shared(name, text), &mut |from: &str, path: &str| loader(from, path));
        let mut reader = Reader::new(Engine::new(target.checker.clone(), target.limits), loader)?;
        reader.file(source.clone())?;
        let Reader { mut engine, mut universe, known, assertions, .. } = reader;

        let (mut output, generic) = (Output::new(target), universe.code(&mut engine, "generic"));
        let predicates = (0..engine.program.predicates.len() as u32).map(PredicateId);
        let mut names: Vec<Names> =
            predicates.map(|it| (output.name(engine.program.name(it)), vec![])).collect();
        let located = |error: crate::Error| error.or_at(&source.at(0..0));
        let mut signature = universe.declare(&mut engine, &mut output).map_err(located)?;
        signature.generic = Some(generic);
        let mut certifier = Certifier::new(engine, output, signature, vec![]);
        for component in (0..certifier.engine.program.components.len() as u32).map(ComponentId) {
            certifier
                .declare_component(component, |it| std::mem::take(&mut names[it.0 as usize]))
                .map_err(located)?;
        }
        let (declarations, (assertions, goals)) =
            (certifier.take_declarations(), assertions.into_iter().unzip());
        Ok(Definitions { certifier, known, declarations, assertions, goals })
    }

    /// The type of terms, the connectives and the predicates, in order.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The assertions, in order.
    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    /// Searches for the goal of assertion `number`, counted from 0, and certifies the result.
    ///
    /// # Panics
    /// If there is no such assertion.
    pub fn check(&mut self, number: usize, with_history: bool) -> Outcome {
        let (assertion, goal) = (self.assertions[number].clone(), &self.goals[number]);
        let (found, output, history) =
            self.certifier.engine.observed(with_history, |engine| engine.first(goal));
        let decision = found.and_then(|solution| {
            let certificate = self.certifier.certify(&assertion.name, goal, solution.as_ref())?;
            Ok(Decision { holds: solution.is_some(), certificate })
        });
        Outcome {
            decision: decision.map_err(|error| error.or_at(&assertion.place)),
            assertion,
            output,
            history,
        }
    }

    /// Whether the search alone finds the goal of an assertion. Nothing is proved by that.
    ///
    /// # Panics
    /// If there is no such assertion.
    pub fn search_unchecked(&mut self, number: usize) -> Result<bool> {
        self.certifier.engine.begin();
        let found = self.certifier.engine.first(&self.goals[number]);
        found
            .map(|solution| solution.is_some())
            .map_err(|error| error.or_at(&self.assertions[number].place))
    }

    /// The answers to a formula, which may end in a full stop.
    pub fn query(&mut self, goal: &str, options: &QueryOptions) -> Result<Answers> {
        let input = &mut Input::new(Source::shared(crate::query::SOURCE, goal), grammar::token)?;
        let goal = commands::goal(input, &mut self.certifier.engine, &mut self.known)?;
        input.eat(".")?;
        if input.next.class != Class::End {
            return input.expected("the end of the goal");
        }
        Ok(crate::query::run(&mut self.certifier, &goal, &input.source, options))
    }
}
