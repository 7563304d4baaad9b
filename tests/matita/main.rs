//! Matita's library, from its unchanged sources. Run with `--ignored`; `--nocapture` shows, for
//! each proof, the first step at which we differ from Matita.

mod comparison;
#[path = "../support/mod.rs"]
mod support;

use std::sync::LazyLock;

use comparison::{Tally, corpus, objects};
use plumbago::elaborator::Context;
use plumbago::frontend::{File, Verdict};
use plumbago::kernel::Kind;
use serde_json::Value;
use support::plumbago_in;

static FILES: LazyLock<Vec<File>> =
    LazyLock::new(|| comparison::check(&["basics", "arithmetics", "tutorial"], 2));

#[track_caller]
/// `known` names each declaration that is known to differ.
fn expect(tally: Tally, compared: usize, known: &[&str]) {
    tally.differences.iter().for_each(|difference| println!("{difference}"));
    let names: Vec<_> =
        tally.differences.iter().filter_map(|line| line.split(':').next()).collect();
    assert_eq!((tally.compared, &names[..]), (compared, known));
}

fn declared(object: &Value) -> bool {
    object["generated"] == false
}

#[test]
#[ignore = "needs the corpus"]
fn every_declaration_is_accepted() {
    let errors: Vec<String> =
        FILES.iter().flat_map(File::errors).map(|error| error.draw(false)).collect();
    assert!(errors.is_empty(), "{}", errors.join("\n"));
    let library = FILES.iter().filter(|file| !file.module.as_str().starts_with("tutorial"));
    let theorems = library.flat_map(|file| &file.declarations).filter(|declaration| {
        ["theorem", "lemma", "fact", "example"].contains(&declaration.keyword())
    });
    assert_eq!(
        theorems.filter(|theorem| matches!(theorem.verdict, Verdict::Accepted)).count(),
        1087
    );
}

#[test]
#[ignore = "needs the corpus"]
fn each_step_leaves_the_goals_that_matita_leaves() {
    expect(comparison::steps(&FILES), 1102, &[]);
}

/// Those that differ have an implicit argument that is written otherwise and is convertible.
#[test]
#[ignore = "needs the corpus"]
fn objects_are_those_of_the_oracle() {
    let described =
        ["kind", "keyword", "interactive", "params", "fields", "rec_arg", "mutual", "constructors"];
    expect(objects(&FILES, &described, declared), 1859, &[]);
    let types = [
        "basics/finset.graph_enum_correct",
        "basics/finset.graph_enum_complete",
        "tutorial/chapter11.bisim",
        "tutorial/chapter11.unfold_bisim",
        "tutorial/chapter11.bisim_never",
        "tutorial/chapter11.bisim_end",
        "tutorial/chapter11.bisim_step_true",
        "tutorial/chapter11.bisim_step_false",
        "tutorial/chapter2.full7",
    ];
    expect(objects(&FILES, &["type"], declared), 1859, &types);
    let written = |object: &Value| {
        declared(object) && object["interactive"] == false && object["body"].is_string()
    };
    expect(
        objects(&FILES, &["body"], written),
        376,
        &["tutorial/chapter11.bisim", "tutorial/chapter11.equiv"],
    );
    expect(objects(&FILES, &["height"], written), 376, &[]);
}

#[test]
#[ignore = "needs the corpus"]
fn eliminators_and_projections_have_the_types_of_the_oracle() {
    let tally = objects(&FILES, &["type", "kind", "role", "rec_arg"], |object| {
        object["role"] == "eliminator" || object["role"] == "projection"
    });
    expect(tally, 902, &[]);
}

#[test]
#[ignore = "needs the corpus"]
fn every_statement_is_read_back_as_it_is_printed() {
    let (mut count, mut without_notation) = (0, Vec::new());
    for file in FILES.iter() {
        for declaration in
            file.declarations.iter().filter(|declaration| !declaration.is_generated())
        {
            let Some(Kind::Constant(constant, _)) =
                declaration.term.as_ref().map(|term| term.kind())
            else {
                continue;
            };
            let text = file.scope.print(&Context::default(), constant.ty(), usize::MAX);
            let read = file
                .scope
                .term(&text)
                .unwrap_or_else(|error| panic!("{}: {}", declaration.name, error.draw(false)))
                .0;
            assert!(
                file.scope.state().convertible(&Context::default(), &read, constant.ty()).unwrap(),
                "{}: {text}",
                declaration.name
            );
            if text != file.scope.notation(&Context::default(), constant.ty(), usize::MAX) {
                without_notation.push(declaration.name.as_str());
            }
            count += 1;
        }
    }
    // In these, notation would leave out something that is not inferred again.
    let known = [
        "basics/finset.memb_enumn",
        "basics/finset.enumn_complete_aux",
        "basics/finset.enum_fun_cons",
        "tutorial/chapter11.bisim_to_sem",
        "tutorial/chapter11.space_enum_complete",
        "tutorial/chapter12.OPP",
        "tutorial/chapter12.ZPLUS",
        "tutorial/chapter12.IS_ZERO",
        "tutorial/chapter13.Rplus",
        "tutorial/chapter13.Rplus'",
        "tutorial/chapter3.And_left",
        "tutorial/chapter3.And_comm",
        "tutorial/chapter3.Or_comm",
        "tutorial/chapter3.distr_and_or_l",
        "tutorial/chapter3.distr_and_or_r",
        "tutorial/chapter3.distr_or_and_l",
        "tutorial/chapter3.distr_or_and_r",
        "tutorial/chapter3.eq_ind_r",
        "tutorial/chapter3.eq_to_eq2",
        "tutorial/chapter3.eq2_to_eq",
        "tutorial/chapter3.not_eq_O_S",
    ];
    assert_eq!((count, without_notation), (1764, known.to_vec()));
}

#[test]
#[ignore = "needs the corpus"]
fn the_unsound_files_are_rejected() {
    for (file, rejected) in [
        ("inconsistent.ma", "inconsistent.err guard.fix"),
        ("self_typing.ma", "self_typing universe.cycle"),
    ] {
        let run = plumbago_in(&corpus().join("lib"), ["check", "--format", "json", file]).expect(1);
        assert_eq!(run.with_status("rejected"), [rejected]);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn skipped_proofs_are_trusted_and_the_rest_is_still_checked() {
    let arguments =
        ["check", "--format", "json", "--skip-proofs", "basics", "arithmetics", "tutorial"];
    let summary = plumbago_in(&corpus().join("lib"), arguments).expect(0).summary();
    assert_eq!(summary["trusted"], 1297);
}
