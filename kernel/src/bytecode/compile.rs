//! From terms and cells to bytecode. A global or a function is compiled when it is first needed.
//!
//! Arguments are pushed into the branches of a match and the body of a `let`, and bound directly by
//! a λ that they meet. So `(match b with true => fun x => t | … end) u` builds no closure.

use smallvec::SmallVec;

use super::code::{
    Function, FunctionId, Global, GlobalId, Halt, Instruction, List, Program, Running, Slot,
};
use super::store::Value;
use crate::limits::with_stack;
use crate::machine::heap::{Cell, Env, Node};
use crate::machine::session::Session;
use crate::syntax::global::{Body, ConstructorData};
use crate::{Constant, Fix, Index, Kind, Match, Primitive, Term};
use Instruction::*;

/// How much work compiling may be for one comparison, in nodes and variables. A term with open
/// subterms that are shared can be exponential as a tree.
const EFFORT: usize = 1 << 25;

/// Where the value of a variable, or of a subterm, is to be had.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Slot(Slot),
    /// In the closure of the running function.
    Captured(u32),
    /// A function of the running fixpoint, and whether it is the running one.
    Sibling(FunctionId, bool),
    /// A function that captures nothing. It gets a closure only where it is used as a value.
    Function(FunctionId),
    Global(GlobalId),
    Constant(Value),
}

const UNKNOWN: Place = Place::Constant(Value::UNKNOWN);

type Places = SmallVec<[Place; 8]>;

/// What becomes of the value of a term.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Returned,
    Kept,
}

/// Something to apply to arguments.
#[derive(Clone, Copy)]
enum Head<'a> {
    Term(&'a Term),
    /// A constructor, and how many parameters it has.
    Constructor(&'a ConstructorData, usize),
    Primitive(Primitive),
}

/// A function whose code is still to be written.
pub(super) struct Pending<'a> {
    head: Head<'a>,
    decreasing: Option<usize>,
    scope: Vec<Place>,
    env: Env,
}

pub(super) struct Compiler<'c, 'a> {
    session: &'c Session<'a>,
    program: &'c mut Program<'a>,
    /// The bound variables, the innermost last. Beyond them are the cells of `env`.
    scope: Vec<Place>,
    env: Env,
    /// The next free slot, and the most that have been in use.
    next: Slot,
    slots: Slot,
}

/// How many λs `term` begins with, and what is under them.
fn lambdas(mut term: &Term) -> (usize, &Term) {
    let mut count = 0;
    while let Kind::Lambda(_, _, inner) = term.kind() {
        (term, count) = (inner, count + 1);
    }
    (count, term)
}

/// Whether the function `term` begins with a match on its argument `at`, and so is unknown if that is.
fn matches_first(term: &Term, at: usize) -> bool {
    let (count, body) = lambdas(term);
    let Kind::Match(case) = body.kind() else { return false };
    matches!(case.scrutinee.kind(), Kind::Var(Index(index)) if *index as usize + at + 1 == count)
}

impl Head<'_> {
    fn arity(self) -> usize {
        match self {
            Head::Term(term) => lambdas(term).0,
            Head::Constructor(constructor, parameters) => parameters + constructor.arity,
            Head::Primitive(primitive) => primitive.arity(),
        }
    }
}

impl<'c, 'a> Compiler<'c, 'a> {
    pub fn new(session: &'c Session<'a>, program: &'c mut Program<'a>) -> Self {
        Compiler { session, program, scope: Vec::new(), env: Env::EMPTY, next: 1, slots: 1 }
    }

    /// A function of no argument that computes `global`, and remembers its value.
    pub fn global(mut self, global: GlobalId) -> Running<Function> {
        let entry = self.program.code.len() as u32;
        let value = match self.program.globals[global as usize] {
            Global::Cell(cell) => self.cell(cell)?,
            Global::Closed(term) => self.form(term, &[], Use::Kept)?,
        };
        let from = self.slot(value);
        self.program.code.extend([Remember { from, global }, Return { from }]);
        Ok(Function { entry, arity: 0, slots: self.slots })
    }

