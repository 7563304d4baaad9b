//! Assignment, patterns, pruning, unfolding, and the end of waiting problems.

use plumbago_elaborator::kernel::{Position, Rule, Term};
use plumbago_elaborator::terms::{abstract_from, relocate};
use plumbago_elaborator::{Context, Error, Expr, Fault, Relation, Signature, State};

use crate::sketch::Sketch;
use crate::world::{World, fault, id, show};

#[test]
fn an_assignment_checks_the_type() {
    let mut w = World::new();
    w.holes(t!([X: nat]));
    assert_eq!(fault(w.assign("X", t!(yes))), Fault::Unification);
    let ill_typed = w["S"].apply([w["yes"].clone()]);
    assert_eq!(fault(w.state.assign(id(&w["X"]), &ill_typed)), Fault::Kernel(Rule::Argument));
    assert!(w.is_open("X"));
}

#[test]
fn an_assignment_checks_the_scope() {
    let mut w = World::new();
    w.holes(t!([X: nat]));
    w.assume(t!([n: nat]));
    assert_eq!(fault(w.assign("X", t!(S n))), Fault::Kernel(Rule::UnboundVariable));
    assert!(w.unify(t!(X), t!(S n)).unwrap_err().to_string().contains("cannot see"));
}

#[test]
fn an_assignment_checks_occurrences_through_other_holes() {
    let mut w = World::new();
    w.holes(t!([X Y: nat]));
    assert!(w.assign("X", t!(S X)).unwrap_err().to_string().contains("contain itself"));
    let successor = w.term(t!(S Y));
    w.assign("Y", t!(S X)).unwrap();
    assert_eq!(fault(w.state.assign(id(&w["X"]), &successor)), Fault::Unification);
}

#[test]
fn a_hole_cannot_occur_in_its_own_type() {
    assert_eq!(fault(World::new().infer(t!(fun [f: ?] f f))), Fault::Unification);
}

#[test]
fn an_assignment_solves_the_holes_of_the_type() {
    let mut w = World::new();
    w.holes(t!([n: nat] [V: vec bool n]));
    w.assign("V", t!(vcons ? ? yes (vnil ?))).unwrap();
    w.solved("n", t!(1));
}

#[test]
fn a_pattern_has_its_most_general_solution() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat -> nat]));
    w.assume(t!([x y: nat]));
    w.unify(t!(F y x), t!(plus x (S y))).unwrap();
    w.solved("F", t!(fun [a b: nat] plus b (S a)));
}

#[test]
fn a_hole_in_a_solution_is_pruned() {
    let mut w = World::new();
    w.assume(t!([x: nat]));
    w.holes(t!([X: nat]));
    w.assume(t!([y: nat]));
    w.holes(t!([Y: nat]));
    w.unify(t!(X), t!(S Y)).unwrap();
    let [pruned] = w.state.all_goals()[..] else { panic!("one goal") };
    assert_eq!(w.state.goal(pruned).unwrap().context.len(), 1);
    assert_eq!(fault(w.unify(t!(Y), t!(y))), Fault::Unification);
    w.unify(t!(Y), t!(x)).unwrap();
    w.solved("X", t!(S x));
}

#[test]
fn an_argument_of_a_hole_in_a_solution_is_pruned() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat] [G: nat -> nat -> nat]));
    w.assume(t!([x y: nat]));
    w.unify(t!(F x), t!(S (G x y))).unwrap();
    assert_eq!(fault(w.unify(t!(G x y), t!(y))), Fault::Unification);
    w.unify(t!(G x y), t!(x)).unwrap();
    w.computes(&w.state.instantiate(&w["F"]), t!(S));
}

#[test]
fn a_hole_against_itself_keeps_the_arguments_that_agree() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat -> nat]));
    w.assume(t!([x y z: nat]));
    w.unify(t!(F x y), t!(F x z)).unwrap();
    assert_eq!(fault(w.unify(t!(F x y), t!(y))), Fault::Unification);
    w.unify(t!(F x y), t!(x)).unwrap();
    w.solved("F", t!(fun [a b: nat] a));
}

