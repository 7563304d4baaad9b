//! Files that are damaged, tampered with or made to be hard.

use std::path::PathBuf;

use plumbago::batch::Batch;
use plumbago::rocq::{Depth, LoadPath, Options, Plan};
use rand::prelude::*;
use tempfile::TempDir;

use crate::support::mutation::{self, APPLICATION, KINDS};
use crate::support::vo::{Graph, Item, Library, Object};
use crate::support::{Run, project, run_in};

/// A copy of the examples.
struct Copy(TempDir);

impl Copy {
    fn new() -> Copy {
        let copy = Copy(tempfile::tempdir().unwrap());
        for name in ["Basics.vo", "Sorting.vo"] {
            std::fs::copy(project("examples/coq").join(name), copy.path(name)).unwrap();
        }
        copy
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn with_bytes(name: &str, edit: impl FnOnce(&mut Vec<u8>)) -> Copy {
        let copy = Copy::new();
        let mut bytes = std::fs::read(copy.path(name)).unwrap();
        edit(&mut bytes);
        std::fs::write(copy.path(name), bytes).unwrap();
        copy
    }

    fn with_graph(name: &str, segment: &str, edit: impl FnOnce(&mut Graph)) -> Copy {
        let copy = Copy::new();
        let mut library = Library::read(&copy.path(name));
        library.edit(segment, edit);
        library.write(&copy.path(name));
        copy
    }

    fn check(&self, arguments: &str) -> Run {
        run_in(self.0.path(), &format!("check {arguments}"))
    }

    /// Whether the check in this process accepts everything; `None` if it cannot read a file.
    fn verdict(&self, name: &str) -> Option<bool> {
        let mut options = Options::default();
        (options.keep_going, options.timeout) = (true, Some(std::time::Duration::from_secs(2)));
        let batch =
            Batch::new(Plan::new(&LoadPath::default(), &[self.path(name)]).ok()?, options, |_| {
                Depth::Check
            });
        let report = batch.run(1, &mut |_| {}).ok()?;
        Some(report.is_success() && report.assumptions().is_ok())
    }
}

#[test]
fn each_kind_of_unreadable_file_is_named_with_its_cause() {
    let missing = Copy::new();
    std::fs::remove_file(missing.path("Basics.vo")).unwrap();
    let renamed = Copy::new();
    std::fs::copy(renamed.path("Sorting.vo"), renamed.path("Other.vo")).unwrap();
    assert!(
        renamed
            .check("Other")
            .expect(2)
            .err
            .contains("Other.vo: holds the library Sorting, and not Other")
    );
    let cases = [
        (missing, "Sorting.vo: depends on the library Basics, which is not in the load path"),
        (Copy::with_bytes("Sorting.vo", |bytes| bytes.clear()), "Sorting.vo: is truncated"),
        (Copy::with_bytes("Basics.vo", |bytes| bytes.truncate(5000)), "Basics.vo: is truncated"),
        (
            Copy::with_bytes("Basics.vo", |bytes| bytes[5000] ^= 1),
            "Basics.vo: is corrupt: its library segment does not have the digest",
        ),
        (
            Copy::with_graph("Basics.vo", "library", |_| {}),
            "Sorting.vo: was compiled against another version of Basics",
        ),
        (
            Copy::with_graph("Sorting.vo", "library", |graph| graph.root = Item::Int(0)),
            "Sorting.vo: is corrupt: expected",
        ),
        (
            Copy::with_graph("Sorting.vo", "tasks", |graph| {
                graph.root = graph.block(0, &[Item::Int(0)])
            }),
            "Sorting.vo: has proofs that were not compiled",
        ),
        (
            Copy::with_bytes("Sorting.vo", |bytes| {
                bytes[4..8].copy_from_slice(&81500_u32.to_be_bytes())
            }),
            "Sorting.vo: was compiled by Coq 8.15.0 (format 81500), and only Coq 8.16.1 to 8.20 and Rocq 9.0 to 9.2 are supported",
        ),
    ];
    for (copy, message) in cases {
        for arguments in ["-j 1 Sorting.vo", "-j 2 --norec Sorting.vo"] {
            let said = copy.check(arguments).expect(2).err;
            assert!(said.contains(message), "{said}");
        }
    }
}

#[test]
fn no_truncation_and_no_changed_byte_goes_unnoticed() {
    let length = std::fs::read(project("examples/coq/Sorting.vo")).unwrap().len();
    for at in (0..40).chain((40..length - 250).step_by(97)).chain(length - 250..length) {
        assert_eq!(
            Copy::with_bytes("Sorting.vo", |bytes| bytes.truncate(at)).verdict("Sorting.vo"),
            None,
            "{at}"
        );
        assert_eq!(
            Copy::with_bytes("Sorting.vo", |bytes| bytes[at] ^= 4).verdict("Sorting.vo"),
            None,
            "{at}"
        );
    }
}

/// Behind fresh digests: bytes are changed, or fields are made to point elsewhere.
#[test]
fn corrupt_contents_never_panic() {
    let (random, copy, mut outcomes) = (&mut SmallRng::seed_from_u64(4), Copy::new(), [0; 3]);
    let original = Library::read(&copy.path("Sorting.vo"));
    for round in 0..900 {
        let (mut library, segment) =
            (original.clone(), ["library", "library", "opaques"][round % 3]);
        if round % 2 == 0 {
            *library.segment(segment).choose_mut(random).unwrap() = random.random();
        } else {
            library.edit(segment, |graph| {
                let blocks = graph.blocks();
                let [target, donor] = [(); 2].map(|()| *blocks.choose(random).unwrap());
                let donor = *graph.fields(donor).choose(random).unwrap();
                *graph.fields_mut(target).choose_mut(random).unwrap() = donor;
            });
        }
        library.write(&copy.path("Sorting.vo"));
        outcomes[copy.verdict("Sorting.vo").map_or(2, usize::from)] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 20), "{outcomes:?}");
}

