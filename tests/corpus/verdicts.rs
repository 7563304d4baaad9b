//! Each file of `tests/verdicts` gets the verdict that `expected.tsv` gives, for that reason.

use crate::compile;
use crate::support::{project, run_in};

#[test]
#[ignore = "needs Coq"]
fn small_files_get_their_verdicts() {
    let (root, folder) = (project("tests/verdicts"), tempfile::tempdir().unwrap());
    let table = std::fs::read_to_string(root.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let sources = walkdir::WalkDir::new(&root).min_depth(2).into_iter().count();
    assert!(rows.len() == sources && sources > 100);
    for row in rows {
        let [file, rejected, with_flags] = row[..] else { panic!("{row:?}") };
        let name = file.split(['/', '.']).nth(1).unwrap();
        compile(folder.path(), name, &std::fs::read_to_string(root.join(file)).unwrap());
        let checked = run_in(folder.path(), &format!("check --norec --format json {name}.vo"));
        assert_eq!(checked.with_status("rejected").join(""), rejected, "{file}");
        checked.expect((!rejected.is_empty()).into());

        let trusting =
            run_in(folder.path(), &format!("check --norec --trust-flags --format json {name}.vo"));
        assert_eq!(trusting.status, i32::from(with_flags == "reject"), "{file}");
        let listed = trusting.summary()["waived"][0].as_str().map(str::to_owned);
        if with_flags != "reject" {
            assert_eq!(
                listed.as_deref(),
                rejected.split(' ').next().filter(|_| with_flags == "waive"),
                "{file}"
            );
        }
    }
}
