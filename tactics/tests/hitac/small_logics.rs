//! The paper's two logics: minimal propositional logic (Example 3) and minimal equational logic (Example 4).

use std::collections::{BTreeMap, BTreeSet};

use plumbago_tactics::hitac::*;

/// A formula or a term: a variable, or an operation on arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Var(char),
    Op(&'static str, Vec<Term>),
}

use Term::{Op, Var};

fn implies(premise: Term, conclusion: Term) -> Term {
    Op("⟹", vec![premise, conclusion])
}

struct Mpl;
type Sequent = (BTreeSet<Term>, Term);

#[derive(Clone, PartialEq)]
enum Deduction {
    Ax,
    ImpI,
    ImpE(Term),
    Wk(Term),
}

impl Logic for Mpl {
    type State = ();
    type Goal = Sequent;
    type Atom = Deduction;
    type Label = ();
    type Pattern = Sequent;
    type Error = ();

    fn apply(&self, rule: &Deduction, _: &(), (context, goal): &Sequent) -> Applied<Self> {
        let mut context = context.clone();
        let premises = match (rule, goal) {
            (Deduction::Ax, _) if context.contains(goal) => vec![],
            (Deduction::ImpI, Op("⟹", parts)) => {
                context.insert(parts[0].clone());
                vec![(context, parts[1].clone())]
            }
            (Deduction::ImpE(p), _) => {
                vec![(context.clone(), implies(p.clone(), goal.clone())), (context, p.clone())]
            }
            (Deduction::Wk(q), _) if context.remove(q) => vec![(context, goal.clone())],
            _ => return Err(()),
        };
        Ok(((), premises))
    }

    fn matches(&self, pattern: &Sequent, _: &(), goal: &Sequent) -> Result<bool, ()> {
        Ok(pattern == goal)
    }
}

#[test]
fn strip_imp_removes_every_implication() {
    let mut program = Program::new();
    program.define("stripImp", Tactic::repeat(Tactic::atom(Deduction::ImpI))).unwrap();
    let goal = vec![(BTreeSet::new(), implies(Var('A'), implies(Var('B'), Var('A'))))];
    let (evaluator, strip) = (Evaluator::new(&Mpl, &program), Tactic::call("stripImp"));

    let hypotheses = |evaluator: Evaluator<Mpl>| -> Vec<_> {
        evaluator
            .results(&strip, (), goal.clone())
            .map(|result| result.unwrap().derivation.remaining()[0].0.len())
            .collect()
    };
    assert_eq!(hypotheses(evaluator), [2, 1, 0]);
    assert_eq!(hypotheses(evaluator.semantics(Semantics::Deterministic)), [2]);

    let proof = evaluator.prove(&strip.then(Tactic::atom(Deduction::Ax)), (), goal).unwrap();
    let imp_i = || Hiproof::atom(Deduction::ImpI, 1);
    assert!(
        proof
            .derivation
            .proof()
            .is_equivalent(&imp_i().then(imp_i()).then(Hiproof::atom(Deduction::Ax, 0)))
    );
}

#[test]
fn modus_ponens_with_weakening() {
    let (truth, falsity) = (Op("TT", vec![]), Op("FF", vec![]));
    let major = implies(truth.clone(), falsity.clone());
    let goal = (BTreeSet::from([major.clone(), truth.clone()]), falsity);
    let ax = || Hiproof::atom(Deduction::Ax, 0);
    let proof = |dropped: &Term| {
        let minor = Hiproof::atom(Deduction::Wk(dropped.clone()), 1).then(ax());
        Hiproof::atom(Deduction::ImpE(truth.clone()), 2).then(ax().tensor(minor))
    };
    assert!(validate(&Mpl, &proof(&major), (), vec![goal.clone()]).is_ok());
    assert!(matches!(
        validate(&Mpl, &proof(&truth), (), vec![goal]),
        Err(Invalid::Refused { atom: Deduction::Ax, .. })
    ));
}

/// Its axioms.
struct Mel(Vec<Equation>);
type Equation = (Term, Term);

#[derive(Clone)]
enum Equational {
    Axiom,
    Refl,
    Sym,
    Trans(Term),
    /// The instance with `a = b`, and the variable `x`; `c = d` is found by matching.
    Subst(Equation, char),
}

