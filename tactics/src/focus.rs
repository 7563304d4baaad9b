//! Which goals a tactic runs on, and the punctuation that changes that.
//!
//! A goal that unification solves while it waits for its turn in `[ … ]` keeps its place there, so
//! that the branches of a script stay aligned. Anywhere else it just goes.

use imbl::Vector;
use plumbago_elaborator::{Error, Result, State};
use plumbago_kernel::{MetaId, Name};

use crate::faults;

/// The punctuation of a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Punctuation {
    /// `[`: numbers the goals in focus, and takes the first.
    Branch,
    /// `|`: sets aside what is in focus, and takes the next goal.
    Shift,
    /// `n, m:`: takes the goals with these numbers.
    Numbers(Vec<usize>),
    /// `name:`: takes the goals with this name.
    Named(Name),
    /// `*:`: takes all the goals that are left.
    Rest,
    /// `]`: takes back everything that the branch has left.
    Merge,
    /// `.`: takes the first goal, and queues the others.
    Dot,
    /// `skip`: passes over goals that are already solved.
    Skip,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Its number in a branch, from 1; 0 once a tactic has run on it.
    number: usize,
    goal: MetaId,
}

/// The goals of one pair of brackets.
#[derive(Clone, Default)]
struct Frame {
    /// Those in focus; or, under a further `[`, those that wait for their turn.
    current: Vector<Entry>,
    aside: Vector<Entry>,
    queued: Vector<Entry>,
}

#[derive(Clone, Default)]
pub(crate) struct Focus {
    top: Frame,
    outer: std::sync::Arc<Vec<Frame>>,
}

fn refuse(why: &str) -> Error {
    Error::from(faults::FOCUS).because(why)
}

impl Focus {
    /// The goals in focus, solved ones too.
    pub fn goals(&self) -> impl Iterator<Item = MetaId> {
        self.top.current.iter().map(|entry| entry.goal)
    }

    /// The others, likewise.
    pub fn others(&self) -> impl Iterator<Item = MetaId> {
        let outer = self
            .outer
            .iter()
            .rev()
            .flat_map(|frame| frame.current.iter().chain(&frame.aside).chain(&frame.queued));
        self.top.aside.iter().chain(&self.top.queued).chain(outer).map(|entry| entry.goal)
    }

    pub fn set(&mut self, goals: impl IntoIterator<Item = MetaId>) {
        self.top.current = goals.into_iter().map(|goal| Entry { number: 0, goal }).collect();
    }

    pub fn punctuate(&mut self, mark: &Punctuation, state: &mut State) -> Result<()> {
        let open = |state: &State, entries: &Vector<Entry>| -> Vector<Entry> {
            entries.iter().copied().filter(|entry| state.is_goal(entry.goal)).collect()
        };
        let (top, outer) = (&mut self.top, std::sync::Arc::make_mut(&mut self.outer));
        match (mark, outer.last_mut()) {
            (Punctuation::Branch, _) if top.current.len() < 2 => {
                return Err(refuse("`[` needs two goals or more"));
            }
            (Punctuation::Branch, _) => {
                let mut waiting: Vector<Entry> = top
                    .current
                    .iter()
                    .zip(1..)
                    .map(|(entry, number)| Entry { number, ..*entry })
                    .collect();
                let first = Frame {
                    current: waiting.pop_front().into_iter().collect(),
                    ..Frame::default()
                };
                outer.push(Frame { current: waiting, ..std::mem::replace(top, first) });
            }
            (Punctuation::Dot, _) => {
                let none = top.current.is_empty();
                top.queued = open(state, &top.current) + open(state, &top.queued);
                top.current = top.queued.pop_front().into_iter().collect();
                if top.current.is_empty() && !none {
                    return Err(refuse("the goal is already solved; use `skip`"));
                }
            }
            (Punctuation::Skip, _) if open(state, &top.current).is_empty() => top.current.clear(),
            (Punctuation::Skip, _) => {
                return Err(refuse("the goal is not solved, so it cannot be skipped"));
            }
            (_, None) => return Err(refuse("no `[` is open")),
            (Punctuation::Shift, Some(waiting)) => {
                let next = waiting
                    .current
                    .pop_front()
                    .ok_or_else(|| refuse("there is no further goal for this `|`"))?;
                top.aside.append(open(state, &top.current) + std::mem::take(&mut top.queued));
                top.current = Vector::unit(next);
            }
            (Punctuation::Merge, Some(waiting)) => {
                let current = open(state, &top.aside)
                    + open(state, &top.current)
                    + waiting.current.clone()
                    + open(state, &top.queued);
                *top = Frame { current, ..outer.pop().unwrap_or_default() };
            }
            (_, Some(waiting)) => {
                let untouched = |entry: &Entry| entry.number > 0 || !state.is_goal(entry.goal);
                if top.current.len() != 1
                    || !top.current.iter().all(untouched)
                    || !open(state, &top.queued).is_empty()
                {
                    return Err(refuse("goals can be selected only just after `[` or `|`"));
                }
                let mut selected = |entry: &Entry| match mark {
                    Punctuation::Numbers(numbers) => numbers.contains(&entry.number),
                    Punctuation::Named(name) => {
                        state.goal(entry.goal).is_some_and(|goal| goal.name.as_ref() == Some(name))
                    }
                    _ => true,
                };
                (top.current, waiting.current) = (top.current.clone() + waiting.current.clone())
                    .into_iter()
                    .partition(|entry| selected(entry));
            }
        }
        Ok(())
    }
}
