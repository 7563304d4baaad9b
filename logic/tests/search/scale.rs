//! Large inputs: sizes follow the table's, nothing overflows the stack, and limits say so.

use plumbago_logic::{End, Fault, QueryOptions, rules};

use crate::{all_hold, audit, read, target};

/// A strongly connected graph of named states, with a proof and a refutation that visit them all.
fn graph(states: usize) -> String {
    let names: Vec<_> = (0..states).map(|it| format!("s{it}")).collect();
    let edges = (0..states).flat_map(|it| [(it, (it + 1) % states), (it, (7 * it + 3) % states)]);
    let edges: Vec<_> = edges.map(|(from, to)| format!("edge s{from} s{to}")).collect();
    format!(
        r"Kind state type. Type away, {} state.
          Define edge : state -> state -> prop by {}.
          Define inductive path : state -> state -> prop by path X X; path X Y := edge X Z /\ path Z Y.
          Define coinductive safe : state -> prop by safe X := forall Y, edge X Y -> safe Y.
          #assert_not path s0 away. #assert safe s0. #assert path s1 s0.",
        names.join(", "),
        edges.join("; "),
    )
}

#[test]
fn certificates_grow_with_the_table() {
    let sizes = |states| {
        let mut file = read(&target(), &graph(states)).unwrap();
        [0, 1, 2].map(|number| {
            let outcome = file.check(number, false);
            audit(outcome.verdict().unwrap());
            outcome.verdict().unwrap().size
        })
    };
    for (small, large) in sizes(300).into_iter().zip(sizes(2400)) {
        assert!(large < 9 * small, "{small} then {large}");
    }
}

#[test]
fn shared_subproofs_are_proved_once() {
    let clauses: Vec<_> = (0..200)
        .map(|it| format!(r"p {} := p {it} /\ p {it}; q {0} := q {it} \/ q {it}", it + 1))
        .collect();
    let text = format!(
        "Define p : nat -> prop, q : nat -> prop by p 0; {}. #assert p 200. #assert_not q 200.",
        clauses.join(";")
    );
    all_hold(&mut read(&target(), &text).unwrap());
}

#[test]
fn a_predicate_may_have_more_clauses_than_a_kernel_block() {
    let clauses: Vec<_> = (0..66_000).map(|it| format!("p {it} := p {}", it / 2)).collect();
    let text =
        format!("Define coinductive p : nat -> prop by {}. #assert p 65999.", clauses.join(";"));
    let mut file = read(&target(), &text).unwrap();
    all_hold(&mut file);
    let found = file.query("p 5", &QueryOptions::default()).unwrap();
    let conclusions: Vec<_> =
        found.answers[0].derivation.inferences.iter().map(|it| &it.conclusion).collect();
    assert_eq!(conclusions, ["p 5", "p 2", "p 1", "p 0", "p 0"]);
}

#[test]
fn long_derivations_and_deep_terms_take_no_native_stack() {
    let number = format!("{}z{}", "(s ".repeat(20_000), ")".repeat(20_000));
    let text = format!(
        "Kind n type. Type z n. Type s n -> n.
         Define even : n -> prop by even z; even (s (s X)) := even X.
         Define copy : n -> n -> prop by copy z z; copy (s X) (s Y) := copy X Y.
         #assert even {number}. #assert_not even (s {number}). #assert copy {number} _."
    );
    all_hold(&mut read(&target(), &text).unwrap());
}

#[test]
fn terms_that_are_exponential_as_trees_stay_shared() {
    let equations: Vec<_> = (0..60).map(|it| format!("X{} = f(X{it}, X{it})", it + 1)).collect();
    let text = format!("big(X0, X60) :- {}. same(X, X).", equations.join(", "));
    let found = rules::query(
        &target(),
        "",
        &text,
        "big(a, X), big(a, Y), same(X, Y)",
        &QueryOptions::default(),
    )
    .unwrap();
    assert!(found.answers[0].substitution[0].1.ends_with('…'));
}

#[test]
fn text_that_is_nested_too_deeply_is_a_limit() {
    let deep = "(".repeat(300_000);
    assert_eq!(read(&target(), &format!("#assert {deep}")).err().unwrap().fault(), Fault::Limit);
    assert_eq!(rules::read(&target(), "", &deep).unwrap_err().fault(), Fault::Limit);
}

#[test]
fn each_limit_says_that_it_was_reached() {
    let stopped = |target| match rules::query(
        &target,
        "",
        "p(X) :- p(s(X)).",
        "p(z)",
        &QueryOptions::default(),
    )
    .unwrap()
    .end
    {
        End::Stopped(error) if error.fault() == Fault::Limit => error.to_string(),
        other => panic!("{other:?}"),
    };
    let (mut steps, mut memory) = (target(), target());
    (steps.limits.steps, memory.limits.memory) = (1000, 1 << 20);
    assert_eq!(stopped(steps), "the search was stopped at its limit of 1000 steps");
    assert_eq!(stopped(memory), "the search was stopped at its limit of 1048576 bytes of memory");

    let (mut interrupted, calls) = (target(), std::sync::atomic::AtomicU32::new(0));
    interrupted.checker = interrupted
        .checker
        .with_interrupt(move || calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) > 500);
    assert_eq!(stopped(interrupted), "the search was stopped when it was interrupted");
}

#[test]
fn the_table_is_sound_after_a_search_was_stopped() {
    let mut target = target();
    target.limits.steps = 20_000;
    let text = r"Define up : list nat -> prop by up L := up (0 :: L).
        Define coinductive a : prop, coinductive b : prop by a := b /\ up nil; b := a.
        #assert a. #assert b. #assert member 1 (1 :: nil).";
    let mut file = read(&target, text).unwrap();
    let faults =
        [0, 1, 2].map(|number| file.check(number, true).verdict().err().map(|error| error.fault()));
    assert_eq!(faults, [Some(Fault::Limit), Some(Fault::Limit), None]);
}

#[test]
fn many_predicates_may_be_mutual() {
    for (flavour, directive) in [("coinductive", "#assert"), ("inductive", "#assert_not")] {
        let heads: Vec<_> = (0..60).map(|it| format!("{flavour} p{it} : prop")).collect();
        let clauses: Vec<_> =
            (0..60).map(|it| format!(r"p{it} := p{} /\ p{}", (it + 1) % 60, 7 * it % 60)).collect();
        let text = format!(
            "Define {} by {}. {directive} p0. {directive} p9.",
            heads.join(", "),
            clauses.join("; ")
        );
        all_hold(&mut read(&target(), &text).unwrap());
    }
}
