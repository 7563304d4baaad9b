//! A quick test that two cells are the same term, up to β at the head of any subterm.
//!
//! Nearly every argument has just the type that is expected of it. This finds that out without
//! building either type. "Yes" implies conversion; "no" says nothing.

use super::heap::{Args, Cell, Env, InstanceId, Node};
use super::session::Session;
use crate::{Index, Kind, Level, Term};

/// How many nodes one test may look at. It bounds the native stack, and the cost of a "no".
const FUEL: u32 = 600;

/// A cell, or a term that has not been made into one.
#[derive(Clone, Copy)]
enum Side<'a> {
    Cell(Cell),
    Term(&'a Term, Env),
}

/// The arguments of an application.
#[derive(Clone, Copy)]
enum Arguments<'a> {
    Cells(Args),
    Terms(&'a [Term], Env),
}

struct Likeness<'s, 'a> {
    session: &'s mut Session<'a>,
    fuel: u32,
}

impl<'a> Session<'a> {
    #[inline]
    pub fn alike(&mut self, left: Cell, right: Cell) -> bool {
        left == right
            || Likeness { session: self, fuel: FUEL }.sides(Side::Cell(left), Side::Cell(right))
    }
}

impl Arguments<'_> {
    fn len(self) -> usize {
        match self {
            Arguments::Cells(args) => args.len as usize,
            Arguments::Terms(terms, _) => terms.len(),
        }
    }
}

