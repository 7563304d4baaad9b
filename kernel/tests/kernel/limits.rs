//! Very deep and very shared terms are checked, or refused by a stated limit. The tests run on
//! the small stacks of test threads.

use plumbago_kernel::*;

use crate::rules::PRELUDE;
use crate::script::Script;

/// Puts a term in a larger one of the same type.
type Wrap<'w> = &'w dyn Fn(Term) -> Term;

/// Each way in which a term of type `nat` can be nested.
fn for_each_nesting(script: &mut Script, mut test: impl FnMut(&Checker, &Term, &Term, Wrap)) {
    let [nat, zero, succ, pred] = ["nat", "O", "S", "pred"].map(|text| script.parse(text));
    let Kind::Match(case) =
        script.parse("match O in nat as _ return nat with | O => O | S p => p end").kind().clone()
    else {
        unreachable!()
    };
    let nestings: [Wrap; 7] = [
        &|inner| succ.apply([inner]),
        &|inner| pred.apply([inner]),
        &|inner| Term::new(Kind::Let("x".into(), nat.clone(), zero.clone(), inner)),
        &|inner| Term::new(Kind::Let("x".into(), nat.clone(), inner, Term::var(0))),
        &|inner| Term::new(Kind::Cast(inner, nat.clone(), CastKind::Default)),
        &|inner| Term::lambda("x", nat.clone(), inner).apply([zero.clone()]),
        &|scrutinee| Term::new(Kind::Match(Box::new(Match { scrutinee, ..Match::clone(&case) }))),
    ];
    nestings.iter().for_each(|nest| test(&script.checker, &nat, &zero, nest));
}

#[test]
fn a_term_a_million_deep_is_refused_by_the_limit() {
    for_each_nesting(&mut Script::new(PRELUDE), |checker, nat, zero, nest| {
        let deep = (0..1_000_000).fold(zero.clone(), |inner, _| nest(inner));
        let error = checker.define(Statement::new("deep", nat.clone()), deep).unwrap_err();
        assert!(error.rule() == Rule::TooDeep && error.rule().is_limit());
    });
}

#[test]
fn a_term_within_the_limit_is_checked_compared_and_normalised() {
    for_each_nesting(&mut Script::new(PRELUDE), |checker, nat, zero, nest| {
        let build = || (0..limits::TERM_DEPTH / 2 - 2).fold(zero.clone(), |inner, _| nest(inner));
        let deep = checker.define(Statement::new("deep", nat.clone()), build()).unwrap().term();
        assert!(checker.query().convertible(&deep, &build()).unwrap());
        let normal = checker.query().reduce(&deep, Reduction::Full).unwrap();
        assert!(normal == *zero || normal == build());
    });
}

#[test]
fn a_deep_context_is_checked_whose_last_term_uses_its_first_variable() {
    let (script, depth) = (Script::new(""), limits::TERM_DEPTH - 2);
    let set = Term::sort(Sort::set());
    let ty =
        (0..depth).rfold(Term::var(depth), |inner, at| Term::product("x", Term::var(at), inner));
    let body =
        (0..depth).rfold(Term::var(depth - 1), |inner, at| Term::lambda("x", Term::var(at), inner));
    let statement = Statement::new("first", Term::product("A", set.clone(), ty));
    script.checker.define(statement, Term::lambda("A", set, body)).unwrap();
}

#[test]
fn a_graph_that_is_exponential_as_a_tree_is_checked() {
    let mut script = Script::new(PRELUDE);
    script
        .run(
            "inductive tree : Set := | Leaf : tree | Node : tree -> tree -> tree.
        def node : tree -> tree -> tree := fun (a : tree) (b : tree) => Node a b.",
        )
        .unwrap();
    let [tree, leaf, constructor, alias] =
        ["tree", "Leaf", "Node", "node"].map(|text| script.parse(text));
    let full =
        |node: &Term, leaf: Term| (0..60).fold(leaf, |half, _| node.apply([half.clone(), half]));
    let (checker, mut query) = (&script.checker, script.checker.query());
    checker.define(Statement::new("full", tree.clone()), full(&constructor, leaf.clone())).unwrap();
    let [open, other] = [&constructor, &alias]
        .map(|node| Term::lambda("x", tree.clone(), full(node, Term::var(0))));
    assert!(query.convertible(&open, &other).unwrap());
    assert!(
        !query
            .convertible(&open, &Term::lambda("x", tree.clone(), full(&alias, leaf.clone())))
            .unwrap()
    );
    assert!(
        query.reduce(&other.apply([leaf.clone()]), Reduction::Full).unwrap()
            == full(&constructor, leaf)
    );

    let arrows =
        |base: &Term| (0..60).fold(base.clone(), |half, _| Term::product("x", half.clone(), half));
    let assumed = checker.assume(Statement::new("wide", arrows(&tree))).unwrap();
    checker.define(Statement::new("again", arrows(&tree)), assumed.term()).unwrap();
    let error = checker.define(
        Statement::new("wrong", arrows(&script.constant("two").ty().clone())),
        assumed.term(),
    );
    assert_eq!(error.unwrap_err().rule(), Rule::Definition);
}

#[test]
fn a_graph_with_exponentially_many_contexts_is_refused_by_the_limit() {
    let mut script = Script::new(PRELUDE);
    let (nat, ty) = (script.parse("nat"), script.parse("nat -> nat"));
    let body = (0..60).fold(Term::var(0), |half, _| {
        Term::new(Kind::Let("x".into(), nat.clone(), half.clone(), half))
    });
    let error = script
        .checker
        .define(Statement::new("wide", ty), Term::lambda("x", nat, body))
        .unwrap_err();
    assert_eq!(error.rule(), Rule::TooLarge);
}

#[test]
fn a_long_chain_of_definitions_is_unfolded_audited_and_dropped() {
    let mut script = Script::new(PRELUDE);
    let (nat, succ, two) = (script.parse("nat"), script.parse("S"), script.constant("two"));
    let next = |last: Constant, _| {
        script.checker.define(Statement::new("n", nat.clone()), succ.apply([last.term()])).unwrap()
    };
    let last = (0..100_000).fold(two, next);
    assert_eq!(
        script.checker.query().reduce(&last.term(), Reduction::Full).unwrap().depth(),
        100_002
    );
    assert!(Audit::of([last.into()]).unwrap().axioms().is_empty());
}

#[test]
fn an_endless_computation_can_be_interrupted() {
    let mut script = Script::new(PRELUDE);
    script
        .run(
            "waive guard def spin : nat -> nat := fix f : nat -> nat on 0 := fun (n : nat) => f n.",
        )
        .unwrap();
    let polls = std::sync::atomic::AtomicU32::new(0);
    let checker = script
        .checker
        .clone()
        .with_interrupt(move || polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 50);
    let error = checker.query().reduce(&script.parse("spin O"), Reduction::Head).unwrap_err();
    assert_eq!(error.rule(), Rule::Interrupted);
}