    pub fn function(mut self, function: FunctionId) -> Running<Function> {
        let Pending { head, decreasing, scope, env } =
            self.program.pending.remove(&function).ok_or(Halt::TooLarge)?;
        let (entry, arity) =
            (self.program.code.len() as u32, self.program.functions[function as usize].arity);
        self.spend(arity as usize)?;
        (self.scope, self.env, self.next, self.slots) = (scope, env, arity + 1, arity + 1);
        let arguments: Places = (1..=arity).map(Place::Slot).collect();
        match head {
            Head::Term(term) => {
                let unmatched = decreasing.filter(|at| !matches_first(term, *at));
                self.program.code.extend(unmatched.map(|at| Guard { argument: at as Slot + 1 }));
                self.form(term, &arguments, Use::Returned)?
            }
            _ => self.saturated(head, &arguments, Use::Returned),
        };
        self.program.functions[function as usize] = Function { entry, arity, slots: self.slots };
        Ok(self.program.functions[function as usize])
    }

    fn spend(&mut self, effort: usize) -> Running<()> {
        self.program.effort = self.program.effort.saturating_add(effort);
        if self.program.effort > EFFORT { Err(Halt::TooLarge) } else { Ok(()) }
    }

    fn reserve(&mut self, count: u32) -> Slot {
        self.next += count;
        self.slots = self.slots.max(self.next);
        self.next - count
    }

    /// Writes an instruction that fills a new slot.
    fn emit(&mut self, instruction: impl FnOnce(Slot) -> Instruction) -> Place {
        let to = self.reserve(1);
        self.program.code.push(instruction(to));
        Place::Slot(to)
    }

    fn load(&mut self, place: Place, to: Slot) {
        let instruction = match place {
            Place::Function(function) => {
                Close { to, function, captured: self.program.add_list(&[]) }
            }
            Place::Slot(from) => Move { to, from },
            Place::Captured(at) => Field { to, of: 0, at },
            Place::Sibling(_, true) => Move { to, from: 0 },
            Place::Sibling(function, false) => Sibling { to, function },
            Place::Global(global) => Instruction::Global { to, global },
            Place::Constant(value) => Load { to, value },
        };
        self.program.code.push(instruction);
    }

    fn slot(&mut self, place: Place) -> Slot {
        match place {
            Place::Slot(slot) => return slot,
            Place::Sibling(_, true) => return 0,
            _ => {}
        }
        let to = self.reserve(1);
        self.load(place, to);
        to
    }

    fn list(&mut self, places: &[Place]) -> List {
        let slots: SmallVec<[Slot; 8]> = places.iter().map(|place| self.slot(*place)).collect();
        self.program.add_list(&slots)
    }

    fn intern(&mut self, global: Global<'a>) -> Place {
        Place::Global(self.program.globals.insert_full(global).0 as GlobalId)
    }

    fn of_cell(&mut self, cell: Cell) -> Place {
        self.intern(Global::Cell(self.session.heap.resolve(cell)))
    }

    fn cell(&mut self, cell: Cell) -> Running<Place> {
        let heap = &self.session.heap;
        self.spend(1)?;
        Ok(match heap.form(cell) {
            Node::Thunk(term, env) | Node::Closure(term, env) => {
                self.env = env;
                self.form(term, &[], Use::Kept)?
            }
            Node::Fix { term, env, index } => {
                self.env = env;
                let Kind::Fix(fix) = term.kind() else { return Ok(UNKNOWN) };
                self.fix(term, fix, index.into())?
            }
            Node::Match { scrutinee, clauses, .. } => {
                let Some((_, case, env)) = self.session.clauses_of(clauses) else {
                    return Ok(UNKNOWN);
                };
                self.env = env;
                let scrutinee = self.of_cell(scrutinee);
                self.case(case, scrutinee, &[], Use::Kept)?
            }
            Node::Apply { head, args, .. } => {
                let arguments: Places = heap[args].iter().map(|cell| self.of_cell(*cell)).collect();
                match heap[heap.resolve(head)] {
                    Node::Constructor(block, number, _) => self.known(
                        Head::Constructor(block.constructor(number), block.0.arity),
                        &arguments,
                        Use::Kept,
                    ),
                    Node::Constant(constant, _) => self.constant(constant, &arguments, Use::Kept),
                    Node::Inductive(..) | Node::Variable { .. } => UNKNOWN,
                    _ => {
                        let function = self.of_cell(head);
                        self.call(function, &arguments, Use::Kept)
                    }
                }
            }
            Node::Project { block, number, record, .. } => {
                let record = self.of_cell(record);
                self.project(record, block.projection(number).rank)
            }
            Node::Local { value, .. } => self.of_cell(value),
            Node::Constant(constant, _) => self.constant(constant, &[], Use::Kept),
            Node::Constructor(block, number, _) => self.known(
                Head::Constructor(block.constructor(number), block.0.arity),
                &[],
                Use::Kept,
            ),
            Node::Int(number) => Place::Constant(Value::number(number)),
            Node::Float(value) => self.emit(|to| Float { to, value }),
            _ => UNKNOWN,
        })
    }

