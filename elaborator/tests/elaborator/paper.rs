//! The examples of Guidi, Sacerdoti Coen and Tassi, "Implementing Type Theory in Higher Order
//! Constraint Logic Programming", by section. Those on rules, hints and universes have their own files.

use plumbago_elaborator::kernel::{Kind, Rule, Term};
use plumbago_elaborator::{Expected, Fault, Unfold};

use crate::world::{World, fault, id};

#[test]
fn s2_2_coercions_from_nat_to_int_to_rat_compose() {
    let mut w = World::new();
    w.inductive(t!([int: Type0] [zpos zneg: nat -> int]));
    w.inductive(t!([rat: Type0] [frac: int -> int -> rat]));
    w.define("whole", t!(fun [i: int] frac i (zpos 1)));
    w.axioms(t!([inverse: rat -> rat]));
    assert_eq!(fault(w.infer(t!(inverse 2))), Fault::Mismatch);
    w.coercion("zpos", 0, 0);
    assert_eq!(w.coercion("whole", 0, 0).constants.len(), 1);
    w.infers(t!(frac 2 3), t!(frac (zpos 2) (zpos 3)));
    w.infers(t!(inverse (zneg 2)), t!(inverse (whole (zneg 2))));
    let term = w.infer(t!(inverse 2)).unwrap();
    w.is(&term, t!(inverse (zpos__o__whole 2)));
    w.computes(&term, t!(inverse (frac (zpos 2) (zpos 1))));
}

#[test]
fn s3_a_partial_function_takes_its_domain_from_the_expected_type() {
    let mut w = World::new();
    w.axioms(t!([f: nat -> nat -> bool] [g: nat -> nat -> nat] [h: nat -> bool]));
    w.holes(t!([T: Type0] [X: T -> nat] [Y: nat]));
    let expected = Expected::Of(w.term(t!(nat -> bool)));
    for wrong in [w.expr(t!(fun [x: T] g (X x) Y)), w.expr(t!(fun [x: T] h (X x) Y))] {
        assert!(w.state.elaborate(&w.context, &wrong, &expected).is_err());
        assert!(w.is_open("T"));
    }
    let found = w.state.elaborate(&w.context, &w.expr(t!(fun [x: T] f (X x) Y)), &expected);
    w.solved("T", t!(nat));
    assert_eq!(found.as_ref().unwrap().goals.len(), 2);

    let mut inside = w.clone();
    inside.assume(t!([x: nat]));
    assert_eq!(fault(inside.unify(t!(Y), t!(x))), Fault::Unification);
    inside.unify(t!(X x), t!(S x)).unwrap();
    w.state = inside.state;
    w.assign("Y", t!(0)).unwrap();
    let [term] = w.state.finish([&found.unwrap().term]).unwrap();
    w.is(&term, t!(fun [x: nat] f (S x) 0));
    let ty = w.kernel_type(&term);
    w.is(&ty, t!(nat -> bool));
}

#[test]
fn s3_1_a_hole_has_a_sequent() {
    let mut w = World::new();
    w.assume(t!([x: nat] [y: bool]));
    w.holes(t!([X: nat]));
    let goal = w.state.goal(id(&w["X"])).unwrap();
    assert_eq!((format!("{:?}", goal.context), &goal.ty), (format!("{:?}", w.context), &w["nat"]));
    assert_eq!(fault(w.assign("X", t!(y))), Fault::Unification);
    w.assign("X", t!(S x)).unwrap();
    assert_eq!(w.state.goal_count(), 0);
}

/// `λ a : ?, ?P` as a proof of `∀ A, A → A`, in the context of its one goal.
fn partial_proof() -> (World, Term) {
    let mut w = World::new();
    let claim = Expected::Of(w.term(t!(all [A: Type0] A -> A)));
    let found = w.state.elaborate(&w.context, &w.expr(t!(fun [a: ?] ?)), &claim).unwrap();
    let [goal] = found.goals[..] else { panic!("one goal") };
    w.context = w.state.goal(goal).unwrap().context;
    (w, found.term)
}

