//! The test files of the original program get its verdicts, but for those that the manual lists.

use std::fs::read_to_string;
use std::path::Path;

use plumbago_logic::prove::Verdict;

use crate::check;

#[test]
#[ignore = "needs ../shared/corpus/prove"]
fn verdicts_are_those_of_the_original_or_are_explained() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let corpus = root.join("../shared/corpus/prove");
    let manual = read_to_string(root.join("docs/prove.md")).unwrap();
    let table = read_to_string(corpus.join("expected.tsv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.split_once('\t').unwrap()).collect();
    assert!(!rows.is_empty());
    for (file, original) in rows {
        let verdict = match check(&read_to_string(corpus.join(file)).unwrap()) {
            Ok(report) => {
                assert_eq!(report.stopped(), None, "{file}");
                report.verdict()
            }
            Err(error) if error.fault().is_limit() => Verdict::Undecided,
            Err(_) => Verdict::Rejected,
        };
        let listed = manual.lines().any(|line| line.starts_with(&format!("| `{file}` |")));
        let accept = (original == "accept") != listed;
        assert_eq!(verdict, if accept { Verdict::Accepted } else { Verdict::Rejected }, "{file}");
    }
}
