//! Plumbago checks proofs in the Calculus of Inductive Constructions.
//!
//! [`kernel`] is the trusted checker, and its front page shows how to build and check terms.
//! [`rocq`] reads Coq's compiled libraries. [`batch`] checks many of them on several threads:
//!
//! ```
//! use plumbago::batch::{Batch, Progress};
//! use plumbago::rocq::{Depth, LoadPath, Options, Plan};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/coq");
//! let plan = Plan::new(&LoadPath::default(), &[folder])?;
//! let batch = Batch::new(plan, Options::default(), |_| Depth::Check);
//! let (sender, finished) = std::sync::mpsc::channel();
//! batch.watch(move |library| _ = sender.send(library.name().to_owned()));
//! let report = batch.run(2, &mut |progress| {
//!     if let Progress::Declaration(library, declaration) = progress {
//!         println!("{}: {}", library.name(), declaration.name);
//!     }
//! })?;
//! assert_eq!(finished.try_iter().collect::<Vec<_>>(), ["Basics", "Sorting"]);
//! assert!(report.is_success());
//! assert!(report.assumptions()?.axioms.is_empty());
//! # Ok(())
//! # }
//! ```

pub mod batch;
pub mod library;
pub mod print;
#[cfg(feature = "cli")]
pub mod rpc;

#[cfg(feature = "cli")]
pub use plumbago_editor as editor;
pub use plumbago_elaborator as elaborator;
pub use plumbago_frontend as frontend;
pub use plumbago_kernel as kernel;
pub use plumbago_logic as logic;
pub use plumbago_rocq as rocq;
pub use plumbago_tactics as tactics;
