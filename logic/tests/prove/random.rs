//! Seeded random files.

use plumbago_logic::prove::{Justification, Outcome};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::{check, report};

#[test]
fn any_text_gets_a_report_or_an_error_with_a_place() {
    let pieces = [
        "[", "[", "]", "]", "[a]", "[b]", "[]", "[[a]", "[b]]", "=>", "=>", "=", ">", "f", ":",
        " ", "\r\n", "é", "\u{feff}",
    ];
    let mut random = SmallRng::seed_from_u64(1);
    let (mut read, mut refused) = (0, 0);
    for _ in 0..20_000 {
        let length = random.random_range(0..12);
        let source: String = (0..length).map(|_| *pieces.choose(&mut random).unwrap()).collect();
        match check(&source) {
            Ok(report) => {
                assert_eq!(report.stopped(), None, "{source}");
                assert!(report.svg().starts_with("<svg"));
                read += 1;
            }
            Err(error) => {
                assert!(source.get(error.span()).is_some_and(|it| !it.is_empty()), "{source}");
                refused += 1;
            }
        }
    }
    assert!(read > 1_000 && refused > 1_000, "{read} read, {refused} refused");
}

/// A well-formed statement over so few names that its parts often meet again.
fn statement(random: &mut SmallRng, depth: u32) -> String {
    let some = |random: &mut SmallRng, least: usize, between: &str| {
        let count = random.random_range(least..least + 3);
        (0..count).map(|_| statement(random, depth - 1)).collect::<Vec<_>>().join(between)
    };
    let name = |random: &mut SmallRng| *["[a]", "[a]", "[b]", "[x]", "[y]"].choose(random).unwrap();
    match random.random_range(0..if depth == 0 { 4 } else { 10 }) {
        0 => name(random).into(),
        1 => format!("[{}p]", name(random)),
        2 => format!("[{}q]", name(random)),
        3 => format!("[{}r{}]", name(random), name(random)),
        4 => format!("[{}p]", statement(random, depth - 1)),
        5 => format!("[{}]", some(random, 0, "")),
        6 => format!("[{}]", some(random, 2, "=")),
        _ => format!("[{}=>{}]", some(random, 0, ""), some(random, 1, "")),
    }
}

#[test]
fn the_kernel_accepts_whatever_the_search_finds() {
    let mut random = SmallRng::seed_from_u64(2);
    let (mut substituted, mut detached, mut introduced, mut failed) = (0, 0, 0, 0);
    for _ in 0..4_000 {
        let mut some = |count, depth| -> String {
            (0..count).map(|_| statement(&mut random, depth)).collect()
        };
        let source = format!("[a][b] {} => {} {}", some(5, 3), some(3, 0), some(3, 2));
        // This fails if the kernel refuses a declaration.
        let report = report(&source);
        for step in report.steps() {
            assert!(!report.explain(step).is_empty());
            match &step.outcome {
                Outcome::Verified(Justification::Reached { substitution, premises, .. }, _) => {
                    substituted += usize::from(!substitution.is_empty());
                    detached += usize::from(!premises.is_empty());
                }
                Outcome::Verified(..) => introduced += 1,
                _ => failed += 1,
            }
        }
    }
    let counts = [substituted, detached, introduced, failed];
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}
