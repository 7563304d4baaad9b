//! The machine at the service of an elaborator. No verdict depends on this: a declaration is
//! checked without a hook, and refused if it has a metavariable. The feature `partial` adds it.
//!
//! An elaborator shows reducts to people and to tactics, so they must stay close to what was
//! written. The head of a term is therefore followed by name, and every argument keeps its form.
//! Whatever that waits on (a scrutinee, a decreasing argument) is computed by need, as ever.

use super::goal::Relation;
use super::heap::{Cell, Cells, Env, Node, State};
use super::readback::Form;
use super::reduction::function;
use super::session::Session;
use crate::syntax::global::Body;
use crate::{
    Checker, Entry, Function, Index, Kind, LevelContext, Match, Position, Result, Rule, Sort, Term,
    limits,
};

/// What the machine asks an elaborator about partial terms.
pub trait Hook {
    /// What `hole` stands for, under the same binders, if it has been solved.
    fn solution(&self, hole: &Term) -> Option<&Term>;
    /// The type of an unsolved `hole`, under the same binders.
    fn hole_type(&self, hole: &Term) -> Option<&Term>;
    /// The entry of the context for a free variable.
    fn entry(&self, at: Position) -> Option<&Entry>;
    /// Whether `small` is included in `large`, or can be made so.
    fn includes(&self, small: &Sort, large: &Sort) -> bool;
    /// The constant that is defined as this function of a closed fixpoint.
    fn name_of(&self, function: &Function) -> Option<&Term>;
    /// `term` with a value for each of its free indices.
    fn substitute(&self, term: &Term, value: &dyn Fn(Index) -> Term) -> Term;
}

/// Questions about partial terms. Only [`Partial::check`] types them first.
#[derive(Clone, Copy)]
pub struct Partial<'p> {
    checker: &'p Checker,
    hook: &'p dyn Hook,
}

impl Checker {
    /// Questions about terms whose metavariables and free variables `hook` knows.
    pub fn partial<'p>(&'p self, hook: &'p dyn Hook) -> Partial<'p> {
        Partial { checker: self, hook }
    }
}

impl<'p> Partial<'p> {
    fn session(&self, terms: &[&Term]) -> Result<Session<'p>> {
        if terms.iter().any(|term| term.depth() > limits::TERM_DEPTH) {
            return Err(Rule::TooDeep.into());
        }
        let mut order = self.checker.order(&LevelContext::default())?;
        order.hook = Some(self.hook);
        let strict = terms.iter().any(|term| term.summary().strict());
        let mut session = Session::new(self.checker, order, 0, strict);
        session.lift_judgement_limit();
        Ok(session)
    }

    /// Reduces the head of `term`, unfolding there only the definitions above `height`. Also says
    /// whether the result is a weak head normal form. What takes no step is left as it is written.
    pub fn head(&self, term: &Term, height: u32) -> Result<(Term, bool)> {
        let mut session = self.session(&[term])?;
        session.by_name = true;
        let cell = session.heap.alloc(Node::Thunk(term, Env::EMPTY));
        let Head { cell, normal, moved } = session.reduce_above(cell, height)?;
        Ok((if moved { session.read_back(cell, Form::Unreduced)? } else { term.clone() }, normal))
    }

    /// The normal form of `term`, but for the definitions up to `height`.
    pub fn normalise(&self, term: &Term, height: u32) -> Result<Term> {
        let mut session = self.session(&[term])?;
        // No later question could be asked about a deeper result.
        session.limit_depth(2 * limits::TERM_DEPTH);
        let cell = session.defer(term, Env::EMPTY);
        session.read_back(cell, if height == 0 { Form::Normal } else { Form::NormalAbove(height) })
    }

    /// Whether two terms are convertible, or the first a subtype of the second if `cumulative`.
    /// Occurrences of one metavariable count as equal.
    pub fn related(&self, left: &Term, right: &Term, cumulative: bool) -> Result<bool> {
        let mut session = self.session(&[left, right])?;
        let [left, right] = [left, right].map(|term| session.share(term, Env::EMPTY));
        session.convert(left, right, if cumulative { Relation::Subtype } else { Relation::Equal })
    }

    /// Checks that `term` is well typed, and has the type `ty` if one is given.
    pub fn check(&self, term: &Term, ty: Option<&Term>) -> Result<()> {
        let mut session = self.session(&[term])?;
        let term = session.share(term, Env::EMPTY);
        match ty.map(|ty| session.share(ty, Env::EMPTY)) {
            Some(ty) => session.check(term, ty, Rule::Definition),
            None => session.infer(term).map(drop),
        }
    }
}

