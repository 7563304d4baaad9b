//! The parts of an SVG document that every picture needs. Whatever a user wrote stays text.

use std::fmt::{self, Display, Write};

/// Text that can stand in an element or in a quoted attribute. A character that XML forbids is
/// written as U+FFFD.
pub struct Escaped<'t>(pub &'t str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            '\r' => Ok(()),
            _ => f.write_char(printable(character)),
        })
    }
}

/// `character`, or U+FFFD if XML forbids it.
pub fn printable(character: char) -> char {
    match character {
        '\n' | '\t' => character,
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// A whole picture of this size in pixels, with more `attributes` on its root and the elements `body`.
pub fn document(
    width: f64,
    height: f64,
    attributes: &[(&str, &str)],
    body: impl Display,
) -> String {
    let (width, height) = (width.ceil(), height.ceil());
    let mut text = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg""#);
    let _ = write!(text, r#" width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    for (name, value) in attributes {
        let _ = write!(text, r#" {name}="{}""#, Escaped(value));
    }
    let _ = write!(text, ">\n{body}</svg>\n");
    text
}
