//! Reads Coq's compiled libraries, and has the Plumbago kernel check them.
//!
//! A [`Plan`] finds libraries and orders them, and a [`Workspace`] goes through them one at a
//! time. Threads are the caller's: libraries that do not depend on each other may be gone through
//! at once, and each opaque proof is handed over to be run anywhere.
//!
//! ```
//! use plumbago_rocq::{Depth, Event, LoadPath, Options, Plan, Verdict, Workspace};
//!
//! # fn main() -> Result<(), plumbago_rocq::FileError> {
//! let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/coq/Sorting.vo");
//! let workspace = Workspace::new(Plan::new(&LoadPath::default(), &[file])?, Options::default());
//! let mut declarations = Vec::new();
//! for (library, _) in workspace.plan().libraries() {
//!     workspace.check(library, Depth::Check, &mut |event| match event {
//!         Event::Done(declaration) => declarations.push(declaration),
//!         Event::Proof(proof) => declarations.push(proof.run()),
//!     })?;
//! }
//! assert!(declarations.iter().any(|declaration| declaration.name.as_str() == "Basics.nat"));
//! assert!(declarations.iter().all(|declaration| matches!(declaration.verdict(), Verdict::Accepted)));
//! # Ok(())
//! # }
//! ```

mod container;
mod error;
mod format;
mod installation;
mod load_path;
mod marshal;
mod modules;
mod outcome;
mod path;
mod plan;
mod planner;
mod workspace;

pub use error::{Cause, FileError, Refusal};
pub use format::COQ_VERSION;
pub use format::version::Version;
pub use load_path::LoadPath;
pub use outcome::{Declaration, Event, PendingProof, Verdict};
pub use plan::{LibraryFile, LibraryId, Plan};
pub use workspace::{Depth, Options, Workspace};
