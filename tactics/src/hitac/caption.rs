//! Fitting a description into a picture: lines of bounded width, measured in the columns of a monospaced font.

use plumbago_render::svg::printable;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Description;

const MAX_COLUMNS: usize = 48;

/// The lines that are drawn, and the description in full.
pub(super) struct Caption {
    pub lines: Vec<String>,
    pub description: Description,
}

impl Caption {
    /// At most `limit` lines, which is 3 or more. The middle goes first: a goal's conclusion is at its end.
    pub fn new(description: Description, limit: usize) -> Self {
        let mut lines = Vec::new();
        for line in description.text.trim().lines() {
            wrap(line.trim_end(), &mut lines);
        }
        if lines.len() > limit {
            lines.splice(1..lines.len() + 2 - limit, ["…".to_owned()]);
        }
        Self { lines, description }
    }

    pub fn columns(&self) -> usize {
        self.lines.iter().map(|line| columns(line)).max().unwrap_or(0)
    }
}

/// Long arrows count as one column in a terminal, but fonts draw them wider.
fn columns(line: &str) -> usize {
    line.width() + line.chars().filter(|c| ('⟵'..='⟿').contains(c)).count()
}

/// Breaks `text` at spaces where it can, and never before a combining mark.
fn wrap(text: &str, lines: &mut Vec<String>) {
    let (mut line, mut used) = (String::new(), 0);
    for c in text.chars().map(|c| if c.is_whitespace() { ' ' } else { printable(c) }) {
        let width = c.width().unwrap_or(0);
        if width > 0 && used + width > MAX_COLUMNS {
            let space = line
                .rfind(' ')
                .filter(|space| c != ' ' && line[..*space].width() > MAX_COLUMNS / 3);
            let rest = space.map_or_else(String::new, |space| line.split_off(space));
            lines.push(std::mem::replace(&mut line, format!("  {}", rest.trim_start())));
            used = line.width();
            if c == ' ' {
                continue;
            }
        }
        line.push(c);
        used += width;
    }
    lines.push(line);
}
