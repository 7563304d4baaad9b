//! Each file of `tests/verdicts` gets the verdict that `expected.tsv` gives, for that reason.

use std::collections::BTreeSet;

use crate::support::coq::{COQ_8_16, COQ_8_20, Coq, ROCQ_9_2};
use crate::support::project;

fn small_files_get_their_verdicts(coq: Coq) {
    let (root, folder, coqlib) = (project("tests/verdicts"), coq.folder(), coq.coqlib());
    let table = std::fs::read_to_string(root.join("expected.tsv")).unwrap();
    let mut rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let sources = walkdir::WalkDir::new(&root).min_depth(2).into_iter().map(Result::unwrap);
    let listed: BTreeSet<&str> = rows.iter().map(|row| row[0]).collect();
    assert_eq!(listed.len(), sources.filter(|entry| entry.file_type().is_file()).count());
    rows.retain(|row| row[1].split(' ').any(|version| version == coq.0));
    assert!(rows.len() > 100);
    for row in rows {
        let [file, _, rejected, with_flags] = row[..] else { panic!("{row:?}") };
        let name = file.rsplit('/').next().unwrap().trim_end_matches(".v");
        coq.compile(folder.path(), name, &std::fs::read_to_string(root.join(file)).unwrap());
        let check = |flag| {
            coq.plumbago(
                &coqlib,
                folder.path(),
                &format!("check --norec {flag} --format json {name}.vo"),
            )
        };
        let checked = check("");
        assert_eq!(checked.with_status("rejected").join(""), rejected, "{file}");
        checked.expect((!rejected.is_empty()).into());

        let trusting = check("--trust-flags");
        assert_eq!(trusting.status, i32::from(with_flags == "reject"), "{file}");
        let listed = trusting.summary()["waived"][0].as_str().map(str::to_owned);
        if with_flags != "reject" {
            let expected = rejected.split(' ').next().filter(|_| with_flags == "waive");
            assert_eq!(listed.as_deref(), expected, "{file}");
        }
    }
}

#[test]
#[ignore = "needs Coq"]
fn coq_8_16() {
    small_files_get_their_verdicts(COQ_8_16);
}

#[test]
#[ignore = "needs Coq"]
fn coq_8_20() {
    small_files_get_their_verdicts(COQ_8_20);
}

#[test]
#[ignore = "needs Coq"]
fn rocq_9_2() {
    small_files_get_their_verdicts(ROCQ_9_2);
}