#[test]
fn s4_1_a_partial_proof_leaves_its_obligation() {
    let (mut w, proof) = partial_proof();
    let goal = w.state.goal(w.state.all_goals()[0]).unwrap();
    assert_eq!(goal.context.len(), 1);
    assert_eq!(goal.context.find("a").unwrap().1.ty, w["Type0"]);
    w.is(&goal.ty, t!(a -> a));
    assert_eq!(fault(w.state.finish([&proof])), Fault::Unsolved);
}

#[test]
fn s4_1_a_ground_step_closes_the_goal() {
    let (mut w, proof) = partial_proof();
    w.state.refine(w.state.all_goals()[0], &w.expr(t!(fun [v: a] v)), None).unwrap();
    let [proof] = w.state.finish([&proof]).unwrap();
    w.context = Default::default();
    let ty = w.kernel_type(&proof);
    w.is(&ty, t!(all [A: Type0] A -> A));
}

#[test]
fn s4_1_a_wrong_step_is_rejected() {
    let (mut w, _) = partial_proof();
    let goals = w.state.all_goals();
    assert_eq!(fault(w.state.refine(goals[0], &w.expr(t!(fun [v: a] a)), None)), Fault::Mismatch);
    assert_eq!(w.state.all_goals(), goals);
}

#[test]
fn s4_1_a_partial_step_opens_a_new_goal() {
    let (mut w, _) = partial_proof();
    let old = w.state.take_goals()[0];
    w.state.refine(old, &w.expr(t!(fun [v: a] ?)), None).unwrap();
    let [new] = w.state.take_goals()[..] else { panic!("one goal") };
    let goal = w.state.goal(new).unwrap();
    assert!(!w.state.is_goal(old) && goal.context.find("v").is_some());
    w.is(&goal.ty, t!(a));
}

#[test]
fn s4_2_a_second_typing_of_a_hole_becomes_a_unification() {
    let mut w = World::new();
    w.holes(t!([P: all [x: Type0] x -> x] [T: Type0 -> Type0] [U: all [z: Type0] T z -> Type0]));
    w.assume(t!([z: Type0]));
    w.term(t!(cast (P z) (all [y: T z] U z y)));
    w.solved("T", t!(fun [a: Type0] a));
    w.solved("U", t!(fun [a: Type0] [b: a] a));
    assert_eq!(w.state.all_goals(), [id(&w["P"])]);
    assert!(w.state.constraints().is_empty());
    assert_eq!(fault(w.check(t!(P z), t!(z -> nat))), Fault::Mismatch);
}

#[test]
fn s4_3_a_hole_is_the_same_under_other_names() {
    let mut w = World::new();
    w.holes(t!([F: nat -> bool -> nat]));
    w.assume(t!([b: bool] [m n: nat]));
    w.unify(t!(F n b), t!(S n)).unwrap();
    let other = w.term(t!(F m yes));
    w.is(&other, t!(S m));
}

#[test]
fn s5_1_an_occurrence_has_the_canonical_type_under_its_substitution() {
    let mut w = World::new();
    let function = w.term(t!(fun [n: nat] cast ? (vec bool n)));
    let Kind::Lambda(_, _, body) = function.kind() else { panic!("a function") };
    let Kind::Cast(hole, ..) = body.kind() else { panic!("a cast") };
    let at_two = plumbago_elaborator::terms::instantiate(hole, &[w.numeral(2)]);
    let ty = w.state.type_of(&w.context, &at_two).unwrap();
    w.is(&ty, t!(vec bool 2));
    assert_eq!(w.state.all_goals(), [id(&at_two)]);
}

#[test]
fn s5_3_a_flexible_term_is_its_own_normal_form() {
    let mut w = World::new();
    w.holes(t!([X: nat]));
    let term = w.term(t!(id nat X));
    assert_eq!(w.state.whnf(&w.context, &term, Unfold::All).unwrap(), w["X"]);
    assert!(w.is_open("X") && w.state.constraints().is_empty());
}

