//! The files of each version of Coq, and how its installations are found.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::run;
use crate::support::vo::{Graph, Item, Library, Object};
use crate::support::{Run, project, run_in};

const MAGIC_NUMBERS: [u32; 9] = [81601, 81700, 81800, 81999, 82000, 90000, 90001, 90100, 90299];

const ACCEPTED: [(&str, u64); 6] = [
    ("8.16/Common", 57),
    ("8.20/Common", 57),
    ("8.20/Sorts", 20),
    ("9.2/Common", 57),
    ("9.2/Sorts", 20),
    ("9.2/Edges", 11),
];

fn fixture(name: &str) -> PathBuf {
    project(&format!("tests/fixtures/versions/{name}.vo"))
}

/// Checks a fixture after `edit` has changed it.
fn check_edited(name: &str, edit: impl FnOnce(&mut Library)) -> Run {
    let (folder, mut library) = (tempfile::tempdir().unwrap(), Library::read(&fixture(name)));
    edit(&mut library);
    library.write(&folder.path().join(fixture(name).file_name().unwrap()));
    run_in(folder.path(), "check --keep-going --format json .")
}

/// The declarations with this label, in the order of the file.
fn constants(graph: &Graph, label: &str) -> Vec<Item> {
    graph
        .constants()
        .into_iter()
        .filter(|constant| constant.0 == label)
        .map(|constant| constant.1)
        .collect()
}

#[test]
fn every_version_is_read() {
    for (name, declarations) in ACCEPTED {
        let summary = run(&format!("check --format json versions/{name}.vo")).expect(0).summary();
        assert_eq!(summary["accepted"], declarations, "{name}");
    }
}

#[test]
fn a_file_read_by_another_layout_gets_no_verdict() {
    for (name, alike) in
        [("8.16/Common", &[81601, 81700][..]), ("8.20/Common", &[82000]), ("9.2/Common", &[90299])]
    {
        for number in MAGIC_NUMBERS {
            let checked = check_edited(name, |library| library.relabel(number));
            assert_eq!(checked.with_status("rejected"), [""; 0], "{name} as {number}");
            assert_eq!(
                checked.status,
                if alike.contains(&number) { 0 } else { 2 },
                "{name} as {number}"
            );
        }
    }
}

#[test]
fn mixed_and_unknown_versions_and_rewrite_rules_are_refused_with_their_cause() {
    let mixed = run("check versions/8.20/Sorts.vo versions/9.2/Edges.vo").expect(2).err;
    assert!(
        mixed
            .contains("Edges.vo: was compiled by Rocq 9.2, and versions/8.20/Sorts.vo by Coq 8.20"),
        "{mixed}"
    );
    assert!(
        check_edited("9.2/Edges", |library| library.relabel(90300))
            .expect(2)
            .err
            .contains("9.3.0 (format 90300)")
    );
    for version in ["8.20", "9.2"] {
        let said = run(&format!("check versions/{version}/Rules.vo")).expect(2).err;
        assert!(said.contains("declares Rules.coin for rewrite rules"), "{said}");
    }
}

/// `chosen` is `true` in the functor, and becomes what `side` gives for `right` in its expansion.
#[test]
fn an_expansion_must_be_what_its_functor_gives() {
    for version in ["8.16", "8.20", "9.2"] {
        let forged = check_edited(&format!("{version}/Common"), |library| {
            library.edit("library", |graph| {
                let [copy, side] = [constants(graph, "chosen")[1], constants(graph, "side")[0]];
                let untrue = graph.at(side, &[2, 0, 2, 6, 1, 1]);
                graph.fields_mut(copy)[2] = graph.block(1, &[untrue]);
            });
        });
        assert_eq!(
            forged.expect(1).with_status("rejected")[0],
            "Common.Numbers instance.fit",
            "{version}"
        );
    }
}

