//! `plumbago rpc`: the interactive layer as JSON-RPC 2.0, one message a line. See `docs/rpc.md`.

mod budget;
mod failure;
mod input;
mod methods;
mod parameters;
mod printing;
mod protocol;

use std::io::{self, BufReader, BufWriter};
use std::path::PathBuf;
use std::time::Duration;

use crate::{Fatal, Status};
use budget::Limits;
use methods::Server;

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
    methods::require_folders(&include_paths)?;
    let mut server = Server::new(include_paths, Limits { steps, time: seconds, megabytes });
    let output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let input = BufReader::with_capacity(1 << 16, input::Watched(io::stdin().lock()));
    let ended =
        protocol::serve(input, output, &mut |method, parameters| server.call(method, parameters));
    // Freeing every state just before the process ends would only take time.
    std::mem::forget(server);
    match ended {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Status::Accepted),
    }
}
