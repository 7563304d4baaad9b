//! Results for programs: one JSON object a line.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Stdout, Write};

use plumbago::batch::{Axiom, Batch, Progress};
use plumbago::rocq::{Declaration, Verdict};
use serde::Serialize;
use serde_json::{Value, json};

use crate::check::{Output, Summary};
use crate::text::{details, rule, waived_checks};

pub struct Json<'b> {
    batch: &'b Batch,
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
}

impl<'b> Json<'b> {
    pub fn new(batch: &'b Batch) -> Json<'b> {
        Json { batch, out: BufWriter::with_capacity(1 << 16, io::stdout()) }
    }

    fn write(&mut self, line: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, line)?;
        writeln!(self.out)
    }
}

fn axiom(axiom: &Axiom) -> Value {
    let chain: Vec<&str> = axiom.chain.iter().map(|name| name.as_str()).collect();
    json!({ "name": axiom.global.name().as_str(), "chain": chain })
}

impl Output for Json<'_> {
    fn progress(&mut self, progress: Progress) -> io::Result<()> {
        let Progress::Declaration(library, declaration) = progress else { return self.out.flush() };
        let (name, file) = (declaration.name.as_str(), &library.path().to_string_lossy());
        let mut line =
            Line { kind: "declaration", name, file, status: "accepted", ..Line::default() };
        match declaration.verdict() {
            Verdict::Accepted => {}
            Verdict::Waived(waivers) => line.waived = waived_checks(waivers),
            Verdict::Refused(refusal) => {
                let terms = details(self.batch, &refusal)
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

    fn summary(&mut self, summary: &Summary) -> io::Result<()> {
        let (report, counts) = (summary.report, summary.report.counts());
        let all = summary.assumptions.iter().flat_map(|(_, found)| &found.axioms);

        let mut line = json!({
            "kind": "summary",
            "accepted": counts.accepted,
            "rejected": counts.rejected,
            "trusted": counts.trusted,
            "undecided": counts.undecided,
            "complete": report.is_complete(),
            "axioms": all.map(|axiom| axiom.global.name().as_str()).collect::<BTreeSet<_>>(),
            "axioms_exact": summary.exact,
            "denied": summary.denied.iter().map(|axiom| axiom.global.name().as_str()).collect::<Vec<_>>(),
            "waived": summary.waived().map(|declaration| declaration.name.as_str()).collect::<Vec<_>>(),
        });
        if summary.listed {
            let each = summary.assumptions.iter().map(|(result, found)| {
                json!({
                    "result": result,
                    "axioms": found.axioms.iter().map(axiom).collect::<Vec<_>>(),
                    "waived": found.waived.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
                    "trusted": found.trusted,
                })
            });
            line["assumptions"] = each.collect();
        }
        if !summary.slowest.is_empty() {
            let timed = |own: &&Declaration| json!({ "name": own.name.as_str(), "seconds": own.elapsed.as_secs_f64() });
            line["slowest"] = summary.slowest.iter().map(timed).collect();
        }
        self.write(&line)?;
        self.out.flush()
    }
}