/// `mutants.tsv` has coqchk's verdicts, and the corpus suite confirms that it does.
#[test]
fn a_mutated_proof_is_rejected_just_when_it_is_ill_typed() {
    let found = mutation::table(|folder, name| {
        let status = run_in(folder, &format!("check -j 1 --norec {name}.vo")).status;
        assert!(status == 0 || status == 1, "{status}");
        status == 0
    });
    let expected = include_str!("../fixtures/mutants.tsv");
    assert!(KINDS.iter().all(|kind| expected.matches(&format!("{kind}\treject")).count() > 20));
    assert_eq!(
        found.lines().zip(expected.lines()).find(|(found, expected)| found != expected),
        None
    );
    assert_eq!(found.lines().count(), expected.lines().count());
}

/// The verdict on each declaration of the file at `path`, whose dependencies are trusted.
#[cfg(debug_assertions)]
fn verdicts(path: &std::path::Path, plain: bool) -> Vec<(String, Option<String>)> {
    use plumbago::rocq::Verdict;
    let mut options = Options::default();
    (options.keep_going, options.plain) = (true, plain);
    let plan = Plan::new(&LoadPath::default(), &[path]).unwrap();
    let input = plan.inputs()[0][0];
    let batch =
        Batch::new(plan, options, |id| if id == input { Depth::Check } else { Depth::Load });
    let report = batch.run(1, &mut |_| {}).unwrap();
    let refusal = |verdict| {
        if let Verdict::Refused(refusal) = verdict { Some(refusal.to_string()) } else { None }
    };
    report
        .declarations()
        .map(|declaration| (declaration.name.to_string(), refusal(declaration.verdict())))
        .collect()
}

