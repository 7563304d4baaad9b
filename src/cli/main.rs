//! The `plumbago` command.

mod check;
mod coqchk;
mod json;
mod text;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use plumbago::batch::Counts;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// An independent checker for Coq's compiled libraries.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 nothing was rejected, 1 something was, 2 no verdict."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check libraries and everything that they depend on
    Check(Box<check::Arguments>),
    /// Check libraries with coqchk's flags, policy and summary
    #[command(disable_help_flag = true)]
    Coqchk {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
}

/// How a command ends.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Accepted = 0,
    Rejected = 1,
    NoVerdict = 2,
}

impl From<Counts> for Status {
    fn from(counts: Counts) -> Status {
        match (counts.rejected, counts.undecided) {
            (0, 0) => Status::Accepted,
            (0, _) => Status::NoVerdict,
            _ => Status::Rejected,
        }
    }
}

/// What ends a command with no verdict.
type Fatal = Box<dyn std::error::Error>;

/// The most threads that are started, whatever is asked.
const THREADS: usize = 256;

fn threads(asked: Option<usize>) -> usize {
    asked.or(std::thread::available_parallelism().ok().map(usize::from)).unwrap_or(1).min(THREADS)
}

fn main() -> ExitCode {
    let ended = match Arguments::parse().command {
        Command::Check(arguments) => check::run(*arguments),
        Command::Coqchk { arguments } => coqchk::run(arguments),
    };
    let status = ended.unwrap_or_else(|error| {
        text::fatal(&error);
        Status::NoVerdict
    });
    ExitCode::from(status as u8)
}
