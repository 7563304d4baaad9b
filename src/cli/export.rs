//! `plumbago export`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use plumbago::frontend::readers::{Checked, Finding, Input, Language, Settings};
use plumbago::frontend::{Diagnostic, File, Options, Project, Severity};

use crate::findings::unwritable;
use crate::search::Budget;
use crate::texts::Reading;
use crate::{Fatal, Status, text};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .ma, .rules, .def or .prove file
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// After a rejection, assume the statement and go on
    #[arg(long)]
    keep_going: bool,
    /// Print the hiproof of this declaration's script instead
    #[arg(long, value_name = "NAME", conflicts_with = "skip_proofs")]
    hiproof: Option<String>,
    /// Print the history of the search for this assertion of a .def file instead, such as 1 or assertion_1
    #[arg(long, value_name = "ASSERTION", value_parser = assertion, conflicts_with_all = ["skip_proofs", "hiproof"])]
    history: Option<usize>,
    /// How to print
    #[arg(long, value_enum, default_value = "json")]
    format: Format,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Objects, a hiproof or a history
    Json,
    /// The declarations and proofs of a .rules, .def or .prove file
    Ma,
    /// A hiproof, a history, or the tree of a .prove file
    Svg,
    /// A hiproof
    Text,
}

fn assertion(text: &str) -> Result<usize, &'static str> {
    let number = text.rsplit_once("assertion_").map_or(text, |(_, number)| number);
    number.parse().map_err(|_| "it must be a number, or a name such as assertion_1")
}

/// Tells refusals on standard error, and gives the status that they make.
fn told<'e>(errors: impl IntoIterator<Item = &'e Diagnostic>) -> Status {
    errors.into_iter().inspect(|error| text::complain(error)).fold(
        Status::Accepted,
        |status, error| match status == Status::Rejected || error.severity() == Severity::Rejection
        {
            true => Status::Rejected,
            false => Status::NoVerdict,
        },
    )
}

/// The same for the refusals of `files`.
pub fn refusals(files: &[File]) -> Status {
    told(files.iter().flat_map(File::errors))
}

fn refusals_in(checked: &Checked) -> Status {
    checked.warnings.iter().for_each(text::complain);
    told(checked.findings.iter().filter_map(Finding::error))
}

fn print(text: &str) -> Result<(), Fatal> {
    Ok(writeln!(std::io::stdout(), "{}", text.trim_end()).map_err(unwritable)?)
}

pub fn run(arguments: Arguments) -> Result<Status, Fatal> {
    let Arguments { file, hiproof, history, format, .. } = &arguments;
    if file.is_dir() {
        return Err(format!("{}: export takes a file, not a folder", file.display()).into());
    }
    let mut settings = arguments.budget.settings(&arguments.reading)?;
    settings.keep_going = arguments.keep_going;
    let mut options = arguments.reading.options()?;
    (options.keep_going, options.hiproofs) =
        (arguments.keep_going, hiproof.iter().cloned().collect());
    match (Language::of(file), hiproof, history, format) {
        (None, Some(name), _, Format::Json | Format::Svg | Format::Text) => {
            print_hiproof(&Project::open(&[file], options)?, name, *format)
        }
        (Some(_), Some(_), ..) => Err("only a .ma file has hiproofs".into()),
        (Some(Language::Bedwyr), _, Some(number), Format::Json | Format::Svg) => {
            let (history, error) = Input::open(file)?.history(*number, &settings)?;
            print(&if *format == Format::Svg { history.to_svg() } else { history.to_json() })?;
            Ok(told(&error))
        }
        (Some(Language::Bedwyr), _, Some(_), _) => {
            Err("a history is printed as json or svg".into())
        }
        (_, _, Some(_), _) => {
            Err("only a .def file has assertions; see `plumbago query --history`".into())
        }
        (None | Some(Language::Rules), _, _, Format::Json) => {
            print_objects(&Project::open(&[file], options)?)
        }
        (Some(_), _, _, Format::Json | Format::Ma) => {
            print_declarations(&Input::open(file)?, settings, *format)
        }
        (Some(Language::Prove), _, _, Format::Svg) => {
            let (picture, checked) = Input::open(file)?.tree(&settings)?;
            print(&picture).map(|()| refusals_in(&checked))
        }
        (None, _, _, Format::Ma) => Err("--format ma is for a .rules, .def or .prove file".into()),
        (_, _, _, Format::Svg) => {
            Err("--format svg is for --hiproof, --history or a .prove file".into())
        }
        (_, _, _, Format::Text) => Err("--format text is for --hiproof".into()),
    }
}

/// The JSON objects are those of the `.ma` text.
fn print_declarations(
    input: &Input,
    mut settings: Settings,
    format: Format,
) -> Result<Status, Fatal> {
    settings.listing = true;
    let checked = input.check(&settings);
    let status = refusals_in(&checked);
    if format == Format::Ma {
        return print(&checked.listing).map(|()| status);
    }
    let path = input.source.path().with_extension("ma");
    let again = print_objects(&Project::of_text(path, &checked.listing, Options::default()))?;
    Ok(if status == Status::Accepted { again } else { status })
}

fn print_objects(project: &Project) -> Result<Status, Fatal> {
    let files = project.check(crate::threads(None), &mut |_| ());
    let (status, mut out) = (refusals(&files), BufWriter::new(std::io::stdout().lock()));
    let Some(file) = files.last().filter(|file| file.is_input) else { return Ok(status) };
    for declaration in &file.declarations {
        let object = file.scope.export(declaration)?;
        object.iter().try_for_each(|object| writeln!(out, "{object}")).map_err(unwritable)?;
    }
    out.flush().map_err(unwritable)?;
    std::mem::forget(files);
    Ok(status)
}

fn print_hiproof(project: &Project, name: &str, format: Format) -> Result<Status, Fatal> {
    let files = project.check(crate::threads(None), &mut |_| ());
    let (status, file) = (refusals(&files), files.last().filter(|file| file.is_input));
    match file.and_then(|file| {
        file.declarations.iter().find_map(|declaration| declaration.hiproof.as_ref())
    }) {
        Some(hiproof) => print(&match format {
            Format::Svg => hiproof.to_svg(),
            Format::Text => hiproof.normalize().proof().to_string(),
            _ => hiproof.to_json().to_string(),
        })?,
        None if status == Status::Accepted => {
            return Err(format!("this file proves no {name} by a script").into());
        }
        None => {}
    }
    Ok(status)
}
