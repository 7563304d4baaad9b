//! Runs `coqchk` and `plumbago` on the same files, one after the other, and prints the ratios.
//!
//! `cargo bench --profile dist --bench versus -- [SUITE…]`, where a suite is `stdlib` (the default), `mathcomp`,
//! `hott`, `flocq`, `interval`, `threads`, `norec`, `reduction` or `all`. Those are for Coq 8.16;
//! `stdlib-8.20`, `mathcomp-8.20`, `stdlib-9.2`, `flocq-9.2` and `hott-9.2` run that version's
//! checker in its root. The suites `elaboration` and `matita` are for `.ma` files.

#[path = "../tests/support/coq.rs"]
#[allow(dead_code)]
mod coq;
#[path = "../tests/support/development.rs"]
mod development;

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Instant;

use coq::{COQ_8_16, COQ_8_20, Coq, ROCQ_9_2};
use plumbago::rocq::{LoadPath, Plan};
use wait4::Wait4;

const PLUMBAGO: &str = env!("CARGO_BIN_EXE_plumbago");

#[derive(Clone, Copy)]
struct Cost {
    /// User and system time, in seconds.
    cpu: f64,
    clock: f64,
    megabytes: u64,
}

fn measure(runs: usize, folder: &Path, words: &[&str]) -> Cost {
    measure_in(COQ_8_16, runs, folder, words)
}

