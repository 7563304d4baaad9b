//! Why a request was not carried out, as the page shows it.

use plumbago_frontend::{Diagnostic, ErrorKind};
use serde::Serialize;

pub type Result<T> = std::result::Result<T, Refusal>;

#[derive(Clone, Debug, Serialize)]
pub struct Refusal {
    pub message: String,
    /// The terms involved, each with its role; and any advice.
    pub notes: Vec<(String, String)>,
}

impl Refusal {
    pub fn new(message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), notes: Vec::new() }
    }

    pub fn note(mut self, role: &str, text: impl Into<String>) -> Refusal {
        self.notes.push((role.into(), text.into()));
        self
    }
}

pub fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Refusal::new(message))
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Refusal {
        if error.kind() == ErrorKind::Interrupted {
            return Refusal::new("this takes too long").note("help", "`--timeout` sets the limit");
        }
        let place = error.place().map(|place| {
            let (path, (line, column)) =
                (place.source.path(), place.source.position(place.range.start));
            match (path.extension(), line) {
                (Some(_), _) => format!("{}:{line}:{column}", path.display()),
                (None, 1) => format!("column {column}"),
                (None, _) => format!("line {line}, column {column}"),
            }
        });
        let advice = error.advice().map(|advice| ("help".to_owned(), advice.to_owned()));
        // The page shows the goal already.
        let terms = error.notes().iter().filter(|(role, _)| role != "in focus").cloned();
        let notes = place.map(|place| ("at".to_owned(), place)).into_iter().chain(terms);
        Refusal { message: error.to_string(), notes: notes.chain(advice).collect() }
    }
}

impl From<plumbago_logic::Error> for Refusal {
    fn from(error: plumbago_logic::Error) -> Refusal {
        Diagnostic::from(&error).into()
    }
}
