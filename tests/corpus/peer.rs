//! Comparisons with Coq itself.

use std::collections::BTreeSet;

use rand::prelude::*;

use crate::support::coq::{ALL, COQ_8_16};
use crate::support::vo::Library;
use crate::support::{mutation, project, run_in, strings};
use crate::{compile, coq, coqlib};

#[test]
#[ignore = "needs Coq"]
fn the_compiled_files_are_those_of_their_sources() {
    let folder = tempfile::tempdir().unwrap();
    let first = ["Basics", "Axioms", "Programs"];
    let entries = ["examples/coq", "tests/fixtures", "benches/coq"]
        .map(|folder| std::fs::read_dir(project(folder)).unwrap());
    let mut sources: Vec<_> =
        entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "v"));
    sources.sort_by_key(|path| {
        first.iter().position(|name| path.file_stem().unwrap() == *name).unwrap_or(first.len())
    });
    for source in sources {
        let name = source.file_name().unwrap().to_str().unwrap();
        std::fs::copy(&source, folder.path().join(name)).unwrap();
        coq(
            "sh",
            folder.path(),
            &["-c", &format!("ulimit -s unlimited && coqc -q -noinit -noglob {name}")],
        )
        .expect(0);
        let [kept, made] = [source.clone(), folder.path().join(name)]
            .map(|path| std::fs::read(path.with_extension("vo")).unwrap());
        assert!(kept == made, "{name} has changed since it was compiled");
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_recorded_verdicts_on_mutants_are_those_of_coqchk() {
    let table = mutation::table(|folder, name| {
        coq("coqchk", folder, &["-silent", "-norec", name]).status == 0
    });
    let path = project("tests/fixtures/mutants.tsv");
    if std::env::var_os("RECORD_MUTANTS").is_some() {
        std::fs::write(&path, &table).unwrap();
    }
    assert!(
        table == std::fs::read_to_string(path).unwrap(),
        "set RECORD_MUTANTS to record them again"
    );
}

#[test]
#[ignore = "needs Coq"]
fn mutants_of_the_standard_library_get_the_verdicts_of_coqchk() {
    let (folder, mut verdicts) = (tempfile::tempdir().unwrap(), [0, 0]);
    for name in [
        "Init/Logic",
        "Init/Specif",
        "Logic/Hurkens",
        "Logic/Eqdep_dec",
        "Classes/CMorphisms",
        "Lists/Streams",
    ] {
        let original = Library::read(&coqlib().join(format!("theories/{name}.vo")));
        let (prefix, file) = name
            .split_once('/')
            .map(|(prefix, file)| (format!("Coq.{prefix}"), format!("{file}.vo")))
            .unwrap();
        for seed in 0..40 {
            let mut mutant = original.clone();
            let kind = mutation::mutate(&mut mutant, seed);
            mutant.write(&folder.path().join(&file));
            let accepted =
                coq("coqchk", folder.path(), &["-silent", "-Q", ".", &prefix, "-norec", &file])
                    .status
                    == 0;
            let ours = run_in(folder.path(), &format!("check --norec {file}"));
            assert_eq!(ours.status, i32::from(!accepted), "{name}, {kind}, seed {seed}: {ours:?}");
            verdicts[usize::from(accepted)] += 1;
        }
        std::fs::remove_file(folder.path().join(file)).unwrap();
    }
    assert!(verdicts[0] > 150 && verdicts[1] > 0, "{verdicts:?}");
}

/// Coq computes each operation on edge cases, and states the result for us to confirm.
#[test]
#[ignore = "needs Coq"]
fn primitives_compute_what_coq_computes() {
    let ints = "0 1 2 3 31 62 63 64 65 1074 2101 2102 3125 4202 4294967296 9007199254740993 4611686018427387903 \
                4611686018427387904 4611686018427387905 6148914691236517205 9223372036854775806 9223372036854775807";
    let floats = "0 (-0) 1 (-1) 0.5 0x1.fffffffffffffp-1 (-0.75) 3 0x1.999999999999ap-4 0x1p-1074 (-0x1.8p-1073) 0x1p-1022 \
                  0x1.fffffffffffffp1023 (-0x1p1023) nan infinity neg_infinity";
    let operations = [
        ("i", "head0 tail0 of_uint63"),
        (
            "ii",
            "PrimInt63.add PrimInt63.sub PrimInt63.mul PrimInt63.div PrimInt63.mod divs mods lsr lsl asr land lor lxor addc subc \
                addcarryc subcarryc mulc diveucl PrimInt63.eqb PrimInt63.ltb PrimInt63.leb ltsb lesb PrimInt63.compare compares",
        ),
        ("iii", "diveucl_21 addmuldiv"),
        ("f", "opp abs sqrt classify normfr_mantissa frshiftexp next_up next_down"),
        ("ff", "add sub mul div eqb ltb leb compare Leibniz.eqb"),
        ("fi", "ldshiftexp"),
    ];
    let (random, mut source) =
        (&mut SmallRng::seed_from_u64(5), "Require Import PrimInt63 PrimFloat.\n".to_owned());
    for (signature, names) in operations {
        for name in names.split_whitespace() {
            let mut operand = |ty| match ty {
                'i' => format!(" {}%uint63", ints.split_whitespace().choose(random).unwrap()),
                _ => format!(" {}%float", floats.split_whitespace().choose(random).unwrap()),
            };
            let calls = (0..150 * signature.len()).map(|_| {
                format!("cons ({name}{})", signature.chars().map(&mut operand).collect::<String>())
            });
            let list = calls.fold("nil".to_owned(), |rest, call| format!("({call} {rest})"));
            let name = name.replace('.', "_");
            source += &format!(
                "Definition l_{name} := {list}.\nDefinition v_{name} := Eval lazy in l_{name}.\n"
            );
            source += &format!("Definition same_{name} : l_{name} = v_{name} := eq_refl.\n");
        }
    }
    let folder = tempfile::tempdir().unwrap();
    compile(folder.path(), "primitives", &source);
    let checked = run_in(folder.path(), "check --keep-going --format json primitives.vo").expect(0);
    assert_eq!(
        checked
            .with_status("accepted")
            .iter()
            .filter(|name| name.starts_with("primitives.same_"))
            .count(),
        49
    );
}

#[test]
#[ignore = "needs Coq"]
fn assumptions_are_those_that_coq_prints() {
    let results = [
        "Coq.Reals.Rtrigo1.sin_PI2",
        "Coq.Reals.RIneq.Rplus_0_r",
        "Coq.Logic.Classical_Prop.NNPP",
        "Coq.Logic.Eqdep.EqdepTheory.UIP",
        "Coq.Logic.JMeq.JMeq_eq",
        "Coq.ZArith.BinInt.Z.gcd_assoc",
        "Coq.Program.Wf.WfExtensionality.fix_sub_eq_ext",
    ];
    let (folder, last) =
        (tempfile::tempdir().unwrap(), |name: &str| name.rsplit('.').next().unwrap().to_owned());
    for result in results {
        let source = format!(
            "Require Rtrigo1 Classical_Prop Eqdep JMeq Program.Wf.\nPrint Assumptions {result}."
        );
        std::fs::write(folder.path().join("print.v"), source).unwrap();
        let printed = coq("coqc", folder.path(), &["-q", "print.v"]).expect(0).out;
        let names = printed
            .lines()
            .skip(1)
            .filter(|line| !line.starts_with(' '))
            .filter_map(|line| line.split(' ').next());
        let summary =
            run_in(folder.path(), &format!("check --norec --format json --assumptions {result}"))
                .expect(0)
                .summary();
        let found: BTreeSet<_> = strings(&summary["axioms"]).into_iter().map(last).collect();
        assert_eq!(found, names.map(last).collect(), "{result}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_summary_is_that_of_each_checker() {
    let flagged = "Axiom a : nat. Unset Elimination Schemes. #[bypass_check(guard)] Fixpoint f (n : nat) : False := f n.
        #[bypass_check(positivity)] Inductive t := C : (t -> t) -> t. #[bypass_check(universes)] Definition u : Set := Set.";
    for coq in ALL {
        let (folder, coqlib) = (coq.folder(), coq.coqlib());
        let same = |name| {
            let theirs =
                coq.run(folder.path(), &["coqchk", "-silent", "-o", "-norec", name]).expect(0);
            assert_eq!(
                coq.plumbago(&coqlib, folder.path(), &format!("rocqchk -silent -o -norec {name}")),
                theirs
            );
        };
        for (name, source) in [("plain", "Definition n := 0."), ("flagged", flagged)] {
            coq.compile(folder.path(), name, source);
            same(name);
        }
        if coq != COQ_8_16 {
            coq.run(folder.path(), &["coqc", "-allow-rewrite-rules", "plain.v"]).expect(0);
            same("plain");
        }
    }
}

#[test]
#[ignore = "needs Coq"]
fn the_fixtures_of_each_version_are_those_of_their_sources() {
    let kept = project("tests/fixtures/versions");
    for coq in ALL {
        let folder = coq.folder();
        for file in kept
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
        {
            std::fs::copy(&file, folder.path().join(file.file_name().unwrap())).unwrap();
        }
        coq.run(folder.path(), &["sh", "compile"]).expect(0);
        for made in folder.path().join(coq.0).read_dir().unwrap().map(Result::unwrap) {
            // The summary names the OCaml that Coq was built with, which Debian may change.
            let paths = [made.path(), kept.join(coq.0).join(made.file_name())];
            let [made, kept] =
                paths.each_ref().map(|path| Library::read(path).segment("library").clone());
            assert!(made == kept, "{:?} has changed since it was compiled", paths[1]);
        }
    }
}
