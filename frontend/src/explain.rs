//! From a failure of the elaborator or the kernel to a diagnostic in the user's notation.

use plumbago_elaborator::{Error, Fault, Span};
use plumbago_kernel::{Constraint, Name, Order, Rule};
use plumbago_tactics::MISSING_PRINCIPLE;

use crate::print::Printer;
use crate::{Diagnostic, ErrorKind, Scope, names};

/// How many edges of a cycle are told.
const EDGES: usize = 24;

/// What to do about a missing principle.
fn remedy(principle: &Name) -> String {
    let name = principle.as_str();
    match name.strip_suffix("_discr").or(name.strip_suffix("_jmdiscr")) {
        Some(family) => format!("`discriminator {family}.` makes it, once equality is declared"),
        None if name.starts_with("eq_") || name.starts_with("jmeq_") => {
            "include a file that declares it, or prove it".into()
        }
        None if name.contains("_inv_") => "`inverter` makes one, once equality is declared".into(),
        None => "only an inductive type that is not mutual has one, and most propositions only \
                 into `Prop`; try `cases`, or `let rec`"
            .into(),
    }
}

impl Scope {
    /// `error`, with its terms printed in the notation of this scope.
    pub fn explain(&self, error: &Error) -> Diagnostic {
        let (context, fault) = (error.context(), error.fault());
        let message = match (fault, error.name()) {
            (Fault::UnknownName, Some(name)) => format!("`{name}` is not known"),
            (Fault::NoReading, Some(name)) => {
                format!("no meaning of `{name}` has the type that is expected")
            }
            _ => error.to_string(),
        };
        let mut told = Diagnostic::new(fault.code(), message).at(error.span());
        if fault == Fault::Kernel(Rule::Interrupted) {
            told = told.of_kind(ErrorKind::Interrupted);
        }
        if let (Fault::UnknownName, Some(name)) = (fault, error.name()) {
            let local = context.innermost_first().map(|(_, entry)| &entry.name);
            told = told.suggest(names::nearest(
                name.as_str(),
                local.chain(self.library.names()).map(|name| name.as_str()),
            ));
        }
        if fault == MISSING_PRINCIPLE {
            told = told.suggest(error.name().map(remedy));
        }
        let mut printer = Printer::brief(self, &context);
        for (role, term) in error.terms() {
            told =
                if (fault, role) == (Fault::Mismatch, "term") { told } else { told.about(&term) };
            told = match role {
                "goal" => told.note(role, printer.sequent(&context, &term)),
                "its type" if fault == Fault::Mismatch => told.note("found", printer.text(&term)),
                _ => told.note(role, printer.text(&term)),
            };
        }
        if error.terms().iter().any(|(_, term)| term.has_metas() || term.depth() > 3)
            && let Some([left, right]) = error.clash()
        {
            told = told.note(
                "cause",
                format!(
                    "`{}` and `{}` cannot be made equal",
                    printer.text(&left),
                    printer.text(&right)
                ),
            );
        }
        for (Constraint(lower, order, upper), origin) in error.cycle().iter().take(EDGES) {
            let sign = if *order == Order::Less { "<" } else { "≤" };
            let edge = format!("{} {sign} {}", printer.level(*lower), printer.level(*upper));
            told = match origin {
                Some(span) => told
                    .also(*span, format!("needs {edge}"))
                    .note("cycle", format!("{edge}{}", self.whence(*span))),
                None => told.note("cycle", edge),
            };
        }
        told
    }

    /// `file:line:column`, for a span in a file.
    pub(crate) fn position(&self, span: Span) -> Option<String> {
        let source = self.sources.get(span.source)?;
        let (line, column) = source.position(span.start as usize);
        Some(format!("{}:{line}:{column}", source.path().file_name()?.to_string_lossy()))
    }

    fn whence(&self, span: Span) -> String {
        self.position(span).map(|position| format!(", from {position}")).unwrap_or_default()
    }
}
