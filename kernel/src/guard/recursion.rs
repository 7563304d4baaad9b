//! The guard condition of `fix`: every recursive call is on a strict part of the argument.
//!
//! A use of the function that is not yet such a call may become one, or vanish, when a redex
//! around it is reduced: `map f children` calls `f` only on parts of `children`. So the walk
//! reports it as pending, and each enclosing redex in turn is reduced and walked again. A call
//! that no reduction can put right is refused at once, even where reduction would erase it.

use rustc_hash::FxHashMap;

use super::size::{Origin, Size, Sizes};
use super::tree::Tree;
use crate::machine::heap::{Cell, Cells, Env, Node};
use crate::machine::occurrence::Occurrences;
use crate::machine::reduction::function;
use crate::machine::session::{Analysis, Session};
use crate::{Fix, Kind, Quality, Recursion, Result, Rule, Term};

/// A use of a recursive function that is not known to be guarded, if there is one.
pub(super) type Pending = Option<Cell>;

struct Callee<'a> {
    variable: Cell,
    decreasing: usize,
    tree: Tree<'a>,
}

pub(super) struct Walk<'s, 'a> {
    pub sizes: Sizes<'s, 'a>,
    /// For each function of an inner fixpoint, how many uniform parameters it has.
    pub uniform: FxHashMap<Cell, usize>,
    callees: Vec<Callee<'a>>,
    occurrences: Occurrences,
    /// By term and arguments. Their variables keep their sizes, so the answer stands.
    known: FxHashMap<(Cell, Cells), Pending>,
}

impl<'a> Analysis<'a> for Walk<'_, 'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.sizes.session
    }
}

impl<'a> Session<'a> {
    /// Checks the `bodies` of `fix`, in which `functions` stand for the recursive calls.
    pub fn check_recursion(
        &mut self,
        fix: &'a Fix,
        functions: &[Cell],
        bodies: &[Cell],
    ) -> Result<()> {
        for (function, variable) in fix.functions.iter().zip(functions) {
            self.check_decreasing_type(*variable, function.decreasing.unwrap_or(0))?;
        }
        if self.checker.waivers().guard {
            return Ok(());
        }
        Walk::new(self, functions).check_bodies(fix, functions, bodies, &[], None)
    }

    /// Checks that the type of the argument `decreasing` lets `function` recurse on it.
    fn check_decreasing_type(&mut self, function: Cell, decreasing: usize) -> Result<()> {
        let ty = self.declared_type(function);
        let arguments = Sizes::new(self).arguments(ty, &[], decreasing)?;
        let domain = arguments.get(decreasing).map_or(Cell::NONE, |x| self.declared_type(*x));
        let domain = self.whnf(domain)?;
        if let Some((block, number, instance, _)) = self.as_inductive(domain)
            && block.0.recursion == Recursion::Inductive
        {
            // What may be a strict proof has no structure that a relevant result could depend on.
            let qualities = self.tables.instance(instance).qualities();
            let quality = block.family(number).sort.quality().at(qualities);
            if self.checker.waivers().universes || self.order.eliminates(quality, Quality::Prop) {
                return Ok(());
            }
            let result = self.sort_of(ty)?.quality();
            if self.order.eliminates(quality, result) {
                return Ok(());
            }
        }
        Err(self.refuse(Rule::FixArgument, &[("function", function), ("its type", ty)]))
    }
}

impl<'s, 'a> Walk<'s, 'a> {
    /// A walk that looks for calls of `functions`.
    pub fn new(session: &'s mut Session<'a>, functions: &[Cell]) -> Self {
        let (uniform, callees, known) = Default::default();
        let occurrences = Occurrences::of(functions);
        Walk { sizes: Sizes::new(session), uniform, callees, occurrences, known }
    }

