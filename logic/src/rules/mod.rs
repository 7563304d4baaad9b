//! Specifications: named Horn rules, in the syntax of Arend.
//!
//! ```
//! use plumbago_kernel::{Checker, Environment, Sort, Theory};
//! use plumbago_logic::{QueryOptions, Target, rules};
//!
//! let target = Target::new(Checker::new(Environment::new(Theory::default())), Sort::set());
//! let text = r#" "Add-z": add(z, X, X).
//!                "Add-succ": add(s(X), Y, s(Z)) :- add(X, Y, Z). "#;
//! let specification = rules::read(&target, "add.rules", text)?;
//! let names: Vec<_> = specification.declarations.iter().map(|it| &it.name).collect();
//! assert_eq!(names, ["term", "add"]);
//!
//! let found = rules::query(&target, "add.rules", text, "add(X, Y, s(z))", &QueryOptions::default())?;
//! assert_eq!(found.answers.len(), 2);
//! assert_eq!(found.answers[1].substitution[0], ("X".into(), "s(z)".into()));
//! # Ok::<(), plumbago_logic::Error>(())
//! ```

mod glossary;
mod grammar;
mod legend;
mod sentences;

use std::sync::Arc;

use plumbago_kernel::Inductive;

pub use self::glossary::Glossary;
pub use self::legend::{Legend, Rule, Spelling};
use self::sentences::Reader;
use crate::certificate::{Certifier, Names};
use crate::search::Engine;
use crate::search::program::ComponentId;
use crate::target::Output;
use crate::{Answers, Declaration, Error, QueryOptions, Result, Source, Target};

/// A `.rules` file in the kernel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Specification {
    /// The type `term`, with a constructor for each symbol; then an inductive type for each
    /// predicate, with a constructor for each rule.
    pub declarations: Vec<Declaration>,
    /// The predicates that are used and have no rule, and so never hold.
    pub warnings: Vec<Error>,
    /// The equality on terms, which is there if a premise is an equation. It is among the declarations, unless it is the target's.
    pub equality: Option<Inductive>,
    /// What the declarations stand for.
    pub legend: Arc<Legend>,
}

/// Reads `text`, which errors call `name`, and declares its terms and predicates.
pub fn read(target: &Target, name: &str, text: &str) -> Result<Specification> {
    let (mut reader, source) = (
        Reader::new(Engine::new(target.checker.clone(), target.limits)),
        Source::shared(name, text),
    );
    let warnings = reader.file(source.clone())?;
    let mut certifier = declare(target, reader).map_err(|error| error.or_at(&source.at(0..0)))?;
    let (declarations, equality) = (certifier.take_declarations(), certifier.declared_equality());
    Ok(Specification { declarations, warnings, equality, legend: Arc::new(Legend::new(certifier)) })
}

/// The answers to `goal`, a conjunction of atoms. It may bring symbols of its own, so the file is
/// declared anew, in the first certificate.
pub fn query(
    target: &Target,
    name: &str,
    text: &str,
    goal: &str,
    options: &QueryOptions,
) -> Result<Answers> {
    let (mut reader, source) = (
        Reader::new(Engine::new(target.checker.clone(), target.limits)),
        Source::shared(name, text),
    );
    reader.file(source.clone())?;
    let question = Source::shared(crate::query::SOURCE, goal);
    let goal = reader.goal(question.clone())?;
    let mut certifier = declare(target, reader).map_err(|error| error.or_at(&source.at(0..0)))?;
    Ok(crate::query::run(&mut certifier, &goal, &question, options))
}

fn declare(target: &Target, Reader { mut engine, universe, .. }: Reader) -> Result<Certifier> {
    let (mut output, program) = (Output::new(target), &engine.program);
    let mut names: Vec<Names> = program
        .predicates
        .iter()
        .map(|it| (output.name(&program[it.symbol].name), vec![]))
        .collect();
    let signature = universe.declare(&mut engine, &mut output)?;
    for ((family_name, rules), predicate) in names.iter_mut().zip(&engine.program.predicates) {
        let wanted = predicate.clauses.iter().zip(1..).map(|(clause, number)| {
            clause.name.clone().unwrap_or_else(|| format!("{family_name}_{number}"))
        });
        rules.extend(wanted.map(|name| output.name(&name)));
    }
    let mut certifier = Certifier::new(engine, output, signature, vec![]);
    for component in (0..certifier.engine.program.components.len() as u32).map(ComponentId) {
        certifier.declare_component(component, |it| std::mem::take(&mut names[it.0 as usize]))?;
    }
    Ok(certifier)
}
