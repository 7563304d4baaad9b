//! What the sorts, symbols and predicates of a program are in the kernel.

use std::rc::Rc;

use plumbago_kernel::{Inductive, Term};
use rustc_hash::FxHashMap;

use super::expr::{Data, Expr};
use super::family::Family;
use crate::search::program::{PredicateId, SortId};
use crate::search::values::{Symbol, Value, Values};
use crate::universe::Code;

pub(crate) struct SortInfo {
    pub ty: Term,
    /// Its inductive type and the symbol of each constructor, if its values can be analysed.
    pub data: Option<(Data, Rc<[Symbol]>)>,
    /// What a witness is if any will do.
    pub inhabitant: Option<Value>,
}

/// Its terms may mention the positions of the certifier's base context.
#[derive(Default)]
pub(crate) struct Signature {
    pub sorts: Vec<SortInfo>,
    /// Each function symbol as a constructor applied to its parameters.
    pub symbols: FxHashMap<Symbol, Term>,
    pub predicates: FxHashMap<PredicateId, Family>,
    /// The term for a ground value, and how many nodes it has as a tree. A large one is a constant.
    pub ground: FxHashMap<Value, (Term, u32)>,
    /// Constants that no file can mention, which refute a `forall`.
    pub generic: Option<Code>,
}

impl Signature {
    pub fn set_constructors(
        &mut self,
        sort: SortId,
        inductive: Inductive,
        parameters: Vec<Term>,
        symbols: &[Symbol],
    ) {
        let constructors = (0..).map_while(|rank| inductive.constructor(rank));
        let heads = constructors.map(|it| it.term().apply(parameters.iter().cloned()));
        self.symbols.extend(symbols.iter().copied().zip(heads));
        let data =
            Data { inductive, parameters: parameters.into_iter().map(Expr::kernel).collect() };
        self.sorts[sort.0 as usize].data = Some((data, symbols.into()));
    }

    /// A small ground value, written out in constructors.
    pub fn spell(&self, values: &Values, value: Value) -> Term {
        let arguments = values.arguments(value).iter().map(|part| self.spell(values, *part));
        self.symbols[&values.symbol(value)].apply(arguments)
    }

    pub fn ty(&self, sort: SortId) -> Expr {
        Expr::kernel(self.sorts[sort.0 as usize].ty.clone())
    }
}
