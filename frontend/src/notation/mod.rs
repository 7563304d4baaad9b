//! Notation in two layers: a rule turns a run of tokens into a template over symbols such as
//! `'plus`, and an interpretation gives a symbol one of its meanings.

mod expansion;
mod grammar;
mod interpretation;

pub(crate) use expansion::{Matched, Value, mentioned};
pub(crate) use grammar::{Grammar, Item, Level, Repeated, Rule, Spelling};
pub(crate) use interpretation::{Interpretation, Interpretations, Meaning};
