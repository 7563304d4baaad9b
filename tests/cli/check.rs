//! `plumbago check`: inputs, verdicts, formats and switches.

use crate::support::strings;
use crate::{run, run_at_top};

const REJECTED: [&str; 6] = [
    "Flags.loop guard.fix",
    "Flags.Sealed.proof guard.fix",
    "Flags.Functor.stalled guard.fix",
    "Flags.Instance.stalled module.instance",
    "Flags.negative inductive.positivity",
    "Flags.large definition.type",
];

#[test]
fn a_folder_a_file_and_a_name_stand_for_the_same_libraries() {
    let folder = run_at_top("check examples/coq").expect(0);
    assert!(
        folder.out.starts_with("ok: ")
            && folder.out.ends_with(", 0 rejected, 0 trusted in 2 libraries\n")
    );
    assert_eq!(run_at_top("check examples/coq/Sorting.vo"), folder);
    assert_eq!(run("check Sorting"), folder);
    assert_eq!(run("check Sorting Basics ../../examples/coq/Sorting.vo"), folder);
}

#[test]
fn json_has_a_line_for_each_declaration_and_then_a_summary() {
    let checked = run_at_top("check --format json examples/coq").expect(0);
    let line = r#"{"kind":"declaration","name":"Basics.add_comm","file":"examples/coq/Basics.vo","status":"accepted"}"#;
    assert!(checked.out.lines().any(|printed| printed == line));
    let accepted = checked.with_status("accepted");
    for name in [
        "Sorting.ORDER.total",
        "Sorting.Sort.sorted",
        "Sorting.NumberSort.sort_sorted",
        "Sorting.Sorter.sort",
    ] {
        assert_eq!(
            accepted.iter().filter(|accepted_name| *accepted_name == name).count(),
            1,
            "{name}"
        );
    }
    let summary = checked.summary();
    assert_eq!(summary["accepted"], checked.lines().len() - 1);
    assert!(summary["kind"] == "summary" && summary["rejected"] == 0 && summary["trusted"] == 0);
    assert!(strings(&summary["axioms"]).is_empty());
}

#[test]
fn norec_trusts_dependencies_and_says_so() {
    let checked = run("check --norec --format json Sorting").expect(0);
    let (trusted, accepted) = (checked.with_status("trusted"), checked.with_status("accepted"));
    assert!(
        trusted.contains(&"Basics.add_comm".into())
            && trusted.iter().all(|name| name.starts_with("Basics."))
    );
    assert!(
        accepted.contains(&"Sorting.twice_length".into())
            && accepted.iter().all(|name| name.starts_with("Sorting."))
    );
    assert_eq!(checked.summary()["trusted"], trusted.len());
}

#[test]
fn a_rejection_names_the_declaration_the_rule_and_the_terms_and_ends_the_check() {
    let text = run("check Flags.vo").expect(1).out;
    let expected = "rejected: Flags.loop
      file  Flags.vo
      rule  guard.fix: a recursive call is not on a structurally smaller argument
      call  loop (S n)
  argument  S n
     where  loop : nat -> False
     where  n : nat
      note  it was compiled with checks off (guard); see --trust-flags
";
    assert!(
        text.starts_with(expected)
            && text.contains("1 rejected, 0 trusted; the rest was not checked"),
        "{text}"
    );
    let json = run("check --format json Flags.vo").expect(1);
    assert_eq!(json.with_status("rejected"), REJECTED[..1]);
    assert_eq!(json.summary()["complete"], false);
}

#[test]
fn keep_going_reports_every_rejection_and_assumes_the_statements() {
    let checked = run("check --keep-going --format json Flags.vo").expect(1);
    assert_eq!(checked.with_status("rejected"), REJECTED);
    assert!(
        ["Flags.harmless", "Flags.downstream"]
            .iter()
            .all(|name| checked.with_status("accepted").contains(&name.to_string()))
    );
    let text = run("check --keep-going Flags.vo").out;
    assert!(
        text.contains("term  forall A : Set, A -> A\n  its type  Type@{Set+1}\n  expected  Set\n"),
        "{text}"
    );
}

#[test]
fn trust_flags_lists_just_the_declarations_that_needed_them() {
    let checked = run("check --trust-flags --format json Flags.vo").expect(0);
    assert_eq!(
        strings(&checked.summary()["waived"]),
        REJECTED.map(|line| line.split(' ').next().unwrap())
    );
    assert!(
        run("check --trust-flags Flags.vo")
            .out
            .contains("needs its flags: Flags.Functor.stalled (guard)\n")
    );
}

#[test]
fn theory_switches_reach_the_kernel() {
    for switch in ["--impredicative-set", "--type-in-type"] {
        assert_eq!(
            run(&format!("check --keep-going --format json {switch} Flags.vo"))
                .with_status("rejected"),
            REJECTED[..5]
        );
    }
    let indices = run("check --indices-matter --format json Basics").expect(1);
    assert_eq!(indices.with_status("rejected"), ["Basics.eq match.elimination"]);
}

#[test]
fn output_is_the_same_for_every_number_of_threads() {
    for arguments in [
        "--keep-going --format json Flags.vo Axioms.vo Sorting",
        "Sorting Flags.vo Axioms.vo",
        "--assumptions Axioms.vo",
    ] {
        let alone = run(&format!("check -j 1 {arguments}"));
        (2..6)
            .for_each(|threads| assert_eq!(run(&format!("check -j {threads} {arguments}")), alone));
    }
}

#[test]
fn a_timeout_gives_no_verdict() {
    let checked = run("check --norec --timeout 0.1 --keep-going --format json Slow.vo").expect(2);
    assert_eq!(checked.with_status("undecided"), ["Slow.slow limit.interrupted"]);
    assert!(checked.with_status("accepted").contains(&"Slow.after".into()));
    assert!(checked.summary()["undecided"] == 1 && checked.summary()["rejected"] == 0);
}

#[test]
fn slowest_lists_declarations_by_their_time() {
    let summary = run("check --slowest 3 --timeout 0.5 --format json Slow.vo").summary();
    let slowest = summary["slowest"].as_array().unwrap();
    assert!(slowest.len() == 3 && slowest.iter().any(|entry| entry["name"] == "Slow.slow"));
    assert!(slowest.is_sorted_by(|a, b| a["seconds"].as_f64() >= b["seconds"].as_f64()));
}

#[test]
fn wrong_usage_gives_no_verdict_and_says_why() {
    let cases = [
        ("check", "INPUT"),
        ("check -j 0 examples/coq", "--jobs"),
        ("check --timeout 0 examples/coq", "positive"),
        ("check --coqlib nowhere examples/coq", "nowhere: there is no such folder"),
        ("check No.Such.Library", "No.Such.Library: is no file or folder"),
        ("check missing.vo", "missing.vo: cannot be read"),
        ("check README.md", "README.md: is not a compiled Coq library"),
        ("check docs", "docs: is a folder with no .vo file"),
    ];
    for (line, cause) in cases {
        assert!(run_at_top(line).expect(2).err.contains(cause), "{line}");
    }
}
