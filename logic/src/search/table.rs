//! The table of atoms, and the tabling calculus.
//!
//! While an atom is being unfolded it is a *hypothesis*: true if it is coinductive, false if it is
//! inductive. Definitions are monotone, so a result contrary to that is final whatever was assumed
//! on the way. A result that agrees with it is kept with the entries that it used, and is dropped
//! only if one of those turns out contrary. It becomes final once the oldest atom that it rests on
//! is closed, together with the rest of its *group*, which is found as in Tarjan's algorithm.

use std::ops::{Index, Range};

use super::program::PredicateId;
use super::values::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EntryId(pub u32);

/// Groups are numbered in the order in which they became final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GroupId(u32);

/// One choice of a successful search. With the goal, a list of them determines a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Clause(u32),
    Disjunct(u32),
    Table(EntryId),
    /// Up to the matching `Close`, the steps for each case of an implication in turn.
    Open,
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Never unfolded, or dropped.
    Unknown,
    /// Being unfolded.
    Open,
    /// Found to agree with its hypothesis, under hypotheses that are still open.
    Provisional,
    Final(bool, GroupId),
}

pub(crate) struct Entry {
    /// A template, whose slots stand for eigenvariables.
    pub atom: Value,
    pub predicate: PredicateId,
    pub status: Status,
    /// What it is assumed to be while it is open.
    pub hypothesis: bool,
    /// The number of its latest unfolding, among all unfoldings.
    pub visit: u32,
    steps: Range<u32>,
    /// The head of the list of the results that used it before it was final.
    users: u32,
}

pub(crate) struct Group {
    members: Range<u32>,
    /// Whether its members rest on one another.
    pub looped: bool,
    /// How many entries the table had when it became final.
    pub horizon: EntryId,
}

struct Use {
    user: EntryId,
    visit: u32,
    next: u32,
}

struct Unfolding {
    entry: EntryId,
    /// The oldest visit, not final, that was consulted under this one.
    oldest: u32,
    provisional: u32,
}

const END: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Table {
    /// By the rank of a template, so that atoms equal up to the names of eigenvariables share an entry.
    atoms: Vec<u32>,
    entries: Vec<Entry>,
    groups: Vec<Group>,
    members: Vec<EntryId>,
    steps: Vec<Step>,
    uses: Vec<Use>,
    open: Vec<Unfolding>,
    /// Provisional results with their visits. Some may have been dropped since.
    provisional: Vec<(EntryId, u32)>,
    pub visits: u32,
}

impl Index<EntryId> for Table {
    type Output = Entry;

    #[inline]
    fn index(&self, entry: EntryId) -> &Entry {
        &self.entries[entry.0 as usize]
    }
}

impl Table {
    pub fn entry(&mut self, atom: Value, predicate: PredicateId, hypothesis: bool) -> EntryId {
        self.find(atom).unwrap_or_else(|| {
            self.atoms.resize(self.atoms.len().max(atom.rank() + 1), END);
            self.atoms[atom.rank()] = self.entries.len() as u32;
            let (status, steps) = (Status::Unknown, 0..0);
            let entry = Entry { atom, predicate, status, hypothesis, visit: 0, steps, users: END };
            self.entries.push(entry);
            EntryId(self.entries.len() as u32 - 1)
        })
    }

    pub fn find(&self, atom: Value) -> Option<EntryId> {
        self.atoms.get(atom.rank()).filter(|atom| **atom != END).map(|atom| EntryId(*atom))
    }

    pub fn group(&self, group: GroupId) -> &Group {
        &self.groups[group.0 as usize]
    }

    pub fn members(&self, group: GroupId) -> &[EntryId] {
        let members = &self.group(group).members;
        &self.members[members.start as usize..members.end as usize]
    }

    /// How a true entry was derived.
    pub fn steps(&self, entry: EntryId) -> &[Step] {
        &self.steps[self[entry].steps.start as usize..self[entry].steps.end as usize]
    }

