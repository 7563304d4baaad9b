//! What the primitive operations compute. The results are those of Coq's own reduction.

use std::cmp::Ordering;
use std::num::FpCategory;

use super::signature::Primitive;
use super::string;
use crate::machine::heap::{Cell, Cells, InstanceId, Node, State};
use crate::machine::registers::Wait;
use crate::machine::session::Session;
use crate::machine::stack::Control;
use crate::syntax::builtin::BuiltinType;
use crate::syntax::global::Operation;

pub(crate) const MAX_INT: u64 = u64::MAX >> 1;

/// What is added to an exponent to make it a natural number.
const EXPONENT_SHIFT: i32 = 2101;

/// Equality of float literals: all NaNs are one, and the two zeros differ.
pub(crate) fn same_float(a: f64, b: f64) -> bool {
    a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan()
}

pub(crate) enum Outcome<'a> {
    Value(Node<'a>),
    /// A cell that may still need reducing.
    Cell(Cell),
    /// The constructor of the result type at this rank, with these fields.
    Data(usize, [Option<Node<'a>>; 2]),
}

fn int(value: u64) -> Node<'static> {
    Node::Int(value & MAX_INT)
}

fn signed(value: u64) -> i64 {
    (value << 1) as i64 >> 1
}

fn shift_left(value: u64, by: u64) -> u64 {
    if by < 63 { value << by } else { 0 }
}

fn shift_right(value: u64, by: u64) -> u64 {
    if by < 63 { value >> by } else { 0 }
}

fn choice(rank: usize) -> Outcome<'static> {
    Outcome::Data(rank, [None, None])
}

/// `true` is the first constructor.
fn truth(holds: bool) -> Outcome<'static> {
    choice(usize::from(!holds))
}

/// The constructors are "equal", "less", "greater", and for floats "not comparable".
fn comparison(order: Option<Ordering>) -> Outcome<'static> {
    let ranked = [Ordering::Equal, Ordering::Less, Ordering::Greater];
    choice(ranked.iter().position(|rank| Some(*rank) == order).unwrap_or(3))
}

/// The bit above the 63 of `result` says whether there was a carry or a borrow.
fn carry(result: u64) -> Outcome<'static> {
    Outcome::Data((result >> 63) as usize, [Some(int(result)), None])
}

fn ints(first: u64, second: u64) -> Outcome<'static> {
    Outcome::Data(0, [Some(int(first)), Some(int(second))])
}

#[inline]
fn on_ints(primitive: Primitive, x: u64, y: u64) -> Option<Outcome<'static>> {
    use Primitive::*;
    let (quotient, remainder) =
        (|| x.checked_div(y).unwrap_or(0), || x.checked_rem(y).unwrap_or(x));
    Some(Outcome::Value(int(match primitive {
        Add => x + y,
        Sub => x.wrapping_sub(y),
        Mul => x.wrapping_mul(y),
        Div => quotient(),
        Mod => remainder(),
        Divs => signed(x).checked_div(signed(y)).unwrap_or(0) as u64,
        Mods => signed(x).checked_rem(signed(y)).unwrap_or(signed(x)) as u64,
        Lsr => shift_right(x, y),
        Lsl => shift_left(x, y),
        Asr if y < 63 => (signed(x) >> y) as u64,
        Asr => 0,
        Land => x & y,
        Lor => x | y,
        Lxor => x ^ y,
        other => {
            let product = u128::from(x) * u128::from(y);
            return Some(match other {
                AddC => carry(x + y),
                AddCarryC => carry(x + y + 1),
                SubC => carry(x.wrapping_sub(y)),
                SubCarryC => carry(x.wrapping_sub(y + 1)),
                MulC => ints((product >> 63) as u64, product as u64),
                DivEucl => ints(quotient(), remainder()),
                Eq => truth(x == y),
                Lt => truth(x < y),
                Le => truth(x <= y),
                Lts => truth(signed(x) < signed(y)),
                Les => truth(signed(x) <= signed(y)),
                Compare => comparison(Some(x.cmp(&y))),
                Compares => comparison(Some(signed(x).cmp(&signed(y)))),
                _ => return None,
            });
        }
    })))
}

