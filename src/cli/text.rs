//! Results for people: a progress bar on a terminal, each refusal, and a summary.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use miette::Diagnostic as _;
use plumbago::batch::{Assumptions, Axiom, AxiomKind, Batch, Progress};
use plumbago::frontend::{self, Diagnostic};
use plumbago::kernel::Waivers;
use plumbago::print::Printer;
use plumbago::rocq::{Declaration, LibraryFile, Refusal, Verdict};

use crate::Status;
use crate::findings::{Entry, Output, Summary};

const BAD: Style = AnsiColor::Red.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const STRONG: Style = Style::new().bold();

/// `text` with its control characters escaped, so that a name in a file cannot drive a terminal.
pub fn plain(text: impl Display) -> String {
    let escaped =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    text.to_string().chars().map(escaped).collect()
}

/// The same for lines of text, the last of which is ended.
pub fn printed(text: &str) -> String {
    let line = |line: &str| line.split('\t').map(plain).collect::<Vec<_>>().join("\t") + "\n";
    text.lines().map(line).collect()
}

/// The width that goals and terms are broken at: that of the terminal, or else `COLUMNS`.
fn columns() -> usize {
    let terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    let given = || std::env::var("COLUMNS").ok()?.parse().ok();
    terminal.or_else(given).map_or(usize::MAX, |columns: usize| columns.max(40))
}

pub fn fatal(error: &dyn Display) {
    let _ = writeln!(anstream::stderr(), "{BAD}error{BAD:#}: {}", plain(error));
}

pub fn warn(warning: &dyn Display) {
    let _ = writeln!(anstream::stderr(), "{DOUBTFUL}warning{DOUBTFUL:#}: {}", plain(warning));
}

/// The checks that `waivers` leaves out.
pub fn waived_checks(waivers: Waivers) -> Vec<&'static str> {
    let all = [
        (waivers.guard, "guard"),
        (waivers.positivity, "positivity"),
        (waivers.universes, "universes"),
        (waivers.strict_cumulativity, "sprop-cumulativity"),
    ];
    all.into_iter().filter_map(|(waived, check)| waived.then_some(check)).collect()
}

/// The stable code of the rule that failed.
pub fn rule(refusal: &Refusal) -> String {
    refusal.code().map(|code| code.to_string()).unwrap_or_default()
}

/// The terms of a refusal, each with its role.
pub fn details(batch: &Batch, refusal: &Refusal) -> Vec<(String, String)> {
    match refusal {
        Refusal::Kernel(error) => Printer::new(batch.workspace().environment()).details(error),
        _ => Vec::new(),
    }
}

pub fn write_refusal(
    out: &mut dyn Write,
    batch: &Batch,
    library: &LibraryFile,
    declaration: &Declaration,
    refusal: &Refusal,
) -> io::Result<()> {
    let (style, status) =
        if refusal.is_limit() { (DOUBTFUL, "undecided") } else { (BAD, "rejected") };
    writeln!(out, "{style}{status}{style:#}: {STRONG}{}{STRONG:#}", plain(&declaration.name))?;
    let mut lines = vec![("file".into(), library.path().display().to_string())];
    lines.push(("rule".into(), format!("{}: {refusal}", rule(refusal))));
    lines.extend(details(batch, refusal));
    let off = waived_checks(declaration.recorded);
    if !off.is_empty() {
        lines.push((
            "note".into(),
            format!("it was compiled with checks off ({}); see --trust-flags", off.join(", ")),
        ));
    }
    write_labelled(out, &lines)
}

/// Says that libraries which pass one by one cannot be loaded together.
pub fn write_joint_refusal(
    out: &mut dyn Write,
    batch: &Batch,
    refusal: &Refusal,
) -> io::Result<()> {
    writeln!(
        out,
        "{BAD}rejected{BAD:#}: {STRONG}these libraries cannot be used together{STRONG:#}"
    )?;
    let mut lines = vec![("rule".into(), format!("{}: {refusal}", rule(refusal)))];
    lines.extend(details(batch, refusal));
    write_labelled(out, &lines)
}