#[test]
fn s5_3_match_sort_makes_a_flexible_type_a_sort() {
    let mut w = World::new();
    let term = w.infer(t!(fun [A: ?] [x: A] x)).unwrap();
    let Kind::Lambda(_, domain, _) = term.kind() else { panic!("a function") };
    assert!(matches!(domain.kind(), Kind::Sort(_)));
    assert_eq!(fault(w.infer(t!(fun [A: nat] [x: A] x))), Fault::Kernel(Rule::NotAType));
}

#[test]
fn s5_3_match_arr_makes_a_flexible_type_a_product() {
    let mut w = World::new();
    w.infers(t!(fun [f: ?] [b: bool] S (f b)), t!(fun [f: bool -> nat] [b: bool] S (f b)));
    assert_eq!(fault(w.infer(t!(fun [f: nat] f 0))), Fault::Kernel(Rule::NotAFunction));
}

#[test]
fn s5_4_flex_flex_waits_and_an_assignment_wakes_it() {
    let mut w = World::new();
    w.holes(t!([F G: nat -> nat]));
    w.unify(t!(F 0), t!(G 1)).unwrap();
    assert!(w.is_open("F") && w.is_open("G"));
    assert_eq!(w.state.constraints().len(), 1);
    w.assign("F", t!(fun [n: nat] 1)).unwrap();
    assert!(w.state.constraints().is_empty());
    w.solved("G", t!(fun [n: nat] n));
}

#[test]
fn s5_4_projection_is_preferred() {
    let mut w = World::new();
    w.holes(t!([X: nat -> nat]));
    w.unify(t!(X 2), t!(2)).unwrap();
    w.solved("X", t!(fun [n: nat] n));
}

#[test]
fn s5_4_mimic_copies_what_is_no_argument() {
    let mut w = World::new();
    w.holes(t!([X Y: nat -> nat]));
    w.unify(t!(X 2), t!(plus 2 1)).unwrap();
    w.solved("X", t!(fun [n: nat] plus n 1));
    w.unify(t!(1), t!(Y 2)).unwrap();
    w.solved("Y", t!(fun [n: nat] 1));
}

#[test]
fn s5_4_nothing_is_projected_on_a_flexible_argument() {
    let mut w = World::new();
    w.holes(t!([X: nat -> nat] [Y: nat]));
    w.unify(t!(X Y), t!(0)).unwrap();
    w.solved("X", t!(fun [n: nat] 0));
    assert!(w.is_open("Y"));
}

#[test]
fn s5_5_dots_take_the_fewest_arguments() {
    let mut w = World::new();
    w.axioms(t!([eq_f2: all [A B C: Type0] [f: A -> B -> C] [x u: A] [y v: B]
        eq A x u -> eq B y v -> eq C (f x y) (f u v)]));
    w.infers(t!(eq_f2 ... plus), t!(eq_f2 nat nat nat plus));
    w.infers(t!(plus ... 1), t!(plus 1));
    w.infers(
        t!(eq_f2 ... plus ... (refl ? 1) (refl ? 2)),
        t!(eq_f2 nat nat nat plus 1 1 2 2 (refl nat 1) (refl nat 2)),
    );
    w.checks(t!(refl ...), t!(eq nat 2 2), t!(refl nat 2));
    assert_eq!(fault(w.infer(t!(... 0))), Fault::Dots);
    assert_eq!(fault(w.infer(t!(plus ... yes))), Fault::Mismatch);
}

#[test]
fn s5_6_an_occurs_check_behind_a_waiting_problem_fails_at_once() {
    let mut w = World::new();
    w.holes(t!([F G: nat -> nat] [X: nat]));
    // Woken, this is `S X ≡ X`. Mimicking `S` would go on for ever.
    w.unify(t!(F (S X)), t!(G 0)).unwrap();
    w.assign("F", t!(fun [n: nat] n)).unwrap();
    assert_eq!(fault(w.unify(t!(G 0), t!(X))), Fault::Unification);

    w.holes(t!([H K: nat -> nat] [Y: nat]));
    w.unify(t!(H 0), t!(K 1)).unwrap();
    let error = w.unify(t!(H 0), t!(S (K 1))).unwrap_err();
    assert_eq!(error.fault(), Fault::Unification);
    assert_eq!(w.state.constraints().len(), 1);
}
