//! Refinement of each form of partial term.

use plumbago_elaborator::kernel::{
    Kind, Level, LevelContext, Recursion, Rule, Sort, Statement, Term,
};
use plumbago_elaborator::{Expected, Expr, FamilyExpr, Fault, Recursive, Selection, Span};

use crate::sketch::Sketch;
use crate::world::{World, fault, id};

#[test]
fn a_name_is_the_innermost_variable_or_else_global() {
    let mut w = World::new();
    w.infers(t!(fun [S: nat] [S: bool] S), t!(fun [a: nat] [b: bool] b));
    let error = w.infer(t!(S missing)).unwrap_err();
    assert_eq!((error.fault(), error.name().unwrap().as_str()), (Fault::UnknownName, "missing"));
}

#[test]
fn an_error_has_its_place_and_its_terms() {
    let mut w = World::new();
    let span = Span { source: 1, start: 2, end: 5 };
    w.notation("here", w.expr(t!(yes)).at(span));
    let error = w.infer(t!(plus 0 here)).unwrap_err();
    assert_eq!((error.fault().code(), error.span()), ("type.mismatch", Some(span)));
    assert!(error.terms().contains(&("expected", w["nat"].clone())));
    assert!(error.terms().contains(&("its type", w["bool"].clone())));
}

#[test]
fn goals_come_from_left_to_right_and_an_unsolved_one_is_reported() {
    let mut w = World::new();
    let span = Span { source: 0, start: 5, end: 6 };
    w.notation("first", Expr::named_hole("first").at(span));
    w.notation("second", Expr::named_hole("second"));
    let expr = w.expr(t!(plus first (S second)));
    let found = w.state.elaborate(&w.context, &expr, &Expected::Anything).unwrap();
    let names = found.goals.iter().map(|id| w.state.goal(*id).unwrap().name.unwrap().to_string());
    assert_eq!(names.collect::<Vec<_>>(), ["first", "second"]);
    let error = w.state.finish([&found.term]).unwrap_err();
    assert_eq!((error.fault(), error.span()), (Fault::Unsolved, Some(span)));
    assert_eq!(error.terms(), [("goal", w["nat"].clone())]);
}

#[test]
fn binders_take_their_types_from_their_uses() {
    let mut w = World::new();
    w.infers(t!(all [n: ?] eq ? (S n) n), t!(all [n: nat] eq nat (S n) n));
    w.infers(t!(fun [b: ?] cons ? b (nil bool)), t!(fun [b: bool] cons bool b (nil bool)));
    assert_eq!(fault(w.check(t!(fun [b: bool] 0), t!(nat -> nat))), Fault::Domain);
    assert_eq!(fault(w.infer(t!(fun [x: ?] x))), Fault::Unsolved);
}

#[test]
fn a_local_definition_unfolds() {
    let mut w = World::new();
    w.infers(t!(let [n: ? = 2] S n), t!(let [n: nat = 2] S n));
    w.check(t!(let [n: ? = 2] refl ? n), t!(eq nat 2 (plus 1 1))).unwrap();
    w.infers(t!(let [A: Type0 = nat] fun [x: A] S x), t!(let [B: Type0 = nat] fun [y: B] S y));
}

#[test]
fn a_cast_gives_its_type() {
    let mut w = World::new();
    w.infers(t!(cast (nil ?) (list bool)), t!(cast (nil bool) (list bool)));
    assert_eq!(fault(w.infer(t!(cast 0 bool))), Fault::Mismatch);
}

#[test]
fn an_implicit_argument_is_the_type_of_what_is_written() {
    let mut w = World::new();
    w.define("number", t!(nat));
    w.checks(t!(id ? 0), t!(number), t!(id nat 0));
    w.checks(t!(cons ? 0 (nil ?)), t!(list number), t!(cons number 0 (nil number)));
}

