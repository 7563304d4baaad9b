//! The elaborator.

mod coercion;
mod constraints;
mod context;
mod engine;
mod error;
mod expr;
pub mod index;
pub mod limits;
mod machine;
mod refine;
mod signature;
mod state;
pub mod terms;
mod typing;
mod unify;
mod universes;

pub use coercion::graph::{Coercion, Composites, Oddity};
pub use constraints::{Constraint, Propagation};
pub use context::Context;
pub use error::{Error, Fault, Result};
pub use expr::{Expr, Recursive, Span};
pub use machine::Unfold;
pub use plumbago_kernel as kernel;
pub use refine::block::{ElaboratedBlock, FamilyExpr};
pub use refine::{Elaborated, Expected};
pub use signature::Signature;
pub use state::{Goal, State};
pub use typing::{Family, children, leading_products};
pub use unify::Relation;
pub use unify::inversion::Selection;
