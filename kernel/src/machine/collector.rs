//! Giving memory back while a computation runs.
//!
//! A call of the machine that has made many cells becomes a *computation*: the cells made until
//! then are old and stay where they are, since callers hold them, and the later ones are young
//! and are copied when they are still needed. Two things keep the memory near the live data:
//!
//! - An old cell that the machine can no longer reach gets back what it held before. Both are
//!   the same term, and so it cannot keep alive a long result that is consumed as it is made.
//! - A closure keeps alive only the entries of its environment that its term uses.
//!
//! The collector is Cheney's (*A Nonrecursive List Compacting Algorithm*, 1970): copy the roots,
//! then scan the copies and copy what they point to. Trimming environments follows Sestoft,
//! *Deriving a Lazy Abstract Machine* (1997).
//!
//! Take `even (mul 1000 1000)` on unary numbers. The argument is an old cell, and reduction overwrites it
//! with `S` of a young cell, which becomes `S` of another, and so on. If that old cell were a root, the
//! whole million would stay. But `even` has moved past it, so it gets back `mul 1000 1000`, and only the
//! few cells that `even` is looking at are copied.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;

use super::goal::Task;
use super::heap::{Args, Cell, Env, Heap, Node, StringId};
use super::registers::Wait;
use super::session::Session;
use crate::syntax::term::Summary;
use crate::{Result, Rule, Term};

/// How many cells a call makes before it counts as a computation.
const ORDINARY_CELLS: usize = 1 << 15;

/// The least number of cells made between two collections.
const NURSERY_CELLS: usize = 1 << 16;

impl<'a> Session<'a> {
    /// Makes every cell stay where it is, and ends the computation if there is one.
    #[inline]
    pub fn settle(&mut self) {
        if self.heap.is_collected() {
            self.heap.floor = Cell::NONE;
            self.heap.overwritten.clear();
        }
        self.collect_at = match self.bounded {
            _ if self.is_plain() => usize::MAX,
            Some(bounded) => bounded.cells,
            None => self.heap.len() + ORDINARY_CELLS,
        };
    }

    /// Ends a call of the machine whose result is `value`, and says where that now is.
    #[inline]
    pub(super) fn finish(&mut self, mut value: Cell) -> Cell {
        if self.heap.is_collected() {
            self.collect(|collector| value = collector.forward(value));
            self.settle();
        }
        value
    }

    /// Looks at the limits, and collects if it is time. `current` is the term under reduction.
    pub(super) fn pause(&mut self, current: Option<(&'a Term, &mut Env)>) -> Result<()> {
        self.peak = self.peak.max(self.held());
        if self.heap.len() >= self.collect_at {
            if self.bounded.is_some() {
                return Err(Rule::OutOfCells.into());
            }
            let work = if self.heap.is_collected() {
                self.collect(|collector| {
                    if let Some((term, env)) = current {
                        *env = collector.forward_env(*env, term.summary());
                    }
                })
            } else {
                self.heap.floor = Cell(self.heap.len() as u32);
                self.heap.pool_floor = self.heap.pool.len() as u32;
                self.heap.strings_floor = self.heap.strings.len() as u32;
                0
            };
            self.collect_at = self.heap.len() + NURSERY_CELLS.max(3 * work);
            self.heap.nodes.reserve(NURSERY_CELLS + 1024);
        }
        self.check_limits()
    }

    /// Collects, and says how much work that was.
    fn collect(&mut self, roots: impl FnOnce(&mut Collector<'_, 'a>)) -> usize {
        let mut collector = Collector::new(&mut self.heap);
        roots(&mut collector);
        self.arguments.iter_mut().for_each(|cell| *cell = collector.forward(*cell));
        for frame in &mut self.frames {
            match &mut frame.wait {
                Wait::Update(cell) | Wait::Keep(cell, _) => *cell = collector.forward_young(*cell),
                Wait::Argument(cell, _) => *cell = collector.forward(*cell),
                Wait::Match(term, env) => {
                    *env = collector.forward_env(*env, &term.closure_summary())
                }
                Wait::Caller | Wait::Project(..) => {}
            }
        }
        for goal in &mut self.goals {
            goal.sides = goal.sides.map(|side| match goal.task {
                Task::Compare | Task::Unfold => collector.forward(side),
                Task::Attempt => collector.forward_young(side),
                Task::Record => side,
            });
        }
        // The value of a constant is kept only once it has been asked for twice.
        for (cell, _) in self.definitions.values().filter(|(_, reused)| *reused) {
            collector.forward(*cell);
        }
        collector.scan();
        self.definitions.values_mut().for_each(|(cell, _)| *cell = collector.survivor(*cell));
        // Nothing can ask again about a cell that only a record holds.
        for goal in self.goals.iter_mut().filter(|goal| goal.task == Task::Record) {
            let sides = goal.sides.map(|side| collector.survivor(side));
            goal.sides = if sides.contains(&Cell::NONE) { [Cell::NONE; 2] } else { sides };
        }
        self.conversion_cache.forget_young();
        collector.finish() + (self.frames.len() + self.arguments.len() + self.goals.len()) / 2
    }
}

/// One collection, by Cheney's algorithm.
struct Collector<'h, 'a> {
    heap: &'h mut Heap<'a>,
    /// The young cells that are kept. Until it is scanned, a copy points to the old places.
    copies: Vec<Node<'a>>,
    pool: Vec<Cell>,
    /// The young strings that are kept, by their old places.
    strings: indexmap::IndexSet<u32, FxBuildHasher>,
    reached: FixedBitSet,
    reached_unscanned: Vec<Cell>,
    work: usize,
}

impl<'h, 'a> Collector<'h, 'a> {
    fn new(heap: &'h mut Heap<'a>) -> Self {
        let reached = FixedBitSet::with_capacity(heap.floor.0 as usize);
        // A cell that was already being reduced has nothing to go back to.
        let busy = heap.overwritten.iter().filter(|(_, before)| matches!(before, Node::Busy));
        let busy: Vec<Cell> = busy.map(|(cell, _)| *cell).collect();
        let (copies, pool, strings, reached_unscanned) = Default::default();
        let work = reached.len() / 256;
        let mut collector =
            Collector { heap, copies, pool, strings, reached, reached_unscanned, work };
        busy.into_iter().for_each(|cell| _ = collector.forward(cell));
        collector
    }

