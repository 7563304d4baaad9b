//! The types of primitive values, which every environment has.

use std::sync::{Arc, OnceLock};

use super::global::{Body, ConstantData, Header};
use crate::{Basis, Constant, Level, LevelContext, Moment, Name, Sort, Term};

/// A type of primitive values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuiltinType {
    /// `int : Set`, integers modulo 2⁶³.
    Int,
    /// `float : Set`, IEEE 754 binary64 with one NaN.
    Float,
    /// `array@{u} : Type@{u} -> Type@{u}`.
    Array,
    /// `string : Set`, sequences of bytes.
    String,
}

pub(crate) struct Builtins([Constant; 4]);

impl Builtins {
    pub fn new() -> Builtins {
        let builtin = |name: &str, variables, ty| {
            let header = Header {
                name: name.into(),
                moment: Moment(0),
                layer: None,
                qualities: Default::default(),
                levels: LevelContext { variables, constraints: Vec::new() },
                uses: Box::default(),
                visible_uses: 0,
                basis: Basis::Checked,
                strict: false,
                realisation: OnceLock::new(),
            };
            let body = Body::BuiltinType;
            let (quality, proofs, height, unused) = Default::default();
            Constant(Arc::new(ConstantData { ty, body, quality, proofs, height, unused, header }))
        };
        let (set, ty) = (Term::sort(Sort::set()), Term::sort(Sort::at(Level::variable(0))));
        let array = builtin("array", 1, Term::product(Name::default(), ty.clone(), ty));
        let [int, float, string] =
            ["int", "float", "string"].map(|name| builtin(name, 0, set.clone()));
        Builtins([int, float, array, string])
    }

    pub fn get(&self, ty: BuiltinType) -> &Constant {
        &self.0[ty as usize]
    }
}
