//! The conclusions of a `.prove` file.

use plumbago_logic::prove::{self, Body, Limits, Outcome, Report, Step};

use super::errors::in_proof;
use super::listing::Listing;
use super::{Checked, Finding, Input, Language, Settings};
use crate::diagnostic::Result;
use crate::{Place, Verdict};

impl Input {
    fn report(&self, settings: &Settings) -> Result<Report> {
        let (target, _) = settings.target(&self.module);
        prove::check_in(&target.qualifier, self.source.text(), &target.checker, Limits::default())
            .map_err(|error| in_proof(&error, &self.source))
    }

    /// Nothing for a step that rests on a failure, which is told once.
    fn finding(&self, report: &Report, step: &Step) -> Option<Finding> {
        let name = format!("{}.step{}", self.module, step.place.number);
        let mut finding = Finding::new(name, Verdict::Accepted);
        finding.place = Some(Place { source: self.source.clone(), range: step.place.span.clone() });
        match &step.outcome {
            Outcome::Verified(_, theorem) => {
                finding.global = Some(theorem.clone().into());
                let (statement, reason) = (report.quote(&step.place), report.explain(step));
                finding.justification = Some(format!("{statement} {reason}"));
            }
            Outcome::Conditional(_) => return None,
            Outcome::Failed(error) => {
                finding.verdict = Verdict::Refused(in_proof(error, &self.source))
            }
        }
        Some(finding)
    }

    fn checked(&self, report: &Report, settings: &Settings) -> Checked {
        let steps = report.steps().iter().filter_map(|step| self.finding(report, step));
        let stop = report.stopped().map(|error| Verdict::Refused(in_proof(error, &self.source)));
        let findings =
            steps.chain(stop.map(|verdict| Finding::new(&*self.module, verdict))).collect();
        let mut listing = Listing::default();
        let listed = if settings.listing { report.declarations() } else { &[] };
        for declaration in listed {
            let proof =
                if let Body::Theorem(proof) = &declaration.body { Some(proof) } else { None };
            listing.push(&declaration.constant.clone().into(), proof);
        }
        Checked { findings, warnings: Vec::new(), listing: listing.finish() }
    }

    pub(super) fn check_proof(&self, settings: &Settings) -> Result<Checked> {
        Ok(self.checked(&self.report(settings)?, settings))
    }

    /// The tree of a `.prove` file as SVG, with the outcome of each step; and those outcomes.
    ///
    /// # Errors
    /// If the file is not well formed.
    pub fn tree(&self, settings: &Settings) -> Result<(String, Checked)> {
        if self.language != Language::Prove {
            return Err(self.lacks("a tree", ".prove"));
        }
        self.report(settings).map(|report| (report.svg(), self.checked(&report, settings)))
    }
}
