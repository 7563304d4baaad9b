//! The picture of some answers: each derivation as a proof tree, with its premises above a line.

use super::answers::{ending, heading};
use super::{DRAWN, Layout, document, text, width};
use crate::{Answers, Derivation};

const SIZE: f64 = 14.0;
const SMALL: f64 = 11.0;
const ROW: f64 = 30.0;
const MARGIN: f64 = 20.0;
const INK: &str = "#111";

/// Draws a derivation whose top is at `top`. Gives its width and height.
fn trees(derivation: &Derivation, top: f64, svg: &mut String) -> (f64, f64) {
    let shown = &derivation.inferences[..derivation.inferences.len().min(DRAWN)];
    // Each tree is laid out in a box of its own: how far it reaches left and right of the middle
    // of its conclusion, where its line ends, and where its premises stand from there.
    let mut premises = vec![Vec::new(); shown.len() + 1];
    shown
        .iter()
        .enumerate()
        .for_each(|(at, it)| premises[it.parent.unwrap_or(shown.len())].push(at));
    let halves: Vec<_> = shown.iter().map(|it| width(&it.conclusion, SIZE) / 2.0).collect();
    let (mut reach, mut lines, mut offsets) =
        (vec![(0.0, 0.0); shown.len()], halves.clone(), vec![0.0; shown.len()]);
    let row = |row: &[usize], reach: &[(f64, f64)], offsets: &mut [f64]| {
        row.iter().fold(0.0, |start, premise| {
            offsets[*premise] = start + reach[*premise].0;
            offsets[*premise] + reach[*premise].1 + 20.0
        })
    };
    for at in (0..shown.len()).rev() {
        row(&premises[at], &reach, &mut offsets);
        let mut above = (0.0_f64, 0.0_f64);
        if let (Some(&first), Some(&last)) = (premises[at].first(), premises[at].last()) {
            let (from, to) = (offsets[first] - halves[first], offsets[last] + halves[last]);
            premises[at].iter().for_each(|premise| offsets[*premise] -= (from + to) / 2.0);
            lines[at] = lines[at].max((to - from) / 2.0);
            above = (reach[first].0 - offsets[first], offsets[last] + reach[last].1);
        }
        let name = width(shown[at].reason.label(), SMALL) + 8.0;
        reach[at] = (above.0.max(lines[at]), above.1.max(lines[at] + name));
    }
    let wide = row(&premises[shown.len()], &reach, &mut offsets);
    let Layout { depths, levels, .. } =
        Layout::of(&shown.iter().map(|it| (it.parent, 0.0)).collect::<Vec<_>>(), 0.0);
    for (at, inference) in shown.iter().enumerate() {
        offsets[at] += inference.parent.map_or(MARGIN, |parent| offsets[parent]);
        let (x, y, line) = (offsets[at], top + (levels - depths[at]) as f64 * ROW, lines[at] + 2.0);
        *svg += &text(&inference.conclusion, x - halves[at], y, SIZE, INK);
        *svg += &format!(
            "<path d=\"M{:.1} {:.1}h{:.1}\" stroke=\"{INK}\"/>\n",
            x - line,
            y - 19.0,
            2.0 * line
        );
        *svg += &text(inference.reason.label(), x + line + 4.0, y - 15.5, SMALL, "#3b6fd1");
    }
    (wide, levels as f64 * ROW)
}

pub(crate) fn svg(answers: &Answers) -> String {
    let (mut svg, mut wide, mut y) = (String::new(), 0.0_f64, MARGIN - 14.0);
    let line = |words: &str, svg: &mut String, y: &mut f64| {
        *y += ROW;
        *svg += &text(words, MARGIN, *y, SIZE, "#556");
        width(words, SIZE)
    };
    wide = wide.max(line(&format!("?- {}", answers.goal), &mut svg, &mut y));
    for (at, answer) in answers.answers.iter().enumerate() {
        y += 10.0;
        wide = wide.max(line(&heading(at, answer), &mut svg, &mut y));
        let (breadth, height) = trees(&answer.derivation, y + 10.0, &mut svg);
        (wide, y) = (wide.max(breadth), y + 10.0 + height);
        if answer.derivation.truncated || answer.derivation.inferences.len() > DRAWN {
            wide = wide.max(line("The rest of this derivation is left out.", &mut svg, &mut y));
        }
    }
    y += 10.0;
    wide = wide.max(line(&ending(answers), &mut svg, &mut y));
    document(wide + 2.0 * MARGIN, y + MARGIN, &svg)
}
