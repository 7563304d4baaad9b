//! Results for programs: one JSON object a line.

use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

use plumbago::batch::{Axiom, AxiomKind, Batch, Progress};
use plumbago::frontend::{self, Diagnostic};
use plumbago::rocq::Verdict;
use serde::Serialize;
use serde_json::{Value, json};

use crate::findings::{Entry, Output, Summary};
use crate::text::{details, rule, waived_checks};

pub struct Json {
    out: BufWriter<Stdout>,
}

#[derive(Default, Serialize)]
struct Line<'l> {
    kind: &'l str,
    name: &'l str,
    file: &'l str,
    status: &'l str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    waived: Vec<&'l str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    span: Option<Value>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    generated: bool,
    #[serde(skip_serializing_if = "str::is_empty")]
    output: &'l str,
    #[serde(skip_serializing_if = "Option::is_none")]
    justification: Option<&'l str>,
}

impl Json {
    pub fn new() -> Json {
        Json { out: BufWriter::with_capacity(1 << 16, io::stdout()) }
    }

    fn write(&mut self, line: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, line)?;
        writeln!(self.out)
    }
}

/// The place of a diagnostic. Lines and columns count from 1, and bytes from 0.
pub fn span(diagnostic: &Diagnostic) -> Option<Value> {
    diagnostic.place().as_ref().map(span_of)
}

fn span_of(place: &frontend::Place) -> Value {
    let ((line, column), (end_line, end_column)) =
        (place.source.position(place.range.start), place.source.position(place.range.end));
    json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column, "start": place.range.start, "end": place.range.end })
}

/// A diagnostic with its notes and its advice, a line for each.
fn in_full(diagnostic: &Diagnostic) -> String {
    let notes = diagnostic.notes().iter().map(|(role, text)| format!("\n{role}: {text}"));
    diagnostic.to_string()
        + &notes
            .chain(diagnostic.advice().map(|help| format!("\nhelp: {help}")))
            .collect::<String>()
}

fn axiom(axiom: &Axiom) -> Value {
    let chain: Vec<&str> = axiom.chain.iter().map(|name| name.as_str()).collect();
    let kind = match axiom.kind {
        AxiomKind::DefinitionalUip => "definitional-uip",
        AxiomKind::PrivateMatch => "private-match",
        _ => "constant",
    };
    json!({ "name": axiom.global.name().as_str(), "kind": kind, "chain": chain })
}

impl Output for Json {
    fn progress(&mut self, batch: &Batch, progress: Progress) -> io::Result<()> {
        let Progress::Declaration(library, declaration) = progress else { return self.out.flush() };
        let (name, file) = (declaration.name.as_str(), &library.path().to_string_lossy());
        let mut line =
            Line { kind: "declaration", name, file, status: "accepted", ..Line::default() };
        match declaration.verdict() {
            Verdict::Accepted => {}
            Verdict::Waived(waivers) => line.waived = waived_checks(waivers),
            Verdict::Refused(refusal) => {
                let terms = details(batch, &refusal)
                    .into_iter()
                    .map(|(role, text)| format!("\n{role}: {text}"));
                line.status = if refusal.is_limit() { "undecided" } else { "rejected" };
                line.error = Some(refusal.to_string() + &terms.collect::<String>());
                line.rule = Some(rule(&refusal));
            }
            _ => line.status = "trusted",
        }
        self.write(&line)
    }

    fn file(
        &mut self,
        path: &Path,
        _: u64,
        entries: &[Entry],
        warnings: &[Diagnostic],
    ) -> io::Result<()> {
        let file = &path.to_string_lossy();
        for entry in entries {
            // An assertion or a fault may be in a file that a `.def` file includes.
            let fault_place = match &entry.verdict {
                frontend::Verdict::Refused(error) => error.place(),
                _ => entry.place.clone(),
            };
            let fault_place =
                if crate::texts::has_extension(path, &["def"]) { fault_place } else { None };
            let file =
                &fault_place.as_ref().map_or(path, |place| place.source.path()).to_string_lossy();
            let mut line = Line {
                kind: "declaration",
                name: entry.name.as_str(),
                file,
                status: entry.status(),
                generated: entry.is_generated,
                span: entry.place.as_ref().map(span_of),
                output: &entry.output,
                justification: entry.justification.as_deref(),
                ..Line::default()
            };
            if let frontend::Verdict::Refused(error) = &entry.verdict {
                (line.error, line.rule, line.span) =
                    (Some(in_full(error)), Some(error.code().into()), span(error));
            }
            self.write(&line)?;
        }
        for warning in warnings {
            self.write(&json!({ "kind": "warning", "file": file, "rule": warning.code(), "message": in_full(warning), "span": span(warning) }))?;
        }
        self.out.flush()
    }

    fn summary(&mut self, summary: &Summary) -> io::Result<()> {
        let counts = summary.counts;
        let all = summary.assumptions.iter().flat_map(|(_, found)| &found.axioms);
        let mut all: Vec<Axiom> = all.cloned().collect();
        Axiom::sort(&mut all);

        let mut line = json!({
            "kind": "summary",
            "accepted": counts.accepted,
            "rejected": counts.rejected,
            "trusted": counts.trusted,
            "undecided": counts.undecided,
            "complete": !summary.stopped,
            "axioms": all.iter().map(|axiom| axiom.global.name().as_str()).collect::<Vec<_>>(),
            "axioms_exact": !summary.inexact,
            "denied": summary.denied.iter().map(|axiom| axiom.global.name().as_str()).collect::<Vec<_>>(),
            "waived": summary.waived.iter().map(|name| name.as_str()).collect::<Vec<_>>(),
        });
        if summary.listed {
            let each = summary.assumptions.iter().map(|(result, found)| {
                json!({
                    "result": result,
                    "axioms": found.axioms.iter().map(axiom).collect::<Vec<_>>(),
                    "parameters": found.parameters.iter().map(axiom).collect::<Vec<_>>(),
                    "waived": found.waived.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
                    "trusted": found.trusted,
                })
            });
            line["assumptions"] = each.collect();
        }
        if !summary.slowest.is_empty() {
            let timed = |(name, elapsed): &(plumbago::kernel::Name, std::time::Duration)| json!({ "name": name.as_str(), "seconds": elapsed.as_secs_f64() });
            line["slowest"] = summary.slowest.iter().map(timed).collect();
        }
        self.write(&line)?;
        self.out.flush()
    }
}
