//! What checking a declaration finds out about it, and keeps with it for later judgements.
//!
//! These are only the records. The kernel computes each for itself, where its type says.

use crate::{Inductive, Level, LevelContext, Quality, Sort};

/// One occurrence of a type through which a block recurses.
pub(crate) struct Shape {
    pub former: Former,
    /// For each field of each constructor, its shape if it is recursive.
    pub fields: Vec<Box<[Option<u32>]>>,
}

pub(crate) enum Former {
    Own(u16),
    Nested(Inductive),
    /// Read as having one constructor, whose one field is an element.
    Array,
}

/// At which instances an inductive type eliminates only into sorts as small as its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Squash {
    /// At none.
    Never,
    /// At all but those where its quality is known, and eliminates to each of these.
    Unless(Vec<Quality>),
    /// At all.
    Always,
}

pub(crate) struct Template {
    /// For each parameter that takes an argument, up to the last that bears on the sort.
    pub parameters: Box<[Parameter]>,
    /// For each variable, the global level that it is when no argument is given for it.
    pub defaults: Box<[Level]>,
    /// The variables, with their upper bounds.
    pub levels: LevelContext,
    /// The sort of the type, over those variables.
    pub sort: Sort,
    /// Whether the type is a proposition when the parameters that decide its quality all are.
    pub may_be_prop: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    /// The variable that the sort of the argument gives a value.
    pub variable: Option<u32>,
    pub decides_quality: bool,
}

/// Some of the first arguments of a definition.
#[derive(Clone, Copy, Default)]
pub(crate) struct UnusedArguments {
    /// How many arguments it must be given for this to hold.
    pub arity: u32,
    pub arguments: u64,
}

/// Which of the first 64 arguments of a function are declared to be proofs, so that conversion
/// skips them. It is empty unless the [`Theory`](crate::Theory) has irrelevant arguments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProofArguments(pub(crate) u64);