    /// Keeps `cell` and what it points to, and says where it will be.
    #[inline]
    fn forward(&mut self, mut cell: Cell) -> Cell {
        while cell >= self.heap.floor {
            match self.heap[cell] {
                Node::Moved(place) => return place,
                Node::Redirect(next) => cell = next,
                node => {
                    let place = Cell(self.heap.floor.0 + self.copies.len() as u32);
                    self.copies.push(node);
                    self.heap.nodes[cell.0 as usize] = Node::Moved(place);
                    return place;
                }
            }
        }
        if !self.reached.put(cell.0 as usize) {
            self.reached_unscanned.push(cell);
        }
        cell
    }

    /// The same for a cell whose present value is not needed, so that an old one may go back.
    fn forward_young(&mut self, cell: Cell) -> Cell {
        if cell < self.heap.floor { cell } else { self.forward(cell) }
    }

    /// Keeps as much of `env` as a term with this summary needs.
    fn forward_env(&mut self, env: Env, summary: &Summary) -> Env {
        let (mut rest, mut used, mut left) = (env, summary.used as i64, summary.bound);
        while left > 0 || summary.level_variables() {
            let place = self.forward_young(rest.0);
            let copy = place.0.checked_sub(self.heap.floor.0);
            let node = copy.map_or_else(|| self.heap[place], |at| self.copies[at as usize]);
            let Node::Bind { value, next, .. } = node else { break };
            if left > 0 && used & 1 == 1 {
                self.forward(value);
            }
            (rest, used, left) = (next, used >> 1, left.saturating_sub(1));
        }
        self.work += summary.bound as usize / 8;
        Env(self.survivor(env.0))
    }

    /// Where `cell` will be, or `Cell::NONE` if it has not been kept.
    fn survivor(&self, mut cell: Cell) -> Cell {
        while cell >= self.heap.floor {
            match self.heap[cell] {
                Node::Moved(place) => return place,
                Node::Redirect(next) => cell = next,
                _ => return Cell::NONE,
            }
        }
        cell
    }

    fn scan(&mut self) {
        let mut scanned = 0;
        loop {
            if let Some(&node) = self.copies.get(scanned) {
                self.copies[scanned] = self.forward_children(node);
                scanned += 1;
            } else if let Some(cell) = self.reached_unscanned.pop() {
                self.heap.nodes[cell.0 as usize] = self.forward_children(self.heap[cell]);
                self.work += 1;
            } else {
                return;
            }
        }
    }

    fn forward_children(&mut self, mut node: Node<'a>) -> Node<'a> {
        match &mut node {
            Node::Thunk(term, env) | Node::Fix { term, env, .. } => {
                *env = self.forward_env(*env, term.summary());
            }
            Node::Closure(term, env) => *env = self.forward_env(*env, &term.closure_summary()),
            Node::Apply { head, args, .. } => {
                *head = self.forward(*head);
                *args = self.forward_args(*args);
            }
            Node::String(StringId(id)) if *id >= self.heap.strings_floor => {
                *id = self.heap.strings_floor + self.strings.insert_full(*id).0 as u32;
            }
            Node::Bind { .. } => {}
            other => other.links().into_iter().flatten().for_each(|c| *c = self.forward(*c)),
        }
        node
    }

    fn forward_args(&mut self, args: Args) -> Args {
        let young = args.start >= self.heap.pool_floor;
        let start = self.heap.pool_floor + self.pool.len() as u32;
        for at in args.start..args.start + args.len {
            let cell = self.forward(self.heap.pool[at as usize]);
            if young {
                self.pool.push(cell);
            }
        }
        if young { Args { start, ..args } } else { args }
    }

    fn keep_strings(&mut self) {
        let Heap { strings, string_bytes, strings_floor, .. } = self.heap;
        let kept = self.strings.iter().map(|id| strings[*id as usize].clone());
        let kept: Vec<Arc<[u8]>> = kept.collect();
        *string_bytes += kept.iter().map(|text| text.len()).sum::<usize>();
        let young = strings.splice(*strings_floor as usize.., kept);
        *string_bytes -= young.map(|text| text.len()).sum::<usize>();
    }

    /// Puts the copies in the place of the young cells.
    fn finish(mut self) -> usize {
        for at in 0..self.copies.len() {
            if let Node::Bind { value, next, .. } = self.copies[at] {
                let (value, next) = (self.survivor(value), Env(self.survivor(next.0)));
                self.copies[at] = Node::Bind { span: 1, value, next, skip: next };
            }
        }
        self.keep_strings();
        let Heap { nodes, pool, floor, pool_floor, overwritten, .. } = self.heap;
        overwritten.retain(|cell, before| {
            let reached = self.reached.contains(cell.0 as usize);
            if !reached {
                nodes[cell.0 as usize] = *before;
            }
            reached
        });
        nodes.truncate(floor.0 as usize);
        nodes.extend_from_slice(&self.copies);
        pool.truncate(*pool_floor as usize);
        pool.extend_from_slice(&self.pool);
        self.work + self.copies.len()
    }
}
