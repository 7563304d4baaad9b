//! Turning a term into a cell so that equal terms tend to get the same one.
//!
//! Applications are hash-consed on the cells of their parts. So a term is one cell at whatever
//! depth it is written, and is typed, reduced and compared once. A shared cell is rigid or
//! [`Node::Kept`]: it is never overwritten. Nothing is shared while the heap is collected, so
//! no cell in these tables ever moves.

use super::heap::{Args, Cell, Cells, Env, InstanceId, Node, SortId, State};
use super::session::Session;
use super::tables::RECENT;
use crate::syntax::global::Body;
use crate::{Block, Constant, Index, Kind, Sort, Term};

/// Addresses that no term or declaration has, for the keys of sorts and level environments.
const SORTS: usize = 1;
const LEVELS: usize = 2;

impl<'a> Session<'a> {
    /// A cell for `term` in `env`: a shared one if possible, else a thunk.
    #[inline]
    pub fn delay(&mut self, term: &'a Term, env: Env) -> Cell {
        if self.heap.is_collected() { self.defer(term, env) } else { self.share(term, env) }
    }

    /// A thunk, unless thunks would take the term's graph apart into a huge tree.
    #[inline(always)]
    pub fn defer(&mut self, term: &'a Term, env: Env) -> Cell {
        if term.summary().is_bushy() {
            self.settle();
            return self.share(term, env);
        }
        self.suspend(term, env)
    }

    /// A cell for `term` in `env`, in constant time.
    #[inline(always)]
    pub fn suspend(&mut self, term: &'a Term, env: Env) -> Cell {
        match term.kind() {
            Kind::Var(Index(index)) => self.heap.lookup(env, *index),
            Kind::Lambda(..) => self.heap.alloc(Node::Closure(term, env)),
            _ => self.heap.alloc(Node::Thunk(term, env)),
        }
    }

    /// The shared form of `cell`, if it is a thunk.
    #[inline]
    pub fn shared(&mut self, cell: Cell) -> Cell {
        let Node::Thunk(term, env) = self.heap[cell] else { return self.heap.resolve(cell) };
        let shared = self.share(term, env);
        self.heap.overwrite(cell, Node::Redirect(shared));
        shared
    }

    /// The shared cell for `term` in `env`. It does not look under binders.
    #[inline]
    pub fn share(&mut self, term: &'a Term, env: Env) -> Cell {
        let varies = term.summary().level_variables();
        self.share_at(term, env, if varies { self.heap.levels(env) } else { InstanceId::default() })
    }

    #[inline(always)]
    fn share_at(&mut self, term: &'a Term, env: Env, levels: InstanceId) -> Cell {
        match term.kind() {
            Kind::Var(Index(index)) => self.heap.lookup(env, *index),
            Kind::Free(at) => self.at_position(*at).unwrap_or_else(|| self.ask_entry(*at)),
            _ if self.is_plain() => term.descend(|| self.build(term, env, levels)),
            _ if term.summary().bound == 0 && levels == InstanceId(0) => self.share_closed(term),
            _ => self.share_node(term, env, levels),
        }
    }

    #[inline(always)]
    fn share_closed(&mut self, term: &'a Term) -> Cell {
        let slot = (term.address() >> 6 ^ term.address() >> 14) % RECENT;
        if self.tables.recent[slot].0 != term.address() {
            self.tables.recent[slot] =
                (term.address(), self.share_node(term, Env::EMPTY, InstanceId(0)));
        }
        self.tables.recent[slot].1
    }

    fn share_node(&mut self, term: &'a Term, env: Env, levels: InstanceId) -> Cell {
        let summary = term.summary();
        let remembered = match term.kind() {
            Kind::App(..) | Kind::Project(..) => term.depth() > 1 && term.is_shared(),
            Kind::Constant(_, u) | Kind::Inductive(_, u) | Kind::Constructor(_, u) => !u.is_empty(),
            _ => true,
        };
        if !remembered {
            return self.build(term, env, levels);
        }
        let context = match summary.bound {
            0 if summary.level_variables() => levels.0,
            0 => 0,
            _ => self.heap.drop_entries(env, summary.used.trailing_zeros()).0.0,
        };
        if let Some(known) = self.tables.cells.get(&(term.address(), context)) {
            return *known;
        }
        let cell = term.descend(|| self.build(term, env, levels));
        self.tables.cells.insert((term.address(), context), cell);
        cell
    }

    fn build(&mut self, term: &'a Term, env: Env, levels: InstanceId) -> Cell {
        match term.kind() {
            Kind::App(head, arguments) => term.descend(|| {
                let head = self.share_at(head, env, levels);
                let mut args = Cells::new();
                for argument in arguments {
                    args.push(self.share_at(argument, env, levels));
                }
                self.apply(head, &args)
            }),
            Kind::Project(projection, record) => {
                let record = term.descend(|| self.share_at(record, env, levels));
                self.project(&projection.block, projection.number, record)
            }
            Kind::Match(case) => {
                let scrutinee = self.share_at(&case.scrutinee, env, levels);
                let clauses = self.heap.alloc(Node::Closure(term, env));
                self.keep(Node::Match { state: State::Suspended, scrutinee, clauses })
            }
            Kind::Constant(constant, instance) => {
                let instance = self.tables.instantiate(instance, levels);
                self.constant(constant, instance)
            }
            Kind::Inductive(inductive, instance) => {
                let instance = self.tables.instantiate(instance, levels);
                self.inductive(&inductive.block, inductive.number, instance)
            }
            Kind::Constructor(constructor, instance) => {
                let instance = self.tables.instantiate(instance, levels);
                self.constructor(&constructor.block, constructor.number, instance)
            }
            Kind::Sort(sort) => self.sort_at(sort, levels),
            Kind::Lambda(..) | Kind::Product(..) => self.heap.alloc(Node::Closure(term, env)),
            Kind::Fix(fix) => self.heap.alloc(Node::Fix { term, env, index: fix.selected as u16 }),
            Kind::Int(value) => self.heap.alloc(Node::Int(*value)),
            Kind::Float(value) => self.heap.alloc(Node::Float(*value)),
            Kind::String(text) => self.string_literal(text),
            _ => self.keep(Node::Thunk(term, env)),
        }
    }