#[test]
fn a_plain_motive_is_inferred() {
    let mut w = World::new();
    w.infers(
        t!(fun [l: ?] match list l 0 (fun [h t: ?] S h)),
        t!(fun [l: list nat] match list l [fun [x: list nat] nat] 0
            (fun [h: nat] [t: list nat] S h)),
    );
}

#[test]
fn a_dependent_motive_is_inferred_from_the_last_branch() {
    let mut w = World::new();
    w.assume(t!([n: nat]));
    w.infers(
        t!(match nat n (refl ? 0) (fun [p: ?] refl ? (S p))),
        t!(match nat n [fun [x: nat] eq nat x x] (refl nat 0) (fun [p: nat] refl nat (S p))),
    );
}

#[test]
fn a_motive_is_abstracted_from_the_expected_type() {
    let mut w = World::new();
    w.assume(t!([P: nat -> Prop] [x y: nat] [e: eq nat x y] [p: P x] [b: bool]));
    w.check(t!(match eq e p), t!(P y)).unwrap();
    w.check(t!(match eq e (refl ? x)), t!(eq nat y x)).unwrap();
    w.check(t!(match bool b 0 no), t!(match bool b [fun [c: ?] Type0] nat bool)).unwrap();
}

#[test]
fn a_motive_may_be_partly_written() {
    let mut w = World::new();
    w.assume(t!([n: nat] [v: vec bool n]));
    let copy = t!(match vec v [fun [k u: ?] vec ? k] (vnil ?) (fun [k h t: ?] vcons ? ? h t));
    w.check(copy, t!(vec bool n)).unwrap();
}

#[test]
fn a_wrong_match_is_refused() {
    let mut w = World::new();
    w.inductive(t!([either: Prop] [this that: either]));
    w.assume(t!([e: either] [b: bool]));
    assert_eq!(fault(w.infer(t!(match bool b 0))), Fault::Kernel(Rule::MatchShape));
    assert_eq!(fault(w.infer(t!(match bool e 0 0))), Fault::Mismatch);
    assert_eq!(fault(w.infer(t!(match bool b 0 nat))), Fault::Mismatch);
    assert_eq!(fault(w.infer(t!(match either e 0 1))), Fault::Kernel(Rule::Elimination));
    w.infer(t!(match either e that this)).unwrap();
}

#[test]
fn a_fixpoint_has_its_type_inferred() {
    let mut w = World::new();
    let length = t!((fix 0 [length: list bool -> ?]
        fun [l: ?] match list l 0 (fun [h t: ?] S (length t))) (cons ? yes (nil ?)));
    let term = w.infer(length).unwrap();
    w.computes(&term, t!(1));
}

#[test]
fn fixpoints_may_be_mutual() {
    let mut w = World::new();
    let function = |name: &str, body| Recursive {
        name: name.into(),
        ty: w.expr(t!(nat -> bool)),
        body: w.expr(body),
        decreasing: Some(0),
    };
    let functions = vec![
        function("even", t!(fun [n: ?] match nat n yes odd)),
        function("odd", t!(fun [n: ?] match nat n no (fun [p: ?] even p))),
    ];
    w.notation("beyond", Expr::fix(functions.clone(), 2));
    w.notation("is_odd", Expr::fix(functions, 1));
    let term = w.infer(t!(is_odd 3)).unwrap();
    w.computes(&term, t!(yes));
    assert_eq!(fault(w.infer(t!(beyond))), Fault::Kernel(Rule::FixShape));
}

#[test]
fn a_cofixpoint_is_refined() {
    let mut w = World::new();
    let stream = t!(([A: Type0]) [stream: Type0] [more: A -> stream ? -> stream A]);
    w.block(stream, Recursion::Coinductive).unwrap();
    w.define("from", t!(cofix [from: nat -> stream ?] fun [n: ?] more ? n (from (S n))));
    let head = w.infer(t!(match stream (from 3) (fun [h t: ?] h))).unwrap();
    w.computes(&head, t!(3));
}

