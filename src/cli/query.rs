//! `plumbago query`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use plumbago::frontend::Diagnostic;
use plumbago::frontend::readers::Input;
use plumbago::logic::{End, QueryOptions};

use crate::findings::unwritable;
use crate::search::Budget;
use crate::texts::Reading;
use crate::{Fatal, Status, text};

#[derive(clap::Args)]
#[command(mut_arg("skip_proofs", |option| option.hide(true)))]
#[command(after_help = "Exit status: 0 there is an answer, 1 there is none, 2 no verdict.")]
pub struct Arguments {
    /// A .rules or .def file
    file: PathBuf,
    /// A goal, in the syntax of that file
    #[arg(allow_hyphen_values = true)]
    goal: String,
    /// How to print the answers and their derivations [default: text, or json for the history]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Stop after this many answers
    #[arg(long, short = 'n', value_name = "N", default_value = "20")]
    answers: NonZeroUsize,
    /// Print the history of the search instead, as json or svg
    #[arg(long)]
    history: bool,
    /// Give up if it takes longer
    #[arg(long, value_name = "SECONDS", value_parser = crate::check::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
    Svg,
    Latex,
}

pub fn run(arguments: Arguments) -> Result<Status, Fatal> {
    let format =
        arguments.format.unwrap_or(if arguments.history { Format::Json } else { Format::Text });
    if arguments.history && matches!(format, Format::Text | Format::Latex) {
        return Err("a history is printed as json or svg".into());
    }
    let (mut settings, mut options) =
        (arguments.budget.settings(&arguments.reading)?, QueryOptions::default());
    settings.timeout = arguments.timeout;
    (options.answers, options.history) = (arguments.answers.get(), arguments.history);
    let found = Input::open(&arguments.file)?.query(&arguments.goal, &settings, &options)?;
    let shown = match (&found.history, format) {
        (Some(history), Format::Svg) => history.to_svg(),
        (Some(history), _) => history.to_json(),
        (None, Format::Text) => text::printed(&found.output) + &text::printed(&found.to_text()),
        (None, Format::Json) => found.to_json(),
        (None, Format::Svg) => found.to_svg(),
        (None, Format::Latex) => found.to_latex(),
    };
    writeln!(std::io::stdout(), "{}", shown.trim_end()).map_err(unwritable)?;
    if arguments.history || matches!(format, Format::Svg | Format::Latex) {
        let _ = write!(std::io::stderr(), "{}", text::printed(&found.output));
    }
    let status = match &found.end {
        End::Refuted(_) => Status::Rejected,
        End::Stopped(error) if arguments.history => {
            text::complain(&Diagnostic::from(error));
            Status::NoVerdict
        }
        End::Stopped(_) => Status::NoVerdict,
        _ => Status::Accepted,
    };
    std::mem::forget(found);
    Ok(status)
}
