//! Weak head reduction: a lazy Krivine machine with an explicit stack.
//!
//! An argument is a cell, overwritten with its value when it is first needed. The machine is
//! compiled twice: one copy shares the cells that it makes, which pays on the small reductions of
//! ordinary proofs, and one does not, which pays on computations.

use super::heap::{Args, Cell, Cells, Env, InstanceId, Node, State};
use super::registers::{Delta, Frame, Wait};
use super::session::Session;
use super::stack::Control::{self, Enter, Eval, Return};
use crate::syntax::global::Body;
use crate::{Block, Constant, Index, Kind, Match, Result, Term};

/// How many cells a reduction that unfolds everything may make before it stops sharing them.
const SHARED_CELLS: usize = 256;

/// How many cells are made between two looks at the limits.
pub(super) const PAUSE_CELLS: usize = 1 << 14;

impl<'a> Session<'a> {
    /// The weak head normal form of `cell`.
    #[inline]
    pub fn whnf(&mut self, cell: Cell) -> Result<Cell> {
        self.reduce(cell, Delta::All, SHARED_CELLS)
    }

    /// Reduces `cell` as far as `delta` allows, sharing up to `shared` of the cells it makes.
    #[inline]
    pub fn reduce(&mut self, cell: Cell, delta: Delta, shared: usize) -> Result<Cell> {
        if let Some(value) = self.known_value(cell, delta) {
            return Ok(value);
        }
        self.settle();
        let value = self.run(cell, delta, shared)?;
        Ok(self.finish(value))
    }

    /// What reducing `cell` gives, if that takes no step.
    #[inline(always)]
    pub fn known_value(&self, cell: Cell, delta: Delta) -> Option<Cell> {
        let cell = self.heap.resolve(cell);
        match self.heap[cell] {
            Node::Kept { origin, folded, .. } if delta == Delta::None => {
                (origin == folded).then_some(cell)
            }
            Node::Kept { unfolded, .. } if delta == Delta::All && unfolded != Cell::NONE => {
                Some(unfolded)
            }
            _ => match self.state(cell) {
                State::Rigid => Some(cell),
                State::Folded if delta == Delta::None => Some(cell),
                _ => None,
            },
        }
    }

    #[inline(always)]
    pub fn state(&self, cell: Cell) -> State {
        match self.heap.form(cell) {
            Node::Apply { state, .. } | Node::Match { state, .. } | Node::Project { state, .. } => {
                state
            }
            Node::Thunk(..) => State::Suspended,
            Node::Local { .. } => State::Folded,
            Node::Constant(constant, _) if constant.definition().is_some() => State::Folded,
            _ => State::Rigid,
        }
    }

    /// Reduces `cell` inside a computation: this may move any young cell that is not a root.
    pub(super) fn run(&mut self, cell: Cell, delta: Delta, shared: usize) -> Result<Cell> {
        let outer = std::mem::replace(&mut self.delta, delta);
        let share_until =
            if self.by_name { usize::MAX } else { self.heap.len().saturating_add(shared) };
        self.wait(Wait::Caller);
        let mut control = Enter(cell);
        loop {
            self.pause_at = self.collect_at.min(self.heap.len() + PAUSE_CELLS);
            control = if self.heap.is_collected() || self.heap.len() >= share_until {
                self.drive::<false>(control)?
            } else {
                self.pause_at = self.pause_at.min(share_until);
                self.drive::<true>(control)?
            };
            match &mut control {
                Eval(term, env) => self.pause(Some((*term, env)))?,
                Enter(value) | Return(value) => {
                    self.delta = outer;
                    return Ok(*value);
                }
            }
        }
    }

