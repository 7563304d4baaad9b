//! Unification hints, on the groups of the paper's section 4.4.

use plumbago_elaborator::{Fault, Result};

use crate::sketch::Sketch;
use crate::world::{World, fault};

fn hint(w: &mut World, statement: Sketch, priority: u32) -> Result<()> {
    let statement = w.infer(statement)?;
    w.state.signature_mut().add_hint(&statement, priority)
}

const INTEGERS: Sketch = t!(let [X: group = integer_group] eq ? (carrier X) integers);
const INTERSECTION: Sketch = t!(all [G H: group]
    let [A: ? = carrier G] [B: ? = carrier H] [X: ? = intersection_group G H]
    eq ? (carrier X) (intersection A B));

fn groups() -> World {
    let mut w = World::new();
    w.inductive(t!([group: Type1] [make_group: all [A: Type0] [unit: A] group]));
    w.recursive("carrier", t!(fix 0 [f: group -> Type0] fun [G: ?] match group G (fun [A u: ?] A)));
    w.axioms(t!([integers: Type0] [zero one: integers] [intersection: Type0 -> Type0 -> Type0]
        [common: all [G H: group] intersection (carrier G) (carrier H)]
        [inverse: all [G: group] carrier G -> carrier G]));
    w.define("integer_group", t!(make_group ? zero));
    w.define("intersection_group", t!(fun [G H: group] make_group ? (common G H)));
    w.holes(t!([R: group]));
    w
}

#[test]
fn s4_4_the_integers_are_the_carrier_of_their_group() {
    let mut w = groups();
    assert_eq!(fault(w.unify(t!(carrier R), t!(integers))), Fault::Unification);
    hint(&mut w, INTEGERS, 0).unwrap();
    w.infers(t!(inverse ? zero), t!(inverse integer_group zero));
    assert_eq!(fault(w.unify(t!(carrier R), t!(nat))), Fault::Unification);
    w.unify(t!(carrier R), t!(integers)).unwrap();
    w.solved("R", t!(integer_group));
}

#[test]
fn s4_4_an_intersection_of_groups_is_found_by_recursion() {
    let mut w = groups();
    hint(&mut w, INTEGERS, 0).unwrap();
    hint(&mut w, INTERSECTION, 0).unwrap();
    w.assume(t!([K: group]));
    w.holes(t!([R: group]));
    assert!(w.unify(t!(carrier R), t!(intersection integers nat)).is_err());
    w.unify(t!(intersection integers (intersection (carrier K) integers)), t!(carrier R)).unwrap();
    w.solved("R", t!(intersection_group integer_group (intersection_group K integer_group)));
}

#[test]
fn a_hint_applies_after_unfolding() {
    let mut w = groups();
    hint(&mut w, INTEGERS, 0).unwrap();
    w.define("Z", t!(integers));
    w.unify(t!(carrier R), t!(Z)).unwrap();
    w.solved("R", t!(integer_group));
}

#[test]
fn the_smaller_priority_is_tried_first() {
    let mut w = groups();
    hint(&mut w, INTEGERS, 1).unwrap();
    hint(&mut w, t!(let [X: group = make_group ? one] eq ? (carrier X) integers), 0).unwrap();
    w.unify(t!(carrier R), t!(integers)).unwrap();
    w.solved("R", t!(make_group integers one));
}

#[test]
fn a_false_hint_is_refused() {
    let mut w = groups();
    assert_eq!(fault(hint(&mut w, t!(eq ? (carrier integer_group) nat), 0)), Fault::Hint);
    assert_eq!(fault(hint(&mut w, t!(nat), 0)), Fault::Hint);
}

#[test]
fn a_hint_that_calls_on_itself_reaches_a_limit() {
    let mut w = groups();
    let endless = t!(all [G: group] let [A: Type0 = carrier G] [X: ? = G] eq ? (carrier X) A);
    hint(&mut w, endless, 0).unwrap();
    assert!(w.unify(t!(carrier R), t!(integers)).unwrap_err().is_limit());
}

#[test]
fn an_import_brings_hints_and_coercions() {
    let (mut w, mut other) = {
        let w = groups();
        (w.clone(), w)
    };
    hint(&mut other, INTEGERS, 0).unwrap();
    other.coercion("carrier", 0, 0);
    assert!(w.infer(t!(inverse ? zero)).is_err());
    w.state.signature_mut().import(other.state.signature()).unwrap();
    w.infers(t!(inverse ? zero), t!(inverse integer_group zero));
    w.infers(t!(all [G: group] G), t!(all [G: group] carrier G));
}

#[test]
fn a_problem_costs_no_more_among_2600_hints_than_among_26() {
    let [few, many] = [26, 2600].map(|count| {
        let mut w = groups();
        for _ in 0..count {
            w.axioms(t!([T: Type0] [unit: T]));
            hint(&mut w, t!(let [X: group = make_group T unit] eq ? (carrier X) T), 0).unwrap();
        }
        let [stuck, known, unknown] = [w.term(t!(carrier R)), w["T"].clone(), w["nat"].clone()];
        let costs = [(&stuck, &known), (&known, &stuck), (&stuck, &unknown)]
            .map(|(left, right)| w.state.hint_lookup_cost(&w.context, left, right));
        w.unify(t!(carrier R), t!(T)).unwrap();
        w.solved("R", t!(make_group T unit));
        costs
    });
    assert!(few.iter().all(|cost| *cost > 0));
    assert_eq!(few, many);
}
