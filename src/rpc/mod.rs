//! Proof states over JSON-RPC 2.0, one message a line. The protocol is in `docs/rpc.md`.

mod budget;
mod failure;
mod input;
mod methods;
mod parameters;
mod printing;
mod protocol;

use std::io::{self, BufReader, BufWriter};
use std::path::PathBuf;

pub use budget::Limits;
use methods::Server;

/// Answers the requests on standard input until it ends. It is meant to be all that a process does:
/// the proof states are not freed.
///
/// # Errors
/// If an include path is no folder, or a stream fails other than by being closed.
pub fn serve_standard_streams(include_paths: Vec<PathBuf>, limits: Limits) -> io::Result<()> {
    methods::require_folders(&include_paths).map_err(io::Error::other)?;
    let mut server = Server::new(include_paths, limits);
    let output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let input = BufReader::with_capacity(1 << 16, input::Watched(io::stdin().lock()));
    let ended =
        protocol::serve(input, output, &mut |method, parameters| server.call(method, parameters));
    // Freeing every state just before the process ends would only take time.
    std::mem::forget(server);
    match ended {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(()),
    }
}