/// A term whose head has been reduced.
pub(super) struct Head {
    pub cell: Cell,
    normal: bool,
    /// Whether that took a step.
    moved: bool,
}

enum Step {
    /// The same term, taken apart.
    Same(Cell),
    Reduct(Cell),
    /// It waits on a definition that is not to be unfolded.
    Folded,
    Normal,
}

impl Function {
    /// If all it does is to take a field out of a record, the place of that field.
    pub fn projected_field(&self) -> Option<usize> {
        let mut body = &self.body;
        for _ in 0..=self.decreasing? {
            let Kind::Lambda(_, _, inner) = body.kind() else { return None };
            body = inner;
        }
        let Kind::Match(case) = body.kind() else { return None };
        let ([only], Kind::Var(Index(0))) = (&*case.branches, case.scrutinee.kind()) else {
            return None;
        };
        let Kind::Var(Index(index)) = only.body.kind() else { return None };
        only.names.len().checked_sub(*index as usize + 1)
    }
}

impl<'a> Session<'a> {
    pub(super) fn has_hook(&self) -> bool {
        self.order.hook.is_some()
    }

    pub(super) fn solution_of(&self, metavariable: &Term) -> Option<&'a Term> {
        self.order.hook?.solution(metavariable)
    }

    pub(crate) fn infer_metavariable(&mut self, term: &'a Term, env: Env) -> Result<Cell> {
        let hook = self.order.hook.ok_or(Rule::Hole)?;
        match hook.solution(term) {
            Some(solution) => self.infer_closure(solution, env),
            None => Ok(self.share(hook.hole_type(term).ok_or(Rule::Hole)?, env)),
        }
    }

    /// The cell for a free variable that has none yet.
    #[cold]
    pub(super) fn ask_entry(&mut self, at: Position) -> Cell {
        let Some(entry) = self.order.hook.and_then(|hook| hook.entry(at)) else {
            return Cell::NONE;
        };
        self.settle();
        let ty = self.suspend(&entry.ty, Env::EMPTY);
        let node = match &entry.value {
            Some(value) => Node::Local { value: self.as_written(value, Env::EMPTY), ty },
            None => Node::Variable { name: &entry.name, ty },
        };
        let (cell, at) = (self.heap.alloc(node), at.0 as usize);
        self.context.resize(self.context.len().max(at + 1), Cell::NONE);
        self.context[at] = cell;
        cell
    }

    /// The variable or constant that the elaborator knows `cell` as.
    pub(super) fn known_to_hook(&self, cell: Cell) -> Option<Term> {
        let hook = self.order.hook?;
        match self.heap[cell] {
            Node::Variable { .. } | Node::Local { .. } => self
                .context
                .iter()
                .position(|variable| *variable == cell)
                .map(|at| Term::free(at as u32)),
            Node::Fix { term, index, .. } => hook.name_of(function(term, index)?).cloned(),
            _ => None,
        }
    }

    /// A cell that is reduced once, and still reads as `term`.
    pub(super) fn as_written(&mut self, term: &'a Term, env: Env) -> Cell {
        match term.kind() {
            Kind::Var(_) | Kind::Lambda(..) => self.suspend(term, env),
            _ => self.keep(Node::Thunk(term, env)),
        }
    }

    /// Reduces the head of `cell`, unfolding there only the definitions above `height`.
    pub(super) fn reduce_above(&mut self, mut cell: Cell, height: u32) -> Result<Head> {
        let (mut stack, mut moved) = (Cells::new(), false);
        let normal = loop {
            match self.nested(|session| session.step(cell, &mut stack, height))? {
                Step::Same(next) => cell = next,
                Step::Reduct(next) => (cell, moved) = (next, true),
                Step::Folded => break false,
                Step::Normal => break true,
            }
        };
        Ok(Head { cell: self.unwind(cell, &mut stack), normal, moved })
    }

    fn unwind(&mut self, head: Cell, stack: &mut Cells) -> Cell {
        let args = self.heap.alloc_args(stack.drain(..).rev());
        if args.len == 0 {
            head
        } else {
            self.keep(Node::Apply { state: State::Suspended, head, args })
        }
    }

    /// One step of `cell` applied to `stack`, whose first argument is last.
    fn step(&mut self, cell: Cell, stack: &mut Cells, height: u32) -> Result<Step> {
        Ok(match self.heap.form(cell) {
            Node::Thunk(term, env) | Node::Closure(term, env) => {
                self.step_term(term, env, stack)?
            }
            Node::Apply { head, args, .. } => {
                stack.extend(self.heap[args].iter().rev().copied());
                Step::Same(head)
            }
            Node::Local { value, .. } => Step::Reduct(value),
            Node::Fix { .. } => self.step_fix(self.heap.resolve(cell), stack, height)?,
            Node::Constant(constant, instance) => match &constant.0.body {
                Body::Defined(body) => {
                    let (env, hook) = (self.levels(instance), self.order.hook);
                    match function(body, 0).and_then(|first| hook?.name_of(first)) {
                        Some(_) => Step::Same(self.share(body, env)),
                        None if constant.height() <= height && height > 0 => Step::Folded,
                        None => Step::Reduct(self.suspend(body, env)),
                    }
                }
                Body::Operation(_) => self.step_by_need(cell, stack)?,
                _ => Step::Normal,
            },
            Node::Match { scrutinee, clauses, .. } => match self.clauses_of(clauses) {
                Some((_, case, env)) => self.step_match(scrutinee, case, env)?,
                None => Step::Normal,
            },
            Node::Project { .. } => self.step_by_need(cell, stack)?,
            _ => Step::Normal,
        })
    }

    /// Leaves all of it to the machine.
    fn step_by_need(&mut self, cell: Cell, stack: &mut Cells) -> Result<Step> {
        let (whole, before) = (self.unwind(cell, &mut stack.clone()), self.steps);
        let value = self.whnf(whole)?;
        if (self.steps.iota, self.steps.primitive) == (before.iota, before.primitive) {
            return Ok(Step::Normal);
        }
        stack.clear();
        Ok(Step::Reduct(value))
    }

    fn step_term(&mut self, term: &'a Term, env: Env, stack: &mut Cells) -> Result<Step> {
        let (next, env) = match term.kind() {
            Kind::App(head, arguments) => {
                for argument in arguments.iter().rev() {
                    stack.push(self.as_written(argument, env));
                }
                return Ok(Step::Same(self.suspend(head, env)));
            }
            Kind::Lambda(_, _, body) => match stack.pop() {
                Some(argument) => (body, self.heap.bind(env, argument)),
                None => return Ok(Step::Normal),
            },
            Kind::Let(_, _, value, body) => {
                let value = self.as_written(value, env);
                (body, self.heap.bind(env, value))
            }
            Kind::Cast(inner, ..) => (inner, env),
            Kind::Hole(..) => match self.order.hook.and_then(|hook| hook.solution(term)) {
                Some(solution) => (solution, env),
                None => return Ok(Step::Normal),
            },
            Kind::Match(case) => {
                let scrutinee = self.as_written(&case.scrutinee, env);
                return self.step_match(scrutinee, case, env);
            }
            Kind::Product(..) | Kind::Array(_) => return Ok(Step::Normal),
            _ => return Ok(Step::Same(self.share(term, env))),
        };
        Ok(Step::Reduct(self.suspend(next, env)))
    }

    fn step_match(&mut self, scrutinee: Cell, case: &'a Match, env: Env) -> Result<Step> {
        let Some(data) = self.expose(scrutinee)? else { return Ok(Step::Normal) };
        let (branch, env) = self.iota(case, env, data);
        Ok(Step::Reduct(self.suspend(branch, env)))
    }

    /// A named function unfolds only on a constructor. A projection does so at any height, if its
    /// argument is one without unfolding anything.
    fn step_fix(&mut self, cell: Cell, stack: &mut Cells, height: u32) -> Result<Step> {
        let Node::Fix { term, index, .. } = self.heap[cell] else { return Ok(Step::Normal) };
        let place = |recursive: &'a Function| {
            Some((recursive, stack.len().checked_sub(recursive.decreasing? + 1)?))
        };
        let Some((recursive, at)) = function(term, index).and_then(place) else {
            return Ok(Step::Normal);
        };
        let name = self.order.hook.and_then(|hook| hook.name_of(recursive)).map(Term::kind);
        if matches!(name, Some(Kind::Constant(constant, _)) if constant.height() <= height) {
            let argument = recursive
                .projected_field()
                .map(|_| self.reduce_above(stack[at], u32::MAX))
                .transpose()?;
            let head = argument.map(|argument| self.heap.form(self.heap.spine(argument.cell).0));
            if !matches!(head, Some(Node::Constructor(..))) {
                return Ok(Step::Folded);
            }
        }
        let value = self.whnf(stack[at])?;
        if self.as_data(value).is_none() {
            return Ok(Step::Normal);
        }
        stack[at] = value;
        Ok(Step::Reduct(self.fix_body(cell)))
    }
}
