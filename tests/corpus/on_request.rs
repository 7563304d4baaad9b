//! Suites that are too long for `.ci/run`: `cargo test --test corpus -- --ignored on_request`.

use std::path::{Path, PathBuf};

use crate::libraries::accepted;
use crate::support::Run;
use crate::support::coq::{COQ_8_16, COQ_8_20, Coq, ROCQ_9_2};

#[test]
#[ignore = "needs the libraries that docs/testing.md names"]
fn libraries_of_the_newer_versions() {
    accepted(COQ_8_20, "user-contrib/mathcomp", 252, 63_000);
    accepted(ROCQ_9_2, "user-contrib/Flocq user-contrib/Bignums", 400, 36_000);
    accepted(ROCQ_9_2, "user-contrib/HoTT", 659, 16_000);
    accepted(COQ_8_20, "user-contrib/Interval", 400, 60_000);
}

/// The flags that the first line of a test asks for.
fn flags(source: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&std::fs::read(source).unwrap()).into_owned();
    let asked =
        text.lines().next().and_then(|line| line.split_once("coq-prog-args:")?.1.split(')').next());
    asked.unwrap_or_default().split('"').skip(1).step_by(2).map(str::to_owned).collect()
}

/// Compiles the `test-suite` folder of the sources in `$PLUMBAGO_SOURCES/VERSION`. Whatever compiles
/// must be accepted, unless it uses rewrite rules or the version's own checker refuses it too. Gives
/// the others.
fn disagreements(coq: Coq) -> Vec<String> {
    let sources =
        PathBuf::from(std::env::var_os("PLUMBAGO_SOURCES").expect("PLUMBAGO_SOURCES is set"));
    let (folder, coqlib) = (coq.folder(), coq.coqlib());
    let mut copy = std::process::Command::new("cp");
    Run::of(copy.arg("-RT").arg(sources.join(coq.0).join("test-suite")).arg(folder.path()))
        .expect(0);
    let (bindings, mut compiled, mut refused) =
        ("-R prerequisite TestSuite -R modules Mods", 0, Vec::new());
    // The first two come twice, since their files require each other.
    let parts = "prerequisite prerequisite modules modules coqchk success failure primitive bugs ssr output ltac2";
    for part in parts.split(' ') {
        let files = walkdir::WalkDir::new(folder.path().join(part))
            .sort_by_file_name()
            .into_iter()
            .flatten();
        for source in files
            .map(|file| file.into_path())
            .filter(|path| path.extension().is_some_and(|e| e == "v"))
        {
            let (file, flags) =
                (source.strip_prefix(folder.path()).unwrap().display(), flags(&source));
            let run = |line: String| {
                coq.run(folder.path(), &line.split_whitespace().collect::<Vec<_>>()).status == 0
            };
            if source.with_extension("vo").exists()
                || !run(format!("timeout 60 coqc -q -noglob {bindings} {} {file}", flags.join(" ")))
            {
                continue;
            }
            let theory = flags
                .iter()
                .filter(|flag| ["-impredicative-set", "-indices-matter"].contains(&flag.as_str()));
            let theory: Vec<&str> = theory.map(String::as_str).collect();
            let long: String = theory.iter().map(|flag| format!(" -{flag}")).collect();
            let line = format!("check --norec --trust-flags --timeout 60 {bindings}{long} {file}o");
            let ours = coq.plumbago(&coqlib, folder.path(), &line);
            compiled += 1;
            if ours.status != 0
                && !ours.err.contains("for rewrite rules")
                && run(format!(
                    "timeout 60 coqchk -silent {bindings} {} -norec {file}o",
                    theory.join(" ")
                ))
            {
                refused.push(file.to_string());
            }
        }
    }
    assert!(compiled > 1400, "only {compiled} files compile");
    refused
}

#[test]
#[ignore = "needs the sources of Coq"]
fn the_test_suite_of_coq_8_16() {
    assert_eq!(disagreements(COQ_8_16), [""; 0]);
}

#[test]
#[ignore = "needs the sources of Coq"]
fn the_test_suite_of_coq_8_20() {
    // It passes a fixpoint to an axiom in an argument of its own call, as Rocq no longer allows.
    assert_eq!(disagreements(COQ_8_20), ["bugs/bug_17091.v"]);
}

#[test]
#[ignore = "needs the sources of Coq"]
fn the_test_suite_of_rocq_9_2() {
    assert_eq!(disagreements(ROCQ_9_2), [""; 0]);
}
