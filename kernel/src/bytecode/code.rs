//! The instructions, and a program of them.
//!
//! A function runs in a frame of slots: its own closure, its arguments, and then its temporaries.
//! `pred := fun n => match n with O => n | S p => p end` is
//!
//! ```text
//! Switch 1 → [a, b], fields from 2        a: Return 1        b: Return 2
//! ```

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::compile::Pending;
use super::store::Value;
use crate::machine::heap::Cell;
use crate::{Primitive, Term};

/// A place in the frame of the running function.
pub(super) type Slot = u32;

/// A place in [`Program::functions`].
pub(super) type FunctionId = u32;

/// A place in [`Program::globals`].
pub(super) type GlobalId = u32;

/// A place in [`Program::lists`], where a length is followed by as many numbers.
#[derive(Clone, Copy)]
pub(super) struct List(pub u32);

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Load {
        to: Slot,
        value: Value,
    },
    Float {
        to: Slot,
        value: f64,
    },
    Move {
        to: Slot,
        from: Slot,
    },
    /// A field of a record, or a variable that a closure has captured.
    Field {
        to: Slot,
        of: Slot,
        at: u32,
    },
    /// Computes the global if that has not been done.
    Global {
        to: Slot,
        global: GlobalId,
    },
    Remember {
        from: Slot,
        global: GlobalId,
    },
    Construct {
        to: Slot,
        rank: u32,
        fields: List,
    },
    Close {
        to: Slot,
        function: FunctionId,
        captured: List,
    },
    /// Another function of the running fixpoint. They all capture the same variables.
    Sibling {
        to: Slot,
        function: FunctionId,
    },
    Array {
        to: Slot,
        default: Slot,
        elements: List,
    },
    Primitive {
        to: Slot,
        primitive: Primitive,
        arguments: List,
    },
    /// Unpacks a constructor into the slots from `fields` on, and jumps to the target at its rank.
    /// The last target is for any other value.
    Switch {
        on: Slot,
        fields: Slot,
        targets: List,
    },
    Jump {
        target: u32,
    },
    /// A fixpoint unfolds only on a constructor: this returns unknown if its argument is.
    Guard {
        argument: Slot,
    },
    /// The first of the list is the function. Its frame begins at `to`, the first free slot.
    Call {
        to: Slot,
        call: List,
    },
    /// The call is put together from `spare` on, and then takes the place of this frame.
    TailCall {
        spare: Slot,
        call: List,
    },
    /// The same for a function that is known, at just its arguments. It gets the running closure,
    /// which is its own unless it captures nothing.
    CallKnown {
        to: Slot,
        function: FunctionId,
        arguments: List,
    },
    TailCallKnown {
        spare: Slot,
        function: FunctionId,
        arguments: List,
    },
    Return {
        from: Slot,
    },
}

#[derive(Clone, Copy, Default)]
pub(super) struct Function {
    pub entry: u32,
    pub arity: u32,
    /// How many slots its frame has. There are none until it has been compiled.
    pub slots: u32,
}

/// Something that has no variable of a function in it, and so is computed at most once.
#[derive(Clone, Copy)]
pub(super) enum Global<'a> {
    Cell(Cell),
    Closed(&'a Term),
}

impl Global<'_> {
    fn key(&self) -> (bool, usize) {
        match self {
            Global::Cell(cell) => (false, cell.0 as usize),
            Global::Closed(term) => (true, term.address()),
        }
    }
}

impl PartialEq for Global<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Global<'_> {}

impl std::hash::Hash for Global<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

#[derive(Default)]
pub(super) struct Program<'a> {
    pub code: Vec<Instruction>,
    pub lists: Vec<u32>,
    pub functions: Vec<Function>,
    pub globals: IndexSet<Global<'a>, FxBuildHasher>,
    /// The function that each definition is, if it is written as one.
    pub definitions: FxHashMap<usize, FunctionId>,
    /// The functions whose code is still to be written.
    pub pending: FxHashMap<FunctionId, Pending<'a>>,
    /// How much work compiling has been.
    pub effort: usize,
}

impl Program<'_> {
    #[inline(always)]
    pub fn list(&self, List(at): List) -> &[u32] {
        &self.lists[at as usize + 1..][..self.lists[at as usize] as usize]
    }

    pub fn add_list(&mut self, numbers: &[u32]) -> List {
        let at = List(self.lists.len() as u32);
        self.lists.push(numbers.len() as u32);
        self.lists.extend_from_slice(numbers);
        at
    }
}

/// Why an evaluation ends with no answer.
pub(super) enum Halt {
    /// The program or its data are beyond the limits. The lazy machine may still do it.
    TooLarge,
    Interrupted,
}

pub(super) type Running<T> = Result<T, Halt>;
