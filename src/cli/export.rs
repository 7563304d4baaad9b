//! `plumbago export`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use plumbago::frontend::{File, Project, Severity};

use crate::findings::unwritable;
use crate::texts::Reading;
use crate::{Fatal, Status, text};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .ma file
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// After a rejection, assume the statement and go on
    #[arg(long)]
    keep_going: bool,
    /// Print the hiproof of this declaration's script instead
    #[arg(long, value_name = "NAME", conflicts_with = "skip_proofs")]
    hiproof: Option<String>,
    /// How to print the hiproof
    #[arg(long, value_enum, default_value = "json", requires = "hiproof")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Json,
    Svg,
    Text,
}

/// Tells the refusals of `files` on standard error, and gives the status that they make.
pub fn refusals(files: &[File]) -> Status {
    let errors = || files.iter().flat_map(File::errors);
    errors().for_each(text::complain);
    match (errors().any(|error| error.severity() == Severity::Rejection), errors().next()) {
        (true, _) => Status::Rejected,
        (_, Some(_)) => Status::NoVerdict,
        (_, None) => Status::Accepted,
    }
}

pub fn run(arguments: Arguments) -> Result<Status, Fatal> {
    if arguments.file.is_dir() {
        return Err(
            format!("{}: export takes a file, not a folder", arguments.file.display()).into()
        );
    }
    let mut options = arguments.reading.options()?;
    (options.keep_going, options.hiproofs) =
        (arguments.keep_going, arguments.hiproof.iter().cloned().collect());
    let files =
        Project::open(&[&arguments.file], options)?.check(crate::threads(None), &mut |_| ());
    let (status, mut out) = (refusals(&files), BufWriter::new(std::io::stdout().lock()));
    let Some(file) = files.last().filter(|file| file.is_input) else { return Ok(status) };
    if let Some(name) = &arguments.hiproof {
        let Some(hiproof) = file.declarations.iter().find_map(|own| own.hiproof.as_ref()) else {
            return if status == Status::Accepted {
                Err(format!("this file proves no {name} by a script").into())
            } else {
                Ok(status)
            };
        };
        let text = match arguments.format {
            Format::Json => hiproof.to_json().to_string(),
            Format::Svg => hiproof.to_svg(),
            Format::Text => hiproof.normalize().proof().to_string(),
        };
        writeln!(out, "{}", text.trim_end()).map_err(unwritable)?;
    }
    for declaration in file.declarations.iter().filter(|_| arguments.hiproof.is_none()) {
        file.scope
            .export(declaration)?
            .iter()
            .try_for_each(|object| writeln!(out, "{object}"))
            .map_err(unwritable)?;
    }
    out.flush().map_err(unwritable)?;
    std::mem::forget(files);
    Ok(status)
}
