//! Variables, their bindings, and unification with the occurs check.
//!
//! A *logic* variable stands for a witness to be found; an *eigenvariable* for any term at all.
//! A goal binds only the first kind, and a hypothesis only the second. A logic variable may
//! mention just the eigenvariables that are older than it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::values::{Image, UNREMEMBERED, Value, Values, Variable};
use crate::limits::with_stack;

/// The side of the sequent that a formula is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// A hypothesis, all of whose solutions are wanted. Its variables are eigenvariables.
    Left,
    /// A goal. Its variables are logic variables.
    Right,
}

#[derive(Clone, Copy)]
struct Cell {
    value: Value,
    /// A logic variable may mention the eigenvariables below this number.
    scope: u32,
    side: Side,
}

/// A state of the store to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub cells: u32,
    trail: u32,
}

#[derive(Default)]
pub(crate) struct Store {
    pub values: Values,
    cells: Vec<Cell>,
    trail: Vec<(Variable, Cell)>,
}

/// Numbers variables in the order in which they are met.
#[derive(Default)]
pub(crate) struct Numbering {
    pub variables: Vec<Variable>,
    slots: FxHashMap<Variable, Variable>,
}

impl Store {
    #[inline]
    pub fn fresh(&mut self, side: Side) -> Value {
        let number = self.cells.len() as u32;
        self.cells.push(Cell { value: Value::NONE, scope: number, side });
        Variable(number).value()
    }

