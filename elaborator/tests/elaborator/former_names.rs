//! A program that uses the names of the first release keeps working.

#![allow(deprecated)]

use plumbago_elaborator::index::{Index, Key};
use plumbago_elaborator::kernel::{HoleId, Kind, Sort, Term, Theory};
use plumbago_elaborator::{Context, Oddity, Signature, State};

#[test]
fn former_names_mean_what_they_did() {
    let (mut state, top) = (State::new(Signature::new(Theory::default())), Context::default());
    let HoleId(number) = state.next_hole();
    let hole = state.new_hole(&top, Term::sort(Sort::set()));
    assert!(hole.has_holes() && matches!(hole.kind(), Kind::Hole(id, _) if *id == HoleId(number)));
    assert_eq!(state.holes_in(&top, &hole), [HoleId(number)]);

    let prop = Term::product("P", Term::sort(Sort::Prop), Term::var(0));
    state.assign(HoleId(number), &prop).unwrap();
    assert_eq!(state.expose(&hole), prop);

    let mut index = Index::default();
    index.insert(&Key::any(), Oddity::Cycle(Vec::new()));
    assert!(matches!(index.find(&Key::of(&state, &prop))[..], [Oddity::Cycle(_)]));
}
