//! The guard condition across an inner fixpoint `g`, in whose body the outer function is called.
//!
//! The body of `g` runs many times, on arguments that the walk does not see. What it assumes of
//! them must hold every time, so it assumes just two invariants.
//!
//! 1. *A [uniform parameter](super::uniform) has the value that it was first given.* No call changes
//!    it, so `(fix g xs ys := t[g xs]) us` computes as `(fix g ys := t[g][xs := us])` does on all
//!    arguments, and that is what is walked. Each use of `us` is then judged where it stands:
//!    `size (Node ts) := total size ts` passes because `total` applies `size` to parts of `ts` alone.
//!    While `g` is stuck, `us` also stay in the term as they are. So they must be *inert*: any call
//!    in them is guarded, or waits for an argument of their own (Rocq's issue 21683).
//!
//! 2. *The decreasing argument is a part of its first value.* That is the guard condition of `g`.
//!    But it was checked for the recursive positions of its own type, and the outer function may
//!    count more: the elements of a `list tree`. A call of `g` on a tail that is transported along
//!    `tree = tree` keeps the list and may change the elements (issue 22024). So those positions
//!    are believed only if `g` passes its guard condition again, with them.
//!
//! Every other argument is a variable of unknown size. No argument's first value is used in any
//! other way, except to unfold `g` once when it is applied to a constructor, which is reduction.

use std::rc::Rc;

use super::recursion::{Pending, Walk};
use super::size::{Origin, Size};
use super::tree::Tree;
use super::uniform::uniform_parameters;
use crate::machine::heap::{Cell, Cells, Env, Node};
use crate::machine::session::{Analysis, Session};
use crate::{Fix, Kind, Result, Rule, Term};

/// An inner fixpoint where it is applied.
pub(super) struct Inner<'a> {
    fix: &'a Fix,
    env: Env,
    /// The values of its uniform parameters.
    uniform: Cells,
}

impl<'a> Session<'a> {
    pub(super) fn inner_fix(&self, fix: &'a Fix, env: Env, args: &[Cell]) -> Rc<Inner<'a>> {
        let count = match self.checker.environment.theory().uniform_parameters {
            true => uniform_parameters(fix, args.len()),
            false => 0,
        };
        Rc::new(Inner { fix, env, uniform: args[..count].into() })
    }

    /// The part of `tree` that every decreasing argument of `inner` has, if the first has it all.
    pub(super) fn invariant_tree(&mut self, inner: &Inner<'a>, tree: Tree<'a>) -> Result<Tree<'a>> {
        let Some(plain) = tree.of_its_type() else { return Ok(tree) };
        if plain.covers(&tree) || self.is_guarded_at(inner, &tree)? {
            return Ok(tree);
        }
        Ok(tree.meet(plain))
    }

    /// Whether `inner` is guarded when the arguments that are of the type of `tree` must have it.
    fn is_guarded_at(&mut self, inner: &Inner<'a>, tree: &Tree<'a>) -> Result<bool> {
        let (functions, env) = self.open_functions(inner.fix, inner.env);
        let bodies = inner.fix.functions.iter().map(|function| self.share(&function.body, env));
        let bodies: Cells = bodies.collect();
        let mut walk = Walk::new(self, &functions);
        let guarded = walk.check_bodies(inner.fix, &functions, &bodies, &inner.uniform, Some(tree));
        match guarded {
            Err(error) if error.rule().is_limit() => Err(error),
            _ => Ok(guarded.is_ok()),
        }
    }
}