    /// A cell that stays `node` however it is reduced.
    #[inline]
    pub fn keep(&mut self, node: Node<'a>) -> Cell {
        let origin = self.heap.alloc(node);
        let folded = match node {
            Node::Apply { state: State::Rigid, .. } => return origin,
            Node::Apply { state: State::Folded, .. } => origin,
            _ => Cell::NONE,
        };
        self.heap.alloc(Node::Kept { origin, folded, unfolded: Cell::NONE })
    }

    /// `head` applied to `args`.
    pub fn apply(&mut self, head: Cell, args: &[Cell]) -> Cell {
        if args.is_empty() {
            return head;
        }
        if self.heap.is_collected() {
            let args = self.heap.alloc_args(args.iter().copied());
            return self.heap.alloc(Node::Apply { state: State::Suspended, head, args });
        }
        let mix =
            |hash: u64, cell: &Cell| (hash ^ u64::from(cell.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = (args.iter().fold(mix(0, &head), mix) >> 32) as u32;
        let spread = |hash: u32| u64::from(hash) * 0x1_0000_0001;
        let heap = &self.heap;
        let same = |cell| matches!(heap.form(cell), Node::Apply { head: h, args: a, .. } if h == head && heap[a].iter().eq(args));
        let known = self.tables.applications.find(spread(hash), |e| e.0 == hash && same(e.1));
        if let Some(&(_, cell)) = known {
            return cell;
        }
        let state = self.state_when_applied(head);
        let args: Args = self.heap.alloc_args(args.iter().copied());
        let cell = self.keep(Node::Apply { state, head, args });
        if !self.is_plain() {
            self.tables.applications.insert_unique(spread(hash), (hash, cell), |e| spread(e.0));
        }
        cell
    }

    /// The state of any application of `head`, as far as the head alone tells.
    #[inline]
    pub fn state_when_applied(&self, head: Cell) -> State {
        match self.heap[head] {
            Node::Variable { .. } | Node::Inductive(..) | Node::Constructor(..) => State::Rigid,
            Node::Local { .. } => State::Folded,
            Node::Constant(constant, _) => match constant.0.body {
                Body::Defined(_) => State::Folded,
                Body::Operation(_) => State::Suspended,
                Body::Assumed | Body::Opaque(_) | Body::BuiltinType => State::Rigid,
            },
            _ => State::Suspended,
        }
    }

    #[inline]
    fn atom(&mut self, address: usize, with: u32, node: Node<'a>) -> Cell {
        if self.heap.is_collected() {
            return self.heap.alloc(node);
        }
        *self.tables.atoms.entry((address, with)).or_insert_with(|| self.heap.alloc(node))
    }

    pub fn project(&mut self, block: &'a Block, number: u16, record: Cell) -> Cell {
        let node = Node::Project { state: State::Suspended, block, number, record };
        if self.is_plain() {
            return self.keep(node);
        } else if self.heap.is_collected() {
            return self.heap.alloc(node);
        }
        let key = (address(block.projection(number)), record.0);
        self.tables.cells.get(&key).copied().unwrap_or_else(|| {
            let cell = self.keep(node);
            self.tables.cells.insert(key, cell);
            cell
        })
    }

    pub fn constant(&mut self, constant: &'a Constant, instance: InstanceId) -> Cell {
        self.atom(constant.address(), instance.0, Node::Constant(constant, instance))
    }

    pub fn inductive(&mut self, block: &'a Block, number: u16, instance: InstanceId) -> Cell {
        self.atom(
            address(block.family(number)),
            instance.0,
            Node::Inductive(block, number, instance),
        )
    }

    pub fn constructor(&mut self, block: &'a Block, number: u16, instance: InstanceId) -> Cell {
        let node = Node::Constructor(block, number, instance);
        self.atom(address(block.constructor(number)), instance.0, node)
    }

    pub fn sort(&mut self, sort: Sort) -> Cell {
        let id = self.tables.sorts.insert_full(sort).0 as u32;
        self.atom(SORTS, id, Node::Sort(SortId(id)))
    }

    pub fn sort_at(&mut self, sort: &Sort, levels: InstanceId) -> Cell {
        self.sort(sort.instantiate(self.tables.instance(levels)))
    }

    /// The environment of a closed term whose universe variables are at `instance`.
    #[inline]
    pub fn levels(&mut self, instance: InstanceId) -> Env {
        match instance {
            InstanceId(0) => Env::EMPTY,
            InstanceId(id) => Env(self.atom(LEVELS, id, Node::Levels(instance))),
        }
    }
}

fn address<T>(member: &T) -> usize {
    std::ptr::from_ref(member) as usize
}
