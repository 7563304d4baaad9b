//! Constraints of an embedder's own kinds, and propagation rules.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use plumbago_elaborator::kernel::{Kind, Term};
use plumbago_elaborator::terms::{Occurrence, mentions, position, rewrite, spine};
use plumbago_elaborator::{Constraint, Context, Fault, Propagation, Relation, Result};

use crate::sketch::Sketch;
use crate::world::{World, fault};

fn post(w: &mut World, kind: &str, terms: Sketch) -> Result<()> {
    let terms = terms.chunks(1).map(|term| w.term(term)).collect();
    w.state.post(Constraint::new(kind, &w.context, terms))
}

fn equal(context: &Context, left: &Term, right: &Term) -> Constraint {
    Constraint::unify(context, left, right, Relation::Equal)
}

/// `within low x high`, on numerals. Two intervals of one term become their intersection.
fn intervals() -> World {
    let mut w = World::new();
    w.holes(t!([N M: nat]));
    let bound = |constraint: &Constraint, at: usize| constraint.terms[at].depth();
    let empty = Propagation::new(&["within"], &[])
        .when(move |_, matched| bound(&matched[0], 0) > bound(&matched[0], 2))
        .then(|_, _| None);
    let meet = Propagation::new(&[], &["within", "within"])
        .when(|_, both| both[0].terms[1] == both[1].terms[1])
        .then(|_, both| {
            let ends = |at: usize| both.iter().map(move |constraint| constraint.terms[at].clone());
            let (low, high) = (ends(0).max_by_key(Term::depth)?, ends(2).min_by_key(Term::depth)?);
            let terms = vec![low, both[0].terms[1].clone(), high];
            Some(vec![Constraint::new("within", &both[0].context, terms)])
        });
    let ground = Propagation::new(&[], &["within"])
        .when(|_, matched| !matched[0].terms[1].has_metas())
        .then(move |_, matched| {
            (bound(&matched[0], 0)..=bound(&matched[0], 2))
                .contains(&bound(&matched[0], 1))
                .then(Vec::new)
        });
    [empty, meet, ground].into_iter().for_each(|rule| w.state.add_rule(rule));
    w
}

#[test]
fn s4_2_intervals_are_intersected() {
    let mut w = intervals();
    post(&mut w, "within", t!(0 N 4)).unwrap();
    post(&mut w, "within", t!(2 N 5)).unwrap();
    let [left] = &w.state.constraints()[..] else { panic!("one constraint") };
    assert_eq!(left.terms, [w.numeral(2), w["N"].clone(), w.numeral(4)]);
    assert_eq!(fault(post(&mut w, "within", t!(5 N 6))), Fault::Unification);
}

#[test]
fn a_constraint_is_woken_by_its_holes() {
    let mut w = intervals();
    post(&mut w, "within", t!(2 N 4)).unwrap();
    assert_eq!(fault(w.state.finish([&w["O"].clone()])), Fault::Stuck);
    w.assign("N", t!(S M)).unwrap();
    assert_eq!(fault(w.assign("M", t!(4))), Fault::Unification);
    w.assign("M", t!(3)).unwrap();
    assert!(w.state.constraints().is_empty());
}

#[test]
fn s4_1_a_delayed_sum_is_resumed() {
    let mut w = World::new();
    w.holes(t!([X Y: nat]));
    let successor = w["S"].clone();
    let rule = Propagation::new(&[], &["plus one"])
        .when(|_, matched| matched[0].terms.iter().any(|term| Occurrence::of(term).is_none()))
        .then(move |_, matched| {
            let Constraint { context, terms, .. } = &matched[0];
            Some(vec![equal(context, &successor.apply([terms[0].clone()]), &terms[1])])
        });
    w.state.add_rule(rule);
    post(&mut w, "plus one", t!(X Y)).unwrap();
    assert!(w.is_open("X") && w.is_open("Y"));
    w.assign("Y", t!(3)).unwrap();
    w.solved("X", t!(2));
}

/// The partial order of section 5.2.
fn order() -> World {
    let mut w = World::new();
    w.holes(t!([A B C D: nat]));
    let reflexive = |_: &_, matched: &[Constraint]| matched[0].terms[0] == matched[0].terms[1];
    let chained = |_: &_, both: &[Constraint]| both[0].terms[1] == both[1].terms[0];
    let opposed = |_: &_, both: &[Constraint]| both[0].terms.iter().eq(both[1].terms.iter().rev());
    let mut rules = vec![
        Propagation::new(&["leq", "ltn"], &[]).when(opposed).then(|_, _| None),
        Propagation::new(&["ltn"], &[]).when(reflexive).then(|_, _| None),
        Propagation::new(&[], &["leq"]).when(reflexive),
        Propagation::new(&["leq"], &["leq"]).when(opposed).then(|_, both| {
            Some(vec![equal(&both[0].context, &both[0].terms[0], &both[0].terms[1])])
        }),
    ];
    for heads in [["leq", "leq"], ["leq", "ltn"], ["ltn", "leq"], ["ltn", "ltn"]] {
        let kind = if heads.contains(&"ltn") { "ltn" } else { "leq" };
        rules.push(Propagation::new(&heads, &[]).when(chained).then(move |_, both| {
            let ends = vec![both[0].terms[0].clone(), both[1].terms[1].clone()];
            Some(vec![Constraint::new(kind, &both[0].context, ends)])
        }));
    }
    rules.into_iter().for_each(|rule| w.state.add_rule(rule));
    w
}

