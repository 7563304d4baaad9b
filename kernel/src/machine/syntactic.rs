//! A quick test that two cells are the same term, up to β at the head of any subterm.
//!
//! Nearly every argument has just the type that is expected of it. This finds that out without
//! building either type. "Yes" implies conversion; "no" says nothing.

use super::heap::{Cell, Env, InstanceId, Node};
use super::session::Session;
use crate::universes::instance::EMPTY;
use crate::{Index, Instance, Kind, Term};

/// How many nodes one test may look at. It bounds the native stack, and the cost of a "no".
const FUEL: i32 = 600;

/// A term that has not been made into a cell.
type Closure<'a> = (&'a Term, Env);

struct SyntacticComparison<'s, 'a> {
    session: &'s mut Session<'a>,
    fuel: i32,
}

impl Session<'_> {
    #[inline]
    pub fn syntactically_equal(&mut self, left: Cell, right: Cell) -> bool {
        !self.is_plain() && SyntacticComparison { session: self, fuel: FUEL }.cells(left, right)
    }
}

impl<'a> SyntacticComparison<'_, 'a> {
    #[inline(always)]
    fn is_out_of_fuel(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0
    }

    /// The value of a variable.
    #[inline(always)]
    fn variable(&self, (term, env): Closure<'a>) -> Option<Cell> {
        match term.kind() {
            Kind::Var(Index(index)) => Some(self.session.heap.lookup(env, *index)),
            Kind::Free(position) => self.session.at_position(*position),
            _ => None,
        }
    }

    /// The term that `cell` is, if it is one. The clauses of a match are never compared here.
    #[inline(always)]
    fn closure(&self, cell: Cell) -> Option<Closure<'a>> {
        match self.session.heap[cell] {
            Node::Thunk(term, env) | Node::Closure(term, env) => Some((term, env)),
            _ => None,
        }
    }

    /// The body of `function` with these arguments, if it is written as taking them all.
    #[inline(always)]
    fn beta(
        &mut self,
        function: Closure<'a>,
        count: usize,
        argument: impl Fn(&mut Session<'a>, usize) -> Cell,
    ) -> Option<Closure<'a>> {
        (0..count).try_fold(function, |(term, env), at| {
            let Kind::Lambda(_, _, body) = term.kind() else { return None };
            let value = argument(self.session, at);
            Some((body, self.session.heap.push(env, value)))
        })
    }

    #[inline(always)]
    fn reduct_of_term(&mut self, (term, env): Closure<'a>) -> Option<Closure<'a>> {
        let Kind::App(head, arguments) = term.kind() else { return None };
        let function = self.variable((head, env)).map_or(Some((head, env)), |f| self.closure(f))?;
        self.beta(function, arguments.len(), |session, at| session.suspend(&arguments[at], env))
    }

    #[inline(always)]
    fn reduct_of_cell(&mut self, node: Node<'a>) -> Option<Closure<'a>> {
        let Node::Apply { head, args, .. } = node else { return None };
        self.beta(self.closure(head)?, args.len as usize, |session, at| session.heap[args][at])
    }

    #[inline(always)]
    fn cells(&mut self, left: Cell, right: Cell) -> bool {
        left == right || self.distinct_cells(left, right)
    }

    fn distinct_cells(&mut self, left: Cell, right: Cell) -> bool {
        match (self.closure(left), self.closure(right)) {
            (Some(left), Some(right)) => return self.distinct_terms(left, right),
            (Some(term), None) => return self.cell_and_inner_term(right, term),
            (None, Some(term)) => return self.cell_and_inner_term(left, term),
            (None, None) => {}
        }
        let heap = &self.session.heap;
        match (heap.form(left), heap.form(right)) {
            _ if heap.resolve(left) == heap.resolve(right) => true,
            _ if self.is_out_of_fuel() => false,
            (Node::Apply { head: f, args: xs, .. }, Node::Apply { head: g, args: ys, .. })
                if f == g =>
            {
                xs.len == ys.len
                    && (0..xs.len as usize)
                        .all(|at| self.cells(self.session.heap[xs][at], self.session.heap[ys][at]))
            }
            (first, second) => match self.reduct_of_cell(first) {
                Some(reduct) => self.cell_and_term(right, reduct),
                None => self
                    .reduct_of_cell(second)
                    .is_some_and(|reduct| self.cell_and_term(left, reduct)),
            },
        }
    }

    #[inline(always)]
    fn cell_and_term(&mut self, cell: Cell, term: Closure<'a>) -> bool {
        match self.variable(term) {
            Some(other) => self.cells(cell, other),
            None => self.cell_and_inner_term(cell, term),
        }
    }

    /// The term is not a variable.
    fn cell_and_inner_term(&mut self, cell: Cell, closure @ (term, env): Closure<'a>) -> bool {
        if self.is_out_of_fuel() {
            return false;
        }
        let node = self.session.heap.form(cell);
        match (node, term.kind()) {
            (Node::Apply { head, args, .. }, Kind::App(function, arguments))
                if args.len as usize == arguments.len() && self.is_head(head, (function, env)) =>
            {
                let mut all = arguments.iter().enumerate();
                all.all(|(at, argument)| {
                    self.cell_and_term(self.session.heap[args][at], (argument, env))
                })
            }
            (Node::Thunk(other, within) | Node::Closure(other, within), _) => {
                self.distinct_terms((other, within), closure)
            }
            _ if self.is_head(cell, closure) => true,
            _ => match self.reduct_of_term(closure) {
                Some(reduct) => self.cell_and_term(cell, reduct),
                None => self.reduct_of_cell(node).is_some_and(|reduct| self.terms(reduct, closure)),
            },
        }
    }

    /// Whether `cell` is the very variable or declaration that the term is.
    #[inline(always)]
    fn is_head(&self, cell: Cell, closure @ (term, env): Closure<'a>) -> bool {
        let (same, instance, levels) = match (self.session.heap[cell], term.kind()) {
            (Node::Constant(a, u), Kind::Constant(b, v)) => (a == b, u, v),
            (Node::Inductive(a, i, u), Kind::Inductive(b, v)) => {
                (*a == b.block && i == b.number, u, v)
            }
            (Node::Constructor(a, i, u), Kind::Constructor(b, v)) => {
                (*a == b.block && i == b.number, u, v)
            }
            _ => return self.variable(closure) == Some(cell),
        };
        same && (instance == InstanceId(0) && levels.is_empty() || {
            let (tables, outer) = (&self.session.tables, self.session.heap.levels(env));
            tables.instance(instance).agrees(&EMPTY, levels, tables.instance(outer))
        })
    }

    #[inline(always)]
    fn terms(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        match (self.variable(left), self.variable(right)) {
            (Some(left), Some(right)) => self.cells(left, right),
            (Some(cell), None) => self.cell_and_inner_term(cell, right),
            (None, Some(cell)) => self.cell_and_inner_term(cell, left),
            (None, None) => self.distinct_terms(left, right),
        }
    }

    /// Neither term is a variable.
    fn distinct_terms(&mut self, left @ (a, e): Closure<'a>, right @ (b, f): Closure<'a>) -> bool {
        if a.address() == b.address() && self.session.same_closure(left, right, 0) {
            return true;
        }
        match (a.kind(), b.kind()) {
            _ if self.is_out_of_fuel() => false,
            (Kind::App(g, xs), Kind::App(h, ys))
                if xs.len() == ys.len() && self.same_head((g, e), (h, f)) =>
            {
                xs.iter().zip(ys).all(|(x, y)| self.terms((x, e), (y, f)))
            }
            (Kind::Product(_, from, to), Kind::Product(_, other_from, other_to))
            | (Kind::Lambda(_, from, to), Kind::Lambda(_, other_from, other_to)) => {
                self.terms((from, e), (other_from, f)) && {
                    let variable = self.session.unnamed(Cell::NONE);
                    let [e, f] = [e, f].map(|env| self.session.heap.push(env, variable));
                    self.terms((to, e), (other_to, f))
                }
            }
            _ if self.same_head(left, right) => true,
            _ => match self.reduct_of_term(left) {
                Some(reduct) => self.terms(reduct, right),
                None => self.reduct_of_term(right).is_some_and(|reduct| self.terms(left, reduct)),
            },
        }
    }

    /// Whether both are the same variable or declaration.
    #[inline(always)]
    fn same_head(&self, left @ (a, e): Closure<'a>, right @ (b, f): Closure<'a>) -> bool {
        let same_levels = |us: &Instance, vs: &Instance| {
            us.is_empty() && vs.is_empty() || {
                let [s, t] =
                    [e, f].map(|env| self.session.tables.instance(self.session.heap.levels(env)));
                us.agrees(s, vs, t)
            }
        };
        match (a.kind(), b.kind()) {
            (Kind::Constant(c, u), Kind::Constant(d, v)) => c == d && same_levels(u, v),
            (Kind::Inductive(c, u), Kind::Inductive(d, v)) => c == d && same_levels(u, v),
            (Kind::Constructor(c, u), Kind::Constructor(d, v)) => c == d && same_levels(u, v),
            _ => match self.variable(left) {
                Some(cell) => self.is_head(cell, right),
                None => self.variable(right).is_some_and(|cell| self.is_head(cell, left)),
            },
        }
    }
}
