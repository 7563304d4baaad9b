//! What the kernel is told.

use std::collections::HashSet;

use plumbago_kernel::{Audit, Checker, Environment, Kind, Term, Theory};
use plumbago_logic::prove::{self, Body, Limits, Verdict};

use crate::report;

fn show(term: &Term, names: &mut Vec<String>) -> String {
    match term.kind() {
        Kind::Sort(_) => "Prop".into(),
        Kind::Var(index) => names[names.len() - 1 - index.0 as usize].clone(),
        Kind::Constant(constant, _) => constant.name().to_string(),
        Kind::App(head, arguments) => {
            let parts: Vec<_> =
                [head].into_iter().chain(arguments).map(|it| show(it, names)).collect();
            format!("({})", parts.join(" "))
        }
        Kind::Product(name, domain, codomain) => {
            let domain = show(domain, names);
            names.push(name.to_string());
            let codomain = show(codomain, names);
            names.pop();
            match name.as_str() {
                "" => format!("{domain} → {codomain}"),
                _ => format!("∀{name}:{domain}. {codomain}"),
            }
        }
        _ => panic!("no statement has this form"),
    }
}

/// The axioms and the theorems of a file.
fn statements(source: &str) -> Vec<String> {
    let report = report(source);
    let lines = report.declarations().iter().filter_map(|declared| {
        let keyword = match declared.body {
            Body::Axiom => "axiom",
            Body::Theorem(_) => "theorem",
            Body::Definition(_) => return None,
        };
        let (name, ty) = (declared.constant.name(), declared.constant.ty());
        Some(format!("{keyword} {name} : {}", show(ty, &mut Vec::new())))
    });
    lines.collect()
}

#[test]
fn assumptions_are_axioms_and_conclusions_are_theorems() {
    assert_eq!(
        statements("[a] [[x]in[a]] => [[a]in[a]]"),
        [
            "axiom id_a : Prop",
            "axiom given0 : id_a",
            "axiom op_in : Prop → Prop → Prop",
            "axiom given2 : ∀id_x:Prop. id_x → (op_in id_x id_a)",
            "theorem step9 : (op_in id_a id_a)",
        ]
    );
}

#[test]
fn an_inner_step_is_closed_over_the_assumptions_around_it() {
    assert_eq!(
        statements("=> [[a] [[a]=[a]] => [a] [[a]=[a]]]"),
        [
            "theorem step11 : ∀id_a:Prop. ∀given2:id_a. ∀given4:(equal id_a id_a). id_a",
            "theorem step13 : ∀id_a:Prop. ∀given2:id_a. ∀given4:(equal id_a id_a). \
             (equal id_a id_a)",
            "theorem step1 : ∀id_a:Prop. id_a → (equal id_a id_a) → (both id_a (equal id_a id_a))",
        ]
    );
}

#[test]
fn a_tautology_rests_on_no_axiom() {
    let report = report("=> [[a][b] [[a]=[b]] [[[b][a]]=[[]]] => [b][a]]");
    let last = report.declarations().last().unwrap().constant.clone();
    assert!(Audit::of([last.into()]).unwrap().axioms().is_empty());
}

#[test]
fn a_statement_that_failed_is_not_declared() {
    assert_eq!(statements("=> [[]A] [[]A] [b]"), ["axiom id_b : Prop"]);
}

#[test]
fn names_are_distinct_identifiers() {
    let report = report("[+][plus][plus_2][_][__][match] [[+]f][f[+]][[+]f[+]][[+]:-[+]] => [+]");
    let mut names = HashSet::new();
    for declared in report.declarations() {
        let name = declared.constant.name().as_str();
        assert!(name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_'), "{name}");
        assert!(names.insert(name), "{name}");
    }
    assert!(["id_match", "op_f_3", "op_colon_minus"].iter().all(|name| names.contains(name)));
}

#[test]
fn the_embedding_holds_in_the_theory_of_matita() {
    let mut theory = Theory::default();
    (theory.cprop, theory.irrelevant_arguments) = (true, true);
    let checker = Checker::new(Environment::new(theory));
    let source = include_str!("../../../examples/prove/order.prove");
    let report = prove::check(source, &checker, Limits::default()).unwrap();
    assert_eq!(report.verdict(), Verdict::Accepted);
}

#[test]
fn the_first_example_of_the_manual() {
    assert_eq!(
        statements(include_str!("../../../examples/prove/syllogism.prove"))[5..],
        [
            "axiom given6 : ∀id_x:Prop. id_x → (op_is_human id_x) → (op_is_mortal id_x)",
            "theorem step19 : (op_is_mortal id_socrates)",
        ]
    );
}
