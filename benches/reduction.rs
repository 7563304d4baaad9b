//! The machine on the programs of `benches/coq`: `cargo bench --profile dist --bench reduction`.

use std::hint::black_box;
use std::path::{Path, PathBuf};

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use plumbago::kernel::{Global, Reduction, Term};
use plumbago::rocq::{Depth, Event, LoadPath, Options, PendingProof, Plan, Verdict, Workspace};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Checks `file` and its dependencies, but for the proofs of `file`, which are given back.
fn load(file: &Path) -> (Workspace, Vec<PendingProof>) {
    let mut load_path = LoadPath::default();
    load_path.bind(project("examples/coq"), "");
    let workspace = Workspace::new(Plan::new(&load_path, &[file]).unwrap(), Options::default());
    let mut proofs = Vec::new();
    for (library, _) in workspace.plan().libraries() {
        prove(std::mem::take(&mut proofs));
        let mut keep =
            |event| proofs.extend(if let Event::Proof(proof) = event { Some(proof) } else { None });
        workspace.check(library, Depth::Check, &mut keep).unwrap();
    }
    (workspace, proofs)
}

fn prove(proofs: Vec<PendingProof>) {
    proofs
        .into_iter()
        .for_each(|proof| assert!(matches!(proof.run().verdict(), Verdict::Accepted)));
}

/// The proof of each file that states an equation.
fn equations(criterion: &mut Criterion) {
    let mut files: Vec<_> =
        project("benches/coq").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| {
        file.extension().is_some_and(|extension| extension == "vo")
            && !file.ends_with("Programs.vo")
    });
    files.sort();
    for file in files {
        criterion.bench_function(
            &format!("equation/{}", file.file_stem().unwrap().display()),
            |bencher| {
                bencher.iter_batched(|| load(&file).1, prove, BatchSize::PerIteration);
            },
        );
    }
}

/// Normal forms, at sizes that grow tenfold or eightfold. The throughput is in machine steps, so
/// it is level just if time grows no faster than they do.
fn scaling(criterion: &mut Criterion) {
    let (workspace, _) = load(&project("benches/coq/Programs.vo"));
    let checker = workspace.checker().unwrap();
    let (Some(Global::Block(nat)), mut group) =
        (workspace.lookup("Basics.nat"), criterion.benchmark_group("scaling"))
    else {
        panic!("nat is an inductive type")
    };
    let [zero, succ] =
        [0, 1].map(|rank| nat.inductive(0).unwrap().constructor(rank).unwrap().term());
    let call = |argument: Term, name: &str| match workspace.lookup(&format!("Programs.{name}")) {
        Some(Global::Constant(function)) => function.term().apply([argument]),
        _ => panic!("{name} is a constant"),
    };
    let families: [(&str, &[&str], [usize; 3]); 5] = [
        ("church_normal_form", &["Church.power"], [4, 5, 6]),
        ("tree_normal_form", &["Church.full", "Church.to_data"], [14, 17, 20]),
        ("tree_forcing", &["Church.full", "Church.force"], [17, 20, 23]),
        ("unary_streaming", &["Church.power", "Church.to_nat", "even"], [5, 6, 7]),
        ("merge_sort", &["Sorting.by_merging"], [200, 2_000, 20_000]),
    ];
    for (name, functions, sizes) in families {
        for size in sizes {
            let number = (0..size).fold(zero.clone(), |less, _| succ.apply([less]));
            let (term, mut query) = (functions.iter().copied().fold(number, call), checker.query());
            query.reduce(&term, Reduction::Full).unwrap();
            println!(
                "{name}/{size}: {} steps, at most {} cells",
                query.steps().total(),
                query.peak_cells()
            );
            group.throughput(Throughput::Elements(query.steps().total()));
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                bencher.iter(|| black_box(query.reduce(&term, Reduction::Full).unwrap()));
            });
        }
    }
}

fn main() {
    let brief = std::time::Duration::from_millis(500);
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(brief)
        .measurement_time(4 * brief)
        .configure_from_args();
    equations(&mut criterion);
    scaling(&mut criterion);
    criterion.final_summary();
}
