//! Files in the languages of `plumbago-logic`: checking them, asking about them, and writing
//! their declarations as `.ma`.
//!
//! A `.rules` file is also a module of a [`Project`](crate::Project), which a `.ma` file can include.
//!
//! ```
//! use plumbago_frontend::readers::{Input, Settings};
//! use plumbago_frontend::{Options, Project};
//!
//! let text = "Define coinductive p : prop by p := p. #assert p.";
//! let mut settings = Settings::default();
//! settings.listing = true;
//! let checked = Input::of_text("loop.def", text)?.check(&settings);
//! assert_eq!(checked.findings[0].name.as_str(), "loop.assertion_1");
//!
//! // The certificate, as text that is checked again.
//! Project::of_text("loop.ma", &checked.listing, Options::default()).load(1)?;
//! # Ok::<(), plumbago_frontend::Diagnostic>(())
//! ```

mod bedwyr;
mod errors;
mod input;
mod listing;
mod prove;
mod rules;
mod settings;

pub use input::{Checked, Finding, Input, Language};
pub use rules::Rules;
pub(crate) use rules::{PRELUDE, is_rules};
pub use settings::Settings;
