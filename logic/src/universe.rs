//! The one type of terms that a file is read into.
//!
//! Each function symbol of the file is a constructor. What there are too many of, or infinitely
//! many, is *coded*: number 6 of a kind `k` is `bit0 (bit1 (bit1 k))`. So the type has few
//! constructors, and a match on it stays small.

use plumbago_kernel::{BlockSpec, ConstructorSpec, Entry, FamilySpec, Term};

use crate::Result;
use crate::certificate::signature::{Signature, SortInfo};
use crate::search::Engine;
use crate::search::program::{Label, SortId};
use crate::search::values::{Symbol, Value, Values};
use crate::target::Output;

/// How many constants are constructors before the rest are coded.
const PLAIN_CONSTANTS: usize = 256;

/// The terms of one kind that numbers stand for.
#[derive(Clone, Copy)]
pub(crate) struct Code {
    bits: [Symbol; 2],
    end: Symbol,
}

impl Code {
    pub fn value(self, values: &mut Values, number: u64) -> Value {
        let digits = (0..u64::BITS - number.leading_zeros()).rev();
        digits.fold(values.apply(self.end, &[]), |rest, at| {
            values.apply(self.bits[(number >> at & 1) as usize], &[rest])
        })
    }
}

/// The type of terms, before it is declared.
#[derive(Default)]
pub(crate) struct Universe {
    constructors: Vec<Symbol>,
    bits: Option<[Symbol; 2]>,
    constants: usize,
    /// The coded constants, each of which gets a definition.
    named: Option<(Code, Vec<(String, Value)>)>,
}

impl Universe {
    pub fn symbol(&mut self, engine: &mut Engine, name: &str, arity: usize) -> Symbol {
        let symbol = engine.program.symbol(name, vec![SortId::default(); arity].into());
        self.constructors.push(symbol);
        symbol
    }

    pub fn code(&mut self, engine: &mut Engine, kind: &str) -> Code {
        let bits =
            self.bits.unwrap_or_else(|| ["bit0", "bit1"].map(|bit| self.symbol(engine, bit, 1)));
        self.bits = Some(bits);
        Code { bits, end: self.symbol(engine, kind, 0) }
    }

    pub fn constant(&mut self, engine: &mut Engine, name: &str) -> Value {
        self.constants += 1;
        if self.constants <= PLAIN_CONSTANTS {
            let symbol = self.symbol(engine, name, 0);
            return engine.store.values.apply(symbol, &[]);
        }
        let (code, mut named) =
            self.named.take().unwrap_or_else(|| (self.code(engine, "named"), vec![]));
        let value = code.value(&mut engine.store.values, named.len() as u64);
        engine.program.labels.insert(value, Label::Word(name.into()));
        named.push((name.into(), value));
        self.named = Some((code, named));
        value
    }

    /// Declares the type, with a constant of its own if it would be empty.
    pub fn declare(mut self, engine: &mut Engine, output: &mut Output) -> Result<Signature> {
        let nullary = |symbol: &&Symbol| engine.program[**symbol].arguments.is_empty();
        let first = self.constructors.iter().find(nullary).copied();
        let first = first.unwrap_or_else(|| self.symbol(engine, "something", 0));
        let (name, sort) = (output.name("term").into(), output.target.sort.clone());
        let constructors = self.constructors.iter().map(|symbol| {
            let data = &engine.program[*symbol];
            let fields = vec![Entry::new("", Term::free(0)); data.arguments.len()];
            ConstructorSpec { name: output.name(&data.name).into(), fields, indices: vec![] }
        });
        let constructors = constructors.collect();
        let named = self.named.map(|(_, named)| named).unwrap_or_default();
        let named: Vec<_> = named.iter().map(|(name, value)| (output.name(name), *value)).collect();
        let family = FamilySpec { name, indices: vec![], sort, constructors };
        let block = output.block(BlockSpec::new(vec![], vec![family]))?;

        let mut signature = Signature::default();
        if let Some(inductive) = block.inductive(0) {
            let inhabitant = Some(engine.store.values.apply(first, &[]));
            signature.sorts.push(SortInfo { ty: inductive.term(), data: None, inhabitant });
            signature.set_constructors(SortId::default(), inductive, vec![], &self.constructors);
        }
        for (name, value) in named {
            let body = signature.spell(&engine.store.values, value);
            let constant = output.define(name, signature.sorts[0].ty.clone(), body)?;
            signature.ground.insert(value, (constant.term(), 1));
        }
        Ok(signature)
    }
}