    pub fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + size_of::<Group>() + 4)
            + size_of_val(&self.atoms[..])
            + size_of_val(&self.steps[..])
            + size_of_val(&self.uses[..])
            + size_of_val(&self.provisional[..])
    }

    /// Starts to unfold an unknown entry.
    pub fn open(&mut self, id: EntryId) {
        let entry = &mut self.entries[id.0 as usize];
        (entry.status, entry.visit, entry.users) = (Status::Open, self.visits, END);
        self.visits += 1;
        let provisional = self.provisional.len() as u32;
        self.open.push(Unfolding { entry: id, oldest: END, provisional });
    }

    /// The truth of an entry that is not unknown, as the innermost unfolding may take it.
    pub fn consult(&mut self, id: EntryId) -> bool {
        let Entry { status, hypothesis, visit, .. } = self[id];
        if let Status::Final(holds, _) = status {
            return holds;
        }
        if let Some(unfolding) = self.open.last_mut() {
            unfolding.oldest = unfolding.oldest.min(visit);
            // A failure rests on all that failed under it; a success only on its own steps.
            if !hypothesis {
                let user = unfolding.entry;
                self.record_use(id, user);
            }
        }
        hypothesis
    }

    fn record_use(&mut self, used: EntryId, user: EntryId) {
        let users = &mut self.entries[used.0 as usize].users;
        let next = std::mem::replace(users, self.uses.len() as u32);
        self.uses.push(Use { user, visit: self[user].visit, next });
    }

    /// Ends the innermost unfolding, which succeeded by `steps` or else failed. Tells `dropped`
    /// the visit of each result that is dropped.
    pub fn close(&mut self, steps: Option<&[Step]>, dropped: impl FnMut(u32)) {
        let Some(Unfolding { entry: id, oldest, provisional }) = self.open.pop() else { return };
        let (hypothesis, visit) = (self[id].hypothesis, self[id].visit);
        let start = self.steps.len() as u32;
        for &step in steps.unwrap_or_default() {
            self.steps.push(step);
            if let Step::Table(used) = step
                && !matches!(self[used].status, Status::Final(..))
            {
                self.record_use(used, id);
            }
        }
        self.entries[id.0 as usize].steps = start..self.steps.len() as u32;
        if steps.is_some() == hypothesis {
            self.entries[id.0 as usize].status = Status::Provisional;
            self.provisional.push((id, visit));
        } else {
            self.drop_users(id, dropped);
            self.members.push(id);
            self.finalise(self.members.len() - 1, !hypothesis, false);
        }
        if oldest >= visit {
            let first = self.members.len();
            let kept = self.provisional.drain(provisional as usize..).filter(|(entry, visit)| {
                let entry = &self.entries[entry.0 as usize];
                entry.status == Status::Provisional && entry.visit == *visit
            });
            self.members.extend(kept.map(|(entry, _)| entry));
            let looped = self.members[first..].iter().any(|member| self[*member].users != END);
            self.finalise(first, hypothesis, looped);
        } else if let Some(parent) = self.open.last_mut() {
            parent.oldest = parent.oldest.min(oldest);
        }
        if self.open.is_empty() {
            self.uses.clear();
        }
    }

    /// Makes a group of the members from `first` on.
    fn finalise(&mut self, first: usize, holds: bool, looped: bool) {
        let group = GroupId(self.groups.len() as u32);
        for member in &self.members[first..] {
            self.entries[member.0 as usize].status = Status::Final(holds, group);
        }
        let members = first as u32..self.members.len() as u32;
        if !members.is_empty() {
            let (looped, horizon) =
                (looped || members.len() > 1, EntryId(self.entries.len() as u32));
            self.groups.push(Group { members, looped, horizon });
        }
    }

    fn drop_users(&mut self, failed: EntryId, mut dropped: impl FnMut(u32)) {
        let mut lists: smallvec::SmallVec<[u32; 8]> = smallvec::smallvec![self[failed].users];
        while let Some(at) = lists.pop() {
            let Some(&Use { user, visit, next }) = self.uses.get(at as usize) else { continue };
            lists.push(next);
            let user = &mut self.entries[user.0 as usize];
            if user.status == Status::Provisional && user.visit == visit {
                user.status = Status::Unknown;
                lists.push(user.users);
                dropped(visit);
            }
        }
    }

    /// Forgets all that is not final, after a search that was stopped.
    pub fn abandon(&mut self) {
        let open = self.open.drain(..).map(|unfolding| unfolding.entry);
        for entry in open.chain(self.provisional.drain(..).map(|(entry, _)| entry)) {
            let entry = &mut self.entries[entry.0 as usize];
            if !matches!(entry.status, Status::Final(..)) {
                entry.status = Status::Unknown;
            }
        }
        self.uses.clear();
    }
}