    /// Checks that every call in `bodies` is guarded, when their first arguments are `given`.
    /// A decreasing argument has the recursive positions of its type, or `tree` if that is of it.
    pub fn check_bodies(
        &mut self,
        fix: &'a Fix,
        functions: &[Cell],
        bodies: &[Cell],
        given: &[Cell],
        tree: Option<&Tree<'a>>,
    ) -> Result<()> {
        let mut all = Vec::new();
        for (function, &variable) in fix.functions.iter().zip(functions) {
            let decreasing = function.decreasing.unwrap_or(0);
            let ty = self.session().declared_type(variable);
            let arguments = self.sizes.arguments(ty, given, decreasing)?;
            let argument = *arguments.get(decreasing).ok_or(Rule::FixArgument)?;
            let session = self.session();
            let domain = session.whnf(session.declared_type(argument))?;
            let (block, number, ..) = session.as_inductive(domain).ok_or(Rule::FixArgument)?;
            let plain = Tree::of(block, number);
            let tree = match tree {
                Some(tree) if tree.of_its_type().as_ref() == Some(&plain) => tree.clone(),
                _ => plain,
            };
            let whole = Size::Part { strict: false, tree: tree.clone() };
            self.sizes.assign(argument, Origin::Known(whole));
            self.callees.push(Callee { variable, decreasing, tree });
            all.push(arguments);
        }
        for (body, arguments) in bodies.iter().zip(all) {
            if let Some(call) = self.visit(*body, &arguments)? {
                return Err(self.session().refuse(Rule::Guard, &[("call", call)]));
            }
        }
        Ok(())
    }

    /// As many arguments as any of the functions needs to be judged.
    pub fn most_arguments(&self) -> usize {
        self.callees.iter().map(|callee| callee.decreasing + 1).max().unwrap_or(0)
    }

    pub fn has_call(&mut self, cell: Cell) -> bool {
        self.occurrences.in_cell(&self.sizes.session.heap, cell)
    }

    pub fn visit_all(&mut self, cells: &[Cell]) -> Result<Pending> {
        cells.iter().try_fold(None, |pending, cell| Ok(pending.or(self.visit(*cell, &[])?)))
    }

    fn visit_term(&mut self, term: &'a Term, env: Env) -> Result<Pending> {
        let cell = self.session().share(term, env);
        self.visit(cell, &[])
    }

    /// Walks `cell` applied to `args`.
    pub fn visit(&mut self, cell: Cell, args: &[Cell]) -> Result<Pending> {
        let in_args = self.visit_all(args)?;
        if in_args.is_none() && !self.has_call(cell) {
            return Ok(None);
        }
        let key = (cell, Cells::from_slice(args));
        if let Some(known) = self.known.get(&key) {
            return Ok(*known);
        }
        let pending = self.nested(|walk| walk.visit_form(cell, args, in_args))?;
        self.known.insert(key, pending);
        Ok(pending)
    }

    fn visit_form(&mut self, cell: Cell, args: &[Cell], in_args: Pending) -> Result<Pending> {
        let cell = self.session().heap.resolve(cell);
        let pending = match self.session().heap.form(cell) {
            Node::Apply { head, args: first, .. } => {
                let mut all = self.session().heap.cells(first);
                all.extend_from_slice(args);
                return self.visit(head, &all);
            }
            Node::Thunk(term, env) | Node::Closure(term, env) => {
                return self.visit_closure(term, env, args, in_args);
            }
            Node::Local { value, .. } => return self.visit(value, args),
            Node::Variable { .. } => match self.uniform.get(&cell) {
                // The uniform parameters were walked where the inner fixpoint got them.
                Some(&uniform) => return self.visit_all(args.get(uniform..).unwrap_or(args)),
                None => self.visit_call(cell, args)?.or(in_args),
            },
            Node::Match { scrutinee, clauses, .. } => {
                self.visit_match(scrutinee, clauses, args)?.or(in_args)
            }
            Node::Fix { term, env, index } => self.visit_fix(term, env, index.into(), args)?,
            mut other => {
                let parts: Cells = other.links().into_iter().flatten().map(|part| *part).collect();
                self.visit_all(&parts)?.or(in_args)
            }
        };
        let Some(pending) = pending else { return Ok(None) };
        match self.reduct(cell, args)? {
            Some(reduct) => self.visit(reduct, args),
            None => Ok(Some(pending)),
        }
    }