fn on_float(primitive: Primitive, x: f64) -> Option<Outcome<'static>> {
    use Primitive::*;
    Some(Outcome::Value(match primitive {
        FloatOpp => Node::Float(-x),
        FloatAbs => Node::Float(x.abs()),
        FloatSqrt => Node::Float(x.sqrt()),
        NextUp => Node::Float(x.next_up()),
        NextDown => Node::Float(x.next_down()),
        NormfrMantissa if (0.5..1.0).contains(&x.abs()) => int(libm::ldexp(x.abs(), 53) as u64),
        NormfrMantissa => int(0),
        Frshiftexp => {
            let (mantissa, exponent) = libm::frexp(x);
            let shifted = if x.is_finite() && x != 0.0 { exponent + EXPONENT_SHIFT } else { 0 };
            return Some(Outcome::Data(
                0,
                [Some(Node::Float(mantissa)), Some(int(shifted as u64))],
            ));
        }
        // Each class but the last has a positive and then a negative constructor.
        Classify => {
            use FpCategory::*;
            let class = [Normal, Subnormal, Zero, Infinite].iter().position(|c| *c == x.classify());
            return Some(choice(class.map_or(8, |at| 2 * at + usize::from(x.is_sign_negative()))));
        }
        _ => return None,
    }))
}

fn on_floats(primitive: Primitive, x: f64, y: f64) -> Option<Outcome<'static>> {
    use Primitive::*;
    Some(match primitive {
        FloatAdd => Outcome::Value(Node::Float(x + y)),
        FloatSub => Outcome::Value(Node::Float(x - y)),
        FloatMul => Outcome::Value(Node::Float(x * y)),
        FloatDiv => Outcome::Value(Node::Float(x / y)),
        FloatEq => truth(x == y),
        FloatLt => truth(x < y),
        FloatLe => truth(x <= y),
        FloatEqual => truth(same_float(x, y)),
        FloatCompare => comparison(x.partial_cmp(&y)),
        _ => return None,
    })
}

/// An operation on integers and floats. There is no outcome unless all its operands are literals.
#[inline]
pub(crate) fn on_numbers(
    primitive: Primitive,
    [first, second, third]: [Node; 3],
) -> Option<Outcome<'static>> {
    use Node::{Float, Int};
    use Primitive::*;
    Some(Outcome::Value(match (primitive, first, second, third) {
        (Head0, Int(x), ..) => int(u64::from(x.leading_zeros()).wrapping_sub(1)),
        (Tail0, Int(x), ..) => int(x.trailing_zeros().min(63).into()),
        (OfUint63, Int(x), ..) => Float(x as f64),
        (AddMulDiv, Int(by), Int(x), Int(y)) => {
            int(shift_left(x, by) | shift_right(y, 63u64.wrapping_sub(by)))
        }
        (Div21, Int(high), Int(_), Int(y)) if y <= high => return Some(ints(0, 0)),
        (Div21, Int(high), Int(low), Int(y)) => {
            let (x, y) = (u128::from(high) << 63 | u128::from(low), u128::from(y));
            return Some(ints((x / y) as u64, (x % y) as u64));
        }
        (Ldshiftexp, Float(x), Int(shifted), _) => {
            Float(libm::ldexp(x, shifted.min(2 * EXPONENT_SHIFT as u64) as i32 - EXPONENT_SHIFT))
        }
        (_, Int(x), Int(y), _) => return on_ints(primitive, x & MAX_INT, y & MAX_INT),
        (_, Float(x), Float(y), _) => return on_floats(primitive, x, y),
        (_, Float(x), ..) => return on_float(primitive, x),
        _ => return None,
    }))
}

impl<'a> Session<'a> {
    #[inline]
    pub fn is_literal(&self, cell: Cell) -> bool {
        let node = self.heap[self.heap.resolve(cell)];
        matches!(node, Node::Int(_) | Node::Float(_) | Node::String(_) | Node::Array { .. })
    }

