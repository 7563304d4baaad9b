//! What should not depend on the size of a proof or a library: `cargo bench --profile dist --bench elaboration`.
//! The times at the two sizes should be level, but for `fork_and_solve`, which grows as a logarithm.

use std::fmt::Write;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion};
use plumbago::elaborator::{Context, Expected, Expr, Relation};
use plumbago::frontend::{Options, Project, Scope};
use plumbago::tactics::{Basic, Proof};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn load(text: &str) -> Scope {
    let loaded = Project::of_text("bench.ma", text, Options::default()).load(1);
    loaded.unwrap_or_else(|error| panic!("{}", error.draw(false))).scope
}

/// A fork of a proof with so many open goals; and a fork in which one of them is then solved.
fn forking(criterion: &mut Criterion) {
    let scope = load("axiom A: Prop. axiom a: A.");
    let [ty, witness] = ["A", "a"].map(|name| scope.term(name).unwrap().0);
    let solve = Basic::Exact(Expr::from(witness));
    for holes in [10, 100_000] {
        let mut state = scope.state();
        (0..holes).for_each(|_| _ = state.new_meta(&Context::default(), ty.clone()));
        let proof = Proof::of_goals(state, scope.library().clone());
        assert_eq!(proof.focused().len(), holes);
        let middle = proof.focused()[holes / 2];
        criterion.bench_with_input(BenchmarkId::new("fork", holes), &proof, |bencher, proof| {
            bencher.iter(|| black_box(proof).clone());
        });
        criterion.bench_function(&format!("fork_and_solve/{holes}"), |bencher| {
            bencher.iter(|| proof.only([middle]).run(&solve).unwrap());
        });
    }
}

/// So many types, each with a hint that it is the carrier of its group.
fn groups(count: usize) -> Scope {
    let mut text = String::from(
        "universe constraint Type[0] < Type[1].
         universe constraint Type[1] < Type[2].
         record group: Type[1] ≝ { carrier: Type[0]; unit: carrier }.
         axiom same: Type[0] → Type[0] → Prop.
         axiom stranger: Type[0].\n",
    );
    for n in 0..count {
        let hint = format!("let X ≝ mk_group T{n} unit{n} in same (carrier X) T{n}");
        writeln!(text, "axiom T{n}: Type[0]. axiom unit{n}: T{n}. unification hint 0 ({hint}).")
            .unwrap();
    }
    load(&text)
}

/// `carrier ? ≡ T`, for a type that has a hint and for one that has none.
fn hints(criterion: &mut Criterion) {
    for count in [26, 2_600] {
        let (scope, top) = (groups(count), Context::default());
        let mut state = scope.state();
        let mut read =
            |text| scope.elaborate(&mut state, &top, text, &Expected::Type).unwrap().term;
        let [stuck, known, stranger] = ["carrier ?", "T13", "stranger"].map(&mut read);
        for (name, ty, solvable) in [("hint_found", known, true), ("hint_absent", stranger, false)]
        {
            criterion.bench_function(&format!("{name}/{count}"), |bencher| {
                bencher.iter(|| {
                    let outcome = state.clone().unify(&top, &stuck, &ty, Relation::Equal);
                    assert_eq!(outcome.is_ok(), solvable);
                });
            });
        }
    }
}

fn main() {
    let brief = std::time::Duration::from_millis(500);
    let mut criterion =
        Criterion::default().warm_up_time(brief).measurement_time(4 * brief).configure_from_args();
    forking(&mut criterion);
    hints(&mut criterion);
    criterion.final_summary();
}
