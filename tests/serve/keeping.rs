//! Work is never lost, and what is saved is what `plumbago check` accepts.

use serde_json::{Value, json};

use crate::server::{NUMBERS, Server, add_zero, folder_of, items, prove_add_zero, text};
use crate::support::run_in;

const WORKBOOK: &str = "numbers.rules.proofs.json";

#[test]
fn a_killed_server_comes_back_as_it_was() {
    let mut server = Server::numbers();
    server.state("user", "nat(X) → add(X, z, X) ∧ nat(X)");
    prove_add_zero(&server);
    let lemma = server.lemma("user");
    lemma.click("goal", "Assume everything").click("goal", "∧R").click("goal", "add_zero");
    let before = lemma.call(json!({ "do": "fold", "at": [0, 0], "folded": true }));
    server.restart(|_| ());
    let after = server.call(json!({ "do": "show" }));
    assert_eq!((&after["current"], &after["lemmas"]), (&before["current"], &before["lemmas"]));
}

#[test]
fn moves_that_stop_working_are_kept_until_they_work_again() {
    let mut server = Server::numbers();
    prove_add_zero(&server);
    server.restart(|server| server.write("numbers.rules", &NUMBERS.replace("Add-S", "Step")));
    let view = server.lemma("add_zero").view();
    assert_eq!(view["tree"]["premises"][1]["failed"]["tactic"], "@Add_S");
    assert_eq!((items(&view["stale"]).len(), &view["verdict"]), (2, &Value::Null));

    // Other work rewrites the workbook, and the file may change under a running server too.
    server.state("other", "true");
    server.write("numbers.rules", "nat(z).");
    assert!(text(&server.lemma("add_zero").view()["error"]["message"]).contains("add/3"));
    server.write("numbers.rules", "nat(z");
    assert!(text(&server.call(json!({ "do": "show" }))["trouble"]["message"]).contains("expected"));
    server.write("numbers.rules", NUMBERS);
    server.lemma("add_zero").qed();
}

#[test]
fn moves_that_another_takes_the_place_of_are_set_aside() {
    let server = Server::numbers();
    prove_add_zero(&server);
    server.write("numbers.rules", &NUMBERS.replace("Add-S", "Step"));
    let lemma = server.lemma("add_zero");
    lemma.click("goal", "Step").click("goal", "IH").qed();
    assert_eq!(lemma.view()["set_aside"][0]["tactic"], "@Add_S");
    assert_eq!(lemma.call(json!({ "do": "discard" }))["current"]["set_aside"], json!([]));
    lemma.qed();
}

#[test]
fn a_workbook_that_cannot_be_read_is_left_alone() {
    let twice = r#"{"format":1,"lemmas":[{"name":"a","statement":"true"},{"name":"a","statement":"true"}]}"#;
    for (workbook, why) in
        [("{", "move it away"), (r#"{"format":2}"#, "format 2"), (twice, "already")]
    {
        let folder = folder_of(&[("numbers.rules", NUMBERS), (WORKBOOK, workbook)]);
        assert!(run_in(folder.path(), "serve numbers.rules").expect(2).err.contains(why));
        assert_eq!(std::fs::read_to_string(folder.path().join(WORKBOOK)).unwrap(), workbook);
    }
}

#[test]
fn a_workbook_cannot_claim_a_proof() {
    let moves = json!([{ "at": [], "tactic": "skip", "rule": "⊤R" }]);
    let lemmas = json!([
        { "name": "wrong", "statement": "false", "moves": moves },
        { "name": "t : True. % qed. axiom a", "statement": "false", "moves": [] },
    ]);
    let workbook = json!({ "format": 1, "lemmas": lemmas, "order": ["wrong"] }).to_string();
    let server = Server::start(
        folder_of(&[("numbers.rules", NUMBERS), (WORKBOOK, &workbook)]),
        "numbers.rules",
    );
    assert!(!server.lemma("wrong").is_proved());
    assert!(server.call(json!({ "do": "show" }))["lemmas"][1]["error"].is_object());
    assert_eq!(server.attempt(json!({ "do": "save" })).unwrap_err(), "no lemma is proved yet");
}

#[test]
fn a_page_that_is_out_of_date_changes_nothing() {
    let server = Server::numbers();
    let lemma = add_zero(&server);
    let (revision, earlier) =
        (lemma.call(json!({ "do": "show" }))["revision"].take(), server.read(WORKBOOK));
    lemma.click("goal", "Add-Z");
    assert!(lemma.attempt(json!({ "do": "undo", "at": [], "revision": revision })).is_err());
    assert_eq!(lemma.goals().len(), 1);
    // As a second server on the same file would.
    server.write(WORKBOOK, &earlier);
    assert_eq!(lemma.goals().len(), 2);
}

#[test]
fn a_move_that_cannot_be_written_down_is_refused() {
    let server = Server::numbers();
    let lemma = add_zero(&server);
    std::fs::rename(server.path(WORKBOOK), server.path("moved")).unwrap();
    std::fs::create_dir(server.path(WORKBOOK)).unwrap();
    let refusal = lemma.attempt(json!({ "do": "move", "at": [0], "tactic": "%" })).unwrap_err();
    assert!(refusal.contains("not a plain file"));
    std::fs::remove_dir(server.path(WORKBOOK)).unwrap();
    assert_eq!(lemma.goals().len(), 2);
}

#[test]
fn the_script_is_the_moves_in_brackets() {
    let server = Server::numbers();
    prove_add_zero(&server);
    server.state("unfinished", "false");
    assert_eq!(server.save_and_check(), ["add_zero"]);
    let expected = r#"(* Saved by `plumbago serve`, which replaces this file at each save. *)

include "numbers.rules".

(* nat(X) → add(X, z, X) *)
lemma add_zero : ∀X:term. nat X → add X z X.
#X #H elim H -H -X [ | #N #H1 #IH1 ]
[ (* Nat-Z *)
  @Add_Z
| (* Nat-S *)
  @Add_S
  @IH1 ]
qed.
"#;
    assert_eq!(server.read("numbers_proofs.ma"), expected);
}

#[test]
fn saving_does_not_replace_a_file_of_the_users() {
    let server = Server::numbers();
    prove_add_zero(&server);
    server.write("numbers_proofs.ma", "(* mine *)");
    assert!(
        server.attempt(json!({ "do": "save" })).unwrap_err().contains("not written by the editor")
    );
    assert_eq!(server.read("numbers_proofs.ma"), "(* mine *)");
}

#[test]
fn a_folder_of_scripts_is_marked_in_one_run() {
    let server = Server::numbers();
    prove_add_zero(&server);
    let script = text(&server.call(json!({ "do": "save" }))["script"]).to_owned();
    let wrong = script.replace("@IH1", "@H1");
    let class = folder_of(&[("numbers.rules", NUMBERS), ("ada.ma", &script), ("bob.ma", &wrong)]);
    let run = run_in(class.path(), "check --keep-going --format json .").expect(1);
    assert!(run.with_status("accepted").contains(&"ada.add_zero".into()));
    assert!(matches!(&run.with_status("rejected")[..], [only] if only.starts_with("bob.add_zero")));
}
