//! The machine's memory: cells of 16 bytes, and a pool of argument lists.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Block, Constant, Name, Term};

/// A place in the heap. A cell's node points only to older cells, until it is overwritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell(pub u32);

pub(crate) type Cells = SmallVec<[Cell; 8]>;

/// The values of the free indices of a term: a list of [`Node::Bind`] that ends in a
/// [`Node::Levels`], which gives the values of its universe variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Env(pub Cell);

impl Cell {
    /// No cell. As a value it is inert, and it has no type.
    pub const NONE: Cell = Cell(0);
}

impl Env {
    pub const EMPTY: Env = Env(Cell::NONE);
}

/// A universe instance, by its place in the session's table. The first is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct InstanceId(pub u32);

/// A sort, by its place in the session's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SortId(pub u32);

/// A string, by its place among those of the heap.
#[derive(Clone, Copy)]
pub(crate) struct StringId(pub u32);

/// A list of arguments in the pool.
#[derive(Clone, Copy, Default)]
pub(crate) struct Args {
    pub start: u32,
    pub len: u32,
}

/// How far an elimination has been reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    /// Not at all.
    Suspended,
    /// As far as it can be without unfolding a definition.
    Folded,
    /// To its weak head normal form. It is never overwritten.
    Rigid,
}

#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    /// A term that has not been reduced.
    Thunk(&'a Term, Env),
    /// A thunk that is being reduced, and has let go of its environment.
    Busy,
    /// Overwritten with the value of another cell.
    Redirect(Cell),
    /// A cell that keeps its `origin` for good, and remembers beside it the result of reducing it
    /// without unfolding, and with. These are `Cell::NONE` until they are known.
    Kept {
        origin: Cell,
        folded: Cell,
        unfolded: Cell,
    },

    /// A function, a product, an unsolved metavariable, or the clauses of a match.
    Closure(&'a Term, Env),
    /// The function at `index` of a fixpoint term.
    Fix {
        term: &'a Term,
        env: Env,
        index: u16,
    },
    Sort(SortId),
    /// A free variable. Its identity is its cell.
    Variable {
        name: &'a Name,
        ty: Cell,
    },
    /// A local definition that is in scope. It unfolds as a constant does.
    Local {
        value: Cell,
        ty: Cell,
    },
    Constant(&'a Constant, InstanceId),
    Inductive(&'a Block, u16, InstanceId),
    Constructor(&'a Block, u16, InstanceId),
    Apply {
        state: State,
        head: Cell,
        args: Args,
    },
    Match {
        state: State,
        scrutinee: Cell,
        clauses: Cell,
    },
    Project {
        state: State,
        block: &'a Block,
        number: u16,
        record: Cell,
    },
    Int(u64),
    Float(f64),
    String(StringId),
    /// See [`crate::primitive::array`].
    Array {
        len: u32,
        tree: Cell,
        details: Cell,
    },
    Pair(Cell, Cell),
    /// `forall variable, codomain`, as inferred for a function. Only typing makes and opens these.
    Arrow {
        variable: Cell,
        codomain: Cell,
    },

    /// `skip` is the environment `2^span - 1` entries further on.
    Bind {
        span: u8,
        value: Cell,
        next: Env,
        skip: Env,
    },
    Levels(InstanceId),
    /// Where the collector has put this cell.
    Moved(Cell),
}

const _: () = assert!(size_of::<Node>() <= 16);

impl Node<'_> {
    /// The cells that the node points to, but for arguments and the rest of an environment.
    #[inline]
    pub fn links(&mut self) -> [Option<&mut Cell>; 3] {
        match self {
            Node::Kept { origin, folded, unfolded } => [Some(origin), Some(folded), Some(unfolded)],
            Node::Local { value: a, ty: b }
            | Node::Match { scrutinee: a, clauses: b, .. }
            | Node::Array { tree: a, details: b, .. }
            | Node::Pair(a, b)
            | Node::Arrow { variable: a, codomain: b } => [Some(a), Some(b), None],
            Node::Redirect(a)
            | Node::Variable { ty: a, .. }
            | Node::Apply { head: a, .. }
            | Node::Project { record: a, .. }
            | Node::Bind { value: a, .. }
            | Node::Thunk(_, Env(a))
            | Node::Closure(_, Env(a))
            | Node::Fix { env: Env(a), .. } => [Some(a), None, None],
            Node::Constant(..) | Node::Inductive(..) | Node::Constructor(..) => [None, None, None],
            Node::Sort(_) | Node::Int(_) | Node::Float(_) | Node::String(_) => [None, None, None],
            Node::Busy | Node::Levels(_) | Node::Moved(_) => [None, None, None],
        }
    }
}

pub(crate) struct Heap<'a> {
    pub nodes: Vec<Node<'a>>,
    pub pool: Vec<Cell>,
    pub strings: Vec<Arc<[u8]>>,
    /// The length of all those together.
    pub string_bytes: usize,
    /// While a computation is collected, the cells below this one are old and do not move.
    /// Otherwise it is `Cell::NONE`.
    pub floor: Cell,
    pub pool_floor: u32,
    pub strings_floor: u32,
    /// What each old cell held before the computation first overwrote it.
    pub overwritten: FxHashMap<Cell, Node<'a>>,
}

impl<'a> Index<Cell> for Heap<'a> {
    type Output = Node<'a>;

    #[inline(always)]
    fn index(&self, cell: Cell) -> &Node<'a> {
        &self.nodes[cell.0 as usize]
    }
}

impl Index<Args> for Heap<'_> {
    type Output = [Cell];

    #[inline(always)]
    fn index(&self, args: Args) -> &[Cell] {
        &self.pool[args.start as usize..][..args.len as usize]
    }
}

