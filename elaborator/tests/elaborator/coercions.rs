//! Declaring, composing, inserting and pushing coercions.

use plumbago_elaborator::kernel::{Kind, Name};
use plumbago_elaborator::{Coercion, CoercionWarning, Expected, Fault};

use crate::sketch::Sketch;
use crate::world::{World, fault};

fn names<const N: usize>(names: [&str; N]) -> Vec<Name> {
    names.map(Name::from).into()
}

/// Four types in a row, with the steps between them not yet declared as coercions.
fn row() -> World {
    let mut w = World::new();
    w.axioms(t!([A B C D: Type0] [ab: A -> B] [bc: B -> C] [cd: C -> D] [a: A] [b: B]));
    w
}

#[test]
fn a_path_is_found_whatever_the_order_of_declaration() {
    for order in [["ab", "bc", "cd"], ["cd", "bc", "ab"], ["ab", "cd", "bc"], ["bc", "ab", "cd"]] {
        let mut w = row();
        let made = order.map(|name| w.coercion(name, 0, 0));
        assert_eq!(made.iter().map(|composites| composites.constants.len()).sum::<usize>(), 3);
        assert!(made.iter().all(|composites| composites.oddities.is_empty()));
        let term = w.check(t!(a), t!(D)).unwrap();
        w.computes(&term, t!(cd (bc (ab a))));
        assert_eq!(fault(w.check(t!(b), t!(A))), Fault::Mismatch);
    }
}

#[test]
fn a_cycle_is_told_and_left_out() {
    let mut w = row();
    w.axioms(t!([ba: B -> A]));
    w.coercion("ab", 0, 0);
    let made = w.coercion("ba", 0, 0);
    assert_eq!(made.oddities, [CoercionWarning::Cycle(names(["ab", "ba"]))]);
    assert!(made.constants.is_empty());
    w.checks(t!(a), t!(A), t!(a));
    w.checks(t!(b), t!(A), t!(ba b));
    assert_eq!(fault(w.check(t!(a), t!(C))), Fault::Mismatch);
}

#[test]
fn a_longer_cycle_still_joins_all_its_types() {
    let mut w = row();
    w.axioms(t!([ca: C -> A] [c: C]));
    w.coercion("ab", 0, 0);
    w.coercion("bc", 0, 0);
    let made = w.coercion("ca", 0, 0);
    assert!(matches!(made.oddities[..], [CoercionWarning::Cycle(_)]), "{:?}", made.oddities);
    let term = w.check(t!(c), t!(B)).unwrap();
    w.computes(&term, t!(ab (ca c)));
    let term = w.check(t!(b), t!(A)).unwrap();
    w.computes(&term, t!(ca (bc b)));
}

#[test]
fn an_edge_out_of_a_cycle_is_no_new_oddity() {
    let mut w = row();
    w.axioms(t!([ba: B -> A]));
    w.coercion("ab", 0, 0);
    w.coercion("ba", 0, 0);
    assert_eq!(w.coercion("bc", 0, 0).oddities, []);
    let term = w.check(t!(a), t!(C)).unwrap();
    w.computes(&term, t!(bc (ab a)));
}

#[test]
fn two_paths_that_differ_are_told_and_the_older_is_used() {
    let mut w = row();
    w.axioms(t!([ac: A -> C]));
    w.coercion("ac", 0, 0);
    w.coercion("ab", 0, 0);
    let ambiguous = CoercionWarning::Ambiguous { older: "ac".into(), newer: "ab__o__bc".into() };
    assert_eq!(w.coercion("bc", 0, 0).oddities, [ambiguous]);
    w.checks(t!(a), t!(C), t!(ac a));
}

#[test]
fn two_paths_that_agree_are_not_told() {
    let mut w = row();
    w.define("ac", t!(fun [x: A] bc (ab x)));
    for name in ["ac", "ab", "bc"] {
        assert_eq!(w.coercion(name, 0, 0).oddities, []);
    }
}

#[test]
fn a_function_must_take_the_coerced_argument() {
    let w = row();
    for (name, argument, arity) in [("a", 0, 0), ("ab", 1, 0), ("ab", 0, 1)] {
        let coercion = Coercion::new(w.state.signature(), name, w[name].clone(), argument, arity);
        assert_eq!(fault(coercion), Fault::Coercion);
    }
}

#[test]
fn polymorphic_coercions_compose() {
    let mut w = World::new();
    w.axioms(t!([bag: Type0 -> Type0] [items: all [A: Type0] [n: nat] vec A n -> list A]
        [shuffle: all [A: Type0] list A -> bag A] [v: vec bool 2]));
    w.coercion("items", 2, 0);
    w.coercion("shuffle", 1, 0);
    w.checks(t!(v), t!(list?), t!(items bool 2 v));
    let term = w.check(t!(v), t!(bag bool)).unwrap();
    w.computes(&term, t!(shuffle bool (items bool 2 v)));
    assert_eq!(fault(w.check(t!(v), t!(bag nat))), Fault::Mismatch);
}

#[test]
fn coercions_between_instances_of_one_type_are_no_cycle() {
    let mut w = World::new();
    w.axioms(t!([bits: list nat -> list bool] [any: list bool -> bool] [l: list nat]));
    w.coercion("bits", 0, 0);
    assert_eq!(w.coercion("any", 0, 0).oddities, []);
    let term = w.check(t!(l), t!(bool)).unwrap();
    w.computes(&term, t!(any (bits l)));
}

