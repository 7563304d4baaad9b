//! First-order terms, hash-consed: two are written the same just if their handles are equal.
//!
//! A term is read in one of two ways. In a *template* (a clause, a key of the table), variable `i`
//! is slot `i` of a frame. Anywhere else it is a cell of the [`Store`](super::store::Store).

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::limits::with_stack;

/// A term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);

/// A function symbol, or the symbol of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub u32);

/// A cell of the store, or a slot of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub u32);

pub(crate) type Arguments = SmallVec<[Value; 6]>;

const VARIABLE: u32 = 1 << 31;
const OPEN: u32 = 1 << 30;

impl Value {
    /// What an empty slot or an unbound cell holds.
    pub const NONE: Value = Value(u32::MAX);

    #[inline]
    pub fn variable(self) -> Option<Variable> {
        (self.0 & VARIABLE != 0).then_some(Variable(self.0 & !VARIABLE))
    }

    /// The place of a term that is no variable among all terms, in the order they were built.
    #[inline]
    pub fn rank(self) -> usize {
        (self.0 & !OPEN) as usize
    }

    /// Whether no variable is written in it, bound or not.
    #[inline]
    pub fn is_ground(self) -> bool {
        self.0 & (VARIABLE | OPEN) == 0
    }
}

impl Variable {
    #[inline]
    pub fn value(self) -> Value {
        Value(self.0 | VARIABLE)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Node {
    symbol: Symbol,
    start: u32,
    end: u32,
}

/// All the terms that were ever built.
#[derive(Default)]
pub(crate) struct Values {
    nodes: Vec<Node>,
    arguments: Vec<Value>,
    /// Each node with its hash. A hit compares the symbol and all arguments.
    known: HashTable<(u32, Value)>,
    /// The nodes visited so far, which count as steps of a search.
    pub work: u64,
}

/// What [`Values::rewrite`] does at a variable.
pub(crate) enum Image {
    Final(Value),
    /// This term, rewritten in its turn.
    Again(Value),
}

/// How many nodes a walk visits before it starts to remember them.
pub(crate) const UNREMEMBERED: u64 = 64;

impl Values {
    pub fn apply(&mut self, symbol: Symbol, arguments: &[Value]) -> Value {
        let hash = FxBuildHasher.hash_one((symbol, arguments)) as u32;
        let spread = |hash: u32| u64::from(hash) * 0x1_0000_0001;
        let same = |&(other, value): &(u32, Value)| {
            other == hash && self.symbol(value) == symbol && self.arguments(value) == arguments
        };
        if let Some(&(_, value)) = self.known.find(spread(hash), same) {
            return value;
        }
        let open = if arguments.iter().all(|argument| argument.is_ground()) { 0 } else { OPEN };
        let value = Value(self.nodes.len() as u32 | open);
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        self.nodes.push(Node { symbol, start, end: self.arguments.len() as u32 });
        self.known.insert_unique(spread(hash), (hash, value), |entry| spread(entry.0));
        value
    }

    /// The head of a term that is no variable.
    #[inline]
    pub fn symbol(&self, value: Value) -> Symbol {
        self.nodes[value.rank()].symbol
    }

    /// The arguments of a term that is no variable.
    #[inline]
    pub fn arguments(&self, value: Value) -> &[Value] {
        let node = &self.nodes[value.rank()];
        &self.arguments[node.start as usize..node.end as usize]
    }

    pub fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + 16) + self.arguments.len() * size_of::<Value>()
    }

    /// Whether the handles will soon run out.
    pub fn is_full(&self) -> bool {
        self.nodes.len().max(self.arguments.len()) > OPEN as usize / 2
    }

    /// `value` with its variables replaced, from left to right. A shared subterm is done once.
    #[inline]
    pub fn rewrite(&mut self, value: Value, image: &mut impl FnMut(Variable) -> Image) -> Value {
        if value.is_ground() {
            return value;
        }
        self.rewrite_shared(value, image, self.work + UNREMEMBERED, &mut FxHashMap::default())
    }

    fn rewrite_shared(
        &mut self,
        mut value: Value,
        image: &mut impl FnMut(Variable) -> Image,
        remember_from: u64,
        known: &mut FxHashMap<Value, Value>,
    ) -> Value {
        while let Some(variable) = value.variable() {
            match image(variable) {
                Image::Final(value) => return value,
                Image::Again(next) => value = next,
            }
        }
        if value.is_ground() {
            return value;
        }
        if let Some(known) = known.get(&value) {
            return *known;
        }
        self.work += 1;
        let mut arguments = Arguments::from_slice(self.arguments(value));
        with_stack(|| {
            for argument in &mut arguments {
                *argument = self.rewrite_shared(*argument, image, remember_from, known);
            }
        });
        let result = self.apply(self.symbol(value), &arguments);
        if self.work > remember_from {
            known.insert(value, result);
        }
        result
    }

    /// A template, with the contents of `frame` for its slots.
    #[inline]
    pub fn instantiate(&mut self, template: Value, frame: &[Value]) -> Value {
        match template.variable() {
            Some(slot) => frame[slot.index()],
            None => self.rewrite(template, &mut |slot| Image::Final(frame[slot.index()])),
        }
    }

    pub fn instantiate_all(&mut self, templates: &[Value], frame: &[Value]) -> Vec<Value> {
        templates.iter().map(|template| self.instantiate(*template, frame)).collect()
    }
}