/// Extends `found` so that it takes `pattern` to `term`, binding only variables that are `free`.
fn instance(
    pattern: &Term,
    term: &Term,
    free: &dyn Fn(char) -> bool,
    found: &mut BTreeMap<char, Term>,
) -> bool {
    match (pattern, term) {
        (Var(x), _) if free(*x) => found.entry(*x).or_insert_with(|| term.clone()) == term,
        (Op(f, left), Op(g, right)) if f == g => {
            left.iter().zip(right).all(|(p, t)| instance(p, t, free, found))
        }
        _ => pattern == term,
    }
}

impl Logic for Mel {
    type State = ();
    type Goal = Equation;
    type Atom = Equational;
    type Label = ();
    type Pattern = Equation;
    type Error = ();

    fn apply(&self, rule: &Equational, _: &(), goal: &Equation) -> Applied<Self> {
        let (left, right) = goal.clone();
        let premises = match rule {
            Equational::Axiom if self.0.contains(goal) => vec![],
            Equational::Refl if left == right => vec![],
            Equational::Sym => vec![(right, left)],
            Equational::Trans(middle) => vec![(left, middle.clone()), (middle.clone(), right)],
            Equational::Subst((a, b), x) => {
                let image = |pattern, term| {
                    let mut found = BTreeMap::new();
                    instance(pattern, term, &|y| y == *x, &mut found)
                        .then(|| found.remove(x))
                        .flatten()
                        .ok_or(())
                };
                vec![(a.clone(), b.clone()), (image(a, &left)?, image(b, &right)?)]
            }
            _ => return Err(()),
        };
        Ok(((), premises))
    }

    fn matches(&self, (a, b): &Equation, _: &(), (left, right): &Equation) -> Result<bool, ()> {
        let mut found = BTreeMap::new();
        Ok(instance(a, left, &|_| true, &mut found) && instance(b, right, &|_| true, &mut found))
    }
}

fn f(left: Term, right: Term) -> Term {
    Op("f", vec![left, right])
}

fn derived(proof: &HiproofOf<Mel>, goal: Equation) -> Vec<Equation> {
    validate(&Mel(vec![]), proof, (), vec![goal]).ok().unwrap().derivation.remaining().to_vec()
}

#[test]
fn substitutivity_is_derived() {
    let law = (f(Var('x'), Var('y')), f(Var('y'), Var('x')));
    let subst = Hiproof::atom(Equational::Subst(law.clone(), 'x'), 2);
    let h1 = subst.then(Hiproof::id().tensor(Hiproof::atom(Equational::Refl, 0)));
    assert_eq!(h1.arity(), Some(Arity { inputs: 1, outputs: 1 }));
    assert_eq!(derived(&h1, (f(Var('c'), Var('y')), f(Var('y'), Var('c')))), [law]);
}

#[test]
fn congruence_is_derived() {
    let [a1, a2, b1, b2, x, y] = ['a', 'c', 'b', 'd', 'x', 'y'].map(|name| move || Var(name));
    let outer = Hiproof::atom(Equational::Subst((f(a1(), y()), f(b1(), y())), 'y'), 2);
    let inner = Hiproof::atom(Equational::Subst((f(x(), y()), f(x(), y())), 'x'), 2);
    let h2 = outer.then(
        inner.then(Hiproof::atom(Equational::Refl, 0).tensor(Hiproof::id())).tensor(Hiproof::id()),
    );
    assert_eq!(h2.arity(), Some(Arity { inputs: 1, outputs: 2 }));
    assert_eq!(derived(&h2, (f(a1(), a2()), f(b1(), b2()))), [(a1(), b1()), (a2(), b2())]);
}

#[test]
fn equations_match_by_instantiation() {
    let (logic, program) = (Mel(vec![(Var('a'), Var('b')), (Var('c'), Var('b'))]), Program::new());
    let trivial = Tactic::assert((Var('x'), Var('x'))).then(Tactic::atom(Equational::Refl));
    let axiom =
        Tactic::id().or(Tactic::atom(Equational::Sym)).then(Tactic::atom(Equational::Axiom));
    let tactic = trivial.or(Tactic::atom(Equational::Trans(Var('b'))).then(Tactic::all(axiom)));
    let proves = |left, right| {
        Evaluator::new(&logic, &program).prove(&tactic, (), vec![(left, right)]).is_ok()
    };
    assert!(proves(f(Var('u'), Var('v')), f(Var('u'), Var('v'))));
    assert!(proves(Var('a'), Var('c')));
    assert!(!proves(Var('a'), Var('d')));
}