#[test]
fn a_record_is_coerced_to_a_sort_through_its_fields() {
    let mut w = World::new();
    w.inductive(t!([set: Type1] [make_set: Type0 -> set]));
    w.define("carrier", t!(fun [s: set] match set s (fun [A: ?] A)));
    w.inductive(t!([pointed: Type1] [point: all [s: set] carrier s -> pointed]));
    w.define("base", t!(fun [p: pointed] match pointed p (fun [s x: ?] s)));
    w.coercion("carrier", 0, 0);
    w.coercion("base", 0, 0);
    w.infers(t!(fun [s: set] [x: s] x), t!(fun [s: set] [x: carrier s] x));
    w.infers(t!(fun [s: set] list s), t!(fun [s: set] list (carrier s)));
    let term = w.infer(t!(fun [p: pointed] p -> p)).unwrap();
    w.computes(&term, t!(fun [p: pointed] carrier (base p) -> carrier (base p)));
}

#[test]
fn a_boolean_is_coerced_to_a_proposition() {
    let mut w = World::new();
    w.define("holds", t!(fun [b: bool] eq ? b yes));
    w.coercion("holds", 0, 0);
    w.infers(t!(all [b: bool] b -> b), t!(all [b: bool] holds b -> holds b));
}

#[test]
fn a_term_is_coerced_to_a_function() {
    let mut w = World::new();
    w.axioms(t!([map: Type0 -> Type0 -> Type0] [at: all [A B: Type0] map A B -> A -> B]
        [iso: Type0] [forward: iso -> map nat bool] [m: map nat bool] [i: iso]));
    w.coercion("at", 2, 1);
    w.coercion("forward", 0, 0);
    w.infers(t!(m 0), t!(at nat bool m 0));
    w.checks(t!(m), t!(nat -> bool), t!(at nat bool m));
    let term = w.infer(t!(i 0)).unwrap();
    w.computes(&term, t!(at nat bool (forward i) 0));
}

#[test]
fn a_function_is_coerced_at_both_ends() {
    let mut w = row();
    w.axioms(t!([f: B -> A]));
    w.coercion("ab", 0, 0);
    w.checks(t!(f), t!(A -> B), t!(fun [x: A] ab (f (ab x))));
}

#[test]
fn a_type_is_unfolded_to_find_a_coercion() {
    let mut w = row();
    w.coercion("ab", 0, 0);
    w.define("Alias", t!(A));
    w.assume(t!([x: Alias]));
    w.checks(t!(x), t!(B), t!(ab x));
}

/// Subset types, with a coercion into them whose proof becomes a goal.
fn subsets() -> World {
    let mut w = World::new();
    w.inductive(t!(([A: Type0] [P: A -> Prop]) [sig: Type0] [inject: all [x: A] P x -> sig A P]));
    w.axioms(t!([le: nat -> nat -> Prop] [admit: all [P: Prop] P]));
    w.coercion("inject", 2, 0);
    w
}

/// Elaborates a program at a richer type. Gives each goal in its context, then has the kernel
/// check the program with those admitted.
fn obligations(mut w: World, program: Sketch, ty: Sketch) -> Vec<World> {
    let (ty, program) = (w.term(ty), w.expr(program));
    let found = w.state.elaborate(&w.context, &program, &Expected::Of(ty.clone())).unwrap();
    let mut goals = Vec::new();
    for id in found.goals {
        let (goal, mut inside) = (w.state.goal(id).unwrap(), w.clone());
        inside.context = goal.context;
        inside.name("goal", goal.ty);
        goals.push(inside);
        w.state.refine(id, &w.expr(t!(admit?)), None).unwrap();
    }
    let [term] = w.state.finish([&found.term]).unwrap();
    w.state.signature().define("program", ty, term).unwrap();
    goals
}

#[test]
fn a_coercion_is_pushed_under_a_function() {
    let mut goals = obligations(subsets(), t!(S), t!(all [n: nat] sig nat (le n)));
    let [w] = &mut goals[..] else { panic!("one goal") };
    w.name("n", w.context.variables_from(0)[0].clone());
    w.computes(&w["goal"].clone(), t!(le n (S n)));
}

#[test]
fn a_coercion_is_pushed_into_branches_and_local_definitions() {
    let program = t!(fun [n: nat] match nat n 1 (fun [p: ?] let [q: nat = S p] q));
    let mut goals = obligations(subsets(), program, t!(all [n: nat] sig nat (le n)));
    let [zero, successor] = &mut goals[..] else { panic!("two goals") };
    zero.computes(&zero["goal"].clone(), t!(le 0 1));
    successor.computes(&successor["goal"].clone(), t!(le (S p) (S p)));
}

#[test]
fn a_pushed_coercion_records_what_was_matched() {
    let mut w = subsets();
    w.inductive(t!(([A: Type1] [x: A]) [jmeq: all [B: Type1] B -> Prop] [jmrefl: jmeq A x A x]));
    let Kind::Inductive(equality, _) = w["jmeq"].kind().clone() else { panic!("inductive") };
    w.state.signature_mut().set_heterogeneous_equality(equality);
    let program = t!(fun [n: nat] match nat (plus n n) 1 (fun [k: ?] k));
    let mut goals = obligations(w, program, t!(all [n: nat] sig nat (le n)));
    let [zero, _] = &mut goals[..] else { panic!("two goals") };
    let equation = zero.context.innermost_first().next().unwrap().1.ty.clone();
    zero.is(&equation, t!(jmeq nat (plus n n) nat 0));
}
