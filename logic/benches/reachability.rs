//! Reachability in a strongly connected graph, beside SWI-Prolog's tabling in the same run.
//!
//! `cargo bench --profile dist -p plumbago-logic --bench reachability [-- STATES...]` needs `swipl` on the path.
//! Each state has two edges. The goal is a state outside the graph, so every state is visited.
//! Each measurement is a process of its own, so that its peak memory is its own. Times are
//! those of the processor.

use std::process::Command;

use cpu_time::ProcessTime;
use plumbago_kernel::{Audit, Checker, Environment, Sort, Theory};
use plumbago_logic::Target;
use plumbago_logic::bedwyr::Definitions;

/// As in the command line.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Searches are timed this many times, and the best is kept.
const RUNS: usize = 3;

const PROLOG: &str = "
    :- table path/2, from/2.
    path(X, X).
    path(X, Y) :- edge(X, Z), path(Z, Y).
    from(X, X).
    from(X, Y) :- from(X, Z), edge(Z, Y).
    timed(Goal) :- statistics(cputime, A), \\+ Goal, statistics(cputime, B), T is B - A, print(T), nl.\n";

fn edges(states: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..states).flat_map(move |it| [(it, (it + 1) % states), (it, (7 * it + 3) % states)])
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ProcessTime::now();
    (work(), start.elapsed().as_secs_f64())
}

/// Prints the seconds to read and to search; or those to search and certify an assertion, the
/// nodes of its certificate, and the peak memory in megabytes where Linux tells it.
fn measure(states: usize, certified: Option<usize>) {
    let edges: Vec<_> = edges(states).map(|(from, to)| format!("edge {from} {to}")).collect();
    let text = format!(
        r"Define edge : nat -> nat -> prop by {}.
          Define inductive path : nat -> nat -> prop by path X X; path X Y := edge X Z /\ path Z Y.
          Define coinductive safe : nat -> prop by safe X := forall Y, edge X Y -> safe Y.
          #assert_not path 0 {states}. #assert safe 0.",
        edges.join("; ")
    );
    let target = Target::new(Checker::new(Environment::new(Theory::default())), Sort::set());
    let (mut file, reading) = timed(|| {
        Definitions::read(&target, "graph", &text, &mut |_, _| Err(String::new())).unwrap()
    });
    let Some(number) = certified else {
        let (found, searching) = timed(|| file.search_unchecked(0).unwrap());
        assert!(!found);
        return println!("{reading} {searching}");
    };
    let (outcome, seconds) = timed(|| file.check(number, false));
    let certificate = outcome.verdict().unwrap();
    assert!(Audit::of([certificate.theorem.clone().into()]).unwrap().axioms().is_empty());
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    println!("{seconds} {} {}", certificate.size, peak.unwrap_or(f64::NAN) / 1024.0);
}

/// The least of each number that `command` prints, over some runs.
fn best(runs: usize, command: &mut Command) -> Vec<f64> {
    let run = |_| {
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8_lossy(&output.stdout);
        text.split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<f64>>()
    };
    (0..runs).map(run).reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.min(b)).collect()).unwrap()
}

fn compare(states: usize) {
    let plumbago = |runs, mode: &str| {
        best(runs, Command::new(std::env::current_exe().unwrap()).args([mode, &states.to_string()]))
    };
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    let facts: String = edges(states).map(|(from, to)| format!("edge({from}, {to}).\n")).collect();
    std::fs::write(file.path(), format!("{PROLOG}{facts}")).unwrap();
    let swipl = |goal: String| {
        let options = [
            "-O",
            "--stack-limit=4g",
            "--table-space=4g",
            "-g",
            &format!("timed({goal})"),
            "-t",
            "halt",
        ];
        best(RUNS, Command::new("swipl").args(options).arg(file.path()))[0]
    };
    let (ours, same, left) = (
        plumbago(RUNS, "search"),
        swipl(format!("path(0, {states})")),
        swipl(format!("from(0, {states})")),
    );
    println!("{states} states");
    println!("  reading and declaring         {:8.3} s", ours[0]);
    println!("  search alone                  {:8.3} s", ours[1]);
    println!("  SWI-Prolog, the same clauses  {same:8.3} s   {:.1} times ours", same / ours[1]);
    println!("  SWI-Prolog, left-recursive    {left:8.3} s   {:.1} times ours", left / ours[1]);
    for mode in ["induction", "coinduction"] {
        let [seconds, nodes, peak] = plumbago(1, mode)[..] else {
            panic!("expected three figures")
        };
        println!(
            "  certified by {mode:<16} {seconds:8.3} s   {nodes} nodes, {peak:.0} MB at the peak"
        );
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let sizes: Vec<usize> = arguments.iter().filter_map(|it| it.parse().ok()).collect();
    match arguments.first().map(String::as_str) {
        Some("search") => measure(sizes[0], None),
        Some("induction") => measure(sizes[0], Some(0)),
        Some("coinduction") => measure(sizes[0], Some(1)),
        _ if sizes.is_empty() => [10_000, 100_000].into_iter().for_each(compare),
        _ => sizes.into_iter().for_each(compare),
    }
}
