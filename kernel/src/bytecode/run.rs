//! Running bytecode. The stack of calls is explicit, so deep recursion costs no native stack.
//!
//! Memory is collected only on entering a function, when every live value is in a slot.

use super::code::{
    Function, FunctionId, Global, GlobalId, Halt, Instruction, Program, Running, Slot,
};
use super::compile::Compiler;
use super::store::{Kind, Store, Value};
use crate::limits;
use crate::machine::heap::Cell;
use crate::machine::session::Session;

/// The least number of words and calls between two collections.
const NURSERY_WORDS: usize = 1 << 15;

/// Where a function is in its work.
#[derive(Clone, Copy)]
struct Position {
    /// Its next instruction.
    next: usize,
    /// Where its frame begins and ends in the stack.
    base: usize,
    end: usize,
}

/// What waits for the value of a call.
#[derive(Clone, Copy)]
enum Caller {
    /// A function, with its position and the slot for the value.
    Function { next: u32, base: u32, end: u32, to: u32 },
    /// Arguments that were too many for a function, at this place in the stack.
    Arguments { at: u32, count: u32 },
}

pub(super) struct Machine<'m, 'a> {
    session: &'m Session<'a>,
    program: Program<'a>,
    store: Store,
    /// The frames. What lies beyond the last is stale, but is values all the same.
    stack: Vec<Value>,
    callers: Vec<Caller>,
    globals: Vec<Option<Value>>,
    /// The size of the store at which it is next collected. Each call brings that nearer, so that a
    /// loop which makes nothing can still be interrupted.
    collect_at: usize,
}

impl<'m, 'a> Machine<'m, 'a> {
    pub fn new(session: &'m Session<'a>) -> Self {
        let (program, stack, callers, globals) = Default::default();
        Machine {
            session,
            program,
            store: Store::new(),
            stack,
            callers,
            globals,
            collect_at: NURSERY_WORDS,
        }
    }

    pub fn compare(mut self, sides: [Cell; 2]) -> Running<bool> {
        let sides = sides.map(|side| self.program.globals.insert_full(Global::Cell(side)).0);
        for side in sides {
            let start = self.enter_global(side as GlobalId, 0)?;
            if self.run(start)? == Value::UNKNOWN {
                return Ok(false);
            }
        }
        let [Some(left), Some(right)] = sides.map(|side| self.globals[side]) else {
            return Ok(false);
        };
        Ok(self.store.same_data(left, right))
    }

    /// Runs until the function at `at` returns with no caller.
    fn run(&mut self, mut at: Position) -> Running<Value> {
        loop {
            let mut exit = self.run_known(&mut at);
            at = loop {
                exit = match exit {
                    Exit::Global(global) => break self.enter_global(global, at.end)?,
                    Exit::Enter(function, base) => break self.enter_function(function, base)?,
                    Exit::Call(base, count) => self.mend_call(base, count)?,
                    Exit::Return(value) => match self.callers.pop() {
                        Some(Caller::Function { next, base, end, to }) => {
                            self.reach(end as usize)?;
                            self.stack[(base + to) as usize] = value;
                            break Position {
                                next: next as usize,
                                base: base as usize,
                                end: end as usize,
                            };
                        }
                        Some(Caller::Arguments { at, count }) => {
                            self.stack[at as usize] = value;
                            Exit::Call(at as usize, count as usize)
                        }
                        None => return Ok(value),
                    },
                };
            };
        }
    }

