//! `plumbago check`.

use crate::support::development;
use crate::{BASE, Folder};

fn with_base(text: &str) -> Folder {
    Folder::with(&[
        ("root", ""),
        ("lib/base.ma", BASE),
        ("use.ma", &format!("include \"lib/base.ma\".\n{text}")),
    ])
}

#[test]
fn declarations_are_named_by_their_path_from_the_root() {
    let run = with_base("definition two ≝ 1 + 1.").run("check --format json use.ma").expect(0);
    let accepted = run.with_status("accepted");
    for name in ["lib/base.plus", "lib/base.nat_ind", "lib/base.zero_plus", "use.two"] {
        assert!(accepted.iter().any(|full| full == name), "{name}");
    }
    assert_eq!(run.summary()["accepted"], accepted.len());
}

#[test]
fn a_mismatch_is_drawn_with_its_place_and_in_notation() {
    let run = with_base("lemma bad : 1 + 1 = 3 ≝ refl ? 2.").run("check use.ma").expect(1);
    for part in [
        "rejected: use.bad",
        "error[type.mismatch]",
        "use.ma:2:25",
        "2 │ lemma bad",
        "found  2 = 2",
        "expected  1 + 1 = 3",
    ] {
        assert!(run.out.contains(part), "{part}: {}", run.out);
    }
}

#[test]
fn a_failed_tactic_shows_its_span_the_goals_and_the_cause() {
    let run = with_base("lemma bad : ∀n. n + 0 = n.\n  #m @zero_plus qed.")
        .run("check --format json use.ma")
        .expect(1);
    let line = run.lines().into_iter().find(|line| line["status"] == "rejected").unwrap();
    assert_eq!((&line["span"]["line"], &line["span"]["column"]), (&3.into(), &6.into()));
    let error = line["error"].as_str().unwrap();
    assert!(
        error.contains("m : nat\n⊢ m + 0 = m") && error.contains("expected: m + 0 = m"),
        "{error}"
    );
}

#[test]
fn keep_going_reports_every_error_and_assumes_the_statements() {
    let text = "lemma a : 0 = 1. % qed.\nlemma b : 0 = 1 ≝ a.\ndefinition c ≝ (.\nlemma d : 0 = 0. qed.\ndefinition e ≝ plsu.\nlemma f : 0 = 0.";
    let folder = with_base(text);
    assert_eq!(
        folder.run("check --format json use.ma").expect(1).with_status("rejected"),
        ["use.a type.mismatch"]
    );
    let run = folder.run("check --keep-going --format json use.ma").expect(1);
    let expected = [
        "use.a type.mismatch",
        "use.c syntax.unexpected",
        "use.d proof.unfinished",
        "use.e name.unknown",
        "use.f proof.unfinished",
    ];
    assert_eq!(run.with_status("rejected"), expected);
    assert!(
        run.with_status("accepted").contains(&"use.b".into())
            && run.out.contains("did you mean `plus`?")
    );
}

#[test]
fn what_is_passed_over_is_reported_as_trusted() {
    let folder = with_base(
        "lemma wrong : 0 = 1. % qed.\ndefinition one : nat. @(S O) qed.\nlemma used : one = 1 ≝ refl ? ?.",
    );
    let run = folder.run("check --skip-proofs --format json use.ma").expect(0);
    assert_eq!(run.with_status("trusted"), ["lib/base.zero_plus", "use.wrong"]);
    let run = folder.run("check --norec --keep-going --format json use.ma").expect(1);
    assert_eq!(
        (run.with_status("trusted"), run.with_status("rejected").len()),
        (vec!["lib/base.zero_plus".into()], 1)
    );
}

#[test]
fn a_proof_that_must_unfold_is_not_passed_over() {
    let text = "lemma inner : nat. @1 qed. lemma outer : nat. @(S inner) qed. lemma idle : nat. @0 qed.\ndefinition two : outer = 2 ≝ refl ? ?.";
    let run = with_base(text).run("check --skip-proofs --format json use.ma").expect(0);
    assert_eq!(run.with_status("trusted"), ["lib/base.zero_plus", "use.idle"]);
}

