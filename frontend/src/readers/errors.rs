//! The errors of the readers, as diagnostics.

use std::ops::Range;
use std::sync::Arc;

use miette::Diagnostic as _;
use plumbago_logic::{self as logic, prove};

use crate::{Diagnostic, ErrorKind, Place, Severity, Source};

/// The sources of the readers, each made once however many places are in it.
#[derive(Default)]
pub(super) struct Places(Vec<(Arc<logic::Source>, Arc<Source>)>);

impl Places {
    pub fn of(&mut self, logic::Place { source, span }: &logic::Place) -> Place {
        let known = self.0.iter().position(|(seen, _)| Arc::ptr_eq(seen, source));
        let at = known.unwrap_or_else(|| {
            self.0.push((source.clone(), Source::transient(&source.name, &source.text)));
            self.0.len() - 1
        });
        Place { source: self.0[at].1.clone(), range: span.clone() }
    }

    pub fn explain(&mut self, error: &logic::Error) -> Diagnostic {
        let severity = if error.is_rejection() { Severity::Rejection } else { Severity::NoVerdict };
        let code = match error.fault() {
            logic::Fault::Limit => "limit.logic".into(),
            fault => fault.code().replace("::", "."),
        };
        let places = error.place().map(|place| self.of(place)).into_iter();
        let kind = if error.fault() == logic::Fault::Syntax {
            ErrorKind::Syntax
        } else {
            ErrorKind::Other
        };
        let diagnostic = Diagnostic::new(code, error.to_string()).graded(severity).of_kind(kind);
        places.fold(diagnostic, |diagnostic, place| within(diagnostic, &place.source, place.range))
    }
}

fn within(diagnostic: Diagnostic, source: &Arc<Source>, range: Range<usize>) -> Diagnostic {
    diagnostic.at(source.span(range)).located(source, &Default::default())
}

impl From<&logic::Error> for Diagnostic {
    fn from(error: &logic::Error) -> Diagnostic {
        Places::default().explain(error)
    }
}

/// An error in the `.prove` file `source`.
pub(super) fn in_proof(error: &prove::Error, source: &Arc<Source>) -> Diagnostic {
    let severity = if error.fault().is_limit() { Severity::NoVerdict } else { Severity::Rejection };
    let diagnostic = Diagnostic::new(error.fault().code(), error.to_string()).graded(severity);
    let remarks = error.labels().into_iter().flatten().filter(|label| !label.primary());
    let diagnostic = remarks.fold(diagnostic, |diagnostic, label| {
        let span = source.span(label.offset()..label.offset() + label.len());
        diagnostic.also(span, label.label().unwrap_or_default())
    });
    within(diagnostic.suggest(error.help().map(|help| help.to_string())), source, error.span())
}
