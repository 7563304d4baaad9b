//! Large files get a verdict, or a limit that says so.

use std::sync::atomic::{AtomicU32, Ordering};

use plumbago_kernel::Rule;
use plumbago_logic::prove::{self, Fault, Limits, Outcome, Report, Verdict};

use crate::{accepted, check, checker};

fn with(source: &str, adjust: impl FnOnce(&mut Limits)) -> Result<Report, prove::Error> {
    let mut limits = Limits::default();
    adjust(&mut limits);
    prove::check(source, &checker(), limits)
}

fn many(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn a_file_may_be_too_long_or_too_deep() {
    assert_eq!(with("[a][b]", |limits| limits.bytes = 5).unwrap_err().fault(), Fault::FileSize);
    let error = check(&"[".repeat(1_000_000)).unwrap_err();
    assert_eq!((error.fault(), error.span()), (Fault::Nesting, 1000..1001));
    assert!(error.fault().is_limit());
}

#[test]
fn depth_does_not_overflow_the_stack() {
    let nest = |inner: &str| format!("{}{inner}{}", "[f".repeat(20_000), "]".repeat(20_000));
    let source = format!("[a] [[x]=>{}] => {}", nest("[x]"), nest("[a]"));
    let report = with(&source, |limits| limits.nesting = u32::MAX).unwrap();
    assert_eq!(report.verdict(), Verdict::Accepted);
    assert!(report.svg().ends_with("</svg>\n"));
    assert_eq!(accepted(&format!("[a]=>{}[a]{}", "[=>".repeat(999), "]".repeat(999))).len(), 1000);
}

#[test]
fn width_does_not_overflow_the_stack() {
    let source = format!("[a] [[a]p] [[x] {} => [[x]q]] => [[a]q]", "[[x]p]".repeat(20_000));
    assert_eq!(accepted(&source).len(), 1);
}

#[test]
fn a_long_proof_is_checked() {
    let constants = many(1_001, |n| format!("[n{n}]"));
    let links = many(1_000, |n| format!("[[n{n}]then[n{}]]", n + 1));
    let steps = many(1_000, |n| format!("[[n{}]ok]", n + 1));
    let rule = "[[x][y] [[x]then[y]] [[x]ok] => [[y]ok]]";
    assert_eq!(accepted(&format!("{constants} {links} {rule} [[n0]ok] => {steps}")).len(), 1_000);
}

/// A file whose first step has 10¹² ways to meet all but the last assumption of its rule.
fn explosive() -> String {
    let facts = many(10, |n| format!("[c{n}][[c{n}]p]"));
    let premises = many(12, |n| format!("[[x{n}]p]"));
    format!("{facts} [{premises} [[]never] => [[]goal]] => [[]goal] [c0]")
}

#[test]
fn a_search_that_explodes_is_undecided_and_the_check_goes_on() {
    let report = with(&explosive(), |limits| limits.comparisons = 100_000).unwrap();
    assert_eq!(report.verdict(), Verdict::Undecided);
    assert!(report.errors().map(|error| error.fault().code()).eq(["limit.prove.search"]));
    assert!(matches!(report.steps()[1].outcome, Outcome::Verified(..)));
    let report = with(&(explosive() + "[new]"), |limits| limits.comparisons = 100_000).unwrap();
    assert_eq!(report.verdict(), Verdict::Rejected);
}

#[test]
fn the_search_can_be_interrupted() {
    let (source, calls) = (explosive(), AtomicU32::new(0));
    let checker = checker().with_interrupt(move || calls.fetch_add(1, Ordering::Relaxed) > 1_000);
    let report = prove::check(&source, &checker, Limits::default()).unwrap();
    let error = report.stopped().unwrap();
    assert_eq!(error.fault(), Fault::Kernel(Rule::Interrupted));
    assert_eq!((&source[error.span()], report.verdict()), ("[[]goal]", Verdict::Undecided));
}

#[test]
fn terms_may_be_too_large() {
    let source = format!("=> [{} => {}]", many(50, |n| format!("[c{n}]")), "[c0]".repeat(50));
    let report = with(&source, |limits| limits.term_nodes = 1_000).unwrap();
    assert_eq!(report.stopped().unwrap().fault(), Fault::TermSize);
    assert_eq!(report.verdict(), Verdict::Undecided);
}

#[test]
fn a_step_of_a_long_proof_does_not_look_at_every_statement() {
    let rules = many(500, |at| format!("[[[]p{at}]=>[[]p{}]]", at + 1));
    let steps = many(500, |at| format!("[[]p{}]", at + 1));
    let report = with(&format!("[[]p0]{rules}=>{steps}"), |limits| limits.comparisons = 20);
    assert_eq!(report.unwrap().verdict(), Verdict::Accepted);
}