#[test]
fn an_axiom_does_not_hide_in_a_proof_that_is_passed_over() {
    let folder = Folder::with(&[
        ("a.ma", "axiom A : Prop. axiom a : A. lemma b : A → A. #x @a qed."),
        ("use.ma", "include \"a.ma\". definition c ≝ b."),
    ]);
    assert!(
        folder
            .run("check --norec --deny-axioms --allow-axiom a.A use.ma")
            .expect(1)
            .out
            .contains("a.b -> a.a")
    );
    folder.run("check --skip-proofs --deny-axioms use.ma").expect(2);
    assert_eq!(
        folder.run("check --skip-proofs --format json use.ma").expect(0).summary()["axioms_exact"],
        false
    );
}

#[test]
fn axioms_are_listed_and_denied() {
    let folder = with_base(
        "axiom magic : 0 = 1.\nlemma uses : 0 = 1 ≝ magic.\nlemma free : 0 = 0 ≝ refl ? ?.",
    );
    assert!(
        folder
            .run("check --assumptions uses use.ma")
            .expect(0)
            .out
            .contains("use.uses -> use.magic")
    );
    folder.run("check --deny-axioms use.ma").expect(1);
    folder.run("check --deny-axioms --assumptions free use.ma").expect(0);
    folder.run("check --deny-axioms --allow-axiom use.magic use.ma").expect(0);
}

#[test]
fn includes_are_found_through_the_given_folders() {
    let folder = Folder::with(&[
        ("a/base.ma", BASE),
        ("b/use.ma", "include \"base.ma\". definition two ≝ 2."),
    ]);
    assert!(folder.run("check b/use.ma").expect(2).out.contains("include.missing"));
    folder.run("check -I a b/use.ma").expect(0);
    assert!(folder.run("check -I nowhere b/use.ma").expect(2).err.contains("no such folder"));
}

#[test]
fn the_output_is_the_same_for_any_number_of_threads() {
    let folder = Folder::with(&[("base.ma", BASE)]);
    for number in 0..12 {
        let text = format!(
            "include \"base.ma\". lemma l : {number} + 1 = {}. % qed.",
            number + 1 + usize::from(number % 5 == 4)
        );
        folder.write(&format!("part{number:02}.ma"), text.as_bytes());
    }
    for options in ["", "--keep-going"] {
        let [one, many] = [1, 7].map(|threads| {
            folder.run(&format!("check -j {threads} {options} --format json .")).expect(1)
        });
        assert_eq!(one, many);
        assert_eq!(one.with_status("rejected").len(), if options.is_empty() { 1 } else { 2 });
    }
}

#[test]
fn every_encoding_reads_the_same() {
    let text = format!("{BASE}(* λ *) lemma bad : 0 = 1. % qed.\n");
    let folder = Folder::with(&[("a.ma", &text)]);
    let plain = folder.run("check --format json a.ma").expect(1);
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        marked.clone().into(),
        windows.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
    ] {
        folder.write("a.ma", &bytes);
        assert_eq!(folder.run("check --format json a.ma"), plain);
    }
    folder.write("a.ma", b"(* one *)\n(* caf\xE9 *)");
    assert!(folder.run("check a.ma").expect(2).err.contains("line 2 is not valid UTF-8"));
}

#[test]
fn texts_and_compiled_libraries_share_one_summary() {
    let folder = Folder::with(&[("base.ma", BASE)]);
    let libraries = crate::support::project("examples/coq");
    let run = crate::support::plumbago_in(
        folder.0.path(),
        ["check".as_ref(), "base.ma".as_ref(), libraries.as_os_str()],
    )
    .expect(0);
    assert!(run.out.ends_with("in 1 file and 2 libraries\n"), "{}", run.out);
}

/// Written out as trees these terms have billions of nodes, so that the run ends shows their sharing.
#[test]
fn implicit_arguments_stay_shared() {
    let folder = Folder::with(&[("made.ma", &development::in_matita(50))]);
    folder.run("check made.ma").expect(0);
    for (_, size, term) in development::HARD {
        folder.write("hard.ma", development::defining(&term(size)).as_bytes());
        folder.run("check hard.ma").expect(0);
    }
}

#[test]
fn a_missing_principle_comes_with_its_remedy() {
    let text = format!(
        "inductive early : Type ≝ one : early | two : early.{BASE}
         coinductive stream : Type ≝ next : stream → stream.
         lemma a : one = two → 0 = 1. #H destruct qed.
         lemma b : ∀s:stream. s = s. #s elim s qed."
    );
    let run = Folder::with(&[("a.ma", &text)]).run("check --keep-going a.ma").expect(1);
    assert!(run.out.contains("`discriminator early.`") && run.out.contains("try `cases`"));
}