    /// Runs for as long as there is nothing to compile, collect, enlarge or rearrange.
    fn run_known(&mut self, position: &mut Position) -> Exit {
        let Machine { program, store, stack, callers, globals, .. } = self;
        let (code, stack, mut at) = (program.code.as_slice(), stack.as_mut_slice(), *position);
        let mut collect_at = self.collect_at;
        let exit = loop {
            let frame = &mut stack[at.base..];
            let (function, base) = loop {
                let instruction = &code[at.next];
                at.next += 1;
                match *instruction {
                    Instruction::Load { to, value } => frame[to as usize] = value,
                    Instruction::Float { to, value } => frame[to as usize] = store.float(value),
                    Instruction::Move { to, from } => frame[to as usize] = frame[from as usize],
                    Instruction::Field { to, of, at } => {
                        frame[to as usize] = store.field(frame[of as usize], at as usize)
                    }
                    Instruction::Global { to, global } => match globals[global as usize] {
                        Some(value) => frame[to as usize] = value,
                        None => {
                            callers.push(at.waiting(to));
                            break (Err(Exit::Global(global)), 0);
                        }
                    },
                    Instruction::Remember { from, global } => {
                        globals[global as usize] = Some(frame[from as usize])
                    }
                    Instruction::Construct { to, rank, fields } => {
                        frame[to as usize] =
                            store.alloc(Kind::Data, rank, values(frame, program.list(fields)));
                    }
                    Instruction::Close { to, function, captured } => {
                        frame[to as usize] = store.alloc(
                            Kind::Closure,
                            function,
                            values(frame, program.list(captured)),
                        );
                    }
                    Instruction::Sibling { to, function } => {
                        frame[to as usize] = store.copy(frame[0], function, None)
                    }
                    Instruction::Array { to, default, elements } => {
                        let elements = values(frame, program.list(elements)).collect();
                        frame[to as usize] = store.array(elements, frame[default as usize]);
                    }
                    Instruction::Primitive { to, primitive, arguments } => {
                        let slots = program.list(arguments);
                        let all = [0, 1, 2, 3].map(|at| {
                            slots.get(at).map_or(Value::UNKNOWN, |slot| frame[*slot as usize])
                        });
                        frame[to as usize] = store.operate(primitive, all);
                    }
                    Instruction::Switch { on, fields, targets } => {
                        let (rank, targets) =
                            (unpack(store, frame, on, fields), program.list(targets));
                        at.next = targets[rank.min(targets.len() - 1)] as usize;
                    }
                    Instruction::Jump { target } => at.next = target as usize,
                    Instruction::Guard { argument }
                        if frame[argument as usize] != Value::UNKNOWN => {}
                    Instruction::Guard { .. } => break (Err(Exit::Return(Value::UNKNOWN)), 0),
                    Instruction::Return { from } => {
                        break (Err(Exit::Return(frame[from as usize])), 0);
                    }
                    Instruction::Call { to, call } => {
                        let count = gather(frame, to, program.list(call));
                        callers.push(at.waiting(to));
                        let base = at.base + to as usize;
                        break (
                            exact_function(program, store, frame[to as usize], count - 1)
                                .ok_or(Exit::Call(base, count - 1)),
                            base,
                        );
                    }
                    Instruction::TailCall { spare, call } => {
                        let count = gather(frame, spare, program.list(call));
                        (0..count).for_each(|at| frame[at] = frame[spare as usize + at]);
                        break (
                            exact_function(program, store, frame[0], count - 1)
                                .ok_or(Exit::Call(at.base, count - 1)),
                            at.base,
                        );
                    }
                    Instruction::CallKnown { to, function, arguments } => {
                        gather(frame, to + 1, program.list(arguments));
                        frame[to as usize] = frame[0];
                        callers.push(at.waiting(to));
                        break (Ok(function), at.base + to as usize);
                    }
                    Instruction::TailCallKnown { spare, function, arguments } => {
                        let count = gather(frame, spare, program.list(arguments));
                        (0..count).for_each(|at| frame[1 + at] = frame[spare as usize + at]);
                        break (Ok(function), at.base);
                    }
                }
            };
            at = match (function, callers.last()) {
                (Ok(id), _) => {
                    let Function { entry, slots, .. } = program.functions[id as usize];
                    let end = base + slots as usize;
                    if slots == 0 || end > stack.len() || store.len() >= collect_at {
                        break Exit::Enter(id, base);
                    }
                    collect_at -= 1;
                    Position { next: entry as usize, base, end }
                }
                (Err(Exit::Return(value)), Some(&Caller::Function { next, base, end, to }))
                    if end as usize <= stack.len() =>
                {
                    callers.pop();
                    stack[(base + to) as usize] = value;
                    Position { next: next as usize, base: base as usize, end: end as usize }
                }
                (Err(exit), _) => break exit,
            };
        };
        (*position, self.collect_at) = (at, collect_at);
        exit
    }

    /// Takes one step with the call at `base`, which has `given` arguments.
    fn mend_call(&mut self, base: usize, given: usize) -> Running<Exit> {
        let (head, header) = (self.stack[base], self.store.header(self.stack[base]));
        if header.is(Kind::Partial) {
            let first = header.size();
            self.reach(base + first + given)?;
            self.stack.copy_within(base + 1..base + given + 1, base + first);
            self.stack[base..][..first].copy_from_slice(self.store.fields(head));
            return Ok(Exit::Call(base, given + first - 1));
        } else if !header.is(Kind::Closure) {
            return Ok(Exit::Return(Value::UNKNOWN));
        }
        let arity = self.program.functions[header.tag() as usize].arity as usize;
        if given < arity {
            let call = self.stack[base..][..given + 1].iter().copied();
            return Ok(Exit::Return(self.store.alloc(Kind::Partial, 0, call)));
        } else if given == arity {
            return Ok(Exit::Enter(header.tag(), base));
        }
        // `f a b c`, where `f` takes one, becomes `_ b c f a`. The value of `f a` goes first.
        let (left, top) = (given - arity, base + given + 1);
        self.reach(top + arity + 1)?;
        self.stack.copy_within(base..base + arity + 1, top);
        self.stack.copy_within(base + arity + 1..top + arity + 1, base + 1);
        self.callers.push(Caller::Arguments { at: base as u32, count: left as u32 });
        Ok(Exit::Enter(header.tag(), base + left + 1))
    }

