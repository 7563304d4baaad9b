//! The machine without the feature `partial`: every term is closed and has no metavariable.

use super::heap::{Cell, Env};
use super::session::Session;
use crate::{Position, Result, Rule, Term};

impl<'a> Session<'a> {
    pub(super) fn has_hook(&self) -> bool {
        false
    }

    pub(super) fn solution_of(&self, _: &Term) -> Option<&'a Term> {
        None
    }

    pub(crate) fn infer_metavariable(&mut self, _: &'a Term, _: Env) -> Result<Cell> {
        Err(Rule::Hole.into())
    }

    pub(super) fn ask_entry(&mut self, _: Position) -> Cell {
        Cell::NONE
    }
}