/// The median of `runs` runs of a program in the root of `coq`. It must succeed.
fn measure_in(coq: Coq, runs: usize, folder: &Path, words: &[&str]) -> Cost {
    let run = |_| {
        let (mut command, start) = (coq.command(folder, words), Instant::now());
        let ended = command
            .stdout(Stdio::null())
            .spawn()
            .and_then(|mut child| child.wait4())
            .expect("a shell");
        assert!(ended.status.success(), "{} failed", words[..words.len().min(6)].join(" "));
        let (cpu, clock) = (
            (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            start.elapsed().as_secs_f64(),
        );
        Cost { cpu, clock, megabytes: ended.rusage.maxrss >> 20 }
    };
    let mut costs: Vec<Cost> = (0..runs).map(run).collect();
    costs.sort_by(|a, b| a.clock.total_cmp(&b.clock));
    costs[runs / 2]
}

fn compare(name: &str, theirs: Cost, ours: Cost) {
    let show = |cost: Cost| format!("{:7.3} CPU s {:4} MB", cost.cpu, cost.megabytes);
    println!(
        "{name:<22} coqchk {}   plumbago {}   ratio {:.1}",
        show(theirs),
        show(ours),
        theirs.cpu / ours.cpu
    );
}

/// Both checkers on `folders` of the installed libraries. `flag` is spelt as coqchk spells it.
fn library(name: &str, coq: Coq, folders: &[&str], flag: Option<&str>) {
    let root = coq.coqlib();
    let plan = Plan::new(
        &LoadPath::standard(Some(&root)),
        &folders.iter().map(|folder| root.join(folder)).collect::<Vec<_>>(),
    );
    let plan = plan.unwrap_or_else(|error| panic!("{error}"));
    let names = plan.inputs().iter().flatten().map(|id| plan.library(*id).name());
    let long = flag.map(|flag| format!("-{flag}"));
    let ours =
        [&[PLUMBAGO, "check", "-j", "1", "--coqlib", "."], long.as_deref().as_slice(), folders]
            .concat();
    let ours = measure(5, &root, &ours);
    if name == "interval" {
        return println!(
            "{name:<22} coqchk is not run: it stalls   plumbago {:7.3} CPU s {:4} MB",
            ours.cpu, ours.megabytes
        );
    }
    let checker = if coq == ROCQ_9_2 { "rocqchk" } else { "coqchk" };
    let theirs: Vec<_> = [checker, "-silent"].into_iter().chain(flag).chain(names).collect();
    compare(name, measure_in(coq, 1, &coq.root(), &theirs), ours);
}

fn threads() {
    let [one, two] = ["1", "2"]
        .map(|count| measure(5, &COQ_8_16.coqlib(), &[PLUMBAGO, "check", "-j", count, "theories"]));
    println!(
        "{:<22} -j 1 {:.2} s   -j 2 {:.2} s, {} MB   ratio {:.2}",
        "threads",
        one.clock,
        two.clock,
        two.megabytes,
        one.clock / two.clock
    );
}

fn norec() {
    let folder = tempfile::tempdir().unwrap();
    for import in ["Prelude", "Arith", "ZArith", "Reals"] {
        let source = format!(
            "Require Import {import}. Lemma one : forall n : nat, n = n. Proof. reflexivity. Qed."
        );
        std::fs::write(folder.path().join("one.v"), source).unwrap();
        measure(1, folder.path(), &["coqc", "-q", "one.v"]);
        let theirs = measure(11, folder.path(), &["coqchk", "-silent", "-norec", "one"]);
        compare(
            &format!("norec, with {import}"),
            theirs,
            measure(11, folder.path(), &[PLUMBAGO, "check", "-j", "1", "--norec", "one.vo"]),
        );
    }
}

fn reduction() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/coq");
    let time = |runs, words: &[&str], name: &str| {
        measure(runs, &folder, &[words, &["-Q", "../../examples/coq", "", name]].concat())
    };
    let programs = [
        &["coqchk", "-silent"][..],
        &["coqchk", "-silent", "-bytecode-compiler", "yes"],
        &[PLUMBAGO, "check", "-j", "1"],
    ];
    let overheads = programs.map(|words| time(5, words, "Programs").cpu);
    let mut names: Vec<String> = folder
        .read_dir()
        .unwrap()
        .filter_map(|entry| Some(entry.ok()?.file_name().to_str()?.strip_suffix(".vo")?.to_owned()))
        .collect();
    names.retain(|name| name != "Programs");
    names.sort();
    println!(
        "{:<22} {:>8} {:>8} {:>8} {:>6} {:>10} {:>8}",
        "CPU s, less start-up", "lazy", "VM", "plumbago", "MB", "lazy/ours", "VM/ours"
    );
    let mut logarithms = [Vec::new(), Vec::new()];
    for name in names {
        let costs = [(0, 1), (1, 1), (2, 3)].map(|(at, runs)| time(runs, programs[at], &name));
        let [lazy, vm, ours] = [0, 1, 2].map(|at| (costs[at].cpu - overheads[at]).max(0.0));
        let uses_vm =
            std::fs::read_to_string(folder.join(format!("{name}.v"))).unwrap().contains("vm_cast");
        // What both end within the noise of starting up has no ratio.
        let ratios = [(0, lazy, true), (1, vm, uses_vm)].map(|(at, theirs, counts)| {
            let ratio =
                (counts && lazy.max(ours) > 0.1).then_some(theirs.max(0.01) / ours.max(0.01));
            logarithms[at].extend(ratio.map(f64::ln));
            ratio.map_or("-".into(), |ratio| format!("{ratio:.2}"))
        });
        println!(
            "{name:<22} {lazy:8.2} {vm:8.2} {ours:8.2} {:6} {:>10} {:>8}",
            costs[2].megabytes, ratios[0], ratios[1]
        );
    }
    logarithms.iter_mut().for_each(|all| all.sort_by(f64::total_cmp));
    let mean = |all: &[f64]| (all.iter().sum::<f64>() / all.len() as f64).exp();
    let [lazy, vm] = logarithms.each_ref().map(|all| mean(all));
    println!("{:<56} {lazy:10.2} {vm:8.2}", "geometric mean");
    let [lazy, vm] = logarithms.map(|all| mean(&all[(all.len() - 1) / 2..=all.len() / 2]));
    println!("{:<56} {lazy:10.2} {vm:8.2}", "median");
}

