//! Bedwyr's examples, and the test files of the original \[PROVE\].

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use plumbago::frontend::files_under;
use serde_json::json;

use crate::support::{plumbago_in, project, run_in};
use crate::{checked_again, folder};

fn corpus(name: &str) -> PathBuf {
    let beside = || project("../shared/corpus");
    let folder = std::env::var_os("PLUMBAGO_CORPUS").map_or_else(beside, PathBuf::from).join(name);
    assert!(folder.is_dir(), "{} is missing; set PLUMBAGO_CORPUS", folder.display());
    folder.canonicalize().unwrap()
}

fn definitions() -> Vec<PathBuf> {
    let files = files_under(&corpus("bedwyr"), &["def"]).unwrap();
    assert!(files.iter().any(|file| file.ends_with("peterson.def")));
    files
}

fn name(file: &Path) -> &str {
    file.file_name().unwrap().to_str().unwrap()
}

#[test]
#[ignore = "needs ../shared/corpus/bedwyr"]
fn every_assertion_holds_and_is_rejected_when_negated() {
    let negated = folder(&[]);
    for file in definitions() {
        let text = read_to_string(&file).unwrap();
        let parts = text.split("#assert_not").map(|part| part.replace("#assert", "#assert_not"));
        let text = parts.collect::<Vec<_>>().join("#assert");
        std::fs::write(negated.path().join(name(&file)), text).unwrap();
    }
    for file in definitions() {
        let line = format!("check --format json --keep-going --deny-axioms {}", name(&file));
        let held = run_in(&corpus("bedwyr"), &line).expect(0).with_status("accepted");
        let written = read_to_string(&file)
            .unwrap()
            .lines()
            .filter(|line| line.starts_with("#assert"))
            .count();
        assert!(held.len() >= written && written > 0, "{}", name(&file));
        let refuted: Vec<_> = held.iter().map(|name| format!("{name} logic.refuted")).collect();
        assert_eq!(run_in(negated.path(), &line).expect(1).with_status("rejected"), refuted);
    }
}

#[test]
#[ignore = "needs ../shared/corpus/bedwyr"]
fn every_certificate_is_accepted_as_text() {
    for file in definitions() {
        let (_, again) = checked_again(&file, 0);
        assert!(again.with_status("accepted").contains(&"printed.assertion_1".into()));
        assert_eq!(again.summary()["axioms"], json!([]));
    }
}

#[test]
#[ignore = "needs ../shared/corpus/prove"]
fn proofs_get_the_verdicts_of_the_original_or_are_listed_and_are_accepted_as_text() {
    let (corpus, manual) = (corpus("prove"), include_str!("../../docs/prove.md"));
    let table = read_to_string(corpus.join("expected.tsv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.split_once('\t').unwrap()).collect();
    assert!(!rows.is_empty());
    for (file, original) in rows {
        let listed = manual.lines().any(|line| line.starts_with(&format!("| `{file}` |")));
        let status = i32::from((original == "accept") == listed);
        let verified = plumbago_in(&corpus, ["check", "--format", "json", file]).expect(status);
        let (text, _) = checked_again(&corpus.join(file), status);
        assert_eq!(verified.summary()["accepted"], text.matches("theorem ").count(), "{file}");
    }
}
