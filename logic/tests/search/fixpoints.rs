//! On random definitions, the search agrees with a naive computation of fixed points, and the
//! kernel accepts every certificate.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::property::{Choices, choices, for_all};
use crate::{all_hold, read, target};

/// A variable by its level, or else a number of the domain.
#[derive(Clone, Copy)]
enum Term {
    Variable(usize),
    Number(usize),
}

enum Formula {
    Truth(bool),
    Atom(usize, Term),
    Equal(Term, Term),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    Implies(Box<[Formula; 2]>),
    /// Over the domain.
    Exists(Box<Formula>),
    Forall(Box<Formula>),
}

/// Predicates over the numbers below `domain`. With a domain of one, they are propositions.
struct Generator {
    random: Choices,
    domain: usize,
}

impl Generator {
    fn term(&mut self, scope: usize) -> Term {
        match self.random.random_bool(0.7) {
            true => Term::Variable(self.random.random_range(0..scope)),
            false => Term::Number(self.random.random_range(0..self.domain)),
        }
    }

    /// A formula over the predicates below `all`, with only those below `lower` left of an arrow.
    fn formula(&mut self, depth: usize, scope: usize, lower: usize, all: usize) -> Formula {
        let kinds = if self.domain == 1 { 13 } else { 17 };
        let kind = self.random.random_range(0..if depth == 0 { 6 } else { kinds });
        let mut part = |scope, all| self.formula(depth - 1, scope, lower, all);
        match kind {
            6..=8 => Formula::And([part(scope, all), part(scope, all)].into()),
            9..=11 => Formula::Or([part(scope, all), part(scope, all)].into()),
            12 => Formula::Implies([part(scope, lower), part(scope, all)].into()),
            13 | 14 => Formula::Exists(part(scope + 1, all).into()),
            15 | 16 => Formula::Forall(part(scope + 1, all).into()),
            1 | 2 if self.domain > 1 => Formula::Equal(self.term(scope), self.term(scope)),
            1.. if all > 0 => {
                let first = if all > lower && self.random.random_bool(0.7) { lower } else { 0 };
                Formula::Atom(self.random.random_range(first..all), self.term(scope))
            }
            _ => Formula::Truth(self.random.random()),
        }
    }
}

impl Formula {
    fn holds(&self, model: &[Vec<bool>], scope: &[usize]) -> bool {
        let value = |term: &Term| match *term {
            Term::Variable(level) => scope[level],
            Term::Number(number) => number,
        };
        let mut instances = (0..model[0].len()).map(|number| [scope, &[number]].concat());
        match self {
            Formula::Truth(truth) => *truth,
            Formula::Atom(predicate, argument) => model[*predicate][value(argument)],
            Formula::Equal(a, b) => value(a) == value(b),
            Formula::And(parts) => parts.iter().all(|part| part.holds(model, scope)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(model, scope)),
            Formula::Implies(parts) => {
                !parts[0].holds(model, scope) || parts[1].holds(model, scope)
            }
            Formula::Exists(body) => instances.any(|scope| body.holds(model, &scope)),
            Formula::Forall(body) => instances.all(|scope| body.holds(model, &scope)),
        }
    }

    fn text(&self, domain: usize, scope: usize) -> String {
        let term = |term: &Term| match term {
            Term::Variable(level) => format!("X{level}"),
            Term::Number(number) => number.to_string(),
        };
        let pair = |parts: &[Formula; 2], sign| {
            format!("({} {sign} {})", parts[0].text(domain, scope), parts[1].text(domain, scope))
        };
        match self {
            Formula::Truth(truth) => truth.to_string(),
            Formula::Atom(predicate, argument) => atom(*predicate, term(argument), domain),
            Formula::Equal(a, b) => format!("{} = {}", term(a), term(b)),
            Formula::And(parts) => pair(parts, r"/\"),
            Formula::Or(parts) => pair(parts, r"\/"),
            Formula::Implies(parts) => pair(parts, "->"),
            Formula::Exists(body) => {
                format!(r"(exists X{scope}, d X{scope} /\ {})", body.text(domain, scope + 1))
            }
            Formula::Forall(body) => {
                format!("(forall X{scope}, d X{scope} -> {})", body.text(domain, scope + 1))
            }
        }
    }
}

fn atom(predicate: usize, argument: String, domain: usize) -> String {
    if domain == 1 { format!("p{predicate}") } else { format!("p{predicate} {argument}") }
}

/// A file of some blocks, which asserts of each atom what iteration finds, in a random order.
fn random_file(random: Choices, domain: usize) -> String {
    let mut generator = Generator { random, domain };
    let facts: Vec<_> = (0..domain).map(|number| format!("d {number}")).collect();
    let (mut text, mut model) =
        (format!("Define d : nat -> prop by {}.\n", facts.join("; ")), Vec::new());
    for _ in 0..generator.random.random_range(1..=3) {
        let (lower, greatest) = (model.len(), generator.random.random::<bool>());
        let all = lower + generator.random.random_range(1..=if domain == 1 { 6 } else { 2 });
        let mut clauses = Vec::new();
        for predicate in lower..all {
            for _ in 0..generator.random.random_range(1..=2) {
                clauses.push((predicate, generator.formula(3, 1, lower, all)));
            }
        }
        model.resize(all, vec![greatest; domain]);
        for _ in 0..=(all - lower) * domain {
            let holds = |predicate, number| {
                clauses
                    .iter()
                    .any(|(head, body)| *head == predicate && body.holds(&model, &[number]))
            };
            let next: Vec<Vec<_>> = (lower..all)
                .map(|predicate| (0..domain).map(|it| holds(predicate, it)).collect())
                .collect();
            model.splice(lower.., next);
        }
        let (flavour, ty) = (
            if greatest { "coinductive" } else { "inductive" },
            if domain == 1 { "prop" } else { "nat -> prop" },
        );
        let heads: Vec<_> =
            (lower..all).map(|predicate| format!("{flavour} p{predicate} : {ty}")).collect();
        let clauses = clauses.iter().map(|(head, body)| {
            format!("{} := {}", atom(*head, "X0".into(), domain), body.text(domain, 1))
        });
        text += &format!(
            "Define {} by\n  {}.\n",
            heads.join(", "),
            clauses.collect::<Vec<_>>().join(";\n  ")
        );
    }
    let mut atoms: Vec<_> =
        (0..model.len()).flat_map(|predicate| (0..domain).map(move |it| (predicate, it))).collect();
    atoms.shuffle(&mut generator.random);
    for (predicate, number) in atoms {
        let directive = if model[predicate][number] { "#assert" } else { "#assert_not" };
        text += &format!("{directive} {}.\n", atom(predicate, number.to_string(), domain));
    }
    text
}

fn agree(domain: usize) {
    let cases = std::env::var("PLUMBAGO_CASES").map_or(300, |cases| cases.parse().unwrap());
    for_all(cases, choices(), |random| {
        let text = random_file(random, domain);
        let result = std::panic::catch_unwind(|| all_hold(&mut read(&target(), &text).unwrap()));
        assert!(result.is_ok(), "{text}");
    });
}

#[test]
fn propositional_definitions() {
    agree(1);
}

#[test]
fn definitions_over_a_finite_domain() {
    agree(3);
}