fn write_labelled(out: &mut dyn Write, lines: &[(String, String)]) -> io::Result<()> {
    let width = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let line_break = format!("\n{:1$}", "", width + 4);
    for (label, text) in lines {
        let text = match label.as_str() {
            "file" => plain(text),
            _ => plumbago_render::wrap(&plain(text), columns().saturating_sub(width + 4)),
        };
        writeln!(out, "  {label:>width$}  {}", text.replace('\n', &line_break))?;
    }
    writeln!(out)
}

/// Tells a diagnostic on standard error.
pub fn complain(diagnostic: &Diagnostic) {
    let _ = writeln!(anstream::stderr(), "{}", diagnostic.draw_within(true, columns()));
}

pub struct Text {
    /// It is drawn only on a terminal.
    bar: ProgressBar,
    /// Whether justifications are printed.
    explain: bool,
}

impl Text {
    pub fn new(explain: bool) -> Text {
        let style = ProgressStyle::with_template(
            "{bar:30.cyan/blue} {percent:>3}% {elapsed:>3} {wide_msg}",
        );
        let bar = ProgressBar::new(0).with_finish(ProgressFinish::AndClear);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Text { bar, explain }
    }

    fn expect(&self, bytes: u64) {
        self.bar.inc_length(bytes);
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(std::time::Duration::from_millis(200));
        }
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn write_axiom(out: &mut dyn Write, axiom: &Axiom) -> io::Result<()> {
    let kind = match axiom.kind {
        AxiomKind::DefinitionalUip => " (definitional UIP)",
        AxiomKind::PrivateMatch => " (private, and matched outside its module)",
        _ => "",
    };
    writeln!(out, "{STRONG}{}{STRONG:#}{kind}", plain(axiom.global.name()))?;
    if axiom.chain.len() > 1 {
        writeln!(out, "    {}", axiom.chain.iter().map(plain).collect::<Vec<_>>().join(" -> "))?;
    }
    Ok(())
}

fn write_assumptions(
    out: &mut dyn Write,
    result: Option<&str>,
    found: &Assumptions,
) -> io::Result<()> {
    let subject = result.map_or("The inputs rest".into(), |name| format!("{} rests", plain(name)));
    if found.axioms.is_empty() && found.parameters.is_empty() {
        writeln!(out, "{subject} on no axiom.")?;
    }
    let lists =
        [(&found.axioms, "axiom", "axioms"), (&found.parameters, "parameter", "parameters")];
    for (all, one, many) in lists.into_iter().filter(|list| !list.0.is_empty()) {
        writeln!(out, "{subject} on {}:", counted(all.len(), one, many))?;
        all.iter()
            .try_for_each(|axiom| write!(out, "  ").and_then(|()| write_axiom(out, axiom)))?;
    }
    for (name, waivers) in &found.waived {
        writeln!(
            out,
            "  and on {}, without checks ({})",
            plain(name),
            waived_checks(*waivers).join(", ")
        )?;
    }
    if found.trusted > 0 {
        writeln!(
            out,
            "  and on {} taken on trust",
            counted(found.trusted, "declaration", "declarations")
        )?;
    }
    writeln!(out)
}

impl Output for Text {
    fn batch(&mut self, batch: &'static Batch) {
        self.expect(batch.workspace().plan().libraries().map(|(_, library)| library.size()).sum());
        // Weak, so that dropping the output clears the bar before an error is printed.
        let moving = self.bar.downgrade();
        batch.watch(move |library| {
            let Some(bar) = moving.upgrade() else { return };
            bar.inc(library.size());
            bar.set_message(plain(library.name()));
        });
    }

    fn texts(&mut self, bytes: u64) {
        self.expect(bytes);
    }