    /// `term` applied to `arguments`. If its value is returned, the place that this gives is of no use.
    fn term(&mut self, term: &'a Term, arguments: &[Place], usage: Use) -> Running<Place> {
        let is_work =
            matches!(term.kind(), Kind::App(..) | Kind::Match(_) | Kind::Let(..) | Kind::Array(_));
        if is_work && term.binders_needed() == 0 && (term.is_shared() || !self.scope.is_empty()) {
            let value = self.intern(Global::Closed(term));
            return Ok(self.call(value, arguments, usage));
        }
        self.form(term, arguments, usage)
    }

    /// The same, by the form of `term`.
    fn form(&mut self, term: &'a Term, arguments: &[Place], usage: Use) -> Running<Place> {
        self.spend(1 + arguments.len())?;
        let value = match (term.kind(), arguments) {
            (Kind::App(head, first), _) => {
                return term.descend(|| {
                    let (skipped, mut all) = (unused_arguments(head), Places::new());
                    for (at, argument) in first.iter().enumerate() {
                        all.push(if at < skipped {
                            UNKNOWN
                        } else {
                            self.term(argument, &[], Use::Kept)?
                        });
                    }
                    all.extend_from_slice(arguments);
                    self.term(head, &all, usage)
                });
            }
            (Kind::Lambda(_, _, body), [argument, rest @ ..]) => {
                return self.under(&[*argument], body, rest, usage);
            }
            (Kind::Let(_, _, value, body), _) => {
                let value = term.descend(|| self.term(value, &[], Use::Kept))?;
                return self.under(&[value], body, arguments, usage);
            }
            (Kind::Cast(inner, ..), _) => {
                return term.descend(|| self.term(inner, arguments, usage));
            }
            (Kind::Match(case), _) => {
                let scrutinee = term.descend(|| self.term(&case.scrutinee, &[], Use::Kept))?;
                return self.case(case, scrutinee, arguments, usage);
            }
            (Kind::Constant(constant, _), _) => {
                return Ok(self.constant(constant, arguments, usage));
            }
            (Kind::Constructor(constructor, _), _) => {
                let head = Head::Constructor(
                    constructor.block.constructor(constructor.number),
                    constructor.block.0.arity,
                );
                return Ok(self.known(head, arguments, usage));
            }
            (Kind::Var(Index(index)), _) => match self.scope.len().checked_sub(*index as usize + 1)
            {
                Some(at) => self.scope[at],
                None => self
                    .of_cell(self.session.heap.lookup(self.env, index - self.scope.len() as u32)),
            },
            (Kind::Free(position), _) => {
                self.session.at_position(*position).map_or(UNKNOWN, |cell| self.of_cell(cell))
            }
            (Kind::Lambda(..), []) => {
                let (scope, captured) = self.capture(term)?;
                let function = self.defer(Head::Term(term), None, scope);
                self.emit(|to| Close { to, function, captured })
            }
            (Kind::Fix(fix), _) => self.fix(term, fix, fix.selected)?,
            (Kind::Project(projection, record), _) => {
                let record = term.descend(|| self.term(record, &[], Use::Kept))?;
                self.project(record, projection.block.projection(projection.number).rank)
            }
            (Kind::Array(array), _) => {
                let all = array.elements.iter().chain([&array.default]);
                let mut all: Places = term.descend(|| {
                    all.map(|part| self.term(part, &[], Use::Kept)).collect::<Running<_>>()
                })?;
                let default = all.pop().unwrap_or(UNKNOWN);
                let (default, elements) = (self.slot(default), self.list(&all));
                self.emit(|to| Array { to, default, elements })
            }
            (Kind::Int(number), _) => Place::Constant(Value::number(*number)),
            (&Kind::Float(value), _) => self.emit(|to| Float { to, value }),
            _ => UNKNOWN,
        };
        Ok(self.call(value, arguments, usage))
    }

    /// `body`, with `values` for the variables that are bound around it.
    fn under(
        &mut self,
        values: &[Place],
        body: &'a Term,
        arguments: &[Place],
        usage: Use,
    ) -> Running<Place> {
        self.scope.extend_from_slice(values);
        let value = body.descend(|| self.term(body, arguments, usage));
        self.scope.truncate(self.scope.len() - values.len());
        value
    }

