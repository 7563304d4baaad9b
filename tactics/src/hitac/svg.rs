//! A derivation as a standalone SVG picture of nested boxes. Descriptions are only ever written as escaped text.

use std::fmt;

use plumbago_render::svg::{self, Escaped};

use super::caption::Caption;
use super::layout::{Item, LINE, PADDING, Picture, Shape, place};
use super::{Derivation, Describe};

/// The colours of boxes, which go round with their depth.
const TINTS: usize = 3;
const RADIUS: f64 = 7.0;

/// Every selector starts with `.hiproof`, since the style of an inlined picture applies to the whole page.
const STYLE: &str = include_str!("picture.css");

impl<A: Describe + Clone, L: Describe + Clone, G: Describe + Clone> Derivation<A, L, G> {
    /// The picture: labels are the titles of boxes, atoms are nodes, and goals are written on the wires.
    ///
    /// It follows the viewer's light or dark scheme. Long texts are shortened; a tooltip has the whole, with its place.
    pub fn to_svg(&self) -> String {
        let picture = place(&self.normalize());
        let attributes =
            [("class", "hiproof"), ("role", "img"), ("aria-label", "Hierarchical proof")];
        svg::document(picture.width, picture.height, &attributes, &picture)
    }
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (width, height) = (self.width.ceil(), self.height.ceil());
        writeln!(f, "<style>\n{STYLE}</style>")?;
        writeln!(f, r#"<rect class="page" width="{width}" height="{height}" rx="{RADIUS}"/>"#)?;
        // A box comes after its contents, and must be painted before them; wires go over boxes and under the rest.
        let layer = |item: &Item| match item.shape {
            Shape::Frame(_) => 0,
            Shape::Wire | Shape::Arrow => 1,
            _ => 2,
        };
        let frames = self.items.iter().rev().filter(|item| layer(item) == 0);
        let others = [1, 2]
            .into_iter()
            .flat_map(|wanted| self.items.iter().filter(move |item| layer(item) == wanted));
        frames.chain(others).try_for_each(|item| draw(f, item))
    }
}

fn draw(f: &mut fmt::Formatter<'_>, item: &Item) -> fmt::Result {
    let Item { x, y, width, height, .. } = *item;
    let rectangle = |radius: f64| {
        format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#)
    };
    match &item.shape {
        Shape::Wire if width == 0.0 => writeln!(f, r#"<path class="wire" d="M{x} {y}v{height}"/>"#),
        Shape::Wire => {
            let half = height / 2.0;
            writeln!(
                f,
                r#"<path class="wire" d="M{x} {y}c0 {half} {width} {half} {width} {height}"/>"#
            )
        }
        Shape::Arrow => {
            writeln!(f, r#"<path class="wire" d="M{x} {y}v{}m-4 -6l4 6l4 -6"/>"#, height - 1.0)
        }
        Shape::Frame(depth) => {
            writeln!(f, r#"<g class="box tint{}">{}</g>"#, depth % TINTS, rectangle(RADIUS))
        }
        Shape::Title(caption, depth) => {
            let (r, side, top) = (RADIUS, height - RADIUS, width - 2.0 * RADIUS);
            let bar = format!(
                r#"<path d="M{x} {}v-{side}a{r} {r} 0 0 1 {r} -{r}h{top}a{r} {r} 0 0 1 {r} {r}v{side}z"/>"#,
                y + height
            );
            node(f, &format!("label tint{}", depth % TINTS), &bar, item, caption)
        }
        Shape::Step(caption) => node(f, "step", &rectangle(12.0), item, caption),
        Shape::Leaf(caption) => node(f, "step leaf", &rectangle(12.0), item, caption),
        Shape::Goal(caption) => node(f, "goal", &rectangle(3.0), item, caption),
        Shape::OpenGoal(caption) => node(f, "goal open", &rectangle(3.0), item, caption),
    }
}

/// An outline with its caption, its tooltip and, for a page that embeds the picture, its span.
fn node(
    f: &mut fmt::Formatter<'_>,
    class: &str,
    outline: &str,
    item: &Item,
    caption: &Caption,
) -> fmt::Result {
    let text = Escaped(&caption.description.text);
    write!(f, r#"<g class="{class}""#)?;
    match &caption.description.span {
        Some(span) => {
            let file = Escaped(&span.file);
            write!(
                f,
                r#" data-file="{file}" data-start="{}" data-end="{}">"#,
                span.start, span.end
            )?;
            write!(f, "<title>{text}\n{file}:{}:{}</title>{outline}", span.line, span.column)?;
        }
        None => write!(f, "><title>{text}</title>{outline}")?,
    }
    // One line is centred, whatever the font's true width; several are aligned, to keep their indentation.
    let centred = caption.lines.len() == 1 && !matches!(item.shape, Shape::Title(..));
    let (x, anchor) =
        if centred { (item.x + item.width / 2.0, "middle") } else { (item.x + PADDING, "start") };
    for (row, line) in caption.lines.iter().enumerate() {
        let y = item.y + PADDING / 2.0 + (row as f64 + 0.75) * LINE;
        write!(
            f,
            r#"<text x="{x}" y="{y}" text-anchor="{anchor}" xml:space="preserve">{}</text>"#,
            Escaped(line)
        )?;
    }
    writeln!(f, "</g>")
}
