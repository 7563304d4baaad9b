//! The three listings of Heath's report on tabling in Bedwyr, and the histories of their searches.

use plumbago_logic::{History, Role};

use crate::{audit, read, target};

fn histories(text: &str) -> Vec<History> {
    let mut file = read(&target(), text).unwrap();
    let histories = (0..file.assertions().len()).map(|number| {
        let outcome = file.check(number, true);
        audit(outcome.verdict().unwrap());
        outcome.history.unwrap()
    });
    histories.collect()
}

/// The occurrences in order: a looping one has `^`, a secondary one `.`, a false one `!`, and a
/// dropped one `x`.
fn summary(history: &History) -> String {
    let words = history.occurrences.iter().map(|it| {
        let role = match it.role {
            Role::Root => "",
            Role::Looping => "^",
            Role::Secondary => ".",
        };
        let (truth, dropped) =
            (if it.holds.unwrap() { "" } else { "!" }, if it.dropped { "x" } else { "" });
        format!("{truth}{}{role}{dropped}", it.atom.replace(' ', ""))
    });
    words.collect::<Vec<_>>().join(" ")
}

const FIRST: &str =
    r"Define coinductive p : nat -> prop by p 0 := p 1 /\ p 2; p 1 := p 1 /\ p 0; p 2 := false.";

#[test]
fn listing_1_drops_what_rested_on_a_failed_hypothesis() {
    let found = histories(&format!("{FIRST} #assert_not p 0. #assert_not p 1."));
    assert_eq!(summary(&found[0]), "!p0 p1x p1^ p0^ !p2");
    assert_eq!(summary(&found[1]), "!p1 p1^ !p0.");
    assert_eq!(summary(&histories(&format!("{FIRST} #assert_not p 1."))[0]), "!p1 p1^ !p0 p1^ !p2");
}

#[test]
fn listing_2_unfolds_each_atom_once_in_both_orders() {
    let text = r"Define coinductive p : nat -> prop by p 0 := p 1; p 1 := p 2; p 2 := p 0.
        Define test : nat -> prop by
          test 0 := p 0 /\ p 2 /\ p 1 /\ p 0;
          test 1 := p 0 /\ p 1 /\ p 2 /\ p 0.";
    let asked = |number| summary(&histories(&format!("{text} #assert test {number}."))[0]);
    assert_eq!(asked(0), "test0 p0 p1 p2 p0^ p2. p1. p0.");
    assert_eq!(asked(1), "test1 p0 p1 p2 p0^ p1. p2. p0.");
}

#[test]
fn listing_3_interleaves_its_loops() {
    let text = r"Define coinductive a : prop, coinductive b : prop, coinductive c : prop,
                        coinductive d : prop, coinductive e : prop by
          a := b /\ c /\ d /\ e /\ true;
          b := b;
          c := a /\ b /\ c /\ d /\ e;
          d := a /\ b /\ c /\ d /\ e;
          e := e.
        #assert a.";
    let history = &histories(text)[0];
    assert_eq!(summary(history), "a b b^ c a^ b. c^ d a^ b. c^ d^ e e^ e. d. e.");

    let json: serde_json::Value = serde_json::from_str(&history.to_json()).unwrap();
    let expected = serde_json::json!({
        "id": 8, "parent": 7, "atom": "a", "occurrence": "looping", "holds": true, "dropped": false, "root": 0,
    });
    assert_eq!(json["occurrences"][8], expected);
    let svg = history.to_svg();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let count =
        |class| picture.descendants().filter(|it| it.attribute("class") == Some(class)).count();
    // The legend has one of each, and three more roots.
    assert_eq!([count("root") - 4, count("looping") - 1, count("secondary") - 1], [5, 7, 5]);
}

#[test]
fn a_result_survives_the_failure_of_an_atom_that_it_did_not_use() {
    // `c` is found inside `b`, which fails, but it rests only on `a`.
    let text = r"Define coinductive a : prop, coinductive b : prop, coinductive c : prop by
          a := b \/ c;  b := c /\ false;  c := (b /\ false) \/ a.
        #assert a.";
    assert_eq!(summary(&histories(text)[0]), "a !b c b^ a^ c.");
    // `c` fails inside `b`, which then holds, but it rests only on `a`.
    let text = r"Define inductive a : prop, inductive b : prop, inductive c : prop by
          a := b /\ c;  b := c \/ true;  c := a.
        #assert_not a.";
    assert_eq!(summary(&histories(text)[0]), "!a b !c !a^ !c.");
}
