//! The state of one check. Everything in it is dropped when the declaration is done.

use rustc_hash::FxHashMap;

use super::goal::{BoundedAttempt, ConversionCache, Goal};
use super::heap::{Cell, Heap, InstanceId, Node};
use super::registers::{Delta, Frame, OtherSide};
use super::tables::Tables;
use crate::limits::{self, with_stack};
use crate::syntax::name::ANONYMOUS;
use crate::universes::order::LevelOrder;
use crate::{Checker, Name, Position, Result, Rule, Steps};

pub(crate) struct Session<'a> {
    pub checker: &'a Checker,
    pub order: LevelOrder<'a>,
    /// Whether every argument keeps the form it was written in, for an elaborator to read.
    pub by_name: bool,
    /// Whether `SProp` can occur. If not, no term is irrelevant and none need be asked.
    pub strict: bool,
    /// The values of [`Kind::Free`](crate::Kind::Free), by position.
    pub context: Vec<Cell>,

    pub heap: Heap<'a>,
    pub tables: Tables,
    /// The values of constants that are not functions, and whether each was used twice.
    /// The key, a constant and an instance, determines the term.
    pub definitions: FxHashMap<(usize, InstanceId), (Cell, bool)>,

    pub frames: Vec<Frame<'a>>,
    /// The arguments that wait for a function, the next one last.
    pub arguments: Vec<Cell>,
    /// Where the arguments that belong to the top frame end.
    pub base: usize,
    pub delta: Delta,
    pub other_side: OtherSide,
    pub steps: Steps,
    /// The size of the heap at which the machine next pauses.
    pub pause_at: usize,
    /// The size of the heap at which collection starts, or next happens.
    pub collect_at: usize,
    /// The attempt that is under way, if the machine is to be stopped soon.
    pub bounded: Option<BoundedAttempt>,
    /// The most that it has held at a pause.
    pub peak: usize,

    pub goals: Vec<Goal>,
    pub conversion_cache: ConversionCache,
    /// Whether conversion unfolds everything instead of trying equal heads first.
    pub eager: bool,
    /// How many more goals may be tried in vain with the [compiled evaluator](crate::bytecode).
    pub compilations: u32,

    /// The type of each cell that has been typed, by cell. A cell's variables carry their own
    /// types, so it has the same type wherever it is met.
    pub types: Vec<Cell>,
    pub(super) depth: u32,
    judgements: u64,
}

impl<'a> Session<'a> {
    /// A session for terms of about `size` nodes.
    pub fn new(checker: &'a Checker, order: LevelOrder<'a>, size: usize, strict: bool) -> Self {
        Session {
            checker,
            order,
            by_name: false,
            strict: strict || checker.is_plain(),
            context: Vec::new(),
            heap: Heap::new(64 + 8 * size),
            tables: Tables::new(size),
            definitions: FxHashMap::default(),
            frames: Vec::with_capacity(16),
            arguments: Vec::with_capacity(32),
            base: 0,
            delta: Delta::None,
            other_side: OtherSide::ONCE,
            steps: Steps::default(),
            pause_at: 0,
            collect_at: 0,
            bounded: None,
            peak: 0,
            goals: Vec::with_capacity(32),
            conversion_cache: ConversionCache::new(size),
            eager: false,
            compilations: 0,
            types: Vec::with_capacity(64 + 8 * size),
            depth: 0,
            judgements: limits::JUDGEMENTS + limits::JUDGEMENTS_PER_NODE * size as u64,
        }
    }

    /// Whether every cache and shortcut is off. That is never so in a release build.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.checker.is_plain()
    }

    /// The cell of a free variable, if it has one yet.
    #[inline]
    pub fn at_position(&self, Position(at): Position) -> Option<Cell> {
        self.context.get(at as usize).copied().filter(|cell| *cell != Cell::NONE)
    }

    /// A variable that occurs nowhere yet.
    #[inline]
    pub fn fresh(&mut self, name: &'a Name, ty: Cell) -> Cell {
        self.heap.alloc(Node::Variable { name, ty })
    }

    /// The same without a name.
    pub fn unnamed(&mut self, ty: Cell) -> Cell {
        self.fresh(&ANONYMOUS, ty)
    }

    /// Runs a judgement that recurses, within the limits.
    #[inline]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.enter_judgement()?;
        let result =
            if self.depth.is_multiple_of(8) { with_stack(|| work(self)) } else { work(self) };
        self.leave_judgement();
        result
    }

    #[inline]
    pub fn enter_judgement(&mut self) -> Result<()> {
        if self.judgements.is_multiple_of(4096) || self.depth == limits::RECURSION {
            self.check_limits()?;
        }
        (self.depth, self.judgements) = (self.depth + 1, self.judgements - 1);
        Ok(())
    }

    #[inline]
    pub fn leave_judgement(&mut self) {
        self.depth -= 1;
    }

    /// Allows as many judgements as there can be cells, for work that follows a computed value.
    pub fn lift_judgement_limit(&mut self) {
        self.judgements = self.judgements.max(limits::CELLS as u64);
    }

    /// Allows judgements to be nested only so much further.
    pub fn limit_depth(&mut self, room: u32) {
        self.depth = self.depth.max(limits::RECURSION.saturating_sub(room));
    }

    /// About how much memory the machine holds, in cells.
    pub fn held(&self) -> usize {
        let words = self.heap.pool.len() + self.arguments.len();
        let strings = self.heap.string_bytes / 16;
        self.heap.len() + words / 4 + strings + self.frames.len() + self.goals.len()
    }

    pub fn check_limits(&self) -> Result<()> {
        if self.held() > limits::CELLS {
            Err(Rule::OutOfCells.into())
        } else if self.depth >= limits::RECURSION {
            Err(Rule::TooDeep.into())
        } else if self.judgements == 0 {
            Err(Rule::TooLarge.because("its shared subterms stand in too many contexts"))
        } else if self.checker.is_interrupted() {
            Err(Rule::Interrupted.into())
        } else {
            Ok(())
        }
    }
}

/// An analysis that recurses with state of its own, under the limits of its session.
pub(crate) trait Analysis<'a>: Sized {
    fn session(&mut self) -> &mut Session<'a>;

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.session().enter_judgement()?;
        let result = with_stack(|| work(self));
        self.session().leave_judgement();
        result
    }
}
