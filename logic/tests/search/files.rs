//! Files with their expected results: each assertion under `holds/` holds, and each file under
//! `refused/` opens with the code of its error and the text at its place.

use std::fs;
use std::path::{Path, PathBuf};

use miette::Diagnostic;
use plumbago_logic::bedwyr::Definitions;
use plumbago_logic::{Fault, Result, Source, Target, rules};

use crate::{all_hold, audit, matita, read, target};

fn files(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "def" || it == "rules"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

fn open(target: &Target, path: &Path, edit: impl Fn(String) -> String) -> Result<Definitions> {
    let loader = &mut |from: &str, path: &str| {
        let path = Path::new(from).with_file_name(path);
        let text = fs::read_to_string(&path).map_err(|error| error.to_string())?;
        Ok(Source { name: path.display().to_string(), text: edit(text) })
    };
    Definitions::read(
        target,
        &path.display().to_string(),
        &edit(fs::read_to_string(path).unwrap()),
        loader,
    )
}

fn negate(text: String) -> String {
    let parts = text.split("#assert_not").map(|part| part.replace("#assert", "#assert_not"));
    parts.collect::<Vec<_>>().join("#assert")
}

/// Gives what the assertions printed.
fn hold_and_fail_when_negated(path: &Path) -> String {
    let output = all_hold(&mut open(&target(), path, |text| text).unwrap());
    let mut negated = open(&matita(), path, negate).unwrap();
    // Backwards, so that the table is filled in another order.
    for number in (0..negated.assertions().len()).rev() {
        let outcome = negated.check(number, false);
        let error = outcome.verdict().unwrap_err();
        assert_eq!(error.fault(), Fault::Refuted, "{}: {error}", outcome.assertion.place.text());
        audit(&outcome.decision.unwrap().certificate);
    }
    output
}

#[test]
fn assertions_hold_and_their_negations_are_rejected() {
    for path in files("tests/search/holds") {
        let expected = fs::read_to_string(path.with_extension("out")).unwrap_or_default();
        assert_eq!(hold_and_fail_when_negated(&path), expected);
    }
}

#[test]
#[ignore = "needs ../shared/corpus/bedwyr"]
fn corpus() {
    let paths = files("../../shared/corpus/bedwyr");
    let output: String = paths.iter().map(|path| hold_and_fail_when_negated(path)).collect();
    assert!(output.contains("Peterson is right\n") && output.contains("15 + 15 = 30\n"));
    assert!(!output.contains("Error"));
}

#[test]
fn bad_files_are_refused_at_their_place() {
    let mut target = target();
    target.limits.steps = 100_000;
    for path in files("tests/search/refused") {
        let text = fs::read_to_string(&path).unwrap();
        let error = match path.extension().is_some_and(|it| it == "def") {
            true => open(&target, &path, |text| text)
                .and_then(|mut file| file.check(0, false).verdict().map(drop)),
            false => rules::read(&target, "", &text).map(drop),
        };
        let error = error.expect_err(&text);
        let status = if error.is_rejection() { 1 } else { 2 };
        let found = format!(
            "% {status} {} at {}\n% {error}\n",
            error.code().unwrap(),
            error.place().unwrap().text()
        );
        assert!(text.starts_with(&found), "{}:\n{found}", path.display());
    }
}

#[test]
fn a_file_is_included_once_and_errors_in_it_name_it() {
    let load = |text: &'static str| {
        let loader = &mut |_: &str, path: &str| Ok(Source { name: path.into(), text: text.into() });
        Definitions::read(&target(), "a", r#"#include "b" "b". #include "a". #assert p."#, loader)
    };
    let mut file = load(r#"#include "a". Define p : prop by p. #assert p."#).unwrap();
    assert_eq!(file.assertions().iter().map(|it| it.included).collect::<Vec<_>>(), [true, false]);
    all_hold(&mut file);
    assert_eq!(load("Define p : prop by q.").err().unwrap().place().unwrap().source.name, "b");

    let endless = &mut |from: &str, _: &str| {
        Ok(Source { name: format!("{from}x"), text: r#"#include "x"."#.into() })
    };
    let error = Definitions::read(&target(), "x", r#"#include "x"."#, endless).err().unwrap();
    assert_eq!(error.fault(), Fault::Limit);
}

#[test]
fn no_prefix_or_mutilation_of_a_file_panics() {
    let mut target = target();
    target.limits.steps = 5_000;
    let mut accepted = 0;
    for path in [files("tests/search/holds"), files("tests/search/rules")].concat() {
        let text = fs::read_to_string(&path).unwrap();
        let cuts: Vec<_> = text.char_indices().map(|(at, _)| at).step_by(29).collect();
        for pair in cuts.windows(2) {
            for text in [text[..pair[0]].to_owned(), [&text[..pair[0]], &text[pair[1]..]].concat()]
            {
                accepted += usize::from(rules::read(&target, "", &text).is_ok());
                if let Ok(mut file) = read(&target, &text) {
                    accepted += 1;
                    for number in 0..file.assertions().len().min(3) {
                        let fault =
                            file.check(number, false).decision.err().map(|error| error.fault());
                        assert_ne!(fault, Some(Fault::Kernel), "{text}");
                    }
                }
            }
        }
    }
    assert!(accepted > 0);
}
