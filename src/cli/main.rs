//! The `plumbago` command.

mod check;
mod coqchk;
mod eval;
mod export;
mod findings;
mod json;
mod libraries;
mod query;
mod rpc;
mod search;
mod serve;
mod text;
mod texts;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use plumbago::batch::Counts;
use plumbago::frontend::{Diagnostic, Severity};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A checker for the Calculus of Inductive Constructions: Coq's compiled libraries and Matita's language.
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
    /// Check files, libraries and everything that they depend on
    Check(Box<check::Arguments>),
    /// Check libraries with coqchk's flags, policy and summary
    #[command(disable_help_flag = true, visible_alias = "rocqchk")]
    Coqchk {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Print the elaborated objects of a file as JSON lines or .ma; or a hiproof, a history or a tree
    Export(export::Arguments),
    /// Reduce a term
    Eval(eval::Arguments),
    /// Answer JSON-RPC on standard input and output, for tactic and proof-search programs
    Rpc(rpc::Arguments),
    /// Prove lemmas about a file in the browser
    Serve(serve::Arguments),
    /// Find the answers to a goal, with their derivations
    Query(query::Arguments),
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

/// A link to this program that is named after Coq's checker acts as that.
fn command() -> Command {
    let mut words = std::env::args_os();
    match words.next().as_deref().map(Path::new).and_then(Path::file_stem) {
        Some(name) if name == "coqchk" || name == "rocqchk" => {
            Command::Coqchk { arguments: words.collect() }
        }
        _ => Arguments::parse().command,
    }
}

fn main() -> ExitCode {
    let ended = match command() {
        Command::Check(arguments) => check::run(*arguments),
        Command::Coqchk { arguments } => coqchk::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Eval(arguments) => eval::run(arguments),
        Command::Rpc(arguments) => rpc::run(arguments),
        Command::Serve(arguments) => serve::run(arguments),
        Command::Query(arguments) => query::run(arguments),
    };
    let status = ended.unwrap_or_else(|error| match error.downcast_ref::<Diagnostic>() {
        Some(diagnostic) if diagnostic.place().is_some() => {
            text::complain(diagnostic);
            if diagnostic.severity() == Severity::Rejection {
                Status::Rejected
            } else {
                Status::NoVerdict
            }
        }
        _ => {
            text::fatal(&error);
            Status::NoVerdict
        }
    });
    ExitCode::from(status as u8)
}