#[test]
fn two_patterns_keep_the_variables_that_both_see() {
    let mut w = World::new();
    w.holes(t!([F G: nat -> nat -> nat]));
    w.assume(t!([x y z: nat]));
    w.unify(t!(F x z), t!(G y x)).unwrap();
    assert_eq!(fault(w.unify(t!(G y x), t!(y))), Fault::Unification);
    w.unify(t!(G y x), t!(S x)).unwrap();
    w.solved("F", t!(fun [a b: nat] S a));
}

#[test]
fn a_hole_applied_to_a_hole_takes_the_last_argument() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat] [X: nat]));
    w.unify(t!(F X), t!(S 0)).unwrap();
    w.solved("F", t!(S));
    w.solved("X", t!(0));
}

#[test]
fn terms_that_wait_on_the_same_hole_are_convertible() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat]));
    for waiting in [t!(F 0) as Sketch, t!(plus (F 0) 1), t!(match nat (F 0) 0 S)] {
        let (left, right) = (w.term(waiting), w.term(waiting));
        let right = w["id"].apply([w["nat"].clone(), right]);
        assert!(w.state.convertible(&w.context, &left, &right).unwrap());
    }
    let (left, right) = (w.term(t!(F 0)), w.term(t!(F 1)));
    assert!(!w.state.convertible(&w.context, &left, &right).unwrap());
}

#[test]
fn occurrences_of_a_hole_are_convertible_only_if_their_substitutions_are() {
    let mut w = World::new();
    w.assume(t!([m n: nat]));
    w.holes(t!([X: nat] [F: nat -> nat]));
    let successor = w.term(t!(plus 1 n));
    let values = [t!(n) as Sketch, t!(id nat n), t!(m), t!(S n)].map(|value| w.term(value));
    let classes = values.into_iter().chain([successor]).zip([0, 0, 1, 2, 2]).collect::<Vec<_>>();
    for waiting in [t!(X) as Sketch, t!(F 0), t!(plus X 1), t!(match nat (F X) 0 S)] {
        let waiting = w.term(waiting);
        let function = Term::lambda("n", w["nat"].clone(), abstract_from(&waiting, 1, 1));
        for (a, left_class) in &classes {
            for (b, right_class) in &classes {
                let left = relocate(&waiting, 1, std::slice::from_ref(a));
                for right in
                    [relocate(&waiting, 1, std::slice::from_ref(b)), function.apply([b.clone()])]
                {
                    let same = w.state.convertible(&w.context, &left, &right).unwrap();
                    assert_eq!(
                        same,
                        left_class == right_class,
                        "{}\n{}",
                        show(&left),
                        show(&right)
                    );
                }
            }
        }
    }
}

#[test]
fn a_hypothesis_is_cleared_unless_the_goal_needs_it() {
    let mut w = World::new();
    w.assume(t!([m n: nat] [v: vec bool m]));
    w.holes(t!([X: vec bool n]));
    assert_eq!(fault(w.state.clear(id(&w["X"]), &[Position(1)])), Fault::Needed);
    let new = w.state.clear(id(&w["X"]), &[Position(0)]).unwrap();
    let goal = w.state.goal(new).unwrap();
    w.context = goal.context;
    assert_eq!(w.context.len(), 1);
    w.is(&goal.ty, t!(vec bool n));
}

#[test]
fn solutions_stay_folded() {
    let mut w = World::new();
    w.define("four", t!(plus 2 2));
    w.holes(t!([X Y: nat]));
    w.unify(t!(plus X 1), t!(plus four 1)).unwrap();
    w.solved("X", t!(four));
    w.unify(t!(S Y), t!(plus 1 four)).unwrap();
    w.solved("Y", t!(plus 0 four));
}

