//! The picture of the tree.

use crate::report;

#[test]
fn each_node_is_drawn_and_each_step_is_marked() {
    let svg = report("[a] [[x]p] => [[a]p] [[a]q] [[a]q]").svg();
    assert_eq!(svg.matches("<g>").count(), 19);
    // The legend has one box of each class.
    let boxes = |class: &str| svg.matches(&format!("<rect class=\"{class}\"")).count();
    assert_eq!(["verified", "failed", "conditional", "assumed"].map(boxes), [2; 4]);
    assert_eq!(["assumed new", "part new"].map(boxes), [1; 2]);
    assert!(svg.contains(">by 2<") && svg.contains("<title>from [[x]p] with [x] := [a]</title>"));
}

#[test]
fn names_stay_text() {
    let svg = report("[&lt] => [&lt]").svg();
    assert!(svg.contains(">&amp;lt<") && svg.contains(">=&gt;<"));
    assert!(!svg.contains("&lt"));
}
