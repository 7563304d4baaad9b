//! The machine's stack: what waits for the value under reduction, and how a value goes back to it.

use Control::{Enter, Return};

use super::heap::{Cell, Cells, Env, Node, State};
use super::registers::{Frame, Wait};
use super::session::Session;
use crate::Term;

pub(crate) enum Control<'a> {
    /// Reduce a term, applied to the waiting arguments.
    Eval(&'a Term, Env),
    /// Reduce a cell, applied to the waiting arguments.
    Enter(Cell),
    /// Hand a value to the top frame. No argument waits.
    Return(Cell),
}

impl<'a> Session<'a> {
    #[inline(always)]
    pub fn waiting(&self) -> usize {
        self.arguments.len() - self.base
    }

    #[inline(always)]
    pub fn wait(&mut self, wait: Wait<'a>) {
        self.frames.push(Frame { wait, base: self.base as u32 });
        self.base = self.arguments.len();
    }

    /// The cell that the value under reduction is to be written to, if nothing comes between.
    #[inline(always)]
    fn destination(&self) -> Option<(Cell, u32)> {
        match self.frames.last() {
            Some(&Frame { wait: Wait::Update(cell), base }) if self.waiting() == 0 => {
                Some((cell, base))
            }
            _ => None,
        }
    }

    /// Arranges for `cell` to be overwritten with the value under reduction. In a collected
    /// computation it lets go of what it held, and a tail call takes no frame.
    #[inline(always)]
    pub(super) fn await_update(&mut self, cell: Cell) {
        if self.heap.is_collected() {
            if cell >= self.heap.floor
                && let Some((outer, _)) = self.destination()
            {
                return self.heap.overwrite(cell, Node::Redirect(outer));
            }
            self.heap.overwrite(cell, Node::Busy);
        }
        self.wait(Wait::Update(cell));
    }

    /// Goes on with a new value, built in the cell that waits for it if there is one.
    #[inline(always)]
    pub fn produce(&mut self, node: Node<'a>) -> Control<'a> {
        let cell = match self.destination() {
            Some((cell, base)) => {
                self.frames.pop();
                self.base = base as usize;
                self.heap.overwrite(cell, node);
                cell
            }
            None => self.heap.alloc(node),
        };
        if self.waiting() == 0 { Return(cell) } else { Enter(cell) }
    }

    /// Goes on with an elimination that takes no step.
    pub(super) fn blocked<const SHARE: bool>(
        &mut self,
        node: Node<'a>,
        state: State,
    ) -> Control<'a> {
        if self.waiting() == 0 {
            return self.produce(node);
        }
        let head = self.heap.alloc(node);
        self.stuck::<SHARE>(head, state)
    }

    /// Goes on with `head` applied to the waiting arguments, which takes no step.
    #[inline(always)]
    pub fn stuck<const SHARE: bool>(&mut self, head: Cell, state: State) -> Control<'a> {
        if self.waiting() == 0 {
            return Return(head);
        }
        if SHARE && self.state_when_applied(head) == state {
            let args: Cells = self.arguments.drain(self.base..).rev().collect();
            return Return(self.apply(head, &args));
        }
        let args = self.heap.alloc_args(self.arguments[self.base..].iter().rev().copied());
        self.arguments.truncate(self.base);
        self.produce(Node::Apply { state, head, args })
    }
}