    fn enter_global(&mut self, global: GlobalId, base: usize) -> Running<Position> {
        let function = Compiler::new(self.session, &mut self.program).global(global)?;
        self.enter(function, base)
    }

    fn enter_function(&mut self, id: FunctionId, base: usize) -> Running<Position> {
        let mut function = self.program.functions[id as usize];
        if function.slots == 0 {
            function = Compiler::new(self.session, &mut self.program).function(id)?;
        }
        self.enter(function, base)
    }

    fn enter(&mut self, function: Function, base: usize) -> Running<Position> {
        let end = base + function.slots as usize;
        self.globals.resize(self.program.globals.len(), None);
        self.reach(end)?;
        if self.store.len() >= self.collect_at {
            self.collect(base + 1 + function.arity as usize, end)?;
        }
        self.collect_at -= 1;
        Ok(Position { next: function.entry as usize, base, end })
    }

    /// Makes the stack at least this long.
    #[inline]
    fn reach(&mut self, length: usize) -> Running<()> {
        if length > limits::CELLS {
            return Err(Halt::TooLarge);
        } else if length > self.stack.len() {
            self.stack.resize(length + 256, Value::UNKNOWN);
        }
        Ok(())
    }

    /// Collects, when the slots below `live` are in use and the frame ends at `end`.
    #[cold]
    fn collect(&mut self, live: usize, end: usize) -> Running<()> {
        // What is stale would not be moved, and so must go.
        self.stack.truncate(live);
        self.store.collect(self.stack.iter_mut().chain(self.globals.iter_mut().flatten()));
        self.reach(end)?;
        self.collect_at = self.store.len() + NURSERY_WORDS + live + self.globals.len();
        if self.session.checker.is_interrupted() {
            Err(Halt::Interrupted)
        } else if self.store.len() + self.stack.len() + 2 * self.callers.len() > limits::CELLS {
            Err(Halt::TooLarge)
        } else {
            Ok(())
        }
    }
}

/// How the running function leaves its frame.
enum Exit {
    /// To compute a global.
    Global(GlobalId),
    /// To call what is at this place in the stack, with this many arguments after it.
    Call(usize, usize),
    /// To begin a function, whose closure and arguments are at this place.
    Enter(FunctionId, usize),
    Return(Value),
}

impl Position {
    #[inline(always)]
    fn waiting(self, to: u32) -> Caller {
        Caller::Function {
            next: self.next as u32,
            base: self.base as u32,
            end: self.end as u32,
            to,
        }
    }
}

#[inline(always)]
fn values(frame: &[Value], slots: &[u32]) -> impl ExactSizeIterator<Item = Value> {
    slots.iter().map(|slot| frame[*slot as usize])
}

/// Copies the values of `slots` to the slots from `first` on, which are free, and counts them.
#[inline(always)]
fn gather(frame: &mut [Value], first: Slot, slots: &[Slot]) -> usize {
    let (used, free) = frame.split_at_mut(first as usize);
    free.iter_mut().zip(slots).for_each(|(to, from)| *to = used[*from as usize]);
    slots.len()
}

/// The rank of the constructor in the slot `on`, whose fields go to the slots from `first` on.
#[inline(always)]
fn unpack(store: &Store, frame: &mut [Value], on: Slot, first: Slot) -> usize {
    let value = frame[on as usize];
    if let Some(rank) = value.as_number() {
        return rank as usize;
    }
    let header = store.header(value);
    match (store.fields_with(value, header), &mut frame[first as usize..]) {
        _ if !header.is(Kind::Data) => return usize::MAX,
        ([a], [x, ..]) => *x = *a,
        ([a, b], [x, y, ..]) => (*x, *y) = (*a, *b),
        ([a, b, c], [x, y, z, ..]) => (*x, *y, *z) = (*a, *b, *c),
        (fields, slots) => slots.iter_mut().zip(fields).for_each(|(slot, field)| *slot = *field),
    }
    header.tag() as usize
}

/// The function of `closure`, if that takes just `count` arguments.
#[inline(always)]
fn exact_function(
    program: &Program,
    store: &Store,
    closure: Value,
    count: usize,
) -> Option<FunctionId> {
    let header = store.header(closure);
    let is_exact = header.is(Kind::Closure)
        && program.functions[header.tag() as usize].arity as usize == count;
    is_exact.then_some(header.tag())
}