    /// Applies the operation `head` to the waiting arguments, the first `ready` of which are
    /// known to be reduced enough.
    pub fn operate<const SHARE: bool>(
        &mut self,
        head: Cell,
        operation: &'a Operation,
        instance: InstanceId,
        ready: u32,
    ) -> Control<'a> {
        let (primitive, top) = (operation.primitive, self.arguments.len());
        if self.waiting() < primitive.arity() {
            return self.stuck::<SHARE>(head, State::Rigid);
        }
        let mut cells = [Cell::NONE; 4];
        (0..primitive.arity()).for_each(|at| cells[at] = self.arguments[top - 1 - at]);
        let mut operands = primitive.operands();
        if let Some(at) = operands.find(|at| *at >= ready as usize && !self.is_literal(cells[*at]))
        {
            self.wait(Wait::Argument(head, at as u32));
            return Control::Enter(cells[at]);
        }
        let Some(outcome) = self.compute(primitive, cells, instance) else {
            return self.stuck::<SHARE>(head, State::Rigid);
        };
        self.arguments.truncate(top - primitive.arity());
        self.steps.primitive += 1;
        match (outcome, &operation.result) {
            (Outcome::Value(node), _) => self.produce(node),
            (Outcome::Cell(cell), _) => Control::Enter(cell),
            (Outcome::Data(rank, fields), Some(result)) => {
                let head = Node::Constructor(&result.block, rank as u16, InstanceId::default());
                self.build_result(head, fields)
            }
            (Outcome::Data(..), None) => Control::Enter(Cell::NONE),
        }
    }

    /// The parameters of a result are the types of its fields.
    fn build_result(&mut self, head: Node<'a>, fields: [Option<Node<'a>>; 2]) -> Control<'a> {
        if fields[0].is_none() {
            return self.produce(head);
        }
        let types = fields.iter().flatten().map(|field| {
            let ty = if let Node::Int(_) = field { BuiltinType::Int } else { BuiltinType::Float };
            Node::Constant(self.checker.environment.builtin(ty), InstanceId::default())
        });
        let nodes = types.chain(fields.into_iter().flatten());
        let cells: Cells = nodes.map(|node| self.heap.alloc(node)).collect();
        let (head, args) = (self.heap.alloc(head), self.heap.alloc_args(cells));
        self.produce(Node::Apply { state: State::Rigid, head, args })
    }

    #[inline]
    fn compute(
        &mut self,
        primitive: Primitive,
        cells: [Cell; 4],
        at: InstanceId,
    ) -> Option<Outcome<'a>> {
        use Node::{Array, Int, String};
        use Primitive::*;
        let [first, second, third] = [0, 1, 2].map(|at| self.heap[self.heap.resolve(cells[at])]);
        Some(Outcome::Value(match (primitive, first, second, third) {
            (ArrayMake, _, Int(len), _) => self.make(len, [cells[2], cells[0]], at),
            (ArrayGet, _, Array { len, tree, .. }, Int(at)) if at < len.into() => {
                return Some(Outcome::Cell(self.element(len, tree, at as u32)));
            }
            (ArrayGet | ArrayDefault, _, Array { details, .. }, _) => {
                return Some(Outcome::Cell(self.array_details(details).0));
            }
            (ArraySet, _, Array { len, tree, details }, Int(at)) if at < len.into() => {
                Array { len, tree: self.with_element(len, tree, at as u32, cells[3]), details }
            }
            (ArraySet | ArrayCopy, _, array @ Array { .. }, _) => array,
            (ArrayLength, _, Array { len, .. }, _) => int(len.into()),
            (StringMake, Int(length), Int(byte), _) => self.string(string::make(length, byte)),
            (StringLength, String(x), ..) => int(self.heap[x].len() as u64),
            (StringGet, String(x), Int(at), _) => int(string::get(&self.heap[x], at)),
            (StringSub, String(x), Int(start), Int(length)) => {
                self.string(string::sub(&self.heap[x], start, length))
            }
            (StringCat, String(x), String(y), _) => {
                self.string(string::cat(&self.heap[x], &self.heap[y]))
            }
            (StringCompare, String(x), String(y), _) => {
                return Some(comparison(Some(self.heap[x].cmp(&self.heap[y]))));
            }
            _ => return on_numbers(primitive, [first, second, third]),
        }))
    }
}
