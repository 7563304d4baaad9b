//! Histories and derivations as text and pictures. Whatever the user wrote stays text.

pub(crate) mod answers;
pub(crate) mod derivation;
pub(crate) mod history;

use plumbago_render::svg::{self, Escaped};
use unicode_width::UnicodeWidthStr;

/// How many nodes of one tree are drawn.
const DRAWN: usize = 2_000;

/// How many characters of one label are drawn.
const LABEL: usize = 160;

/// The advance of a monospaced character, for each unit of its size.
const ADVANCE: f64 = 0.61;

/// `text` on one line, and cut if it is long.
fn label(text: &str) -> String {
    let characters = text
        .chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    let mut label: String = characters.take(LABEL + 1).collect();
    if label.chars().count() > LABEL {
        label.pop();
        label.push('…');
    }
    label
}

fn width(text: &str, size: f64) -> f64 {
    label(text).width() as f64 * size * ADVANCE
}

/// A `text` element that starts at `x`.
fn text(text: &str, x: f64, y: f64, size: f64, colour: &str) -> String {
    let escaped = Escaped(&label(text)).to_string();
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\">{escaped}</text>\n"
    )
}

fn document(width: f64, height: f64, body: &str) -> String {
    let attributes =
        [("font-family", "DejaVu Sans Mono, Menlo, monospace"), ("xml:space", "preserve")];
    let page = r#"<rect width="100%" height="100%" fill="white"/>"#;
    svg::document(width, height, &attributes, format_args!("{page}\n{body}"))
}

/// A forest laid out side by side, each node centred on the room that its tree takes.
struct Layout {
    centres: Vec<f64>,
    depths: Vec<usize>,
    width: f64,
    levels: usize,
}

impl Layout {
    /// For nodes that come after their parents, each with its parent and its own width.
    fn of(nodes: &[(Option<usize>, f64)], gap: f64) -> Layout {
        // The room of each tree and of its children, with a last place for the forest itself.
        let (top, mut rooms) = (nodes.len(), vec![0.0; nodes.len()]);
        let mut below = vec![0.0_f64; top + 1];
        for (at, (parent, breadth)) in nodes.iter().enumerate().rev() {
            rooms[at] = below[at].max(breadth + gap);
            below[parent.unwrap_or(top)] += rooms[at];
        }
        let (mut next, mut centres, mut depths) = (vec![0.0; top + 1], Vec::new(), Vec::new());
        for (at, (parent, _)) in nodes.iter().enumerate() {
            let start = next[parent.unwrap_or(top)];
            next[parent.unwrap_or(top)] += rooms[at];
            next[at] = start + (rooms[at] - below[at]) / 2.0;
            centres.push(start + rooms[at] / 2.0);
            depths.push(parent.map_or(0, |parent| depths[parent] + 1));
        }
        let levels = depths.iter().max().map_or(0, |deepest| deepest + 1);
        Layout { centres, depths, width: below[top], levels }
    }
}
