//! Primitive operations on values. What they compute on numbers is in [`crate::primitive::compute`].
//!
//! An array is `(length, default, tree)`. The tree is [`WIDTH`] wide and just deep enough, and its
//! spare leaves are the default, so equal arrays are the same data.

use super::store::{Kind, Store, Value};
use crate::Primitive::{self, *};
use crate::machine::heap::Node;
use crate::primitive::array::MAX_LENGTH;
use crate::primitive::compute::{Outcome, on_numbers};

const WIDTH_BITS: u32 = 3;
const WIDTH: usize = 1 << WIDTH_BITS;

fn height(length: u64) -> u32 {
    length.next_power_of_two().trailing_zeros().div_ceil(WIDTH_BITS)
}

/// Which child leads to the element `at`, from a node that is `above` levels over its parent.
fn digit(at: u64, above: u32) -> usize {
    (at >> (above * WIDTH_BITS)) as usize % WIDTH
}

impl Store {
    /// Unknown, if an operand is.
    #[inline]
    pub fn operate(&mut self, primitive: Primitive, arguments: [Value; 4]) -> Value {
        let result = match primitive {
            ArrayMake | ArrayGet | ArrayDefault | ArraySet | ArrayCopy | ArrayLength => {
                self.on_array(primitive, arguments)
            }
            _ => self.on_numbers(primitive, arguments),
        };
        result.unwrap_or(Value::UNKNOWN)
    }

    #[inline]
    fn on_numbers(&mut self, primitive: Primitive, arguments: [Value; 4]) -> Option<Value> {
        let operand = |value: Value| match value.as_number() {
            Some(number) => Node::Int(number),
            None => self.as_float(value).map_or(Node::Busy, Node::Float),
        };
        let operands = [0, 1, 2]
            .map(|at| if at < primitive.arity() { operand(arguments[at]) } else { Node::Busy });
        match on_numbers(primitive, operands)? {
            Outcome::Value(node) => self.literal(node),
            Outcome::Data(rank, [None, _]) => Some(Value::number(rank as u64)),
            Outcome::Data(rank, [Some(first), second]) => {
                let fields = [
                    self.literal(first)?,
                    second.and_then(|operand| self.literal(operand)).unwrap_or(Value::UNKNOWN),
                ];
                let count = 1 + usize::from(second.is_some());
                Some(self.alloc(Kind::Data, rank as u32, fields.into_iter().take(count)))
            }
            Outcome::Cell(_) => None,
        }
    }

    #[inline]
    fn literal(&mut self, node: Node) -> Option<Value> {
        match node {
            Node::Int(number) => Some(Value::number(number)),
            Node::Float(number) => Some(self.float(number)),
            _ => None,
        }
    }

    fn on_array(
        &mut self,
        primitive: Primitive,
        [_, array, third, fourth]: [Value; 4],
    ) -> Option<Value> {
        if primitive == ArrayMake {
            let length = array.as_number()?.min(MAX_LENGTH.into());
            let tree = (0..height(length)).fold(third, |child, _| self.node([child; WIDTH]));
            return Some(self.node([Value::number(length), third, tree]));
        }
        let &[length, default, tree] = self.fields(array) else { return None };
        let count = length.as_number().filter(|count| *count <= MAX_LENGTH.into())?;
        Some(match primitive {
            ArrayLength => length,
            ArrayDefault => default,
            ArrayCopy => array,
            ArrayGet => match third.as_number()? {
                at if at >= count => default,
                at => {
                    (0..height(count)).rfold(tree, |node, above| self.field(node, digit(at, above)))
                }
            },
            _ => match third.as_number()? {
                at if at >= count => array,
                at => {
                    let tree = self.with_leaf(tree, height(count), at, fourth);
                    self.node([length, default, tree])
                }
            },
        })
    }

    fn with_leaf(&mut self, tree: Value, height: u32, at: u64, leaf: Value) -> Value {
        let Some(above) = height.checked_sub(1) else { return leaf };
        let child = self.with_leaf(self.field(tree, digit(at, above)), above, at, leaf);
        self.copy(tree, 0, Some((digit(at, above), child)))
    }

    pub fn array(&mut self, mut row: Vec<Value>, default: Value) -> Value {
        let (length, mut spare) = (row.len() as u64, default);
        for _ in 0..height(length) {
            let nodes = row
                .chunks(WIDTH)
                .map(|some| std::array::from_fn(|at| *some.get(at).unwrap_or(&spare)));
            row = nodes.map(|children| self.node::<WIDTH>(children)).collect();
            spare = self.node([spare; WIDTH]);
        }
        self.node([Value::number(length), default, row.pop().unwrap_or(spare)])
    }

    fn node<const N: usize>(&mut self, children: [Value; N]) -> Value {
        self.alloc(Kind::Data, 0, children.into_iter())
    }
}