    fn file(
        &mut self,
        path: &Path,
        bytes: u64,
        entries: &[Entry],
        warnings: &[Diagnostic],
    ) -> io::Result<()> {
        self.bar.inc(bytes);
        self.bar.set_message(plain(path.display()));
        warnings.iter().try_for_each(|warning| {
            self.bar.suspend(|| {
                writeln!(anstream::stdout(), "{}", warning.draw_within(true, columns()))
            })
        })?;
        for entry in entries {
            let mut said = printed(&entry.output);
            if let (true, Some(place), Some(reason)) =
                (self.explain, &entry.place, &entry.justification)
            {
                let (line, column) = place.source.position(place.range.start);
                said += &printed(&format!("{}:{line}:{column}: {reason}", path.display()));
            }
            if !said.is_empty() {
                self.bar.suspend(|| write!(anstream::stdout(), "{said}"))?;
            }
            let frontend::Verdict::Refused(error) = &entry.verdict else { continue };
            let (status, name) = (entry.status(), plain(&entry.name));
            let style = if status == "rejected" { BAD } else { DOUBTFUL };
            self.bar.suspend(|| {
                writeln!(
                    anstream::stdout(),
                    "{style}{status}{style:#}: {STRONG}{name}{STRONG:#}\n{}",
                    error.draw_within(true, columns())
                )
            })?;
        }
        Ok(())
    }

    fn progress(&mut self, batch: &Batch, progress: Progress) -> io::Result<()> {
        let out = anstream::stdout;
        match progress {
            Progress::Declaration(library, declaration) => match declaration.verdict() {
                Verdict::Refused(refusal) => self
                    .bar
                    .suspend(|| write_refusal(&mut out(), batch, library, declaration, &refusal)),
                Verdict::Waived(waivers) => self.bar.suspend(|| {
                    let (name, checks) =
                        (plain(&declaration.name), waived_checks(waivers).join(", "));
                    writeln!(out(), "{DOUBTFUL}needs its flags{DOUBTFUL:#}: {name} ({checks})")
                }),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn summary(&mut self, summary: &Summary) -> io::Result<()> {
        self.bar.finish_and_clear();
        let out = &mut anstream::stdout().lock();
        if summary.listed {
            for (result, found) in &summary.assumptions {
                write_assumptions(out, result.as_deref(), found)?;
            }
        }
        for axiom in &summary.denied {
            write!(out, "{BAD}denied axiom{BAD:#}: ")?;
            write_axiom(out, axiom)?;
        }
        for (name, elapsed) in &summary.slowest {
            writeln!(out, "{:9.3} s  {}", elapsed.as_secs_f64(), plain(name))?;
        }
        let counts = summary.counts;
        let (style, word) = match summary.status() {
            Status::Accepted => (GOOD, "ok"),
            Status::NoVerdict => (DOUBTFUL, "no verdict"),
            Status::Rejected => (BAD, "failed"),
        };
        write!(
            out,
            "{style}{word}{style:#}: {} accepted, {} rejected, {} trusted",
            counts.accepted, counts.rejected, counts.trusted
        )?;

        let others = [
            (counts.undecided, "undecided"),
            (summary.waived.len(), "needing flags"),
            (summary.denied.len(), "denied"),
        ];
        others
            .iter()
            .filter(|(count, _)| *count > 0)
            .try_for_each(|(count, what)| write!(out, ", {count} {what}"))?;
        let read = [(summary.files, "file", "files"), (summary.libraries, "library", "libraries")];
        let read: Vec<String> = read
            .iter()
            .filter(|kind| kind.0 > 0)
            .map(|(count, one, many)| counted(*count, one, many))
            .collect();
        match !summary.stopped {
            true => write!(out, " in {}", read.join(" and "))?,
            false => write!(out, "; the rest was not checked (see --keep-going)")?,
        }
        if !self.bar.is_hidden() {
            write!(out, " ({:.2} s)", summary.elapsed.as_secs_f64())?;
        }
        writeln!(out)
    }
}
