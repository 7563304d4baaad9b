//! `plumbago coqchk`. The corpus suite compares it with coqchk itself.

use crate::{run, run_at_top};

/// What happens to each library, in order.
fn policy(arguments: &str) -> String {
    let trace = run(&format!("coqchk {arguments}")).expect(0).err;
    assert!(trace.ends_with("Modules were successfully checked\n"));
    let libraries = trace.lines().filter(|line| line.contains(" library: "));
    libraries.collect::<Vec<_>>().join(", ").replace(" library:", "")
}

#[test]
fn norec_and_admit_choose_what_is_checked() {
    assert_eq!(policy("Client"), "Checking Basics, Checking Axioms, Checking Client");
    assert_eq!(policy("-norec Client.vo"), "Admitting Basics, Admitting Axioms, Checking Client");
    assert_eq!(
        policy("-admit Basics Client"),
        "Admitting Basics, Checking Axioms, Checking Client"
    );
    assert_eq!(
        policy("-admit Axioms Client Basics"),
        "Checking Basics, Admitting Axioms, Checking Client"
    );
    assert_eq!(
        policy("Sorting -norec Client"),
        "Checking Basics, Checking Sorting, Admitting Axioms, Checking Client"
    );
}

#[test]
fn it_honours_recorded_flags_and_lists_them() {
    let expected = "
CONTEXT SUMMARY
===============

* Theory: Set is predicative
~
* Axioms: <none>
~
* Constants/Inductives relying on type-in-type:
    Flags.large
~
* Constants/Inductives relying on unsafe (co)fixpoints:
    Flags.harmless
    Flags.loop
    Flags.ABSURD.proof
    Flags.Sealed.proof
    Flags.Functor.stalled
    Flags.Instance.stalled
~
* Inductives whose positivity is assumed:
    Flags.negative
~
";
    assert_eq!(run("coqchk -silent -o Flags.vo").expect(0).err, expected.replace('~', "  "));
    assert_eq!(run("coqchk -silent Flags.vo").expect(0).err, "");
}

#[test]
fn it_takes_every_flag_of_coqchk() {
    let all = run("coqchk -silent -debug -m --output-context -impredicative-set -bytecode-compiler yes -coqlib . -R versions Any Axioms.vo").expect(0);
    assert!(
        all.err.contains("Set is impredicative")
            && all.err.contains("    Axioms.unused\n")
            && !all.err.contains("Sealed.a")
    );
    assert!(all.out.starts_with("total heap size = "));
    assert!(
        run("coqchk -silent -indices-matter Basics").expect(1).err.contains("rejected: Basics.eq")
    );
    assert_eq!(run_at_top("coqchk -coqlib examples -where").expect(0).out, "examples\n");
    assert!(run_at_top("coqchk -v").expect(0).out.contains("8.16.1"));
    assert!(run_at_top("coqchk --help").expect(0).out.contains("-admit LIBRARY"));
    for wrong in ["-nonsense", "-admit", "-Q examples", "-bytecode-compiler perhaps", "Missing"] {
        assert!(
            run_at_top(&format!("coqchk {wrong}")).expect(2).err.starts_with("error: "),
            "{wrong}"
        );
    }
}
