//! Tabled search, its certificates, and the readers of `.def` and `.rules` files.

mod files;
mod fixpoints;
mod listings;
#[path = "../../../tests/support/property.rs"]
mod property;
mod queries;
mod scale;
mod tactic;

use plumbago_kernel::{Audit, Checker, Environment, Sort, Theory};
use plumbago_logic::bedwyr::Definitions;
use plumbago_logic::{Certificate, Result, Target};

fn target() -> Target {
    Target::new(Checker::new(Environment::new(Theory::default())), Sort::set())
}

/// A target with the switches and the sort of a `.ma` file.
fn matita() -> Target {
    let mut theory = Theory::default();
    (theory.cprop, theory.irrelevant_arguments) = (true, true);
    let environment = Environment::new(theory);
    let level = environment.fresh_level("0");
    Target::new(Checker::new(environment.grow(&[level], &[]).unwrap()), Sort::at(level))
}

fn read(target: &Target, text: &str) -> Result<Definitions> {
    Definitions::read(target, "test.def", text, &mut |_, _| Err("there is no such file".into()))
}

/// Asserts that the kernel has checked everything under `certificate`, and that none is an axiom.
fn audit(certificate: &Certificate) {
    let audit = Audit::of([certificate.theorem.clone().into()]).unwrap();
    assert!(audit.axioms().is_empty() && audit.unchecked().is_empty());
}

/// Asserts that each assertion of `file` holds with a certificate, and gives what they printed.
fn all_hold(file: &mut Definitions) -> String {
    assert!(!file.assertions().is_empty());
    let outputs = (0..file.assertions().len()).map(|number| {
        let outcome = file.check(number, false);
        let place = &outcome.assertion.place;
        audit(outcome.verdict().unwrap_or_else(|error| panic!("{}: {error:#?}", place.text())));
        outcome.output
    });
    outputs.collect()
}
