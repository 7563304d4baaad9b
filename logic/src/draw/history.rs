//! The picture of a history: a tree of occurrences, with an arc from each loop back to its root.

use super::{DRAWN, Layout, document, text, width};
use crate::{History, Role};

const SIZE: f64 = 14.0;
const ROW: f64 = 64.0;
const MARGIN: f64 = 24.0;
const GREY: &str = "#667";

/// A box around `atom`, centred on `x`, whose top is at `y`.
fn node(atom: &str, (x, y): (f64, f64), role: Role, holds: Option<bool>, dropped: bool) -> String {
    let (ink, fill) = match holds {
        Some(true) => ("#14632b", "#dcf3e1"),
        Some(false) => ("#a11919", "#fbe1e1"),
        None => (GREY, "#eee"),
    };
    let style = match role {
        Role::Root => format!("fill=\"{fill}\" stroke-width=\"1.6\""),
        Role::Looping => "rx=\"12\" fill=\"white\" stroke-dasharray=\"5 3\"".into(),
        Role::Secondary => "fill=\"white\" stroke-dasharray=\"1.5 2.5\"".into(),
    };
    let text_width = width(atom, SIZE);
    let (left, wide, class) = (x - text_width / 2.0 - 8.0, text_width + 16.0, role.name());
    let mut svg = format!(
        "<rect class=\"{class}\" x=\"{left:.1}\" y=\"{y:.1}\" width=\"{wide:.1}\" height=\"24\" stroke=\"{ink}\" {style}/>\n"
    );
    svg += &text(atom, left + 8.0, y + 17.0, SIZE, ink);
    if dropped {
        svg +=
            &format!("<path d=\"M{left:.1} {:.1}l{wide:.1} -24\" stroke=\"{ink}\"/>\n", y + 24.0);
    }
    svg
}

pub(crate) fn svg(history: &History) -> String {
    let shown = &history.occurrences[..history.occurrences.len().min(DRAWN)];
    let sizes: Vec<_> = shown.iter().map(|it| (it.parent, width(&it.atom, SIZE) + 16.0)).collect();
    let layout = Layout::of(&sizes, 22.0);
    let top = |at: usize| (MARGIN + layout.centres[at], MARGIN + layout.depths[at] as f64 * ROW);
    let (mut lines, mut boxes) = (String::new(), String::new());
    for (at, occurrence) in shown.iter().enumerate() {
        let (x, y) = top(at);
        if let Some((above, over)) = occurrence.parent.map(top) {
            lines += &format!(
                "<path d=\"M{above:.1} {:.1}L{x:.1} {y:.1}\" stroke=\"{GREY}\"/>\n",
                over + 24.0
            );
        }
        if let Some(root) = occurrence.root
            && occurrence.role == Role::Looping
        {
            let ((to, height), side) = (top(root), if x <= top(root).0 { -1.0 } else { 1.0 });
            let (from, to) = (x + side * sizes[at].1 / 2.0, to + side * sizes[root].1 / 2.0);
            let (bend, y, height) = (from + side * 26.0, y + 12.0, height + 12.0);
            lines += &format!(
                "<path d=\"M{from:.1} {y:.1}C{bend:.1} {y:.1} {bend:.1} {height:.1} {to:.1} {height:.1}\" \
                 fill=\"none\" stroke=\"#3b6fd1\" stroke-dasharray=\"5 3\" marker-end=\"url(#head)\"/>\n"
            );
        }
        boxes +=
            &node(&occurrence.atom, (x, y), occurrence.role, occurrence.holds, occurrence.dropped);
    }
    let (mut x, mut y) = (MARGIN, MARGIN + layout.levels as f64 * ROW - 12.0);
    let roles =
        [Role::Root, Role::Looping, Role::Secondary].map(|role| (role.name(), role, None, false));
    let results =
        [("holds", Some(true), false), ("fails", Some(false), false), ("dropped", None, true)];
    for (word, role, holds, dropped) in
        roles.into_iter().chain(results.map(|it| (it.0, Role::Root, it.1, it.2)))
    {
        boxes += &node(word, (x + width(word, SIZE) / 2.0 + 8.0, y), role, holds, dropped);
        x += width(word, SIZE) + 26.0;
    }
    if history.truncated || shown.len() < history.occurrences.len() {
        y += 24.0;
        boxes += &text(
            &format!("Only the first {} occurrences are drawn.", shown.len()),
            MARGIN,
            y + 20.0,
            SIZE,
            GREY,
        );
    }
    let marker = "<marker id=\"head\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"7\" markerHeight=\"7\" \
                  orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#3b6fd1\"/></marker>\n";
    document(
        x.max(layout.width + MARGIN) + MARGIN,
        y + 24.0 + MARGIN,
        &format!("{marker}{lines}{boxes}"),
    )
}