    /// Runs until the caller's frame is reached, or it is time to pause before a term.
    fn drive<const SHARE: bool>(&mut self, mut control: Control<'a>) -> Result<Control<'a>> {
        loop {
            control = match control {
                Eval(..) if self.heap.len() >= self.pause_at => return Ok(control),
                Eval(term, env) => self.eval::<SHARE>(term, env)?,
                Enter(cell) => self.enter::<SHARE>(cell)?,
                Return(value) => {
                    let Some(Frame { wait, base }) = self.frames.pop() else { return Ok(control) };
                    self.base = base as usize;
                    match wait {
                        Wait::Caller => return Ok(control),
                        wait => self.deliver::<SHARE>(wait, value),
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn eval<const SHARE: bool>(&mut self, mut term: &'a Term, mut env: Env) -> Result<Control<'a>> {
        loop {
            match term.kind() {
                Kind::Var(Index(index)) => return Ok(Enter(self.heap.lookup(env, *index))),
                Kind::App(head, arguments) => {
                    for argument in arguments.iter().rev() {
                        let cell = self.argument::<SHARE>(argument, env);
                        self.arguments.push(cell);
                    }
                    term = head;
                }
                // (fun x => t) u  →  t[x := u]
                Kind::Lambda(_, _, body) if self.waiting() > 0 => {
                    let argument = self.arguments.pop().unwrap_or(Cell::NONE);
                    self.steps.beta += 1;
                    (term, env) = (body, self.heap.push(env, argument));
                }
                // let x := u in t  →  t[x := u]
                Kind::Let(_, _, value, body) => {
                    let value = self.argument::<SHARE>(value, env);
                    self.steps.zeta += 1;
                    (term, env) = (body, self.heap.bind(env, value));
                }
                Kind::Cast(inner, ..) => term = inner,
                Kind::Match(case) if self.strict && case.inductive.family().matched_by_type => {
                    return self.match_by_type::<SHARE>(term, case, env);
                }
                Kind::Match(case) => {
                    if let Kind::Var(Index(index)) = case.scrutinee.kind()
                        && let Some(data) = self.as_data(self.heap.lookup(env, *index))
                    {
                        (term, env) = self.iota(case, env, data);
                    } else {
                        self.wait(Wait::Match(term, env));
                        term = &case.scrutinee;
                    }
                }
                Kind::Project(projection, record) => {
                    self.wait(Wait::Project(&projection.block, projection.number));
                    term = record;
                }
                Kind::Array(array) => return Ok(Enter(self.array_literal(array, env))),
                Kind::Hole(..) => match self.solution_of(term) {
                    Some(solution) => term = solution,
                    None => return Ok(Enter(self.heap.alloc(Node::Closure(term, env)))),
                },
                _ if SHARE => return Ok(Enter(self.share(term, env))),
                Kind::Constant(constant, instance) if instance.is_empty() => {
                    return Ok(match constant.definition() {
                        Some(body) if self.delta == Delta::All => {
                            self.unfold::<SHARE>(constant, body, InstanceId::default())
                        }
                        _ => {
                            Enter(self.heap.alloc(Node::Constant(constant, InstanceId::default())))
                        }
                    });
                }
                Kind::Constructor(constructor, instance) if instance.is_empty() => {
                    let (block, number) = (&constructor.block, constructor.number);
                    let node = Node::Constructor(block, number, InstanceId::default());
                    if self.waiting() == 0 {
                        return Ok(self.produce(node));
                    }
                    let head = self.heap.alloc(node);
                    return Ok(self.stuck::<SHARE>(head, State::Rigid));
                }
                Kind::Lambda(..) => return Ok(self.produce(Node::Closure(term, env))),
                Kind::Fix(fix) => {
                    let index = fix.selected as u16;
                    return Ok(Enter(self.heap.alloc(Node::Fix { term, env, index })));
                }
                _ => return Ok(Enter(self.leaf(term, env))),
            }
        }
    }

    /// A cell for a term that takes no step by itself.
    fn leaf(&mut self, term: &'a Term, env: Env) -> Cell {
        let levels = self.heap.levels(env);
        let node = match term.kind() {
            Kind::Free(_) => return self.share(term, env),
            Kind::Sort(sort) => return self.sort_at(sort, levels),
            Kind::Constant(c, u) => Node::Constant(c, self.tables.instantiate(u, levels)),
            Kind::Inductive(i, u) => {
                Node::Inductive(&i.block, i.number, self.tables.instantiate(u, levels))
            }
            Kind::Constructor(c, u) => {
                Node::Constructor(&c.block, c.number, self.tables.instantiate(u, levels))
            }
            Kind::Int(value) => Node::Int(*value),
            Kind::Float(value) => Node::Float(*value),
            Kind::String(text) => return self.string_literal(text),
            _ => Node::Closure(term, env),
        };
        self.heap.alloc(node)
    }

    #[inline(always)]
    fn argument<const SHARE: bool>(&mut self, term: &'a Term, env: Env) -> Cell {
        match SHARE {
            #[cfg(feature = "partial")]
            true if self.by_name => self.as_written(term, env),
            true => self.share(term, env),
            false => self.defer(term, env),
        }
    }

    #[inline(always)]
    fn enter<const SHARE: bool>(&mut self, cell: Cell) -> Result<Control<'a>> {
        let node = self.heap[cell];
        Ok(match node {
            Node::Redirect(next) => Enter(next),
            Node::Thunk(term, env) => {
                self.await_update(cell);
                Eval(term, env)
            }
            Node::Apply { state, .. } | Node::Match { state, .. } | Node::Project { state, .. }
                if state != State::Rigid
                    && (state == State::Suspended || self.delta != Delta::None) =>
            {
                self.await_update(cell);
                self.restart::<SHARE>(node)?
            }
            Node::Apply { .. } if self.waiting() > 0 => self.restart::<SHARE>(node)?,
            Node::Apply { .. } => Return(cell),
            Node::Closure(term, env)
                if self.waiting() > 0 && matches!(term.kind(), Kind::Lambda(..)) =>
            {
                Eval(term, env)
            }
            Node::Fix { term, env, index } => {
                match function(term, index).and_then(|function| function.decreasing) {
                    Some(at) if at < self.waiting() => {
                        let argument = self.arguments[self.arguments.len() - 1 - at];
                        if self.as_data(argument).is_some() {
                            return Ok(self.unfold_fix(cell, term, env, index));
                        }
                        self.wait(Wait::Argument(cell, at as u32));
                        Enter(argument)
                    }
                    _ => self.stuck::<SHARE>(cell, State::Rigid),
                }
            }
            Node::Kept { origin, folded, unfolded } => {
                self.enter_kept::<SHARE>(cell, origin, folded, unfolded)?
            }
            Node::Constant(constant, instance) => match &constant.0.body {
                Body::Defined(body)
                    if self.delta == Delta::All || self.may_unfold(Some(constant)) =>
                {
                    self.unfold::<SHARE>(constant, body, instance)
                }
                Body::Operation(operation) => self.operate::<SHARE>(cell, operation, instance, 0),
                _ => self.stuck::<SHARE>(cell, self.state(cell)),
            },
            Node::Local { value, .. } if self.delta == Delta::All || self.may_unfold(None) => {
                self.steps.delta += 1;
                Enter(value)
            }
            _ if self.waiting() == 0 => Return(cell),
            _ => self.stuck::<SHARE>(cell, self.state(cell)),
        })
    }

    fn enter_kept<const SHARE: bool>(
        &mut self,
        cell: Cell,
        origin: Cell,
        folded: Cell,
        unfolded: Cell,
    ) -> Result<Control<'a>> {
        match self.delta {
            // A brief attempt looks for the steps that the long one has gone past.
            Delta::Some if self.bounded.is_some() => self.wait(Wait::Keep(cell, Delta::Some)),
            Delta::All | Delta::Some if unfolded != Cell::NONE => return Ok(Enter(unfolded)),
            Delta::None if folded == origin && self.waiting() == 0 => return Ok(Return(cell)),
            Delta::None if folded != Cell::NONE => return Ok(Enter(folded)),
            delta => self.wait(Wait::Keep(cell, delta)),
        }
        let start = if folded == Cell::NONE { origin } else { folded };
        match self.heap[start] {
            Node::Thunk(term, env) => Ok(Eval(term, env)),
            node @ (Node::Apply { state, .. }
            | Node::Match { state, .. }
            | Node::Project { state, .. })
                if state != State::Rigid =>
            {
                self.restart::<SHARE>(node)
            }
            _ => Ok(Enter(start)),
        }
    }

    /// Puts an elimination back on the stack and goes on with what it eliminates.
    #[inline(always)]
    fn restart<const SHARE: bool>(&mut self, node: Node<'a>) -> Result<Control<'a>> {
        Ok(match node {
            Node::Apply { head, args, .. } => {
                self.arguments.extend(self.heap[args].iter().rev());
                Enter(head)
            }
            Node::Project { block, number, record, .. } => {
                self.wait(Wait::Project(block, number));
                Enter(record)
            }
            Node::Match { scrutinee, clauses, .. } => match self.clauses_of(clauses) {
                Some((term, case, env)) if case.inductive.family().matched_by_type => {
                    return self.invert::<SHARE>(term, case, env, scrutinee);
                }
                Some((term, _, env)) => {
                    self.wait(Wait::Match(term, env));
                    Enter(scrutinee)
                }
                None => Enter(Cell::NONE),
            },
            _ => Enter(Cell::NONE),
        })
    }

    /// Hands `value` to a frame that has just been popped.
    #[inline(always)]
    fn deliver<const SHARE: bool>(&mut self, wait: Wait<'a>, value: Cell) -> Control<'a> {
        match wait {
            Wait::Update(cell) => self.heap.overwrite(cell, Node::Redirect(value)),
            Wait::Keep(cell, delta) => {
                if let Node::Kept { origin, folded, unfolded } = self.heap[cell] {
                    let folded = if delta == Delta::None { value } else { folded };
                    let unfolded = if self.state(value) == State::Rigid { value } else { unfolded };
                    self.heap.overwrite(cell, Node::Kept { origin, folded, unfolded });
                }
            }
            Wait::Match(term, env) => {
                if let (Some(data), Kind::Match(case)) = (self.as_data(value), term.kind()) {
                    let (branch, env) = self.iota(case, env, data);
                    return Eval(branch, env);
                }
                return self.observe(wait, value).unwrap_or_else(|| {
                    let clauses = self.heap.alloc(Node::Closure(term, env));
                    let state = self.state(value);
                    self.blocked::<SHARE>(Node::Match { state, scrutinee: value, clauses }, state)
                });
            }
            // (C params fields).(pᵢ)  →  fieldᵢ
            Wait::Project(block, number) => {
                if let Some((_, _, args)) = self.as_data(value) {
                    let at = block.0.arity + usize::from(block.projection(number).rank);
                    self.steps.iota += 1;
                    return Enter(*self.heap[args].get(at).unwrap_or(&Cell::NONE));
                }
                return self.observe(wait, value).unwrap_or_else(|| {
                    let state = self.state(value);
                    let node = Node::Project { state, block, number, record: value };
                    self.blocked::<SHARE>(node, state)
                });
            }
            Wait::Argument(head, at) => {
                let slot = self.arguments.len() - 1 - at as usize;
                self.arguments[slot] = value;
                match self.heap[head] {
                    Node::Fix { term, env, index } if self.as_data(value).is_some() => {
                        return self.unfold_fix(head, term, env, index);
                    }
                    Node::Constant(constant, instance) if self.is_literal(value) => {
                        if let Body::Operation(operation) = &constant.0.body {
                            return self.operate::<SHARE>(head, operation, instance, at + 1);
                        }
                    }
                    _ => {}
                }
                return self.stuck::<SHARE>(head, self.state(value));
            }
            Wait::Caller => {}
        }
        if self.waiting() == 0 { Return(value) } else { Enter(value) }
    }

    /// `cell` as a constructor and its arguments, if it is already known to be one.
    #[inline(always)]
    pub fn as_data(&self, cell: Cell) -> Option<(&'a Block, u16, Args)> {
        let (head, args) = match self.heap[self.heap.resolve(cell)] {
            Node::Constructor(block, number, _) => return Some((block, number, Args::default())),
            Node::Apply { state: State::Rigid, head, args } => (head, args),
            _ => return None,
        };
        let Node::Constructor(block, number, _) = self.heap[head] else { return None };
        Some((block, number, args))
    }

    /// `match Cᵢ params fields with … | Cᵢ xs => t | … end  →  t[xs := fields]`
    #[inline(always)]
    pub fn iota(
        &mut self,
        case: &'a Match,
        mut env: Env,
        (block, number, args): (&'a Block, u16, Args),
    ) -> (&'a Term, Env) {
        let constructor = block.constructor(number);
        let rank = usize::from(constructor.rank);
        let first = args.len.saturating_sub(constructor.arity as u32);
        self.steps.iota += 1;
        if constructor.arity < constructor.fields.len() {
            let fields = Cells::from_slice(&self.heap[args][first as usize..]);
            let clauses = self.clauses(case, env);
            env = self.branch_env(&clauses, rank, &fields);
        } else {
            for at in args.start + first..args.start + args.len {
                env = self.heap.push(env, self.heap.pool[at as usize]);
            }
        }
        (case.branches.get(rank).map_or(&case.scrutinee, |branch| &branch.body), env)
    }

    fn match_by_type<const SHARE: bool>(
        &mut self,
        term: &'a Term,
        case: &'a Match,
        env: Env,
    ) -> Result<Control<'a>> {
        let scrutinee = self.argument::<SHARE>(&case.scrutinee, env);
        self.invert::<SHARE>(term, case, env, scrutinee)
    }

    /// A match on a strict proof takes its only branch if the proof's indices are those of the
    /// constructor, and is stuck otherwise. The proof itself is never looked at.
    fn invert<const SHARE: bool>(
        &mut self,
        term: &'a Term,
        case: &'a Match,
        env: Env,
        scrutinee: Cell,
    ) -> Result<Control<'a>> {
        if let Some(branch) = case.branches.first()
            && self.has_constructor_type(case, env, scrutinee)?
        {
            self.steps.iota += 1;
            return Ok(Eval(&branch.body, env));
        }
        let clauses = self.heap.alloc(Node::Closure(term, env));
        let state = State::Rigid;
        Ok(self.blocked::<SHARE>(Node::Match { state, scrutinee, clauses }, state))
    }

    /// A cofixpoint unfolds when it is matched or projected.
    fn observe(&mut self, wait: Wait<'a>, value: Cell) -> Option<Control<'a>> {
        let (head, args) = self.heap.spine(value);
        let Node::Fix { term, env, index } = self.heap[head] else { return None };
        if !is_cofix(term) {
            return None;
        }
        self.wait(wait);
        self.arguments.extend(self.heap[args].iter().rev());
        Some(self.unfold_fix(head, term, env, index))
    }

    /// `fix f := t  →  t[f := fix f := t]`, for the cell `own`.
    #[inline(always)]
    pub fn unfold_fix(
        &mut self,
        itself: Cell,
        term: &'a Term,
        env: Env,
        index: u16,
    ) -> Control<'a> {
        let Kind::Fix(fix) = term.kind() else { return Enter(Cell::NONE) };
        let mut inner = env;
        for other in 0..fix.functions.len() as u16 {
            let sibling = Node::Fix { term, env, index: other };
            let cell = if other == index { itself } else { self.heap.alloc(sibling) };
            inner = self.heap.push(inner, cell);
        }
        self.steps.fix += 1;
        function(term, index).map_or(Enter(Cell::NONE), |function| Eval(&function.body, inner))
    }

    /// `c  →  body`. A body that has steps to take is given a cell, so that it takes them once.
    #[inline(always)]
    fn unfold<const SHARE: bool>(
        &mut self,
        constant: &'a Constant,
        body: &'a Term,
        instance: InstanceId,
    ) -> Control<'a> {
        self.steps.delta += 1;
        let env = self.levels(instance);
        if matches!(body.kind(), Kind::Lambda(..) | Kind::Fix(_) | Kind::Constant(..)) {
            return Eval(body, env);
        }
        let key = (constant.address(), instance);
        let known =
            if self.is_plain() { None } else { self.definitions.get(&key).map(|entry| entry.0) };
        let cell = match known {
            None | Some(Cell::NONE) => self.argument::<SHARE>(body, env),
            Some(cell) => cell,
        };
        self.definitions.insert(key, (cell, known.is_some()));
        Enter(cell)
    }
}

/// The function at `index` of a fixpoint term.
#[inline(always)]
pub(crate) fn function(term: &Term, index: u16) -> Option<&crate::Function> {
    let Kind::Fix(fix) = term.kind() else { return None };
    fix.functions.get(usize::from(index))
}

pub(crate) fn is_cofix(term: &Term) -> bool {
    function(term, 0).is_some_and(|function| function.decreasing.is_none())
}