impl Index<StringId> for Heap<'_> {
    type Output = Arc<[u8]>;

    fn index(&self, StringId(id): StringId) -> &Arc<[u8]> {
        &self.strings[id as usize]
    }
}

impl<'a> Heap<'a> {
    pub fn new(capacity: usize) -> Heap<'a> {
        let mut nodes = Vec::with_capacity(capacity);
        nodes.push(Node::Levels(InstanceId::default()));
        let (pool, overwritten) = (Vec::with_capacity(capacity), FxHashMap::default());
        let (strings, string_bytes, pool_floor, strings_floor) = Default::default();
        Heap {
            nodes,
            pool,
            strings,
            string_bytes,
            floor: Cell::NONE,
            pool_floor,
            strings_floor,
            overwritten,
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub fn is_collected(&self) -> bool {
        self.floor != Cell::NONE
    }

    #[inline(always)]
    pub fn alloc(&mut self, node: Node<'a>) -> Cell {
        let cell = Cell(self.nodes.len() as u32);
        self.nodes.push(node);
        cell
    }

    #[inline(always)]
    pub fn alloc_args(&mut self, cells: impl IntoIterator<Item = Cell>) -> Args {
        let start = self.pool.len() as u32;
        self.pool.extend(cells);
        Args { start, len: self.pool.len() as u32 - start }
    }

    #[inline(always)]
    pub fn overwrite(&mut self, cell: Cell, node: Node<'a>) {
        if cell < self.floor {
            self.record_overwrite(cell);
        }
        self.nodes[cell.0 as usize] = node;
    }

    #[cold]
    fn record_overwrite(&mut self, cell: Cell) {
        self.overwritten.entry(cell).or_insert(self.nodes[cell.0 as usize]);
    }

    /// The cell at the end of any redirections.
    #[inline(always)]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while let Node::Redirect(next) = self[cell] {
            cell = next;
        }
        cell
    }

    /// The form of `cell`, through redirections and without what is remembered beside it.
    #[inline(always)]
    pub fn form(&self, mut cell: Cell) -> Node<'a> {
        loop {
            match self[cell] {
                Node::Redirect(next) | Node::Kept { origin: next, .. } => cell = next,
                node => return node,
            }
        }
    }

    /// The head and arguments of `cell`.
    #[inline(always)]
    pub fn spine(&self, cell: Cell) -> (Cell, Args) {
        match self.form(cell) {
            Node::Apply { head, args, .. } => (self.resolve(head), args),
            _ => (self.resolve(cell), Args::default()),
        }
    }

    pub fn cells(&self, args: Args) -> Cells {
        Cells::from_slice(&self[args])
    }

    /// Extends `env` as cheaply as possible, for reduction, where indices are small.
    #[inline(always)]
    pub fn push(&mut self, env: Env, value: Cell) -> Env {
        Env(self.alloc(Node::Bind { span: 1, value, next: env, skip: env }))
    }

    /// Extends `env` as a skew-binary list, so that lookup in a deep context is logarithmic.
    #[inline]
    pub fn bind(&mut self, env: Env, value: Cell) -> Env {
        if let Node::Bind { span, skip, .. } = self[env.0]
            && let Node::Bind { span: further, skip, .. } = self[skip.0]
            && span == further
        {
            return Env(self.alloc(Node::Bind { span: span + 1, value, next: env, skip }));
        }
        self.push(env, value)
    }

    pub fn bind_all(&mut self, env: Env, values: &[Cell]) -> Env {
        values.iter().fold(env, |env, value| self.bind(env, *value))
    }

    /// `env` without its first `count` entries.
    #[inline(always)]
    pub fn drop_entries(&self, mut env: Env, mut count: u32) -> Env {
        while count > 3
            && let Node::Bind { span, next, skip, .. } = self[env.0]
        {
            let far = (1 << span) - 1;
            (env, count) = if far <= count { (skip, count - far) } else { (next, count - 1) };
        }
        while count > 0
            && let Node::Bind { next, .. } = self[env.0]
        {
            (env, count) = (next, count - 1);
        }
        env
    }

    #[inline(always)]
    pub fn lookup(&self, env: Env, index: u32) -> Cell {
        match self[self.drop_entries(env, index).0] {
            Node::Bind { value, .. } => value,
            _ => Cell::NONE,
        }
    }

    /// The values of the universe variables in `env`. An empty instance leaves them as they are.
    #[inline]
    pub fn levels(&self, mut env: Env) -> InstanceId {
        loop {
            match self[env.0] {
                Node::Bind { skip, .. } => env = skip,
                Node::Levels(instance) => return instance,
                _ => return InstanceId::default(),
            }
        }
    }
}
