//! Seeded random files.

use std::ops::Range;

use plumbago_logic::prove::{Justification, Outcome};
use proptest::prelude::*;
use proptest::sample::select;

use crate::property::for_all;
use crate::{check, report};

#[test]
fn any_text_gets_a_report_or_an_error_with_a_place() {
    let pieces = [
        "[", "[", "]", "]", "[a]", "[b]", "[]", "[[a]", "[b]]", "=>", "=>", "=", ">", "f", ":",
        " ", "\r\n", "é", "\u{feff}",
    ];
    let (mut read, mut refused) = (0, 0);
    let texts = prop::collection::vec(select(pieces.to_vec()), 0..12).prop_map(|all| all.concat());
    for_all(20_000, texts, |source| match check(&source) {
        Ok(report) => {
            assert_eq!(report.stopped(), None, "{source}");
            assert!(report.svg().starts_with("<svg"));
            read += 1;
        }
        Err(error) => {
            assert!(source.get(error.span()).is_some_and(|it| !it.is_empty()), "{source}");
            refused += 1;
        }
    });
    assert!(read > 1_000 && refused > 1_000, "{read} read, {refused} refused");
}

/// `count` of `part`, with `between` between them.
fn row(
    part: BoxedStrategy<String>,
    count: Range<usize>,
    between: &'static str,
) -> BoxedStrategy<String> {
    prop::collection::vec(part, count).prop_map(move |all| all.join(between)).boxed()
}

/// A well-formed statement over so few names that its parts often meet again.
fn statement(depth: u32) -> BoxedStrategy<String> {
    let name = || select(&["[a]", "[a]", "[b]", "[x]", "[y]"][..]);
    let atom = prop_oneof![
        1 => name().prop_map(String::from),
        2 => (name(), select(&["p", "q"][..])).prop_map(|(x, predicate)| format!("[{x}{predicate}]")),
        1 => (name(), name()).prop_map(|(x, y)| format!("[{x}r{y}]")),
    ];
    if depth == 0 {
        return atom.boxed();
    }
    let part = statement(depth - 1);
    let some = |least, between| row(part.clone(), least..least + 3, between);
    prop_oneof![
        4 => atom,
        1 => part.clone().prop_map(|inner| format!("[{inner}p]")),
        1 => some(0, "").prop_map(|parts| format!("[{parts}]")),
        1 => some(2, "=").prop_map(|parts| format!("[{parts}]")),
        3 => (some(0, ""), some(1, "")).prop_map(|(premises, conclusions)| format!("[{premises}=>{conclusions}]")),
    ]
    .boxed()
}

#[test]
fn the_kernel_accepts_whatever_the_search_finds() {
    let some = |count, depth| row(statement(depth), count..count + 1, "");
    let (mut substituted, mut detached, mut introduced, mut failed) = (0, 0, 0, 0);
    for_all(4_000, (some(5, 3), some(3, 0), some(3, 2)), |(assumed, atoms, others)| {
        let source = format!("[a][b] {assumed} => {atoms} {others}");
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
    });
    let counts = [substituted, detached, introduced, failed];
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}
