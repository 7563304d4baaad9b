//! Persistent arrays, as complete binary trees of cells.
//!
//! A [`Node::Array`] of `len` elements has a `tree` of [`Node::Pair`] just deep enough for them,
//! whose spare leaves are the default. Its `details` are `((default, type), universe)`. Equal
//! arrays therefore have equal trees, and conversion needs no rule but congruence.

use crate::machine::heap::{Cell, Env, InstanceId, Node};
use crate::machine::session::Session;
use crate::{Array, Instance};

/// The greatest length, which is Coq's.
pub(crate) const MAX_LENGTH: u32 = (1 << 22) - 1;

fn height(len: u32) -> u32 {
    len.next_power_of_two().trailing_zeros()
}

impl<'a> Session<'a> {
    fn pair(&mut self, left: Cell, right: Cell) -> Cell {
        self.heap.alloc(Node::Pair(left, right))
    }

    fn halves(&self, pair: Cell) -> [Cell; 2] {
        match self.heap[pair] {
            Node::Pair(left, right) => [left, right],
            _ => [Cell::NONE; 2],
        }
    }

    fn array(
        &mut self,
        len: u32,
        tree: Cell,
        [default, ty]: [Cell; 2],
        at: InstanceId,
    ) -> Node<'a> {
        let (values, Env(levels)) = (self.pair(default, ty), self.levels(at));
        Node::Array { len, tree, details: self.pair(values, levels) }
    }

    /// The default, the type of the elements and its universe.
    pub fn array_details(&self, details: Cell) -> (Cell, Cell, InstanceId) {
        let [values, levels] = self.halves(details);
        let [default, ty] = self.halves(values);
        (default, ty, self.heap.levels(Env(levels)))
    }

    /// The instance of the type `array` that a literal is at.
    pub fn array_instance(&mut self, array: &Array, env: Env) -> InstanceId {
        self.tables.instantiate(&Instance::new(&[], &[array.level]), self.heap.levels(env))
    }

    pub fn array_literal(&mut self, array: &'a Array, env: Env) -> Cell {
        let values = [&array.default, &array.element_type].map(|term| self.suspend(term, env));
        let mut row: Vec<Cell> = array.elements.iter().map(|e| self.suspend(e, env)).collect();
        let mut spare = values[0];
        while row.len() > 1 {
            row =
                row.chunks(2).map(|two| self.pair(two[0], *two.get(1).unwrap_or(&spare))).collect();
            spare = self.pair(spare, spare);
        }
        let instance = self.array_instance(array, env);
        let tree = row.pop().unwrap_or(spare);
        let node = self.array(array.elements.len() as u32, tree, values, instance);
        self.heap.alloc(node)
    }

    pub(super) fn make(&mut self, len: u64, values: [Cell; 2], instance: InstanceId) -> Node<'a> {
        let len = len.min(MAX_LENGTH.into()) as u32;
        let tree = (0..height(len)).fold(values[0], |half, _| self.pair(half, half));
        self.array(len, tree, values, instance)
    }

    pub fn element(&self, len: u32, tree: Cell, at: u32) -> Cell {
        (0..height(len)).rfold(tree, |tree, bit| self.halves(tree)[(at >> bit & 1) as usize])
    }

    pub(super) fn with_element(&mut self, len: u32, tree: Cell, at: u32, value: Cell) -> Cell {
        self.replace_leaf(tree, height(len), at, value)
    }

    fn replace_leaf(&mut self, tree: Cell, height: u32, at: u32, value: Cell) -> Cell {
        let Some(bit) = height.checked_sub(1) else { return value };
        let (mut halves, side) = (self.halves(tree), (at >> bit & 1) as usize);
        halves[side] = self.replace_leaf(halves[side], bit, at, value);
        self.pair(halves[0], halves[1])
    }
}