#[test]
fn a_projection_has_the_type_of_its_field() {
    let mut w = World::new();
    let sized = t!(([A: Type0]) [sized: Type0] [size: all [n: nat] [v: vec A n] sized A]);
    w.block(sized, Recursion::None).unwrap();
    let Kind::Inductive(record, _) = w["sized"].kind().clone() else { panic!("a record") };
    w.assume(t!([r: sized bool]));
    for (rank, name) in ["length", "items"].into_iter().enumerate() {
        w.notation(name, Expr::var("r").project(record.projection(rank).unwrap()));
    }
    w.infers(t!(vcons ? ? yes items), t!(vcons bool length yes items));
    w.assume(t!([r: nat]));
    assert_eq!(fault(w.infer(t!(items))), Fault::Kernel(Rule::Projection));
}

#[test]
fn an_array_has_its_element_type_inferred() {
    let mut w = World::new();
    let array = Expr::array(Expr::hole(), vec![w.expr(t!(nil?))], w.expr(t!(nil bool)));
    let term = w.finished(&array, &Expected::Anything).unwrap();
    let Kind::Array(array) = term.kind() else { panic!("an array") };
    w.is(&array.element_type, t!(list bool));
    let mixed = Expr::array(Expr::hole(), vec![w.expr(t!(0))], w.expr(t!(yes)));
    assert_eq!(fault(w.finished(&mixed, &Expected::Anything)), Fault::Mismatch);
    let literal = Term::new(Kind::Int(7));
    w.finished(&Expr::array(Expr::hole(), vec![], literal.into()), &Expected::Anything).unwrap();
}

#[test]
fn each_instance_of_a_polymorphic_constant_has_its_own_levels() {
    let mut w = World::new();
    let sort = Term::sort(Sort::at(Level::variable(0)));
    let ty = Term::product("A", sort.clone(), Term::product("x", Term::var(0), Term::var(1)));
    let mut statement = Statement::new("same", ty);
    statement.levels = LevelContext { variables: 1, constraints: vec![] };
    let body = Term::lambda("A", sort, Term::lambda("x", Term::var(0), Term::var(0)));
    let same = w.state.signature().checker().define(statement, body).unwrap();
    for name in ["outer", "inner"] {
        let instance = w.state.fresh_instance(same.levels()).unwrap();
        w.name(name, Term::new(Kind::Constant(same.clone(), instance)));
    }
    assert_eq!(fault(w.infer(t!(inner ? inner))), Fault::Kernel(Rule::UniverseCycle));
    let term = w.infer(t!(outer ? inner ? 2)).unwrap();
    w.computes(&term, t!(2));
}

#[test]
fn a_block_may_be_mutual_and_must_build_its_own_types() {
    let mut w = World::new();
    let family = |name: &str, constructor: &str, ty| FamilyExpr {
        name: name.into(),
        arity: w.expr(t!(nat -> Prop)),
        constructors: vec![(constructor.into(), w.expr(ty))],
    };
    let families = [
        family("even", "after_odd", t!(all [n: ?] odd n -> even (S n))),
        family("odd", "after_even", t!(all [n: ?] even n -> odd (S n))),
    ];
    let block = w.state.elaborate_block(&[], &families, Recursion::Inductive).unwrap();
    let block = w.state.signature().inductive(&block.spec).unwrap();
    assert_eq!(block.inductive(1).unwrap().constructor(0).unwrap().fields()[0].ty, w["nat"]);
    let wrong = w.block(t!([empty: Type0] [zero: nat]), Recursion::Inductive);
    assert_eq!(fault(wrong), Fault::Kernel(Rule::InductiveShape));
}

