//! The trusted kernel of Plumbago: the Calculus of Inductive Constructions, as in Coq.
//!
//! A [`Checker`] is the only way to make a declaration. This declares the natural numbers and
//! a function on them, computes with it, and proves a theorem:
//!
//! ```
//! use plumbago_kernel::*;
//!
//! # fn main() -> Result<()> {
//! let checker = Checker::new(Environment::new(Theory::default()));
//!
//! // Inductive nat : Set := O | S (n : nat).   Here `Term::free(0)` is the type being declared.
//! let constructors = vec![
//!     ConstructorSpec { name: "O".into(), fields: vec![], indices: vec![] },
//!     ConstructorSpec { name: "S".into(), fields: vec![Entry::new("n", Term::free(0))], indices: vec![] },
//! ];
//! let family = FamilySpec { name: "nat".into(), indices: vec![], sort: Sort::set(), constructors };
//! let nat = checker.inductive(&BlockSpec::new(vec![], vec![family]))?.inductive(0).unwrap();
//! let [zero, succ] = [0, 1].map(|rank| nat.constructor(rank).unwrap().term());
//!
//! // Definition plus_two : nat -> nat := fun n => S (S n).   Variables are de Bruijn indices.
//! let ty = Term::product("n", nat.term(), nat.term());
//! let body = Term::lambda("n", nat.term(), succ.apply([succ.apply([Term::var(0)])]));
//! let plus_two = checker.define(Statement::new("plus_two", ty), body)?.term();
//!
//! let two = plus_two.apply([zero.clone()]);
//! assert_eq!(checker.query().infer(&two)?, nat.term());
//! assert_eq!(checker.query().reduce(&two, Reduction::Full)?, succ.apply([succ.apply([zero])]));
//!
//! // An ill-typed term is refused, with the rule that it breaks.
//! let wrong = checker.query().infer(&succ.apply([plus_two])).unwrap_err();
//! assert_eq!(wrong.rule(), Rule::Argument);
//!
//! // Theorem identity : forall P : Prop, P -> P.   Its proof is a job, for any thread.
//! let prop = Term::sort(Sort::Prop);
//! let claim = Term::product("P", prop.clone(), Term::product("p", Term::var(0), Term::var(1)));
//! let proof = Term::lambda("P", prop, Term::lambda("p", Term::var(0), Term::var(0)));
//! let (identity, job) = checker.theorem(Statement::new("identity", claim), proof)?;
//! assert!(Audit::of([identity.clone().into()]).is_err());
//! job.run()?;
//! assert!(Audit::of([identity.into()])?.axioms().is_empty());
//! # Ok(())
//! # }
//! ```
//!
//! # The invariant
//!
//! **A fact is used only where the constraints that it was established under hold.** Every
//! declaration records the [`Layer`] that it was checked in, and a layer belongs to one [`Theory`].
//! A term may mention a declaration only in an [`Environment`] that has its layer. A [`ProofJob`]
//! keeps the environment of its theorem. An [`Instantiation`] maps only between declarations that
//! its environment has, and an [`Audit`] believes a model of some assumptions only for the results
//! whose constraints imply those of the model. What a declaration caches, such as the arguments
//! that it ignores, follows from its text alone; all else that is cached ends with one judgement.

mod bytecode;
mod declare;
mod error;
mod guard;
mod inductive;
pub mod limits;
mod machine;
mod primitive;
mod syntax;
mod theory;
mod typing;
mod universes;

pub use declare::audit::Audit;
pub use declare::checker::Checker;
pub use declare::constant::{Proof, ProofJob, Statement};
pub use declare::environment::Environment;
pub use declare::instantiation::{Choice, Instantiation};
pub use declare::query::{Query, Reduction};
pub use declare::strategy::{Strategy, Transparency};
pub use error::{Error, Result, Rule};
pub use inductive::spec::{BlockSpec, ConstructorSpec, FamilySpec};
#[cfg(feature = "partial")]
pub use machine::partial::{Hook, Partial};
pub use machine::registers::Steps;
pub use primitive::signature::Primitive;
pub use syntax::builtin::BuiltinType;
pub use syntax::derived::ProofArguments;
pub use syntax::derived::Squash;
pub use syntax::global::Recursion;
pub use syntax::global::{Block, Constant, Constructor, Global, Inductive, Moment, Projection};
pub use syntax::layer::Layer;
pub use syntax::name::Name;
/// The former name of [`MetaId`].
#[deprecated(note = "renamed to `MetaId`")]
pub use syntax::term::MetaId as HoleId;
pub use syntax::term::{
    Array, CastKind, Entry, Fix, Function, Index, Kind, Match, MetaId, Position, Scope, Term,
};
pub use theory::Theory;
pub use theory::{Basis, Waivers};
pub use universes::instance::Instance;
pub use universes::quality::{Elimination, Quality, QualityContext, SortVariable};
pub use universes::sort::{Constraint, Level, LevelContext, Order, Sort, Universe, Variance};
