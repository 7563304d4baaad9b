//! Named and floating universes (the paper's section 5.2).

use plumbago_elaborator::kernel::{Kind, Level, Order, Recursion, Rule, Sort, Term};
use plumbago_elaborator::{Expr, Fault, Span};

use crate::world::{World, fault};

const CYCLE: Fault = Fault::Kernel(Rule::UniverseCycle);

fn level(sort: &Term) -> Level {
    let Kind::Sort(sort) = sort.kind() else { panic!("a sort") };
    sort.parts().next().unwrap().0
}

fn span(start: u32) -> Span {
    Span { source: 3, start, end: start + 1 }
}

/// Names a new floating universe, which is written at `start`.
fn floating(w: &mut World, name: &str, start: u32) {
    w.notation("here", Expr::floating_type().at(span(start)));
    let sort = w.term(t!(here));
    w.name(name, sort);
}

#[test]
fn s5_2_each_type_has_its_own_level() {
    let mut w = World::new();
    w.check(t!(Type), t!(Type)).unwrap();
    w.check(t!(all [A: Type] A -> Type), t!(Type)).unwrap();
    w.infer(t!((fun [A: Type] [x: A] x) ? Type)).unwrap();
    w.infer(t!((fun [A: Type] [x: A] x) ? (fun [A: Type] [x: A] x))).unwrap();
}

#[test]
fn s5_2_a_monomorphic_identity_cannot_take_itself() {
    let mut w = World::new();
    w.define("same", t!(fun [A: Type] [x: A] x));
    assert_eq!(fault(w.infer(t!(same ? same))), CYCLE);
    w.infers(t!(same ? 0), t!(same nat 0));
}

#[test]
fn s5_2_a_cycle_is_shown_with_the_origin_of_each_edge() {
    let mut w = World::new();
    for (name, start) in [("U", 1), ("V", 2), ("W", 3)] {
        floating(&mut w, name, start);
    }
    w.assume(t!([A: V]));
    for (name, term, start) in [("first", t!(U), 10), ("second", t!(A), 20), ("third", t!(W), 30)] {
        w.notation(name, w.expr(term).at(span(start)));
    }
    w.check(t!(first), t!(V)).unwrap();
    w.check(t!(second), t!(W)).unwrap();
    let error = w.check(t!(third), t!(U)).unwrap_err();
    assert_eq!((error.fault(), error.span()), (CYCLE, Some(span(30))));

    let cycle = error.cycle();
    let next = cycle.iter().cycle().skip(1);
    assert!(cycle.iter().zip(next).all(|((edge, _), (next, _))| edge.2 == next.0));
    let made = |level| w.state.signature().origin_of(level).unwrap().start;
    let mut edges: Vec<_> =
        cycle.iter().map(|(edge, at)| (made(edge.0), edge.1, made(edge.2), at.unwrap())).collect();
    edges.sort_by_key(|edge| edge.0);
    let expected = [(1, Order::Less, 2, 10), (2, Order::AtMost, 3, 20), (3, Order::Less, 1, 30)];
    assert_eq!(edges, expected.map(|(lower, order, upper, at)| (lower, order, upper, span(at))));
}

#[test]
fn named_universes_are_ordered_only_by_declaration() {
    let mut w = World::new();
    w.check(t!(Type0), t!(Type2)).unwrap();
    assert_eq!(fault(w.check(t!(Type1), t!(Type1))), Fault::Mismatch);
    let [low, high] = [("0", "Type0"), ("2", "Type2")].map(|(n, sort)| (n.into(), level(&w[sort])));
    let error = w.state.signature_mut().order_universes([high, low], Some(span(7))).unwrap_err();
    assert_eq!(error.fault(), CYCLE);
    assert_eq!(error.cycle().iter().filter(|(_, at)| *at == Some(span(7))).count(), 1);
}

#[test]
fn a_floating_universe_lies_among_the_named_ones() {
    let mut w = World::new();
    floating(&mut w, "U", 0);
    w.check(t!(Type0), t!(U)).unwrap();
    w.check(t!(U), t!(Type2)).unwrap();
    assert_eq!(fault(w.check(t!(U), t!(Type0))), CYCLE);
    assert_eq!(w.state.signature().origin_of(level(&w["Type0"])), None);
}

#[test]
fn set_and_prop_lie_in_any_floating_universe() {
    let mut w = World::new();
    w.name("Set", Term::sort(Sort::set()));
    w.check(t!(Set), t!(Type)).unwrap();
    w.check(t!(Prop), t!(Type)).unwrap();
    w.check(t!(all [P: Prop] P), t!(Prop)).unwrap();
    assert!(w.check(t!(Set), t!(Set)).is_err());
    assert!(w.check(t!(Type), t!(Set)).is_err());
}

#[test]
fn a_predicative_proposition_is_a_type_and_not_the_reverse() {
    let mut w = World::new();
    w.name(
        "CProp0",
        Term::sort(Sort::CProp(match w["Type0"].kind() {
            Kind::Sort(Sort::Type(universe)) => universe.clone(),
            _ => panic!("a universe"),
        })),
    );
    w.assume(t!([P: CProp0]));
    w.check(t!(nat -> P), t!(CProp0)).unwrap();
    w.check(t!(P), t!(Type0)).unwrap();
    assert_eq!(fault(w.check(t!(nat), t!(CProp0))), Fault::Mismatch);
    assert_eq!(fault(w.check(t!(Type0 -> P), t!(CProp0))), Fault::Mismatch);
}

#[test]
fn an_inferred_sort_is_the_least_named_one() {
    let mut w = World::new();
    w.infers(t!(eq ? nat bool), t!(eq Type0 nat bool));
    w.infers(t!(eq ? Type0 Type0), t!(eq Type1 Type0 Type0));
}

#[test]
fn an_inductive_type_floats_above_its_fields() {
    let mut w = World::new();
    w.inductive(t!([boxed: Type] [wrap: Type -> boxed]));
    w.infer(t!(wrap nat)).unwrap();
    assert_eq!(fault(w.infer(t!(wrap boxed))), CYCLE);
    floating(&mut w, "U", 0);
    assert_eq!(fault(w.block(t!([bad: U] [keep: U -> bad]), Recursion::Inductive)), CYCLE);
}

#[test]
fn imports_that_disagree_are_refused() {
    let mut w = World::new();
    floating(&mut w, "U", 0);
    floating(&mut w, "V", 1);
    let mut other = w.clone();
    w.notation("here", w.expr(t!(U)).at(span(10)));
    other.notation("here", w.expr(t!(V)).at(span(20)));
    w.check(t!(here), t!(V)).unwrap();
    other.check(t!(here), t!(U)).unwrap();
    let error = w.state.signature_mut().import(other.state.signature()).unwrap_err();
    let mut origins: Vec<_> = error.cycle().iter().map(|(_, at)| at.unwrap().start).collect();
    origins.sort_unstable();
    assert_eq!((error.fault(), origins), (CYCLE, vec![10, 20]));
}
