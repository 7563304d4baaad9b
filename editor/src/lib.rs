//! The derivation editor behind `plumbago serve`: a page in the browser, and its server.
//!
//! It has no logic of its own. A move is a piece of tactic text run on one goal (`moves`); the
//! moves are the document (`workbook`); running them again gives the tree that is shown (`replay`,
//! `view`); and the same texts, in brackets, are the script that is checked and saved (`script`).
//!
//! ```no_run
//! use std::time::Duration;
//!
//! # fn main() -> Result<(), plumbago_editor::Error> {
//! let limit = Duration::from_secs(10);
//! let server = plumbago_editor::Server::open("lists.ma".as_ref(), Default::default(), limit, None)?;
//! println!("http://{}/", server.address());
//! server.run();
//! # Ok(())
//! # }
//! ```

mod editor;
mod http;
mod language;
mod lemmas;
mod moves;
mod query;
mod refusal;
mod replay;
mod script;
mod shape;
mod stepping;
mod subject;
mod view;
mod workbook;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use plumbago_frontend::Options;

use crate::editor::Editor;
use crate::subject::Subject;

/// Why the editor cannot start. An error in the file is a [`plumbago_frontend::Diagnostic`].
pub type Error = Box<dyn std::error::Error>;

/// The editor of one file, listening on 127.0.0.1.
pub struct Server {
    editor: Editor,
    address: SocketAddr,
    calls: Receiver<http::Call>,
}

impl Server {
    /// Checks a `.rules` or `.ma` file, and listens on `port` or else on a free one. Nothing is read
    /// outside the file's folder and the include paths. A tactic or a query may take `limit`.
    ///
    /// # Errors
    /// If the file or its saved proofs cannot be read, or the port cannot be had.
    pub fn open(
        file: &Path,
        options: Options,
        limit: Duration,
        port: Option<u16>,
    ) -> Result<Server, Error> {
        let editor = Editor::open(Subject::open(file, options, limit)?)?;
        let (address, calls) =
            http::listen(port).map_err(|error| format!("cannot listen on 127.0.0.1: {error}"))?;
        Ok(Server { editor, address, calls })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The file that every step is kept in.
    pub fn workbook_path(&self) -> PathBuf {
        self.editor.workbook_path()
    }

    /// Answers requests, one at a time, until the process ends.
    pub fn run(mut self) {
        for (request, reply) in self.calls {
            let _ = reply.send(self.editor.answer(request));
        }
    }
}