#[cfg(debug_assertions)]
#[test]
fn the_plain_kernel_gives_the_same_verdicts_on_mutated_proofs() {
    let (mut rejected, mut accepted) = (0, 0);
    for name in ["Basics.vo", "Sorting.vo"] {
        let copy = Copy::new();
        let original = Library::read(&copy.path(name));
        for seed in 0..200 {
            let mut mutant = original.clone();
            mutation::mutate(&mut mutant, seed);
            mutant.write(&copy.path(name));
            let tuned = verdicts(&copy.path(name), false);
            assert_eq!(verdicts(&copy.path(name), true), tuned, "{name}, seed {seed}");
            rejected += usize::from(tuned.iter().any(|verdict| verdict.1.is_some()));
            accepted += tuned.iter().filter(|(_, refusal)| refusal.is_none()).count();
        }
    }
    assert!(rejected == 400 && accepted > 4_000, "{rejected} {accepted}");
}

/// The statements of one theorem, in the functor and in its instance, are swapped for another's.
#[test]
fn a_copy_is_not_believed_because_its_original_is() {
    let tampered = Copy::with_graph("Sorting.vo", "library", |graph| {
        let constants = graph.constants();
        let copy_of =
            |label: &str| constants.iter().filter(|constant| constant.0 == label).nth(1).unwrap().1;
        graph.fields_mut(copy_of("sort_sorted"))[3] = graph.at(copy_of("insert_length"), &[3]);
    });
    let rejected = tampered.check("--format json Sorting.vo").expect(1).with_status("rejected");
    assert_eq!(rejected, ["Sorting.NumberSort.sort_sorted definition.type"]);
}

/// The body of `Basics.negb`, of type `bool -> bool`, becomes `fun b => nest (… (nest b))`.
fn nested(times: usize, nest: impl Fn(&mut Graph, Item, Item) -> Item) -> Run {
    let copy = Copy::with_graph("Basics.vo", "library", |graph| {
        let constants = graph.constants();
        let body = |label: &str| {
            graph.at(constants.iter().find(|constant| constant.0 == label).unwrap().1, &[2, 0])
        };
        let (negb, andb) = (body("negb"), body("andb"));
        let variable = graph.block(mutation::VARIABLE, &[Item::Int(1)]);
        graph.fields_mut(negb)[2] = (0..times).fold(variable, |inner, _| nest(graph, andb, inner));
    });
    copy.check("--format json Basics.vo")
}

fn apply_twice(graph: &mut Graph, function: Item, argument: Item) -> Item {
    let arguments = graph.block(0, &[argument, argument]);
    graph.block(APPLICATION, &[function, arguments])
}

#[test]
fn a_term_a_million_deep_is_refused_by_a_limit() {
    assert_eq!(
        nested(1_000_000, apply_twice).expect(2).with_status("undecided"),
        ["Basics.negb limit.depth"]
    );
}

#[test]
fn a_term_that_is_exponential_as_a_tree_is_checked() {
    // The new body is not negation, so what follows from that fails.
    let checked = nested(60, apply_twice).expect(1);
    assert!(checked.with_status("accepted").contains(&"Basics.negb".into()));
    assert!(checked.with_status("rejected")[0].starts_with("Basics.leb_total "));
}

#[test]
fn a_name_stays_text() {
    let name = "a\"\u{1b}[2J\n<b>";
    let copy = Copy::with_graph("Basics.vo", "library", |graph| {
        let (_, constant) =
            graph.constants().into_iter().find(|constant| constant.0 == "add_comm").unwrap();
        graph.fields_mut(constant)[3] = graph.block(mutation::VARIABLE, &[Item::Int(1)]);
        let labels = graph
            .objects
            .iter_mut()
            .filter(|object| matches!(object, Object::Text(text) if text == b"add_comm"));
        labels.for_each(|label| *label = Object::Text(name.into()));
    });
    assert_eq!(
        copy.check("--format json Basics.vo").with_status("rejected"),
        [format!("Basics.{name} scope.variable")]
    );
    assert!(copy.check("Basics.vo").out.starts_with("rejected: Basics.a\"\\u{1b}[2J\\n<b>\n"));
}
