//! The elaborator of Plumbago: from terms with parts left out to terms that the kernel accepts.
//!
//! A [`State`] holds the metavariables and what is known of them. It turns an [`Expr`] into a term,
//! its type, and the goals and constraints that remain. Nothing here is trusted: a result counts
//! once the kernel has declared it, through the [`Signature`].
//!
//! ```
//! use plumbago_elaborator::kernel::{Sort, Term, Theory};
//! use plumbago_elaborator::{Context, Expected, Expr, Fault, Result, Signature, State};
//!
//! # fn main() -> Result<()> {
//! let mut state = State::new(Signature::new(Theory::default()));
//! let top = Context::default();
//! let nat = state.signature().assume("nat", Term::sort(Sort::set()))?.term();
//! let zero = state.signature().assume("zero", nat.clone())?.term();
//!
//! // id := fun (A : Type) (x : A) => x.   Variables have names, and `Type` needs no level.
//! let body = Expr::lambda("x", Expr::var("A"), Expr::var("x"));
//! let id = Expr::lambda("A", Expr::floating_type(), body);
//! let found = state.elaborate(&top, &id, &Expected::Anything)?;
//! let [ty, body] = state.finish([&found.ty, &found.term])?;
//! let id = state.signature().define("id", ty, body)?.term();
//!
//! // In `id ? zero`, unification fills the metavariable. `id … zero` does not even say how many there are.
//! for blank in [Expr::hole(), Expr::dots()] {
//!     let call = Expr::from(&id).apply([blank, Expr::from(&zero)]);
//!     let found = state.elaborate(&top, &call, &Expected::Anything)?;
//!     assert_eq!(state.finish([&found.term])?, [id.apply([nat.clone(), zero.clone()])]);
//! }
//!
//! // A metavariable that nothing fills is a goal. Here it is `n : nat ⊢ ? : nat`.
//! let ty = Term::product("n", nat.clone(), nat.clone());
//! let partial = Expr::lambda("n", Expr::hole(), Expr::hole());
//! let found = state.elaborate(&top, &partial, &Expected::Of(ty.clone()))?;
//! let goal = state.goal(found.goals[0]).unwrap();
//! assert_eq!((goal.context.len(), &goal.ty), (1, &nat));
//!
//! // A step that fails changes nothing, and a clone of the state is a snapshot.
//! let wrong = state.refine(goal.id, &Expr::from(&nat), None).unwrap_err();
//! assert_eq!(wrong.fault(), Fault::Mismatch);
//! let snapshot = state.clone();
//! state.refine(goal.id, &Expr::var("n"), None)?;
//! assert!(snapshot.is_goal(goal.id) && !state.is_goal(goal.id));
//!
//! let [body] = state.finish([&found.term])?;
//! state.signature().define("same", ty, body)?;
//! # Ok(())
//! # }
//! ```
//!
//! Elaboration is extended with [coercions](Signature::add_coercion), [hints](Signature::add_hint)
//! and [rules on constraints](Propagation). The manual is `docs/elaborator.md` in the repository.

mod coercion;
mod constraints;
mod context;
mod deprecated;
mod engine;
mod error;
mod expr;
mod family;
pub mod index;
pub mod limits;
mod machine;
mod problem;
mod readings;
mod refine;
mod signature;
mod state;
mod store;
pub mod terms;
mod typing;
mod unify;
mod universes;

/// The former name of [`CoercionWarning`].
#[deprecated(note = "renamed to `CoercionWarning`")]
pub use coercion::graph::CoercionWarning as Oddity;
pub use coercion::graph::{CoercionWarning, Composites};
pub use context::Context;
pub use error::{Error, Fault, Result};
pub use expr::{Expr, Recursive, Span};
pub use family::{Family, children};
pub use machine::Unfold;
pub use plumbago_kernel as kernel;
pub use refine::block::{ElaboratedBlock, FamilyExpr};
pub use refine::{Elaborated, Expected};
pub use signature::Coercion;
pub use signature::Signature;
pub use state::{Goal, State};
pub use store::Relation;
pub use store::{Constraint, Propagation};
pub use typing::leading_products;
pub use unify::inversion::Selection;

/// Runs the examples of the manual. Nothing else reads the file, which lies outside the package.
#[cfg(doctest)]
#[doc = include_str!("../../docs/elaborator.md")]
struct Manual;
