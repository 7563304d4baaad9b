//! Terms on which a naive elaborator takes exponential time or overflows its stack.
//! Nothing is timed: an attempt that blows up runs into the limit on steps, and so fails.

use std::collections::HashSet;

use plumbago_elaborator::kernel::Term;
use plumbago_elaborator::{Expected, Expr, Fault};

use crate::sketch::Sketch;
use crate::world::{World, fault};

/// Names `it` the result of `step`, done so many times on `start`.
fn iterate(w: &mut World, start: Sketch, step: Sketch, times: usize) {
    w.notation("it", w.expr(start));
    (0..times).for_each(|_| w.notation("it", w.expr(step)));
}

/// How many nodes `term` has in memory.
fn nodes(term: &Term) -> usize {
    let (mut seen, mut pending) = (HashSet::new(), vec![term]);
    while let Some(term) = pending.pop() {
        if seen.insert(term.address()) {
            term.kind().for_each_child(|child, _| pending.push(child));
        }
    }
    seen.len()
}

#[test]
fn forty_identities_in_a_row_share_their_types() {
    let mut w = World::new();
    iterate(&mut w, t!(id?), t!(it(id?)), 39);
    let term = w.check(t!(it 0), t!(nat)).unwrap();
    assert!(nodes(&term) < 40 * 40, "{}", nodes(&term));
    w.computes(&term, t!(0));
}

#[test]
fn pairs_nest_thirty_deep() {
    for step in [t!(pair ? ? it yes) as Sketch, t!(pair ? ? yes it), t!(pair ... it yes)] {
        let mut w = World::new();
        iterate(&mut w, t!(0), step, 30);
        assert!(nodes(&w.infer(t!(it)).unwrap()) < 30 * 10);
    }
}

#[test]
fn pairs_with_dots_nest_on_the_right_and_fail_quickly() {
    let mut w = World::new();
    iterate(&mut w, t!(0), t!(pair ... yes it), 30);
    assert!(nodes(&w.infer(t!(it)).unwrap()) < 30 * 10);
    iterate(&mut w, t!(S yes), t!(pair ... it yes), 30);
    assert_eq!(fault(w.infer(t!(it))), Fault::Mismatch);
}

#[test]
fn a_type_that_doubles_thirty_times_stays_shared() {
    let mut w = World::new();
    w.define("twice", t!(fun [A: Type0] [x: A] pair ? ? x x));
    for step in [t!(twice ? it) as Sketch, t!(twice ... it)] {
        iterate(&mut w, t!(0), step, 30);
        assert!(nodes(&w.infer(t!(refl ? it)).unwrap()) < 30 * 10);
    }
}

#[test]
fn local_definitions_that_double_thirty_times_stay_shared() {
    let mut w = World::new();
    iterate(&mut w, t!(x), t!(let [x: ? = pair ? ? x x] it), 30);
    assert!(nodes(&w.infer(t!(let [x: ? = 0] it)).unwrap()) < 30 * 30);
}

#[test]
fn a_vector_of_a_thousand_elements_has_linear_size() {
    for step in [t!(vcons ? ? yes it) as Sketch, t!(vcons ... yes it)] {
        let mut w = World::new();
        iterate(&mut w, t!(vnil?), step, 1000);
        assert!(nodes(&w.infer(t!(it)).unwrap()) < 1000 * 5);
        assert!(nodes(&w.check(t!(it), t!(vec bool 1000)).unwrap()) < 1000 * 5);
        assert_eq!(fault(w.check(t!(it), t!(vec bool 999))), Fault::Mismatch);
    }
}

#[test]
fn deep_applications_do_not_overflow_the_stack() {
    let mut w = World::new();
    iterate(&mut w, t!(0), t!(S it), 50_000);
    assert_eq!(w.infer(t!(it)).unwrap(), w.numeral(50_000));
    w.holes(t!([X: nat]));
    iterate(&mut w, t!(X), t!(S it), 50_000);
    assert_eq!(fault(w.unify(t!(X), t!(it))), Fault::Unification);
    w.unify(t!(it), t!(50002)).unwrap();
    w.solved("X", t!(2));
    iterate(&mut w, t!(nil?), t!(cons ? yes it), 20_000);
    assert!(w.infer(t!(it)).unwrap().depth() > 20_000);
}

