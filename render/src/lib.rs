//! How Plumbago's crates lay out what they show: [pictures](svg), and [long lines](wrap).
//!
//! ```
//! use plumbago_render::{svg::Escaped, wrap};
//!
//! assert_eq!(Escaped("a < b").to_string(), "a &lt; b");
//! assert_eq!(wrap("∀n:nat. even n → even (S (S n))", 20), "∀n:nat.\neven n →\neven (S (S n))");
//! ```

pub mod svg;
mod wrapping;

pub use wrapping::wrap;
