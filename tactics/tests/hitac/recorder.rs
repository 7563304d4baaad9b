//! Recording scripts that work on goals in any order.

use plumbago_tactics::hitac::*;
use proptest::prelude::{any, prop};

use crate::table::*;

fn describe(goal: &Name) -> Description {
    Description::new(format!("⊢ {goal}"))
}

fn after_a() -> Recorder<Name, Name, Name> {
    let mut recorder = Recorder::new(&["γ1"], describe);
    recorder.step("a", &"γ1", &["γ2", "γ3"], describe).unwrap();
    recorder
}

fn term(recorder: &Recorder<Name, Name, Name>) -> String {
    recorder.finish(&"closed", |_| false).proof().to_string()
}

#[test]
fn a_script_gives_the_example_hiproof() {
    let mut recorder = Recorder::new(&["γ1"], describe);
    recorder.open_label("l");
    recorder.step("a", &"γ1", &["γ2", "γ3"], describe).unwrap();
    recorder.step("b", &"γ2", &[], describe).unwrap();
    recorder.close_label().unwrap();
    let so_far = recorder.finish(&"closed", |_| true);
    assert_eq!(
        so_far.remaining().iter().map(|goal| &goal.description.text).collect::<Vec<_>>(),
        ["⊢ γ3"]
    );
    recorder.open_label("m");
    recorder.step("c", &"γ3", &[], describe).unwrap();
    assert_eq!(recorder.finish(&"closed", |_| true).proof(), &example_hiproof());
}

#[test]
fn a_label_over_separate_subtrees_gives_a_box_on_each() {
    let mut recorder = after_a();
    recorder.open_label("unused");
    recorder.close_label().unwrap();
    recorder.open_label("l");
    recorder.step("c", &"γ3", &[], describe).unwrap();
    recorder.step("b", &"γ2", &[], describe).unwrap();
    assert_eq!(term(&recorder), "a ; ([l] b) ⊗ ([l] c)");
}

#[test]
fn goals_closed_by_side_effect_or_moved_end_in_the_given_atom() {
    let mut recorder = after_a();
    assert_eq!(
        recorder.finish(&"closed", |goal| *goal == "γ3").proof().to_string(),
        "a ; closed ⊗ id"
    );
    recorder.step("same", &"γ2", &["γ2"], describe).unwrap();
    recorder.step("move", &"γ2", &["γ3"], describe).unwrap();
    recorder.step("c", &"γ3", &[], describe).unwrap();
    assert_eq!(term(&recorder), "a ; (same ; move ; c) ⊗ closed");
}

#[test]
fn the_result_of_a_program_is_grafted() {
    let program = example_program();
    let run = |tactic: T, goals: &[Name]| {
        Evaluator::new(&ABC, &program).first(&tactic, vec![], goals.to_vec()).unwrap()
    };
    let mut recorder = Recorder::new(&["γ2", "γ1"], describe);
    recorder.graft(&run(T::call("Tl"), &["γ1"]).derivation, describe).unwrap();
    let both = T::call("Tm").tensor(T::label("nothing", T::id()));
    recorder.graft(&run(both, &["γ3", "γ2"]).derivation, describe).unwrap();
    assert_eq!(term(&recorder), "(([nothing] id) ; closed) ⊗ (([l] a ; b ⊗ id) ; ([m] c))");
}

#[test]
fn bad_reports_are_refused_and_change_nothing() {
    let mut recorder = after_a();
    assert_eq!(recorder.step("a", &"γ1", &["γ4"], describe), Err(RecordError::NotOpen("γ1")));
    assert_eq!(recorder.close_label(), Err(RecordError::NoLabel));
    assert!(recorder.is_open(&"γ2") && !recorder.is_open(&"γ4"));
    assert_eq!(term(&recorder), "a ; closed ⊗ closed");
}

/// Goals are numbers, and an atom is the goal that it applies to with its premises.
struct Numbered;

impl Logic for Numbered {
    type State = ();
    type Goal = usize;
    type Atom = (usize, Vec<usize>);
    type Label = usize;
    type Pattern = ();
    type Error = ();

    fn apply(&self, (conclusion, premises): &Self::Atom, _: &(), goal: &usize) -> Applied<Self> {
        if conclusion == goal { Ok(((), premises.clone())) } else { Err(()) }
    }

    fn matches(&self, _: &(), _: &(), _: &usize) -> Result<bool, ()> {
        Err(())
    }
}

/// Lists the conclusion of each atom with the labels around it.
fn places(proof: &HiproofOf<Numbered>, around: &[usize], found: &mut Vec<(usize, Vec<usize>)>) {
    match proof.view() {
        Proof::Atom(atom, _) => found.push((atom.0, around.to_vec())),
        Proof::Label(label, body) => places(body, &[around, &[*label]].concat(), found),
        Proof::Sequence(s, t) | Proof::Tensor(s, t) => {
            [s, t].iter().for_each(|part| places(part, around, found))
        }
        _ => {}
    }
}

#[test]
fn random_scripts_give_valid_hiproofs_with_each_step_in_its_boxes() {
    let steps = prop::collection::vec((0..5, any::<prop::sample::Index>(), 0..3usize), 0..40);
    crate::property::for_all(500, steps, |steps| {
        let (mut open, mut fresh, mut labels, mut expected) = (vec![0, 1], 2.., vec![], vec![]);
        let mut recorder = Recorder::new(&open, |_| Description::default());
        for (turn, (kind, goal, count)) in (0..).zip(steps) {
            match kind {
                0 => {
                    labels.push(turn);
                    recorder.open_label(turn);
                }
                1 => assert_eq!(recorder.close_label().is_ok(), labels.pop().is_some()),
                _ if open.is_empty() => break,
                _ => {
                    let at = goal.index(open.len());
                    let (goal, premises): (_, Vec<_>) =
                        (open[at], fresh.by_ref().take(count).collect());
                    recorder
                        .step((goal, premises.clone()), &goal, &premises, |_| {
                            Description::default()
                        })
                        .unwrap();
                    open.splice(at..=at, premises);
                    expected.push((goal, labels.clone()));
                }
            }
        }
        let derivation =
            recorder.finish(&(0, vec![]), |_| true).map_goals(|described| described.goal);
        let replayed = validate(&Numbered, derivation.proof(), (), vec![0, 1]).unwrap().derivation;
        assert_eq!(format!("{replayed:?}"), format!("{derivation:?}"), "the goals on the wires");
        assert_eq!(derivation.remaining(), open);
        let mut found = Vec::new();
        places(derivation.proof(), &[], &mut found);
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    });
}