#[test]
fn long_runs_of_binders_do_not_overflow_the_stack() {
    let mut w = World::new();
    iterate(&mut w, t!(nat), t!(nat -> it), 2000);
    let ty = w.infer(t!(it)).unwrap();
    iterate(&mut w, t!(x), t!(fun [x: ?] it), 2000);
    assert_eq!(w.finished(&w.expr(t!(it)), &Expected::Of(ty)).unwrap().depth(), 2000);
    iterate(&mut w, t!(x), t!(let [x: ? = S x] it), 2000);
    let term = w.infer(t!(let [x: ? = 0] it)).unwrap();
    w.computes(&term, t!(2000));
}

#[test]
fn functions_nest_inside_arguments() {
    let mut w = World::new();
    w.axioms(t!([bind: all [A B: Type0] A -> (A -> B) -> B]));
    iterate(&mut w, t!(x), t!(bind ? ? (S x) (fun [x: ?] it)), 100);
    let term = w.infer(t!(fun [x: nat] it)).unwrap();
    assert!(nodes(&term) < 100 * 10);
}

#[test]
fn deep_matches_do_not_overflow_the_stack() {
    let mut w = World::new();
    w.assume(t!([b: bool]));
    iterate(&mut w, t!(0), t!(match bool b it 0), 2000);
    assert!(w.check(t!(it), t!(nat)).unwrap().depth() >= 2000);
}

#[test]
fn a_term_beyond_the_limit_of_depth_is_refused() {
    let mut w = World::new();
    let deep = (0..500_000).fold(w.expr(t!(0)), |inner, _| Expr::from(&w["S"]).apply([inner]));
    assert!(w.finished(&deep, &Expected::Anything).unwrap_err().is_limit());
}

/// A sum of sixty operands. Each `+` has three readings, and the one for booleans is the last.
fn sum(w: &World, first: Sketch, others: Sketch, to_the_left: bool) -> Expr {
    (0..60).fold(w.expr(first), |so_far, _| {
        let mut operands = vec![so_far, w.expr(others)];
        operands.rotate_left(usize::from(!to_the_left));
        let readings = [t!(plus) as Sketch, t!(append), t!(or)];
        let readings = readings.map(|head| w.expr(head).apply(operands.clone()));
        Expr::overloaded("+", operands, readings.into())
    })
}

#[test]
fn overloading_is_resolved_without_trying_every_combination() {
    let mut w = World::new();
    w.axioms(t!([or: bool -> bool -> bool] [append: list nat -> list nat -> list nat]));
    for to_the_left in [true, false] {
        let term = w.finished(&sum(&w, t!(yes), t!(no), to_the_left), &Expected::Anything).unwrap();
        assert_eq!(w.kernel_type(&term), w["bool"]);
        let wrong = sum(&w, t!(0), t!(no), to_the_left);
        assert!(!w.finished(&wrong, &Expected::Anything).unwrap_err().is_limit());
    }
}

#[test]
fn independent_overloaded_symbols_are_resolved_one_by_one() {
    let mut w = World::new();
    w.axioms(t!([not: bool -> bool]));
    w.notation("it", w.expr(t!(0)));
    for _ in 0..30 {
        let next = Expr::overloaded("next", vec![], vec![w.expr(t!(S)), w.expr(t!(not))]);
        w.notation("next", next);
        w.notation("it", w.expr(t!(pair ? ? (next yes) it)));
    }
    assert!(w.infer(t!(it)).unwrap().depth() >= 30);
    assert!(!w.infer(t!(pair ? ? it (S yes))).unwrap_err().is_limit());
}