impl<'a> Walk<'_, 'a> {
    /// Walks the function `index` of the fixpoint `term`, and the `args` that it is applied to.
    pub(super) fn visit_fix(
        &mut self,
        term: &'a Term,
        env: Env,
        index: usize,
        args: &[Cell],
    ) -> Result<Pending> {
        let Kind::Fix(fix) = term.kind() else { return Err(Rule::FixShape.into()) };
        let inner = self.session().inner_fix(fix, env, args);
        let (functions, env) = self.session().open_functions(fix, env);
        self.uniform.extend(functions.iter().map(|function| (*function, inner.uniform.len())));
        let mut pending = self.visit_all(&args[inner.uniform.len()..])?;
        for argument in &inner.uniform {
            pending = pending.or(self.visit_inert(*argument)?);
        }
        for (at, function) in fix.functions.iter().enumerate() {
            let ty = self.session().declared_type(functions[at]);
            let mut arguments = inner.uniform.clone();
            if at == index
                && let Some(decreasing) = function.decreasing
                && let Some(first) = args.get(decreasing)
            {
                arguments = self.sizes.arguments(ty, &inner.uniform, decreasing)?;
                for (position, variable) in arguments.iter().enumerate().skip(inner.uniform.len()) {
                    let origin = match position == decreasing {
                        true => Origin::Within(*first, inner.clone()),
                        false => Origin::Known(Size::Unknown),
                    };
                    self.sizes.assign(*variable, origin);
                }
            }
            let body = self.session().share(&function.body, env);
            pending = pending.or(self.visit(ty, &[])?).or(self.visit(body, &arguments)?);
            pending = pending.or(self.visit_domains(body, arguments.len())?);
        }
        Ok(pending)
    }

    /// Walks the types of the first `count` variables of `body`. Giving it arguments drops them,
    /// but they stay in a fixpoint that is stuck (Rocq's issue 22021).
    fn visit_domains(&mut self, mut body: Cell, count: usize) -> Result<Pending> {
        let mut pending = None;
        for _ in 0..count {
            if !self.has_call(body) {
                break;
            }
            let function = self.session().whnf(body)?;
            let Some([variable, rest]) = self.open_lambda(function, Size::Unknown) else { break };
            let domain = self.session().declared_type(variable);
            (pending, body) = (pending.or(self.visit(domain, &[])?), rest);
        }
        Ok(pending)
    }

    /// Walks a term that will be given no argument. Its own variables get no value, so no call on
    /// them ever unfolds: they have every size.
    fn visit_inert(&mut self, cell: Cell) -> Result<Pending> {
        if self.visit(cell, &[])?.is_none() {
            return Ok(None);
        }
        let cell = self.session().shared(cell);
        self.nested(|walk| {
            if let Some([variable, body]) = walk.open_lambda(cell, Size::Absurd) {
                let domain = walk.session().declared_type(variable);
                return Ok(walk.visit(domain, &[])?.or(walk.visit_inert(body)?));
            }
            let heap = &walk.sizes.session.heap;
            match heap.form(heap.resolve(cell)) {
                Node::Local { value, .. } => walk.visit_inert(value),
                Node::Apply { head, args, .. } if matches!(heap[head], Node::Constructor(..)) => {
                    let mut fields = heap.cells(args).into_iter();
                    fields.try_fold(None, |pending, field| Ok(pending.or(walk.visit_inert(field)?)))
                }
                _ => {
                    let missing = walk.session().unnamed(Cell::NONE);
                    walk.sizes.assign(missing, Origin::Known(Size::Absurd));
                    walk.visit(cell, &Cells::from_elem(missing, walk.most_arguments()))
                }
            }
        })
    }

    /// If `cell` is written as a function, a variable of this `size` and the body at it.
    fn open_lambda(&mut self, cell: Cell, size: Size<'a>) -> Option<[Cell; 2]> {
        let heap = &self.sizes.session.heap;
        let (Node::Thunk(term, env) | Node::Closure(term, env)) = heap.form(heap.resolve(cell))
        else {
            return None;
        };
        let Kind::Lambda(name, domain, body) = term.kind() else { return None };
        let [variable, body] = self.session().open(name, domain, body, env);
        self.sizes.assign(variable, Origin::Known(size));
        Some([variable, body])
    }
}