    /// What [`Store::fresh`] will give next.
    pub fn next_variable(&self) -> Variable {
        Variable(self.cells.len() as u32)
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len() as u32, trail: self.trail.len() as u32 }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for (variable, cell) in self.trail.drain(mark.trail as usize..).rev() {
            self.cells[variable.index()] = cell;
        }
        self.cells.truncate(mark.cells as usize);
    }

    /// The variables older than `mark` that were changed since.
    pub fn changed_since(&self, mark: Mark) -> Vec<Variable> {
        let changed = self.trail[mark.trail as usize..].iter().map(|(variable, _)| *variable);
        changed.filter(|variable| variable.0 < mark.cells).collect()
    }

    pub fn bytes(&self) -> usize {
        self.values.bytes() + size_of_val(&self.cells[..]) + size_of_val(&self.trail[..])
    }

    /// Binds `variable`, or with [`Value::NONE`] unbinds it, until that is undone.
    #[inline]
    pub fn set(&mut self, variable: Variable, value: Value) {
        self.trail.push((variable, self.cells[variable.index()]));
        self.cells[variable.index()].value = value;
    }

    pub fn side(&self, variable: Variable) -> Side {
        self.cells[variable.index()].side
    }

    #[inline]
    pub fn binding(&self, variable: Variable) -> Option<Value> {
        Some(self.cells[variable.index()].value).filter(|value| *value != Value::NONE)
    }

    /// Follows bindings at the head of `value`.
    #[inline]
    pub fn head(&self, mut value: Value) -> Value {
        while let Some(next) = value.variable().and_then(|variable| self.binding(variable)) {
            value = next;
        }
        value
    }

    /// Follows the bindings of the variables of `side` only.
    #[inline]
    fn head_on(&self, mut value: Value, side: Side) -> Value {
        while let Some(cell) = value.variable().map(|variable| self.cells[variable.index()])
            && cell.side == side
            && cell.value != Value::NONE
        {
            value = cell.value;
        }
        value
    }

    /// `value` with all bindings followed, and `unbound` of each variable that is left.
    #[inline]
    fn substitute(&mut self, value: Value, mut unbound: impl FnMut(Variable) -> Value) -> Value {
        let cells = &self.cells;
        self.values.rewrite(value, &mut |variable| match cells[variable.index()].value {
            Value::NONE => Image::Final(unbound(variable)),
            bound => Image::Again(bound),
        })
    }

    /// `value` with all bindings followed.
    pub fn resolve(&mut self, value: Value) -> Value {
        self.substitute(value, Variable::value)
    }

    /// `value` as a template, whose slots are the places of its variables in `numbering`.
    #[inline]
    pub fn generalise(&mut self, value: Value, numbering: &mut Numbering) -> Value {
        self.substitute(value, |variable| {
            let slot = numbering.slots.entry(variable).or_insert_with(|| {
                numbering.variables.push(variable);
                Variable(numbering.variables.len() as u32 - 1)
            });
            slot.value()
        })
    }

    /// Whether one of `values` has an unbound variable that is `wanted`.
    #[inline]
    pub fn mentions(&mut self, values: &[Value], wanted: impl Fn(Variable, Side) -> bool) -> bool {
        let mut pending: SmallVec<[Value; 16]> = SmallVec::new();
        let (mut seen, from) = (FxHashSet::default(), self.values.work + UNREMEMBERED);
        let mut next = values.len();
        pending.extend_from_slice(values);
        // Breadth first, so that a variable near the top is found without a walk of its siblings.
        let mut at = 0;
        while at < next {
            let value = self.head(pending[at]);
            at += 1;
            if let Some(variable) = value.variable() {
                if wanted(variable, self.side(variable)) {
                    return true;
                }
            } else if !value.is_ground() && (self.values.work < from || seen.insert(value)) {
                self.values.work += 1;
                pending.extend_from_slice(self.values.arguments(value));
                next = pending.len();
            }
        }
        false
    }

    /// Makes `a` and `b` equal by binding variables of `side`. A failure is left to be undone.
    #[inline]
    pub fn unify(&mut self, a: Value, b: Value, side: Side) -> bool {
        a == b || !(a.is_ground() && b.is_ground()) && self.unify_open(a, b, side)
    }

    fn unify_open(&mut self, a: Value, b: Value, side: Side) -> bool {
        let mut pending: SmallVec<[(Value, Value); 8]> = smallvec![(a, b)];
        let (mut seen, from) = (FxHashSet::default(), self.values.work + UNREMEMBERED);
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.head_on(a, side), self.head_on(b, side));
            if a == b {
                continue;
            }
            let flexible = |value: Value| value.variable().filter(|x| self.side(*x) == side);
            if let Some(younger) = flexible(a).max(flexible(b)) {
                if !self.bind(younger, if younger.value() == a { b } else { a }, side) {
                    return false;
                }
                continue;
            }
            let (a, b) = (self.head(a), self.head(b));
            if a == b || self.values.work > from && !seen.insert((a, b)) {
                continue;
            }
            if a.variable().or(b.variable()).is_some()
                || a.is_ground() && b.is_ground()
                || self.values.symbol(a) != self.values.symbol(b)
            {
                return false;
            }
            self.values.work += 1;
            let pairs = self.values.arguments(a).iter().zip(self.values.arguments(b));
            pending.extend(pairs.rev().map(|(a, b)| (*a, *b)));
        }
        true
    }

    #[inline]
    fn bind(&mut self, variable: Variable, mut value: Value, side: Side) -> bool {
        let fits = value.is_ground()
            || match side {
                Side::Left => !self.mentions(&[value], |other, _| other == variable),
                // An eigenvariable that is out of scope may be known to equal a term that is not.
                Side::Right => {
                    self.confine(variable, value) || {
                        value = self.resolve(value);
                        self.confine(variable, value)
                    }
                }
            };
        if fits {
            self.set(variable, value);
        }
        fits
    }

    /// Whether the logic `variable` may be `value`, whose logic variables then inherit its scope.
    fn confine(&mut self, variable: Variable, value: Value) -> bool {
        let scope = self.cells[variable.index()].scope;
        let mut pending: SmallVec<[Value; 16]> = smallvec![value];
        let (mut seen, from) = (FxHashSet::default(), self.values.work + UNREMEMBERED);
        while let Some(value) = pending.pop() {
            let value = self.head_on(value, Side::Right);
            if let Some(other) = value.variable() {
                let cell = self.cells[other.index()];
                if other == variable || cell.side == Side::Left && other.0 >= scope {
                    return false;
                } else if cell.side == Side::Right && cell.scope > scope {
                    self.trail.push((other, cell));
                    self.cells[other.index()].scope = scope;
                }
            } else if !value.is_ground() && (self.values.work < from || seen.insert(value)) {
                self.values.work += 1;
                pending.extend_from_slice(self.values.arguments(value));
            }
        }
        true
    }

    /// Unifies a template with `value`, filling the empty slots of `frame` as they are met.
    #[inline]
    pub fn fit(&mut self, template: Value, frame: &mut [Value], value: Value, side: Side) -> bool {
        match template.variable() {
            Some(slot) if frame[slot.index()] == Value::NONE => {
                frame[slot.index()] = value;
                true
            }
            Some(slot) => self.unify(frame[slot.index()], value, side),
            None if template.is_ground() => self.unify(template, value, side),
            None => with_stack(|| self.fit_open(template, frame, value, side)),
        }
    }

    fn fit_open(&mut self, template: Value, frame: &mut [Value], value: Value, side: Side) -> bool {
        let head = self.head(value);
        if head.variable().is_some() {
            let cells = &mut self.cells;
            let built = self.values.rewrite(template, &mut |slot| {
                if frame[slot.index()] == Value::NONE {
                    let number = cells.len() as u32;
                    cells.push(Cell { value: Value::NONE, scope: number, side });
                    frame[slot.index()] = Variable(number).value();
                }
                Image::Final(frame[slot.index()])
            });
            return self.unify(built, head, side);
        }
        self.values.symbol(template) == self.values.symbol(head)
            && (0..self.values.arguments(head).len()).all(|at| {
                let [template, value] = [template, head].map(|v| self.values.arguments(v)[at]);
                self.fit(template, frame, value, side)
            })
    }
}