#[test]
fn s5_2_a_lax_cycle_collapses() {
    let mut w = order();
    post(&mut w, "leq", t!(A B)).unwrap();
    post(&mut w, "leq", t!(B C)).unwrap();
    assert_eq!(w.state.constraints().len(), 3);
    post(&mut w, "leq", t!(C A)).unwrap();
    let [a, b, c] = ["A", "B", "C"].map(|name| w.state.instantiate(&w[name]));
    assert!(a == b && b == c && w.state.constraints().is_empty());
}

#[test]
fn s5_2_a_strict_cycle_fails() {
    let mut w = order();
    assert_eq!(fault(post(&mut w, "ltn", t!(A A))), Fault::Unification);
    post(&mut w, "leq", t!(A B)).unwrap();
    post(&mut w, "leq", t!(C D)).unwrap();
    post(&mut w, "ltn", t!(B C)).unwrap();
    assert_eq!(w.state.constraints().len(), 6);
    assert_eq!(post(&mut w, "leq", t!(D A)).unwrap_err().name().unwrap().as_str(), "leq");
    assert_eq!(fault(w.unify(t!(A), t!(D))), Fault::Unification);
    assert_eq!(w.state.constraints().len(), 6);
}

#[test]
fn constraints_that_an_assignment_makes_the_same_are_merged() {
    let mut w = order();
    post(&mut w, "leq", t!(A C)).unwrap();
    post(&mut w, "leq", t!(A C)).unwrap();
    post(&mut w, "leq", t!(B C)).unwrap();
    assert_eq!(w.state.constraints().len(), 2);
    w.unify(t!(A), t!(B)).unwrap();
    assert_eq!(w.state.constraints().len(), 1);
}

#[test]
fn a_rule_that_removes_nothing_fires_once() {
    let (mut w, fired) = (World::new(), Arc::new(AtomicUsize::new(0)));
    w.holes(t!([X: nat]));
    let count = fired.clone();
    w.state.add_rule(Propagation::new(&["seen"], &[]).then(move |_, _| {
        count.fetch_add(1, Ordering::Relaxed);
        Some(Vec::new())
    }));
    post(&mut w, "seen", t!(X)).unwrap();
    w.assign("X", t!(0)).unwrap();
    assert_eq!((fired.load(Ordering::Relaxed), w.state.constraints().len()), (1, 1));
}

#[test]
fn a_rule_without_end_reaches_a_limit() {
    let mut w = World::new();
    w.state.add_rule(Propagation::new(&[], &["again"]).then(|_, matched| Some(matched.to_vec())));
    assert_eq!(fault(post(&mut w, "again", t!(0))), Fault::Limit);
}

/// For `?F (injection x) ≡ T`, where `x` is in `T` only as `injection x`: `?F ≡ λ y, T[y]`.
fn summand(injection: &Term, nat: &Term, problem: &Constraint) -> Option<Constraint> {
    let Constraint { context, terms, .. } = problem;
    [(&terms[0], &terms[1]), (&terms[1], &terms[0])].into_iter().find_map(|(flexible, body)| {
        let (hole, [index]) = spine(flexible) else { return None };
        let (head, [.., variable]) = spine(index) else { return None };
        let (inner, y) = context.assume("y", nat.clone());
        let body = rewrite(body, &mut |part, _| (part == index).then(|| y.clone()), &|same| same);
        let fits = matches!(hole.kind(), Kind::Hole(..)) && head == injection;
        (fits && !mentions(&body, position(variable)?))
            .then(|| equal(context, hole, &inner.lambdas(context.len(), &body)))
    })
}

#[test]
fn s4_4_the_summand_of_a_big_operator_is_found_by_a_rule() {
    let (mut w, fired) = (World::new(), Arc::new(AtomicUsize::new(0)));
    w.axioms(t!([ord: nat -> Type0] [nat_of_ord: all [n: nat] ord n -> nat] [weight: ord 7 -> nat]
        [sum: all [n: nat] (ord n -> nat) -> nat]));
    let (injection, nat, count) = (w["nat_of_ord"].clone(), w["nat"].clone(), fired.clone());
    let solution = move |problem: &[Constraint]| summand(&injection, &nat, &problem[0]);
    let guard = solution.clone();
    let rule = Propagation::new(&[], &[Constraint::EQUAL])
        .when(move |_, problem| guard(problem).is_some())
        .then(move |_, problem| {
            count.fetch_add(1, Ordering::Relaxed);
            Some(vec![solution(problem)?])
        });
    w.state.add_rule(rule);
    w.coercion("nat_of_ord", 1, 0);
    w.holes(t!([F: nat -> nat]));

    let pattern = t!(sum 7 (fun [i: ?] F i));
    assert!(w.unify(pattern, t!(sum 7 (fun [i: ?] plus i (weight i)))).is_err());
    assert_eq!(fired.load(Ordering::Relaxed), 0);
    w.unify(pattern, t!(sum 7 (fun [i: ord 7] plus i (S i)))).unwrap();
    assert_eq!(fired.load(Ordering::Relaxed), 1);
    w.solved("F", t!(fun [y: nat] plus y (S y)));
    assert!(w.state.constraints().is_empty());
}

#[test]
fn a_rule_on_unification_comes_before_the_heuristics() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat]));
    let nat = w["nat"].clone();
    w.state.add_rule(Propagation::new(&[], &[Constraint::EQUAL]).then(move |_, problem| {
        let Constraint { context, terms, .. } = &problem[0];
        let constant = Term::lambda("_", nat.clone(), terms[1].clone());
        Some(vec![equal(context, spine(&terms[0]).0, &constant)])
    }));
    w.unify(t!(F 2), t!(2)).unwrap();
    w.solved("F", t!(fun [n: nat] 2));
}