impl<'a> Likeness<'_, 'a> {
    /// `term` in `env`, or its cell if it is a variable.
    #[inline(always)]
    fn side(&self, term: &'a Term, env: Env) -> Side<'a> {
        match term.kind() {
            Kind::Var(Index(index)) => Side::Cell(self.session.heap.lookup(env, *index)),
            Kind::Free(position) => Side::Cell(self.session.at_position(*position)),
            _ => Side::Term(term, env),
        }
    }

    /// `side` as a term, if it is a cell for one. The clauses of a match are never a side.
    #[inline(always)]
    fn unwrap(&self, side: Side<'a>) -> Side<'a> {
        let Side::Cell(cell) = side else { return side };
        match self.session.heap[cell] {
            Node::Thunk(term, env) | Node::Closure(term, env) => Side::Term(term, env),
            _ => side,
        }
    }

    #[inline(always)]
    fn application(&self, side: Side<'a>) -> Option<(Side<'a>, Arguments<'a>)> {
        match side {
            Side::Term(term, env) => match term.kind() {
                Kind::App(head, arguments) => {
                    Some((self.side(head, env), Arguments::Terms(arguments, env)))
                }
                _ => None,
            },
            Side::Cell(cell) => match self.session.heap.form(cell) {
                Node::Apply { head, args, .. } => Some((Side::Cell(head), Arguments::Cells(args))),
                _ => None,
            },
        }
    }

    #[inline(always)]
    fn argument(&self, arguments: Arguments<'a>, at: usize) -> Side<'a> {
        match arguments {
            Arguments::Cells(args) => Side::Cell(self.session.heap[args][at]),
            Arguments::Terms(terms, env) => self.side(&terms[at], env),
        }
    }

    /// The reduct of an application whose head is a function of as many arguments.
    #[inline(always)]
    fn beta(&mut self, application: Option<(Side<'a>, Arguments<'a>)>) -> Option<Side<'a>> {
        let (head, arguments) = application?;
        let Side::Term(mut term, mut env) = self.unwrap(head) else { return None };
        for at in 0..arguments.len() {
            let Kind::Lambda(_, _, body) = term.kind() else { return None };
            let value = match self.argument(arguments, at) {
                Side::Cell(cell) => cell,
                Side::Term(argument, env) => self.session.heap.alloc(Node::Thunk(argument, env)),
            };
            (term, env) = (body, self.session.heap.push(env, value));
        }
        Some(self.side(term, env))
    }

    #[inline(always)]
    fn sides(&mut self, left: Side<'a>, right: Side<'a>) -> bool {
        matches!((left, right), (Side::Cell(a), Side::Cell(b)) if a == b)
            || self.distinct(left, right)
    }

    fn distinct(&mut self, left: Side<'a>, right: Side<'a>) -> bool {
        let Some(fuel) = self.fuel.checked_sub(1) else { return false };
        self.fuel = fuel;
        let (left, right) = (self.unwrap(left), self.unwrap(right));
        if let (Side::Term(a, e), Side::Term(b, f)) = (left, right)
            && self.session.same_closure((a, e), (b, f), 0)
        {
            return true;
        }
        let (first, second) = (self.application(left), self.application(right));
        if first.is_none() && second.is_none() {
            return self.others(left, right);
        }
        let same_head = matches!((first, second), (Some((Side::Cell(f), _)), Some((Side::Cell(g), _))) if f == g);
        if !same_head {
            if let Some(reduct) = self.beta(first) {
                return self.sides(reduct, right);
            } else if let Some(reduct) = self.beta(second) {
                return self.sides(left, reduct);
            }
        }
        let (Some((f, xs)), Some((g, ys))) = (first, second) else { return false };
        xs.len() == ys.len()
            && (same_head || self.same_global(f, g) || self.sides(f, g))
            && (0..xs.len()).all(|at| self.sides(self.argument(xs, at), self.argument(ys, at)))
    }

    /// Neither side is an application.
    #[inline(always)]
    fn others(&mut self, left: Side<'a>, right: Side<'a>) -> bool {
        if let (Side::Term(a, e), Side::Term(b, f)) = (left, right)
            && let (Kind::Product(_, from, to), Kind::Product(_, other_from, other_to))
            | (Kind::Lambda(_, from, to), Kind::Lambda(_, other_from, other_to)) =
                (a.kind(), b.kind())
        {
            if !self.sides(self.side(from, e), self.side(other_from, f)) {
                return false;
            }
            let variable = self.session.unnamed(Cell::NONE);
            let (e, f) = (self.session.heap.push(e, variable), self.session.heap.push(f, variable));
            return self.sides(self.side(to, e), self.side(other_to, f));
        }
        self.same_global(left, right)
    }

    #[inline(always)]
    fn same_global(&self, left: Side<'a>, right: Side<'a>) -> bool {
        let (Some((a, us, s)), Some((b, vs, t))) = (self.global(left), self.global(right)) else {
            return false;
        };
        let (s, t) = (self.session.tables.instance(s), self.session.tables.instance(t));
        a == b && us.len() == vs.len() && us.iter().zip(vs).all(|(u, v)| u.at(s) == v.at(t))
    }

    /// A constant, inductive type or constructor: its identity, its levels, and their variables'.
    #[inline(always)]
    fn global(&self, side: Side<'a>) -> Option<((usize, i32), &[Level], InstanceId)> {
        let (heap, tables) = (&self.session.heap, &self.session.tables);
        match side {
            Side::Term(term, env) => {
                let (identity, levels) = match term.kind() {
                    Kind::Constant(constant, u) => ((constant.address(), 0), u),
                    Kind::Inductive(own, u) => ((own.block.address(), own.number.into()), u),
                    Kind::Constructor(own, u) => ((own.block.address(), !i32::from(own.number)), u),
                    _ => return None,
                };
                Some((
                    identity,
                    levels,
                    if levels.is_empty() { InstanceId(0) } else { heap.levels(env) },
                ))
            }
            Side::Cell(cell) => {
                let (identity, instance) = match heap[cell] {
                    Node::Constant(constant, u) => ((constant.address(), 0), u),
                    Node::Inductive(block, number, u) => ((block.address(), number.into()), u),
                    Node::Constructor(block, number, u) => {
                        ((block.address(), !i32::from(number)), u)
                    }
                    _ => return None,
                };
                Some((identity, tables.instance(instance), InstanceId(0)))
            }
        }
    }
}