#[test]
fn an_overloaded_symbol_takes_the_first_reading_that_fits() {
    let mut w = World::new();
    let readings = vec![w.expr(t!(0)), w.expr(t!(no)), w.expr(t!(nil?))];
    w.notation("zero", Expr::overloaded("zero", vec![], readings));
    w.infers(t!(zero), t!(0));
    w.checks(t!(zero), t!(bool), t!(no));
    w.checks(t!(zero), t!(list nat), t!(nil nat));
    assert_eq!(fault(w.check(t!(S zero yes), t!(nat))), Fault::Kernel(Rule::NotAFunction));
    assert!(w.check(t!(zero), t!(Prop)).is_err());
}

#[test]
fn an_eliminator_abstracts_the_goal_within_a_selection() {
    let mut w = World::new();
    w.axioms(t!([induction: all [P: nat -> Prop] P 0 -> (all [k: nat] P k -> P (S k)) -> all [n: nat] P n]));
    w.assume(t!([n: nat]));
    w.holes(t!([G: eq nat (plus n 0) n]));
    let last = Selection::Parts(vec![
        Selection::Nothing,
        Selection::Nothing,
        Selection::Nothing,
        Selection::Whole,
    ]);
    let cases: [(_, Sketch); 2] =
        [(Selection::Whole, t!(eq nat (plus 0 0) 0)), (last, t!(eq nat (plus n 0) 0))];
    for (selection, base) in cases {
        let mut w = w.clone();
        w.state.refine(id(&w["G"]), &w.expr(t!(induction ? ? ? n)), Some(&selection)).unwrap();
        let [first, _] = w.state.take_goals()[..] else { panic!("two goals") };
        let goal = w.state.goal(first).unwrap();
        w.is(&goal.ty, base);
    }
}

#[test]
fn a_term_may_be_expected_to_be_of_some_inductive_type() {
    let mut w = World::new();
    w.define("numbers", t!(list nat));
    w.assume(t!([l: numbers]));
    let found = w.state.elaborate(&w.context, &w.expr(t!(l)), &Expected::Inductive).unwrap();
    w.is(&found.ty, t!(list nat));
    assert_eq!(fault(w.finished(&w.expr(t!(S)), &Expected::Inductive)), Fault::NotInductive);
}

#[test]
fn a_goal_cannot_be_refined_with_itself() {
    let mut w = World::new();
    w.holes(t!([G: nat]));
    assert_eq!(fault(w.state.refine(id(&w["G"]), &w.expr(t!(S G)), None)), Fault::Unification);
    w.state.refine(id(&w["G"]), &w.expr(t!(0)), None).unwrap();
    let again = w.state.refine(id(&w["G"]), &w.expr(t!(0)), None);
    assert_eq!(fault(again), Fault::Kernel(Rule::Hole));
}

#[test]
fn a_dependent_recursion_is_refined_with_its_implicit_arguments_left_out() {
    let mut w = World::new();
    w.recursive(
        "append",
        t!(fix 3 [append: all [A: Type0] [m n: ?] vec A m -> vec A n -> vec A (plus m n)]
        fun [A m n u v: ?] match vec u [fun [k x: ?] vec ? (plus k n)] v
            (fun [k h t: ?] vcons ... h (append ... t v))),
    );
    let term = w.check(t!(append ... (vcons ... 1 (vnil ?)) (vnil ...)), t!(vec ? 1)).unwrap();
    w.computes(&term, t!(vcons nat 0 1 (vnil nat)));
}

#[test]
fn a_dependent_pair_takes_its_family_from_the_expected_type() {
    let mut w = World::new();
    w.inductive(t!(([A: Type0] [P: A -> Prop]) [ex: Prop] [witness: all [x: A] P x -> ex A P]));
    w.check(t!(witness ... 1 (refl ...)), t!(ex ? (fun [n: ?] eq ? (S n) 2))).unwrap();
    w.check(t!(witness ? ? ? (refl ? 2)), t!(ex ? (fun [n: ?] eq ? (S n) 2))).unwrap();
}
