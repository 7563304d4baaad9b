//! `plumbago serve`: the derivation editor.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use plumbago::editor::Server;

use crate::findings::unwritable;
use crate::{Fatal, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .rules or .ma file
    file: PathBuf,
    /// Where `include` looks. Nothing is read outside these folders and the file's own
    #[arg(short = 'I', value_name = "DIR")]
    include_paths: Vec<PathBuf>,
    /// The port on 127.0.0.1; by default a free one
    #[arg(long)]
    port: Option<u16>,
    /// Give up on a tactic or a query if it takes longer
    #[arg(long, value_name = "SECONDS", value_parser = crate::check::seconds, default_value = "10")]
    timeout: Duration,
}

pub fn run(Arguments { file, include_paths, port, timeout }: Arguments) -> Result<Status, Fatal> {
    let mut options = plumbago::library::options();
    options.include_paths = include_paths;
    let server = Server::open(&file, options, timeout, port)?;
    writeln!(std::io::stdout(), "http://{}/", server.address()).map_err(unwritable)?;
    let _ = writeln!(
        std::io::stderr(),
        "Open that address in a browser. Every step is kept in {}; Ctrl-C stops the server.",
        server.workbook_path().display()
    );
    server.run();
    Ok(Status::Accepted)
}
