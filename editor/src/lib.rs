//! `plumbago serve`: the proof editor.
//!
//! It has no logic of its own. A move is a piece of tactic text run on one goal (`moves`); the
//! moves are the document (`workbook`); running them again gives the tree that is shown (`replay`,
//! `view`); and the same texts, in brackets, are the script that is checked and saved (`script`).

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

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use self::editor::Editor;
use self::subject::Subject;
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

pub fn run(arguments: Arguments) -> Result<Status, Fatal> {
    let subject = Subject::open(&arguments.file, &arguments.include_paths, arguments.timeout)?;
    let mut editor = Editor::open(subject)?;
    let (address, calls) = http::listen(arguments.port)
        .map_err(|error| format!("cannot listen on 127.0.0.1: {error}"))?;
    writeln!(std::io::stdout(), "http://{address}/").map_err(unwritable)?;
    let _ = writeln!(
        std::io::stderr(),
        "Open that address in a browser. Every step is kept in {}; Ctrl-C stops the server.",
        editor.workbook_path().display()
    );
    for (request, reply) in calls {
        let _ = reply.send(editor.answer(request));
    }
    Ok(Status::Accepted)
}