fn elaboration() {
    let folder = tempfile::tempdir().unwrap();
    let run = |runs, words: &[&str], file: &str, text: String| {
        std::fs::write(folder.path().join(file), text).unwrap();
        measure(runs, folder.path(), &[words, &[file]].concat())
    };
    let ours = |text| run(5, &[PLUMBAGO, "check", "-j", "1"], "made.ma", text);
    let theirs = run(1, &["coqc", "-q", "-noglob"], "made.v", development::in_coq(10_000));
    println!("{:<22} coqc {:7.3} CPU s {:4} MB", "10000 lines", theirs.cpu, theirs.megabytes);
    for lines in [1_000, 10_000, 100_000] {
        let cost = ours(development::in_matita(lines));
        let ratio = if lines == 10_000 {
            format!("   ratio {:.1}", theirs.cpu / cost.cpu)
        } else {
            String::new()
        };
        println!(
            "{:<22} plumbago {:7.3} CPU s {:4} MB   {:5.1} µs a line{ratio}",
            format!("{lines} lines"),
            cost.cpu,
            cost.megabytes,
            cost.cpu * 1e6 / lines as f64
        );
    }
    for (name, size, term) in development::HARD {
        let [once, twice] =
            [size, 2 * size].map(|size| ours(development::defining(&term(size))).cpu);
        println!("{name:<22} {size:>5}: {once:.3} CPU s   {:>5}: {twice:.3} CPU s", 2 * size);
    }
}

/// Matita takes 173 CPU seconds on a machine where coqchk takes 25 for Coq.Arith.Arith.
fn matita() {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let library =
        std::env::var_os("PLUMBAGO_CORPUS").map_or(beside, PathBuf::from).join("matita/lib");
    let ours = measure(3, &library, &[PLUMBAGO, "check", "-j", "1", "basics", "arithmetics"]);
    let scale = measure(1, &library, &["coqchk", "-silent", "Coq.Arith.Arith"]).cpu;
    let theirs = 173.0 * scale / 25.0;
    println!(
        "{:<22} coqchk {scale:.1} CPU s, so Matita {theirs:.0}   plumbago {:.2} CPU s {:4} MB   ratio {:.1}",
        "basics, arithmetics",
        ours.cpu,
        ours.megabytes,
        theirs / ours.cpu
    );
}

fn main() {
    let mathcomp = ["ssreflect", "fingroup", "algebra", "solvable", "field", "character"]
        .map(|package| format!("user-contrib/mathcomp/{package}"));
    let mathcomp = mathcomp.each_ref().map(String::as_str);
    let (hott, flocq) = (["user-contrib/HoTT"], ["user-contrib/Flocq", "user-contrib/Bignums"]);
    let suites: [(&str, &dyn Fn()); 15] = [
        ("stdlib", &|| library("stdlib", COQ_8_16, &["theories"], None)),
        ("mathcomp", &|| library("mathcomp", COQ_8_16, &mathcomp, None)),
        ("hott", &|| library("hott", COQ_8_16, &hott, Some("-indices-matter"))),
        ("flocq", &|| library("flocq", COQ_8_16, &flocq, None)),
        ("interval", &|| library("interval", COQ_8_16, &["user-contrib/Interval"], None)),
        ("stdlib-8.20", &|| library("stdlib 8.20", COQ_8_20, &["theories"], None)),
        ("mathcomp-8.20", &|| library("mathcomp 8.20", COQ_8_20, &mathcomp, None)),
        ("stdlib-9.2", &|| library("stdlib 9.2", ROCQ_9_2, &["user-contrib/Stdlib"], None)),
        ("flocq-9.2", &|| library("flocq 9.2", ROCQ_9_2, &flocq, None)),
        ("hott-9.2", &|| library("hott 9.2", ROCQ_9_2, &hott, None)),
        ("threads", &threads),
        ("norec", &norec),
        ("reduction", &reduction),
        ("elaboration", &elaboration),
        ("matita", &matita),
    ];
    let mut asked: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    asked.extend(asked.is_empty().then(|| "stdlib".to_owned()));
    for word in asked {
        let chosen: Vec<_> =
            suites.iter().filter(|(name, _)| word == "all" || word == *name).collect();
        assert!(!chosen.is_empty(), "there is no suite {word}");
        chosen.iter().for_each(|(_, run)| run());
    }
}
