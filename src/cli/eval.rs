//! `plumbago eval`.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use plumbago::frontend::Project;
use plumbago::kernel::Reduction;

use crate::findings::unwritable;
use crate::texts::Reading;
use crate::{Fatal, Status};

/// How many nodes of a result are printed.
const NODES: usize = 1 << 24;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .ma file
    file: PathBuf,
    /// A term, in the scope of the end of that file
    #[arg(allow_hyphen_values = true)]
    term: String,
    /// How far to reduce
    #[arg(long, value_enum, default_value = "normal")]
    strategy: Strategy,
    /// Also print the steps of the machine, and the time
    #[arg(long)]
    stats: bool,
    /// Give up on a declaration or the term if it takes longer
    #[arg(long, value_name = "SECONDS", value_parser = crate::check::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Strategy {
    Whnf,
    Normal,
}

pub fn run(arguments: Arguments) -> Result<Status, Fatal> {
    let mut options = arguments.reading.options()?;
    options.timeout = arguments.timeout;
    let mut scope = Project::open(&[&arguments.file], options)?.load(crate::threads(None))?.scope;
    let start = Instant::now();
    if let Some(timeout) = arguments.timeout {
        scope.interrupt_when(move || start.elapsed() > timeout);
    }
    let reduction =
        if let Strategy::Whnf = arguments.strategy { Reduction::Head } else { Reduction::Full };
    let (value, _, steps) = scope.evaluate(&arguments.term, reduction)?;
    let (seconds, mut text) =
        (start.elapsed().as_secs_f64(), scope.notation(&Default::default(), &value, NODES));
    if arguments.stats {
        text += &format!(
            "\n{} steps in {seconds:.3} s: {} beta, {} delta, {} iota, {} zeta, {} fix",
            steps.total(),
            steps.beta,
            steps.delta,
            steps.iota,
            steps.zeta,
            steps.fix
        );
    }
    writeln!(std::io::stdout(), "{text}").map_err(unwritable)?;
    std::mem::forget((value, scope));
    Ok(Status::Accepted)
}