    /// What `cell` becomes in one step when it is applied to `args`.
    fn reduct(&mut self, cell: Cell, args: &[Cell]) -> Result<Option<Cell>> {
        let session = self.session();
        Ok(match session.heap.form(cell) {
            Node::Constant(constant, instance) => {
                let env = session.levels(instance);
                constant.definition().map(|body| session.share(body, env))
            }
            Node::Match { scrutinee, clauses, .. } => session
                .expose(scrutinee)?
                .zip(session.clauses_of(clauses))
                .map(|(data, clauses)| {
                    let (branch, env) = session.iota(clauses.1, clauses.2, data);
                    session.share(branch, env)
                }),
            Node::Project { block, number, record, .. } => {
                let at = block.0.arity + usize::from(block.projection(number).rank);
                session.expose(record)?.and_then(|data| session.heap[data.2].get(at).copied())
            }
            Node::Fix { term, index, .. } => {
                match function(term, index).and_then(|function| args.get(function.decreasing?)) {
                    Some(argument) => session.expose(*argument)?.map(|_| session.fix_body(cell)),
                    None => None,
                }
            }
            _ => None,
        })
    }

    fn visit_call(&mut self, variable: Cell, args: &[Cell]) -> Result<Pending> {
        let Some(callee) = self.callees.iter().find(|callee| callee.variable == variable) else {
            return Ok(None);
        };
        let Some(&argument) = args.get(callee.decreasing) else {
            return Ok(Some(self.session().apply(variable, args)));
        };
        match self.sizes.of(argument)? {
            Size::Absurd => Ok(None),
            Size::Part { strict: true, tree } if tree.covers(&callee.tree) => Ok(None),
            Size::Unknown => Ok(Some(self.session().apply(variable, args))),
            Size::Part { .. } | Size::UnknownOrWhole | Size::Unrelated => {
                let call = self.session().apply(variable, args);
                Err(self.session().refuse(Rule::Guard, &[("call", call), ("argument", argument)]))
            }
        }
    }

    fn visit_closure(
        &mut self,
        term: &'a Term,
        env: Env,
        args: &[Cell],
        in_args: Pending,
    ) -> Result<Pending> {
        match (term.kind(), args) {
            (Kind::Lambda(_, domain, body), [argument, rest @ ..]) => {
                self.visit_term(domain, env)?;
                let body = self.session().instantiate(body, env, *argument);
                self.visit(body, rest)
            }
            (Kind::Lambda(name, domain, body) | Kind::Product(name, domain, body), _) => {
                let [variable, body] = self.session().open(name, domain, body, env);
                self.sizes.assign(variable, Origin::Known(Size::Unknown));
                Ok(self.visit_term(domain, env)?.or(self.visit(body, &[])?).or(in_args))
            }
            (Kind::Let(_, ty, value, body), _) => {
                let value = self.session().share(value, env);
                self.visit_term(ty, env)?;
                self.visit(value, &[])?;
                let body = self.session().instantiate(body, env, value);
                self.visit(body, args)
            }
            (Kind::Cast(inner, ty, _), _) => {
                let inner = self.session().share(inner, env);
                Ok(self.visit_term(ty, env)?.or(self.visit(inner, args)?))
            }
            (Kind::Array(array), _) => {
                let mut parts = array.elements.iter().chain([&array.default, &array.element_type]);
                parts.try_fold(in_args, |pending, part| Ok(pending.or(self.visit_term(part, env)?)))
            }
            _ => {
                let shared = self.session().share(term, env);
                self.visit(shared, args)
            }
        }
    }

    /// The fields are parts of the scrutinee, and the arguments of the match go to each branch.
    fn visit_match(&mut self, scrutinee: Cell, clauses: Cell, args: &[Cell]) -> Result<Pending> {
        let (_, case, env) = self.session().clauses_of(clauses).ok_or(Rule::MatchShape)?;
        let clauses = self.session().clauses(case, env);
        let motive = self.session().generic_motive(&clauses);
        let mut pending =
            self.visit_all(&[scrutinee, motive])?.or(self.visit_all(&clauses.parameters)?);
        let args = self.sizes.pass_into(&clauses, args)?;
        for rank in clauses.ranks() {
            let branch = self.sizes.branch(&clauses, rank, scrutinee);
            pending = pending.or(self.visit(branch, &args)?);
        }
        Ok(pending)
    }
}
