//! Files in the languages of `plumbago-logic`, as `.ma` text.

mod listing;
mod rules;

use std::path::Path;
use std::sync::Arc;

use plumbago_kernel::{Checker, Environment, Sort, Theory};
use plumbago_logic::{self as logic, Target};

use crate::{Diagnostic, Severity, Source};
pub use rules::Rules;
pub(crate) use rules::{PRELUDE, Reading, is_rules};

/// The words that a declaration may not have for its name: keywords, and what tactics look for.
const RESERVED: &str = "Prop Set Type CProp let match with in and to as on return \
    eq refl I True False jmeq jmeq_to_eq streicherK R0 R1 R2 R3 R4 \
    eq_ind eq_ind_r eq_rect eq_rect_r eq_coerc rewrite_l rewrite_r sym_eq";

/// A kernel of its own for a reader, whose declarations can be written as `.ma`.
pub fn target() -> Target {
    let mut target = Target::new(Checker::new(Environment::new(Theory::default())), Sort::set());
    target.reserved = RESERVED.split_whitespace().map(str::to_owned).collect();
    target
}

impl Diagnostic {
    /// The diagnostic at some bytes of a source.
    pub(crate) fn within(self, source: &Arc<Source>, range: std::ops::Range<usize>) -> Diagnostic {
        self.at(source.span(range)).located(source, &Default::default())
    }
}

impl From<&logic::Error> for Diagnostic {
    fn from(error: &logic::Error) -> Diagnostic {
        let severity = if error.is_rejection() { Severity::Rejection } else { Severity::NoVerdict };
        let own = Diagnostic::new(error.fault().code().replace("::", "."), error.to_string());
        error.place().into_iter().fold(own.graded(severity), |own, place| {
            own.within(
                &Source::transient(&place.source.name, &place.source.text),
                place.span.clone(),
            )
        })
    }
}

fn name_of(path: &Path) -> String {
    path.display().to_string()
}