    fn call(&mut self, function: Place, arguments: &[Place], usage: Use) -> Place {
        if arguments.is_empty() || function == UNKNOWN {
            if usage == Use::Returned {
                let from = self.slot(function);
                self.program.code.push(Return { from });
            }
            return function;
        }
        if let Place::Sibling(known, true) | Place::Function(known) = function
            && let Some(value) = self.call_known(known, arguments, usage)
        {
            return value;
        }
        let call = self.list(&[&[function], arguments].concat());
        self.slots = self.slots.max(self.next + 1 + arguments.len() as u32);
        self.emit(|to| {
            if usage == Use::Returned { TailCall { spare: to, call } } else { Call { to, call } }
        })
    }

    /// There is no such call with too few arguments.
    fn call_known(
        &mut self,
        function: FunctionId,
        arguments: &[Place],
        usage: Use,
    ) -> Option<Place> {
        let arity = self.program.functions[function as usize].arity;
        let (first, rest) = arguments.split_at_checked(arity as usize)?;
        let arguments = self.list(first);
        self.slots = self.slots.max(self.next + 1 + arity);
        if usage == Use::Returned && rest.is_empty() {
            return Some(self.emit(|spare| TailCallKnown { spare, function, arguments }));
        }
        let value = self.emit(|to| CallKnown { to, function, arguments });
        Some(self.call(value, rest, usage))
    }

    /// The function that the closed `term` is, if it is written as one with no siblings.
    fn definition(&mut self, term: &'a Term) -> Option<FunctionId> {
        if let Some(known) = self.program.definitions.get(&term.address()) {
            return Some(*known);
        }
        let itself = Place::Function(self.program.functions.len() as FunctionId);
        let function = match term.kind() {
            Kind::Lambda(..) => self.defer(Head::Term(term), None, Vec::new()),
            Kind::Fix(fix) => match (&*fix.functions, fix.selected) {
                ([only], 0) => {
                    self.defer(Head::Term(&only.body), Some(only.decreasing?), vec![itself])
                }
                _ => return None,
            },
            _ => return None,
        };
        self.program.definitions.insert(term.address(), function);
        Some(function)
    }

    fn constant(&mut self, constant: &'a Constant, arguments: &[Place], usage: Use) -> Place {
        let function = match &constant.0.body {
            Body::Defined(body) => match (body.kind(), self.definition(body)) {
                (Kind::Constant(other, _), _) => {
                    return with_stack(|| self.constant(other, arguments, usage));
                }
                (_, Some(function)) => Place::Function(function),
                (_, None) => self.intern(Global::Closed(body)),
            },
            Body::Operation(operation) => {
                return self.known(Head::Primitive(operation.primitive), arguments, usage);
            }
            Body::Assumed | Body::Opaque(_) | Body::BuiltinType => UNKNOWN,
        };
        self.call(function, arguments, usage)
    }

    /// A constructor or a primitive, which needs a closure only if it has too few arguments.
    fn known(&mut self, head: Head<'a>, arguments: &[Place], usage: Use) -> Place {
        let arity = head.arity();
        if arguments.len() >= arity {
            let value = self.saturated(head, &arguments[..arity], Use::Kept);
            return self.call(value, &arguments[arity..], usage);
        }
        let function = self.defer(head, None, Vec::new());
        self.call(Place::Function(function), arguments, usage)
    }

    fn saturated(&mut self, head: Head<'a>, arguments: &[Place], usage: Use) -> Place {
        let value = match head {
            Head::Constructor(constructor, _) if constructor.arity == 0 => {
                Place::Constant(Value::number(constructor.rank.into()))
            }
            Head::Constructor(constructor, parameters) => {
                let fields = self.list(&arguments[parameters..]);
                self.emit(|to| Construct { to, rank: constructor.rank.into(), fields })
            }
            Head::Primitive(primitive) => {
                let arguments = self.list(arguments);
                self.emit(|to| Instruction::Primitive { to, primitive, arguments })
            }
            Head::Term(_) => UNKNOWN,
        };
        self.call(value, &[], usage)
    }

    fn project(&mut self, record: Place, rank: u16) -> Place {
        let of = self.slot(record);
        self.emit(|to| Field { to, of, at: rank.into() })
    }

