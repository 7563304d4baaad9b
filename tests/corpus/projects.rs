//! Projects as people lay them out and build them.

use std::path::Path;

use tempfile::TempDir;

use crate::support::coq::{ALL, COQ_8_16, Coq, ROCQ_9_2};
use crate::support::{Run, project, run_in, strings};

struct Project(Coq, TempDir);

impl Project {
    fn new(coq: Coq, files: &[(&str, &str)]) -> Project {
        let project = Project(coq, coq.folder());
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    /// For the system's Coq, with each file compiled in turn with these `flags`.
    fn compiled(flags: &str, files: &[(&str, &str)]) -> Project {
        let project = Project::new(COQ_8_16, files);
        files
            .iter()
            .for_each(|(path, _)| _ = project.shell(&format!("coqc -q {flags} {path}")).expect(0));
        project
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.1.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    fn shell(&self, line: &str) -> Run {
        self.0.run(self.1.path(), &["sh", "-c", line])
    }

    fn plumbago(&self, line: &str) -> Run {
        run_in(self.1.path(), line)
    }

    /// Puts the command in `bin`, under its own name and those of Coq's checkers.
    fn install_plumbago(&self) {
        self.shell("mkdir bin && ln -s plumbago bin/coqchk && ln -s plumbago bin/rocqchk")
            .expect(0);
        std::fs::copy(env!("CARGO_BIN_EXE_plumbago"), self.1.path().join("bin/plumbago")).unwrap();
    }

    /// Checks that `plumbago coqchk` passes just if coqchk does, and that this is as `expected`.
    #[track_caller]
    fn agrees(&self, variables: &str, arguments: &str, expected: bool) {
        let command = Path::new(env!("CARGO_BIN_EXE_plumbago")).display();
        let ours = self.shell(&format!("{variables} {command} coqchk -silent {arguments}"));
        let theirs = self.shell(&format!("{variables} coqchk -silent {arguments}"));
        assert_eq!([ours.status == 0, theirs.status == 0], [expected; 2], "{ours:?} {theirs:?}");
    }
}

const WISH: [(&str, &str); 2] = [
    ("theories/Deep/A.v", "Axiom wish : 0 = 0."),
    ("theories/B.v", "Require Import Demo.Deep.A. Lemma granted : 0 = 0. Proof. exact wish. Qed."),
];

#[test]
#[ignore = "needs Coq"]
fn make_validate_runs_it_in_place_of_the_checker() {
    for coq in ALL {
        let demo = Project::new(coq, &WISH);
        demo.write(
            "_CoqProject",
            "-R theories Demo\n-Q generated Later\n-I .\ntheories/Deep/A.v\ntheories/B.v\n",
        );
        demo.install_plumbago();
        let (generator, validate) = match coq {
            ROCQ_9_2 => ("rocq makefile", "make validate COQCHK=bin/rocqchk"),
            _ => ("coq_makefile", "make validate COQCHK='bin/plumbago coqchk'"),
        };
        demo.shell(&format!("{generator} -f _CoqProject -o Makefile")).expect(0);
        assert!(demo.shell(validate).expect(0).err.contains("* Axioms:\n    Demo.Deep.A.wish\n"));

        let unsound = project("tests/verdicts/known-bugs/guard_inner_fix_transports_elements.v");
        demo.write("theories/B.v", &std::fs::read_to_string(unsound).unwrap());
        assert!(demo.shell(validate).expect(2).err.contains("rejected: Demo.B.bad"));
    }
}

#[test]
#[ignore = "needs Coq"]
fn a_dune_project_is_checked_where_it_was_built() {
    for coq in &ALL[1..] {
        let demo = Project::new(*coq, &WISH);
        let (language, stanza) = match *coq {
            ROCQ_9_2 => ("(lang dune 3.21) (using rocq 0.11)", "rocq"),
            _ => ("(lang dune 3.8) (using coq 0.8)", "coq"),
        };
        demo.write(
            "dune-project",
            &format!("{} (package (name demo))", language.replace(") (", ")\n(")),
        );
        demo.write(
            "theories/dune",
            &format!("(include_subdirs qualified) ({stanza}.theory (name Demo) (package demo))"),
        );
        demo.shell("HOME=$PWD dune build --root .").expect(0);
        demo.install_plumbago();
        let checked = demo.shell("bin/plumbago check --norec --format json _build").expect(0);
        assert_eq!(checked.with_status("accepted"), ["Demo.Deep.A.wish", "Demo.B.granted"]);
        demo.shell("bin/coqchk -silent -R _build/default/theories Demo -norec Demo.B").expect(0);
    }
}

#[test]
#[ignore = "needs Coq"]
fn names_and_files_mean_what_they_do_to_coqchk() {
    let files = [
        ("Foo/Part.v", "Definition p := 0."),
        ("Foo.v", "Axiom cheat : False."),
        ("Main.v", "Require Foo Foo.Part."),
    ];
    let demo = Project::compiled("-Q . ''", &files);
    demo.install_plumbago();
    assert!(
        demo.shell("bin/coqchk -silent -o -Q . '' -norec Foo").expect(0).err.contains("Foo.cheat")
    );
    assert!(
        demo.shell("bin/coqchk -Q . '' -admit Foo Main")
            .expect(0)
            .err
            .contains("Checking library: Foo.Part")
    );
    demo.shell("cp Foo.vo Renamed.vo").expect(0);
    for (arguments, passes) in [
        ("-Q . '' -norec Foo/Part.vo", true),
        ("-Q Foo Foo -norec Main", true),
        ("-Q . '' -Q absent Absent -norec Main", true),
        ("-norec Main", false),
        ("-norec Foo/Part.vo", false),
        ("-norec Renamed.vo", false),
        ("-Q . '' -Q Foo Other -norec Main", false),
        ("-Q . '' -norec Foo/", false),
    ] {
        demo.agrees("", arguments, passes);
    }
    let both = demo.plumbago("check --norec --format json Foo").expect(0);
    assert_eq!(both.with_status("accepted"), ["Foo.Part.p", "Foo.cheat"]);
    assert!(both.err.contains("Foo: is a folder, and also the name of ./Foo.vo"));
    assert!(
        demo.plumbago("check --norec Renamed.vo").expect(0).err.contains("holds the library Foo")
    );
}

#[test]
#[ignore = "needs Coq"]
fn a_stale_file_does_not_pass_against_an_installed_copy() {
    let demo = Project::compiled(
        "-Q src P",
        &[("src/Spec.v", "Definition v := 0."), ("src/Proof.v", "Require P.Spec.")],
    );
    demo.shell("mkdir -p old/P new/P client && cp src/Spec.vo old/P && cp src/Proof.vo client")
        .expect(0);
    demo.write("src/Spec.v", "Definition v := 1.");
    demo.shell("coqc -Q src P src/Spec.v && cp src/Spec.vo new/P").expect(0);
    demo.agrees("COQPATH=old", "-Q src P -norec src/Proof.vo", false);
    demo.agrees("COQPATH=old:new", "-Q client P -norec P.Proof", true);
    demo.agrees("COQPATH=new:old", "-Q client P -norec P.Proof", false);
    demo.install_plumbago();
    for inputs in ["src", "src/Proof.vo", "-Q src P P.Proof", "src/Spec.vo client/Proof.vo"] {
        let stale =
            demo.shell(&format!("COQPATH=old bin/plumbago check --norec {inputs}")).expect(2);
        assert!(stale.err.contains("was compiled against another version of P.Spec"), "{inputs}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn universes_must_hold_across_the_inputs() {
    let demo = Project::compiled(
        "",
        &[
            ("Base.v", "Universes u v."),
            ("Up.v", "Require Import Base. Constraint u < v."),
            ("Down.v", "Require Import Base. Constraint v < u."),
        ],
    );
    demo.agrees("", "-norec Up", true);
    demo.agrees("", "-norec Up -norec Down", false);
    assert!(
        demo.plumbago("coqchk -silent -norec Up -norec Down")
            .expect(1)
            .err
            .contains("universe.cycle")
    );
    assert!(
        demo.plumbago("check --norec Up Down").expect(0).err.contains("cannot be used together")
    );
}

#[test]
#[ignore = "needs Coq"]
fn proofs_that_were_compiled_apart_are_accepted() {
    let lemma = "Lemma a : 0 = 0. Proof. reflexivity. Qed.";
    let demo =
        Project::compiled("-vio", &[("A.v", lemma), ("B.v", &format!("Require A. {lemma}"))]);
    demo.shell("coqc -vio2vo A.vio && coqc -vio2vo B.vio").expect(0);
    demo.plumbago("coqchk -silent -norec A -norec B").expect(0);
}

#[test]
#[ignore = "needs Coq"]
fn what_cannot_be_checked_gets_no_verdict() {
    let sealed =
        "Module Type S. End S. Module M : S. Require Dep. Definition size := Dep.d. End M.";
    let demo = Project::compiled("", &[("Dep.v", "Definition d := 0."), ("A.v", sealed)]);
    let checked = demo.plumbago("check --norec --format json A.vo").expect(2);
    assert_eq!(checked.with_status("undecided"), ["A.M.size dependency.unlisted"]);

    let demo = Project::compiled("", &[("A.v", "Definition d := 0.")]);
    demo.write("Makefile.rules", "all:\n\techo done\n");
    assert!(
        demo.plumbago("check --norec .")
            .expect(2)
            .err
            .contains("Makefile.rules: lies in a Coq project")
    );
    demo.plumbago("check Makefile.rules").expect(1);
}

#[test]
#[ignore = "needs Coq"]
fn an_axiom_cannot_pose_as_another() {
    let classic = "Coq.Logic.Classical_Prop.classic";
    let hidden = "Module Type S. Parameter p : False. End S.
        Module Logic : S. Module Classical_Prop. Axiom classic : False. End Classical_Prop.
        Definition p := Classical_Prop.classic. End Logic. Definition boom := Logic.p.";
    let real = format!("Require Coq.Logic.Classical_Prop. Definition both := (boom, {classic}).");
    let gate = format!("check --norec --format json --deny-axioms --allow-axiom {classic} Coq.vo");

    let both =
        Project::compiled("", &[("Coq.v", &format!("{hidden} {real}"))]).plumbago(&gate).expect(1);
    assert_eq!(strings(&both.summary()["axioms"]), [classic; 2]);
    assert_eq!(strings(&both.summary()["denied"]), [classic]);
    for alone in [hidden, &hidden.replace("Logic : S", "Logic")] {
        assert!(
            Project::compiled("", &[("Coq.v", alone)])
                .plumbago(&gate)
                .expect(2)
                .err
                .contains("ambiguous")
        );
    }

    let demo = Project::compiled("-Q a ''", &[("a/Sol.v", "Definition goal := I.")]);
    demo.write("b/Sol.v", "Axiom goal : True.");
    demo.shell("coqc -Q b '' b/Sol.v").expect(0);
    assert!(
        demo.plumbago("check a b --norec --assumptions Sol.goal")
            .expect(2)
            .err
            .contains("ambiguous")
    );
}

#[test]
#[ignore = "needs Coq"]
fn every_kind_of_assumption_is_listed_and_nothing_else() {
    let source = "Definition small : 0 <= 1 := ltac:(abstract (repeat constructor) using stub).
        Check (ltac:(abstract (repeat constructor)) : 0 <= 2).
        Axiom written_subproof : False.
        Lemma safety : 1 = 1. Proof. reflexivity. Qed.
        Set Definitional UIP. Inductive seq (a : nat) : nat -> SProp := srefl : seq a a.
        Module Type P. Parameter wish : False. End P.
        Module F (X : P). Definition inside := X.wish. End F.
        Module Hit. Private Inductive ends := left | right.
        Definition side e := match e with left => true | right => false end. End Hit.
        Definition unfolded := Eval compute in Hit.side.";
    let demo = Project::compiled("", &[("safety.v", source)]);
    let gate =
        |options: &str| demo.plumbago(&format!("check --norec --deny-axioms safety.vo {options}"));
    let all = ["safety.Hit.ends", "safety.seq", "safety.written_subproof"];
    assert_eq!(strings(&gate("--format json").expect(1).summary()["denied"]), all);
    gate(&all.map(|name| format!("--allow-axiom {name} ")).concat()).expect(0);
    assert!(gate("--assumptions=safety").expect(0).out.starts_with("safety rests on no axiom."));
    assert!(
        gate("--assumptions inside")
            .expect(1)
            .out
            .starts_with("inside rests on 1 parameter:\n  safety.F.X.wish\n")
    );
}
