//! `plumbago rpc`: JSON-RPC on standard input and output.

use std::path::PathBuf;
use std::time::Duration;

use plumbago::rpc::Limits;

use crate::{Fatal, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where `include` looks, after the folder that holds the file `root`
    #[arg(short = 'I', value_name = "DIR")]
    include_paths: Vec<PathBuf>,
    /// How many steps a request may take, unless it says otherwise
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    steps: u64,
    /// How long it may take
    #[arg(long, default_value = "60", value_parser = crate::check::seconds)]
    seconds: Duration,
    /// How much more memory it may come to hold
    #[arg(long, value_name = "N", default_value_t = 1024)]
    megabytes: u64,
}

pub fn run(
    Arguments { include_paths, steps, seconds, megabytes }: Arguments,
) -> Result<Status, Fatal> {
    plumbago::rpc::serve_standard_streams(include_paths, Limits::new(steps, seconds, megabytes))?;
    Ok(Status::Accepted)
}
