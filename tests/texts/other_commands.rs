//! `plumbago export` and `plumbago eval`.

use serde_json::{Value, json};

use crate::support::plumbago_in;
use crate::{BASE, Folder};

#[test]
fn export_writes_the_objects_of_the_file_itself() {
    let text = "include \"n.ma\".\nlet rec half n ≝ match n with [ O ⇒ O | S p ⇒ rest p ]\nand rest n ≝ match n with [ O ⇒ O | S p ⇒ S (half p) ].\naxiom big : Type[0].";
    let folder = Folder::with(&[
        (
            "n.ma",
            "universe constraint Type[0] < Type[1].\ninductive nat : Type[0] ≝ O : nat | S : nat → nat.",
        ),
        ("use.ma", text),
    ]);
    let lines = folder.run("export use.ma").expect(0).lines();
    let body =
        "(Lam N (Match N (Lam N N) (Rel 1) (Ctor n nat O) (Lam N (App (Const use rest) (Rel 1)))))"
            .replace('N', "(Ind n nat)");
    let half = json!({
        "name": "half", "kind": "fix", "generated": false, "type": "(Pi (Ind n nat) (Ind n nat))", "body": body,
        "keyword": "definition", "height": 1, "rec_arg": 0, "mutual": ["half", "rest"], "interactive": false,
    });
    let big = json!({ "name": "big", "kind": "axiom", "generated": false, "type": "(Type 0)", "interactive": false });
    assert_eq!((lines.len(), &lines[0], &lines[2]), (3, &half, &big));
}

#[test]
fn export_keeps_errors_off_its_output() {
    let folder =
        Folder::with(&[("a.ma", "axiom A : Prop. definition bad : A ≝ A. axiom B : Prop.")]);
    let names = |lines: Vec<Value>| {
        lines.iter().map(|line| line["name"].to_string()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(folder.run("export a.ma").expect(1).lines()), r#""A""#);
    let run = folder.run("export --keep-going a.ma").expect(1);
    assert_eq!(
        (names(run.lines()).as_str(), run.err.contains("type.mismatch")),
        (r#""A" "B""#, true)
    );
}

#[test]
fn a_script_records_its_hiproof_with_the_places_of_its_labels() {
    let text = format!(
        "{BASE}tactic close ≝ [\"<close>\"] %.\nlemma pair : ∀n:nat. both (n = n) (0 = 0).\n#n % [ (whd %) | hitac close ] qed."
    );
    let folder = Folder::with(&[("a.ma", &text)]);
    let term = folder.run("export a.ma --hiproof pair --format text").expect(0).out;
    assert!(
        term.starts_with("[pair] #n ; % ; ")
            && term.contains("[(whd %)] whd ; %")
            && term.contains("[<close>] %"),
        "{term}"
    );
    let recorded = folder.run("export a.ma --hiproof pair").expect(0).summary();
    let boxes = recorded["boxes"].to_string();
    assert!(
        boxes.contains(r#""line":11"#)
            && boxes.contains(r#""line":13"#)
            && recorded["outputs"] == json!([]),
        "{recorded}"
    );
    let picture = folder.run("export a.ma --hiproof pair --format svg").expect(0).out;
    assert!(
        picture.starts_with("<svg")
            && picture.contains("&lt;close&gt;")
            && picture.contains("n = n")
            && !picture.contains("<close>")
    );
    assert!(folder.run("export a.ma --hiproof other").expect(2).err.contains("proves no other"));
}

#[test]
fn eval_reduces_as_far_as_it_is_asked() {
    let folder = Folder::with(&[("a.ma", BASE)]);
    let eval = |words: &[&str]| plumbago_in(folder.0.path(), [&["eval", "a.ma"], words].concat());
    assert_eq!(eval(&["2 + 3"]).expect(0).out, "5\n");
    assert_eq!(eval(&["λn. 1 + (n + 0)"]).expect(0).out, "λn:nat. S (n + 0)\n");
    assert_eq!(eval(&["2 + 3", "--strategy", "whnf"]).expect(0).out, "S (1 + 3)\n");
    assert!(eval(&["2 + 3", "--stats"]).expect(0).out.contains("3 iota"));
    assert!(eval(&["2 + plus"]).expect(1).err.contains("type.mismatch"));
    assert!(eval(&["refl ? ?"]).expect(1).err.contains("hole.unsolved"));
}
