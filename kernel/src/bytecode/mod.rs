//! A second evaluator, for proofs by computation: terms are compiled to bytecode, and run by value.
//!
//! It decides one thing, and only in the affirmative: that two terms reduce to the same tree of
//! constructors and literals. In every other case it says nothing, and the lazy machine decides.
//!
//! That lets it be small. Whatever is not data or a function is the one value *unknown*: a type, a
//! variable, an axiom, an opaque proof, a cofixpoint, a string. Applying or matching on it gives it
//! again, and it is equal to nothing, not even to itself. So universes, the parameters of
//! constructors and the motives of matches are never computed, and no value is read back.
//!
//! It is sound because each value describes a term. Unknown describes any term; a constructor with
//! its fields describes a term that reduces to that constructor, at terms that those describe; a
//! closure describes a function whose results it describes. Every instruction keeps that true, being
//! one step of reduction or giving unknown. Two terms of one type that are described by one value
//! with no unknown in it are therefore convertible: their parameters are those of the type.
//!
//! The design follows Grégoire and Leroy, *A Compiled Implementation of Strong Reduction* (2002),
//! with their accumulators collapsed into one.

mod code;
mod compile;
mod primitive;
mod run;
mod store;

use crate::Result;
use crate::machine::heap::Cell;
use crate::machine::session::Session;

impl Session<'_> {
    /// Whether `sides`, which have one type, are found to compute the same data.
    pub fn compute_same_data(&self, sides: [Cell; 2]) -> Result<bool> {
        match run::Machine::new(self).compare(sides) {
            Ok(same) => Ok(same),
            Err(code::Halt::TooLarge) => Ok(false),
            Err(code::Halt::Interrupted) => Err(crate::Rule::Interrupted.into()),
        }
    }
}