/// `outside` gets the type and the body of `side`, which matches on the private type.
#[test]
fn a_private_type_is_matched_only_in_its_module() {
    let forged = |version| {
        check_edited(&format!("{version}/Common"), |library| {
            library.edit("library", |graph| {
                let [outside, side] = ["outside", "side"].map(|label| constants(graph, label)[0]);
                *graph.fields_mut(outside) = graph.fields(side).to_vec();
            });
        })
    };
    for version in ["8.20", "9.2"] {
        assert_eq!(
            forged(version).expect(1).with_status("rejected"),
            ["Common.outside match.private"]
        );
    }
    assert_eq!(forged("8.16").expect(0).summary()["axioms"][0], "Common.Interval.ends");
}

#[test]
fn a_string_beyond_the_greatest_length_is_rejected() {
    let forged = check_edited("9.2/Sorts", |library| {
        library.edit("library", |graph| {
            let literal = graph.at(constants(graph, "text")[0], &[2, 0]);
            graph.fields_mut(literal)[0] = graph.add(Object::Text(vec![0; 16_777_212]));
        });
    });
    assert_eq!(forged.expect(1).with_status("rejected")[0], "Sorts.text primitive.literal");
}

/// Makes `coqlib` an installation of `version`, which has the library `Common`.
fn install(coqlib: &Path, version: &str) {
    for place in
        ["theories/Init/Prelude.vo", "user-contrib/Common.vo"].map(|path| coqlib.join(path))
    {
        std::fs::create_dir_all(place.parent().unwrap()).unwrap();
        std::fs::copy(fixture(&format!("{version}/Common")), place).unwrap();
    }
}

fn check_with(variables: &[(&str, &Path)], inputs: &[&Path]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plumbago"));
    Run::of(
        command
            .env_clear()
            .envs(variables.iter().copied())
            .args(["check", "--format", "json"])
            .args(inputs),
    )
}

#[test]
fn an_installation_of_the_right_version_is_found() {
    let (folder, inputs) =
        (tempfile::tempdir().unwrap(), [&fixture("9.2/Edges"), Path::new("Common")]);
    let (older, library) = (folder.path().join("older"), |run: Run| {
        run.expect(0).lines().into_iter().nth_back(1).unwrap()["file"].clone()
    });
    install(&older, "8.20");
    for (at, place) in
        ["lib/coq", "lib/x86_64-linux-gnu/ocaml/5.4.1/coq", "lib/ocaml/5.2.1/site-lib/coq"]
            .iter()
            .enumerate()
    {
        let prefix = folder.path().join(at.to_string());
        let (coqlib, programs) = (prefix.join(place), prefix.join("bin"));
        install(&coqlib, "9.2");
        std::fs::create_dir(&programs).unwrap();
        std::fs::write(programs.join("rocq"), "").unwrap();
        let contributions = coqlib.join("user-contrib");
        for variable in [
            ("PATH", &programs),
            ("OPAM_SWITCH_PREFIX", &prefix),
            ("ROCQLIB", &coqlib),
            ("ROCQPATH", &contributions),
        ] {
            let found =
                library(check_with(&[("COQLIB", &older), (variable.0, variable.1)], &inputs));
            assert!(
                found.as_str().unwrap().ends_with(&format!("{at}/{place}/user-contrib/Common.vo")),
                "{found}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_named_after_the_checker_acts_as_it() {
    let folder = tempfile::tempdir().unwrap();
    for (name, version) in [("coqchk", "8.16"), ("rocqchk", "9.2")] {
        let (link, profile) = (folder.path().join(name), folder.path().join("profile.json"));
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_plumbago"), &link).unwrap();
        let mut command = Command::new(link);
        command
            .args(["-boot", "-d", "misc", "-o", "-profile"])
            .arg(&profile)
            .arg(fixture(&format!("{version}/Common")));
        let said = Run::of(&mut command).expect(0).err;
        assert_eq!(said.contains("* Theory: Rewrite rules are not allowed\n"), version == "9.2");
        let profile: serde_json::Value =
            serde_json::from_slice(&std::fs::read(profile).unwrap()).unwrap();
        assert_eq!(profile["traceEvents"][0]["name"], "Common.bool");
    }
}