#[test]
fn definitions_unfold_when_their_arguments_differ() {
    let mut w = World::new();
    w.define("second", t!(fun [a b: nat] b));
    w.holes(t!([X Y: nat]));
    w.unify(t!(second 0 X), t!(second 1 2)).unwrap();
    w.solved("X", t!(2));
    w.assume(t!([n: nat]));
    w.unify(t!(Y), t!(second n 1)).unwrap();
    w.solved("Y", t!(1));
}

#[test]
fn functions_are_equal_up_to_eta() {
    let mut w = World::new();
    w.axioms(t!([f: nat -> nat -> nat]));
    w.holes(t!([X: nat]));
    w.unify(t!(fun [n: nat] f X n), t!(f 1)).unwrap();
    w.solved("X", t!(1));
}

#[test]
fn subtyping_is_covariant_in_codomains_only() {
    let mut w = World::new();
    w.holes(t!([A: Type0]));
    let [small, large, from] =
        [w.term(t!(A -> Type0)), w.term(t!(nat -> Type1)), w.term(t!(Type0 -> nat))];
    let to = w.term(t!(Type1 -> nat));
    assert!(w.state.unify(&w.context, &small, &large, Relation::Equal).is_err());
    assert!(w.state.unify(&w.context, &large, &small, Relation::Subtype).is_err());
    assert!(w.state.unify(&w.context, &from, &to, Relation::Subtype).is_err());
    w.state.unify(&w.context, &small, &large, Relation::Subtype).unwrap();
    w.solved("A", t!(nat));
}

#[test]
fn an_ill_typed_abstraction_is_refused() {
    let mut w = World::new();
    w.axioms(t!([v: vec bool 1] [Q: all [n: nat] vec bool n -> Prop]));
    w.holes(t!([P: nat -> Prop]));
    assert!(w.unify(t!(P 1), t!(Q 1 v)).unwrap_err().to_string().contains("ill-typed"));
}

#[test]
fn a_woken_problem_can_refuse_the_assignment() {
    let mut w = World::new();
    w.holes(t!([F: nat -> nat]));
    w.unify(t!(F 0), t!(F 1)).unwrap();
    assert_eq!(fault(w.assign("F", t!(S))), Fault::Unification);
    w.assign("F", t!(fun [n: nat] 3)).unwrap();
    assert!(w.state.constraints().is_empty());
}

#[test]
fn settling_guesses_what_still_waits() {
    let mut w = World::new();
    w.holes(t!([F G H: nat -> nat]));
    w.unify(t!(F 0), t!(G 1)).unwrap();
    w.unify(t!(H 0), t!(H 1)).unwrap();
    w.state.settle().unwrap();
    assert!(w.state.constraints().is_empty());
    for (left, right) in [(w.term(t!(F 0)), w.term(t!(G 1))), (w.term(t!(H 0)), w.term(t!(H 1)))] {
        assert!(w.state.convertible(&w.context, &left, &right).unwrap());
    }
}

#[test]
fn a_failure_changes_nothing() {
    let mut w = World::new();
    w.holes(t!([X: nat]));
    assert!(w.unify(t!(pair nat nat X 0), t!(pair nat nat 1 1)).is_err());
    assert!(w.is_open("X"));
}

#[test]
fn snapshots_are_independent_and_go_to_other_threads() {
    fn shared<T: Send + Sync>() {}
    let _ =
        [shared::<State>, shared::<Signature>, shared::<Context>, shared::<Expr>, shared::<Error>];

    let mut w = World::new();
    w.holes(t!([X: nat]));
    let solved = std::thread::scope(|scope| {
        let threads = [1, 2, 3].map(|number| {
            let (mut state, hole, value) = (w.state.clone(), id(&w["X"]), w.numeral(number));
            scope.spawn(move || state.assign(hole, &value).map(|()| state).unwrap())
        });
        threads.map(|thread| thread.join().unwrap().instantiate(&w["X"]))
    });
    assert_eq!(solved, [1, 2, 3].map(|number| w.numeral(number)));
    assert!(w.is_open("X"));
}
