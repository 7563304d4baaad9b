//! Draws the tree of a file: what a statement holds hangs below it, and the rest of its row runs
//! to its right. So each formulator has a column, and they read in the order of the text.

use std::fmt::{self, Display, Formatter};

use plumbago_render::svg::{self, Escaped};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Node;
use super::{Justification, Outcome, Report, Step};

const MARGIN: usize = 16;
const GAP: usize = 16;
const ROW: usize = 58;
const HEIGHT: usize = 24;
/// The width of a character of the monospace font, rounded up.
const CHARACTER: usize = 8;

const STYLE: &str = "text{font:13px monospace;fill:#111;text-anchor:middle}\
    .note{font-size:10px;fill:#444;text-anchor:start}path{stroke:#777;fill:none}\
    rect{fill:#fff;stroke:#555}.page{stroke:none}.word{fill:#f3f3f3;stroke:#bbb}\
    .assumed{fill:#d6e6fb}.verified{fill:#c8ecc8}.conditional{fill:#fdeab0}\
    .failed{fill:#f8c4c4;stroke:#b00}.new{stroke:#111;stroke-width:2.5}";

/// Each class that marks a statement, and what it means.
const LEGEND: [(&str, &str); 5] = [
    ("assumed", "assumed"),
    ("verified", "verified"),
    ("conditional", "rests on a failure"),
    ("failed", "failed"),
    ("new", "new identifier"),
];

impl Report {
    /// The tree as an SVG document, with the number of each node and the outcome of each step.
    pub fn svg(&self) -> String {
        let drawing = Drawing::new(self);
        let (width, height) = drawing.size();
        svg::document(width as f64, height as f64, &[], drawing)
    }
}

struct Drawing<'r> {
    report: &'r Report,
    steps: FxHashMap<u32, &'r Step>,
    assumed: FxHashSet<u32>,
    new: FxHashSet<Node>,
    /// The width of the box of a statement, which fits the greatest number.
    side: usize,
}

fn rectangle(f: &mut Formatter<'_>, class: &str, x: usize, y: usize, width: usize) -> fmt::Result {
    write!(f, r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{HEIGHT}" rx="4"/>"#)
}

fn note(f: &mut Formatter<'_>, x: usize, y: usize, text: impl Display) -> fmt::Result {
    write!(f, r#"<text class="note" x="{x}" y="{y}">{text}</text>"#)
}

/// The width of an entry of the legend.
fn legend_width(meaning: &str) -> usize {
    HEIGHT + 2 * GAP + 6 * meaning.len()
}

impl<'r> Drawing<'r> {
    fn new(report: &'r Report) -> Drawing<'r> {
        let digits = report.tree.nodes().count().to_string().len();
        Drawing {
            report,
            steps: report.steps.iter().map(|step| (step.place.number, step)).collect(),
            assumed: report.assumptions.iter().map(|place| place.number).collect(),
            new: report.introductions.iter().copied().collect(),
            side: GAP + CHARACTER * digits.max(2),
        }
    }

    fn width(&self, node: Node) -> usize {
        match self.report.tree.inside(node) {
            Some(_) => self.side,
            None => self.side.max(GAP + CHARACTER * self.report.tree.text(node).len()),
        }
    }

    fn advance(&self, node: Node) -> usize {
        if self.report.tree.inside(node).is_some() { 0 } else { self.width(node) + GAP }
    }

    fn size(&self) -> (usize, usize) {
        let tree = &self.report.tree;
        let legend: usize = LEGEND.iter().map(|(_, meaning)| legend_width(meaning)).sum();
        let width = MARGIN + legend.max(tree.nodes().map(|node| self.advance(node)).sum());
        (width, tree.nodes().map(|node| self.top(node)).max().unwrap_or(0) + ROW)
    }

    fn top(&self, node: Node) -> usize {
        2 * MARGIN + HEIGHT + ROW * self.report.tree.depth(node) as usize
    }

    fn statement(&self, f: &mut Formatter<'_>, node: Node, x: usize) -> fmt::Result {
        let (y, middle) = (self.top(node), x + self.side / 2);
        write!(f, r#"<path d="M{middle} {}V{}"/>"#, y + HEIGHT, y + ROW)?;
        let step = self.steps.get(&node.0);
        if let Some(step) = step {
            write!(f, "<title>{}</title>", Escaped(&self.report.explain(step)))?;
        }
        let (class, justification) = match step.map(|step| &step.outcome) {
            Some(Outcome::Verified(justification, _)) => ("verified", Some(justification)),
            Some(Outcome::Conditional(justification)) => ("conditional", Some(justification)),
            Some(Outcome::Failed(_)) => ("failed", None),
            None if self.assumed.contains(&node.0) => ("assumed", None),
            None => ("part", None),
        };
        if let Some(Justification::Reached { source, .. }) = justification {
            note(f, x, y - 4, format_args!("by {}", source.number))?;
        }
        let new = if self.new.contains(&node) { " new" } else { "" };
        rectangle(f, &format!("{class}{new}"), x, y, self.side)?;
        write!(f, r#"<text x="{middle}" y="{}">{}</text>"#, y + 17, node.0)
    }

    fn word(&self, f: &mut Formatter<'_>, node: Node, x: usize) -> fmt::Result {
        let (y, width) = (self.top(node), self.width(node));
        rectangle(f, "word", x, y, width)?;
        let text = Escaped(self.report.tree.text(node));
        write!(f, r#"<text x="{}" y="{}">{text}</text>"#, x + width / 2, y + 17)?;
        note(f, x + 2, y + HEIGHT + 11, node.0)
    }
}

impl Display for Drawing<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tree = &self.report.tree;
        writeln!(f, r#"<style>{STYLE}</style><rect class="page" width="100%" height="100%"/>"#)?;
        let mut x = MARGIN;
        for (class, meaning) in LEGEND {
            rectangle(f, class, x, MARGIN / 2, HEIGHT)?;
            note(f, x + HEIGHT + 6, MARGIN / 2 + 16, meaning)?;
            x += legend_width(meaning);
        }
        // For each row that is still open, where its last box ends.
        let mut ends: Vec<usize> = Vec::new();
        let mut x = MARGIN;
        for node in tree.nodes() {
            let depth = tree.depth(node) as usize;
            write!(f, "\n<g>")?;
            if let Some(end) = ends.get(depth) {
                write!(f, r#"<path d="M{end} {}H{x}"/>"#, self.top(node) + HEIGHT / 2)?;
            }
            ends.truncate(depth);
            ends.push(x + self.width(node));
            match tree.inside(node) {
                Some(_) => self.statement(f, node, x)?,
                None => self.word(f, node, x)?,
            }
            write!(f, "</g>")?;
            x += self.advance(node);
        }
        writeln!(f)
    }
}