    /// The local definitions of a constructor are left unknown.
    fn case(
        &mut self,
        case: &'a Match,
        scrutinee: Place,
        arguments: &[Place],
        usage: Use,
    ) -> Running<Place> {
        let constructors = case
            .inductive
            .family()
            .constructors
            .clone()
            .map(|at| case.inductive.block.constructor(at));
        let (on, result) = (self.slot(scrutinee), self.reserve(1));
        let fields = self.reserve(
            constructors.clone().map(|constructor| constructor.arity as u32).max().unwrap_or(0),
        );
        let targets =
            self.program.add_list(&vec![0; constructors.len().min(case.branches.len()) + 1]);
        self.program.code.push(Switch { on, fields, targets });
        let (first_free, mut exits) = (self.next, Vec::new());
        for (at, branch) in constructors.zip(&case.branches).map(Some).chain([None]).enumerate() {
            self.program.lists[targets.0 as usize + 1 + at] = self.program.code.len() as u32;
            let value = match branch {
                Some((constructor, branch)) if constructor.fields.len() == branch.names.len() => {
                    let mut slots = (fields..).map(Place::Slot);
                    let values = constructor.fields.iter().map(|field| match field.value {
                        None => slots.next().unwrap_or(UNKNOWN),
                        Some(_) => UNKNOWN,
                    });
                    self.under(&values.collect::<Places>(), &branch.body, arguments, usage)?
                }
                _ => self.call(UNKNOWN, &[], usage),
            };
            if usage == Use::Kept {
                self.load(value, result);
                exits.push(self.program.code.len());
                self.program.code.push(Jump { target: 0 });
            }
            self.next = first_free;
        }
        let target = self.program.code.len() as u32;
        exits.into_iter().for_each(|exit| self.program.code[exit] = Jump { target });
        self.next = result + 1;
        Ok(Place::Slot(result))
    }

    /// A cofixpoint is left unknown.
    fn fix(&mut self, term: &'a Term, fix: &'a Fix, selected: usize) -> Running<Place> {
        if selected >= fix.functions.len()
            || fix.functions.iter().any(|function| function.decreasing.is_none())
        {
            return Ok(UNKNOWN);
        }
        let ((outer, captured), first) = (self.capture(term)?, self.program.functions.len());
        for (rank, function) in fix.functions.iter().enumerate() {
            let place = |at| Place::Sibling((first + at) as FunctionId, at == rank);
            let scope = outer.iter().copied().chain((0..fix.functions.len()).map(place));
            self.spend(outer.len() + fix.functions.len())?;
            self.defer(Head::Term(&function.body), function.decreasing, scope.collect());
        }
        Ok(self.emit(|to| Close { to, function: (first + selected) as FunctionId, captured }))
    }

    /// The scope as a closure of `term` sees it, and the slots that this captures.
    fn capture(&mut self, term: &Term) -> Running<(Vec<Place>, List)> {
        self.spend(self.scope.len())?;
        let (mut scope, mut captured) = (vec![UNKNOWN; self.scope.len()], Places::new());
        for at in term
            .free_indices()
            .into_iter()
            .filter_map(|index| self.scope.len().checked_sub(index as usize + 1))
        {
            scope[at] = self.scope[at];
            if !matches!(scope[at], Place::Function(_) | Place::Global(_) | Place::Constant(_)) {
                captured.push(std::mem::replace(
                    &mut scope[at],
                    Place::Captured(captured.len() as u32),
                ));
            }
        }
        Ok((scope, self.list(&captured)))
    }

    fn defer(
        &mut self,
        head: Head<'a>,
        decreasing: Option<usize>,
        scope: Vec<Place>,
    ) -> FunctionId {
        let function = self.program.functions.len() as FunctionId;
        let arity =
            head.arity().max(decreasing.map_or(0, |at| at.saturating_add(1))).min(EFFORT + 1)
                as u32;
        self.program.functions.push(Function { entry: 0, arity, slots: 0 });
        self.program.pending.insert(function, Pending { head, decreasing, scope, env: self.env });
        function
    }
}

/// How many of the first arguments of `head` have no bearing on any value.
fn unused_arguments(head: &Term) -> usize {
    match head.kind() {
        Kind::Constructor(constructor, _) => constructor.block.0.arity,
        Kind::Inductive(..) => usize::MAX,
        Kind::Constant(constant, _)
            if constant.definition().is_none() && !constant.is_primitive() =>
        {
            usize::MAX
        }
        _ => 0,
    }
}
