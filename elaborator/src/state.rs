//! The holes: their sequents, their solutions, and the order in which they became goals.
//!
//! A hole has one typing constraint, `context ⊢ hole : type`, made with it. The type of any
//! occurrence is that type under the occurrence's substitution, so there is never a second one.

use std::sync::Arc;

use plumbago_kernel::{Entry, HoleId, Kind, Name, Term};
use rustc_hash::FxHashMap;

use crate::store::Store;
use crate::terms::{self, Memo, Occurrence, beta, spine};
use crate::{Context, Signature, Span};

/// What may be put in a hole, from the least demanding.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Demand {
    Term,
    Type,
    /// A sort. Such a hole has no context, and is no goal: it floats if nothing solves it.
    Sort,
}

#[derive(Clone)]
pub(crate) struct Hole {
    pub context: Context,
    /// It is made when it is first asked for, or there would be no end of types of types.
    pub ty: Option<Term>,
    pub demand: Demand,
    pub solution: Option<Term>,
    pub name: Option<Name>,
    pub origin: Option<Span>,
}

/// An unsolved hole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The hole.
    pub id: HoleId,
    /// Its hypotheses.
    pub context: Context,
    /// Its type in that context.
    pub ty: Term,
    /// The name it was given, if any.
    pub name: Option<Name>,
    /// Where it was written, or the term that needed it.
    pub origin: Option<Span>,
}

/// A signature, with holes and the constraints on them. It is persistent: a clone is a snapshot
/// that takes constant time, and can go to another thread.
#[derive(Clone)]
pub struct State {
    pub(crate) signature: Signature,
    holes: rpds::VectorSync<Hole>,
    /// The holes made since the goals were last taken, in the order of goals. Some may be solved.
    born: rpds::ListSync<HoleId>,
    /// Whether a pruned hole has put a newer one behind an older one there.
    displaced: bool,
    open: usize,
    pub(crate) store: Option<Arc<Store>>,
}

impl State {
    /// A state with no hole.
    pub fn new(signature: Signature) -> State {
        let holes = rpds::Vector::new_with_bits(3);
        State { signature, holes, born: Default::default(), displaced: false, open: 0, store: None }
    }

    /// The signature, with the universe constraints that elaboration has added.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The same, to be changed.
    pub fn signature_mut(&mut self) -> &mut Signature {
        &mut self.signature
    }

    pub(crate) fn hole(&self, HoleId(id): HoleId) -> Option<&Hole> {
        self.holes.get(id as usize)
    }

    pub(crate) fn update(&mut self, HoleId(id): HoleId, change: impl FnOnce(&mut Hole)) {
        if let Some(hole) = self.holes.get_mut(id as usize) {
            let counts =
                |hole: &Hole| usize::from(hole.solution.is_none() && hole.demand != Demand::Sort);
            self.open -= counts(hole);
            change(hole);
            self.open += counts(hole);
        }
    }

    /// The number that the next hole will have. Newer holes have greater ones.
    pub fn next_hole(&self) -> HoleId {
        HoleId(self.holes.len() as u32)
    }

    fn push(&mut self, hole: Hole) -> Term {
        let (id, kept) = (self.next_hole(), hole.context.len());
        self.open += usize::from(hole.demand != Demand::Sort);
        let last =
            kept.checked_sub(1).map(|at| hole.context.variable(plumbago_kernel::Position(at)));
        self.holes.push_back_mut(hole);
        Term::new(Kind::Hole(id, last.into_iter().collect()))
    }

    pub(crate) fn make(
        &mut self,
        context: &Context,
        ty: Option<Term>,
        demand: Demand,
        origin: Option<Span>,
    ) -> Term {
        let context = if demand == Demand::Sort { Context::default() } else { context.clone() };
        self.born.push_front_mut(self.next_hole());
        self.push(Hole { context, ty, demand, solution: None, name: None, origin })
    }

    /// A new hole of type `ty` in `context`.
    pub fn new_hole(&mut self, context: &Context, ty: Term) -> Term {
        self.make(context, Some(ty), Demand::Term, None)
    }

    /// A new hole that takes the place of `old` among the goals.
    pub(crate) fn make_successor(&mut self, old: HoleId, hole: Hole) -> Term {
        let (new, mut born) = (self.next_hole(), self.born.iter().copied().collect::<Vec<_>>());
        match born.iter().position(|id| *id == old) {
            Some(at) => born[at] = new,
            None => born.insert(0, new),
        }
        (self.born, self.displaced) = (born.into_iter().collect(), true);
        self.push(hole)
    }

    /// Reverses the order of the goals made since `first`. So those of an application's arguments
    /// read from left to right.
    pub(crate) fn reverse_goals_since(&mut self, first: HoleId) {
        let (mut newer, mut older) = (smallvec::SmallVec::<[HoleId; 8]>::new(), Vec::new());
        while let Some(&id) = self.born.first().filter(|id| id.0 >= first.0 || self.displaced) {
            self.born.drop_first_mut();
            match self.is_solved(id) {
                true => {}
                false if id.0 >= first.0 => newer.push(id),
                false => older.push(id),
            }
        }
        older.into_iter().rev().chain(newer).for_each(|id| self.born.push_front_mut(id));
    }

    /// The goals that were made since this was last called, in order.
    pub fn take_goals(&mut self) -> Vec<HoleId> {
        let goals = self.new_goals();
        (self.born, self.displaced) = Default::default();
        goals
    }

    /// The same goals, without taking them.
    pub fn new_goals(&self) -> Vec<HoleId> {
        self.born.iter().copied().filter(|id| self.is_goal(*id)).collect()
    }

    /// Makes these the goals that are next taken.
    pub fn put_goals(&mut self, goals: impl IntoIterator<Item = HoleId>) {
        (self.born, self.displaced) = (goals.into_iter().collect(), true);
    }

    /// Whether `id` is a hole that a term has yet to be found for.
    pub fn is_goal(&self, id: HoleId) -> bool {
        self.hole(id).is_some_and(|hole| hole.solution.is_none() && hole.demand != Demand::Sort)
    }

    /// How many such holes there are.
    pub fn goal_count(&self) -> usize {
        self.open
    }

    /// All of them, the oldest first. This takes time in the number of holes.
    pub fn all_goals(&self) -> Vec<HoleId> {
        (0..self.next_hole().0).map(HoleId).filter(|id| self.is_goal(*id)).collect()
    }

    pub(crate) fn is_solved(&self, id: HoleId) -> bool {
        self.solution(id).is_some()
    }

    /// The solution of a hole, in its own context.
    pub fn solution(&self, id: HoleId) -> Option<&Term> {
        self.hole(id)?.solution.as_ref()
    }

    /// The sequent of an unsolved hole. Solved holes in it are filled in, and stay so.
    pub fn goal(&mut self, id: HoleId) -> Option<Goal> {
        self.restate(id, |state, ty| state.instantiate(ty))
    }

    /// The same, with `change` made to its type and to those of its hypotheses that have holes.
    /// That must keep them convertible.
    pub fn restate(&mut self, id: HoleId, change: impl Fn(&State, &Term) -> Term) -> Option<Goal> {
        let old = self.hole_type(id).filter(|_| !self.is_solved(id))?;
        let hole = self.hole(id)?;
        let (context, ty) =
            (map_holey_entries(&hole.context, |term| change(self, term)), change(self, &old));
        let goal = Goal { id, context, ty, name: hole.name.clone(), origin: hole.origin };
        if goal.context.address() != hole.context.address() || goal.ty.address() != old.address() {
            self.update(id, |hole| {
                (hole.context, hole.ty) = (goal.context.clone(), Some(goal.ty.clone()))
            });
        }
        Some(goal)
    }

    /// The context and the type of a hole, solved or not, with solved holes filled in.
    pub fn sequent_of(&mut self, id: HoleId) -> Option<(Context, Term)> {
        let ty = self.hole_type(id)?;
        Some((self.instantiate_context(&self.hole(id)?.context), self.instantiate(&ty)))
    }

    /// The type of a hole in its own context.
    pub(crate) fn hole_type(&mut self, id: HoleId) -> Option<Term> {
        let hole = self.hole(id)?;
        if let Some(ty) = &hole.ty {
            return Some(ty.clone());
        }
        let demand = if hole.demand == Demand::Term { Demand::Type } else { Demand::Sort };
        let ty = self.make(&hole.context.clone(), None, demand, hole.origin);
        self.update(id, |hole| hole.ty = Some(ty.clone()));
        Some(ty)
    }

    /// `term` with its head filled in for as long as that is a solved hole.
    pub fn expose(&self, term: &Term) -> Term {
        let mut term = term.clone();
        while let (head, arguments) = spine(&term)
            && let Some(hole) = Occurrence::of(head)
            && let Some(solution) = self.solution(hole.id)
        {
            term = beta(&hole.apply_to(solution), arguments);
        }
        term
    }

    /// `term` with every solved hole filled in. What the solutions share stays shared.
    pub fn instantiate(&self, term: &Term) -> Term {
        if !term.has_holes() {
            return term.clone();
        }
        Filling { state: self, solutions: FxHashMap::default(), memo: Memo::default() }.term(term)
    }

    /// The same for all the terms of a context.
    pub fn instantiate_context(&self, context: &Context) -> Context {
        map_holey_entries(context, |term| self.instantiate(term))
    }

    /// The unsolved holes of `term` and of the local definitions that it uses, the oldest first.
    pub fn holes_in(&self, context: &Context, term: &Term) -> Vec<HoleId> {
        let holey = |entry: &Entry| entry.value.as_ref().is_some_and(Term::has_holes);
        let defining = context.innermost_first().any(|(_, entry)| holey(entry));
        let (mut found, mut seen, mut pending) =
            (Vec::new(), Vec::new(), vec![self.instantiate(term)]);
        while let Some(term) = pending.pop() {
            terms::any(
                &term,
                |inner| defining || inner.has_holes(),
                |inner| {
                    match inner.kind() {
                        Kind::Hole(id, _) => found.push(*id),
                        Kind::Free(at) if !seen.contains(at) => {
                            seen.push(*at);
                            let value = context.get(*at).and_then(|entry| entry.value.as_ref());
                            pending.extend(value.map(|value| self.instantiate(value)));
                        }
                        _ => {}
                    }
                    false
                },
            );
        }
        found.sort_unstable_by_key(|id| id.0);
        found.dedup();
        found
    }
}

/// `context` with `change` made to the terms that have holes; the same list as far as none changes.
fn map_holey_entries(context: &Context, change: impl Fn(&Term) -> Term) -> Context {
    let holey =
        |entry: &Entry| entry.ty.has_holes() || entry.value.as_ref().is_some_and(Term::has_holes);
    let Some((first, _)) = context.innermost_first().filter(|(_, entry)| holey(entry)).last()
    else {
        return context.clone();
    };
    let change = |term: &Term| if term.has_holes() { change(term) } else { term.clone() };
    context.entries_from(first.0).into_iter().fold(
        context.prefix(first.0).clone(),
        |so_far, (at, old)| {
            let new = Entry {
                name: old.name.clone(),
                ty: change(&old.ty),
                value: old.value.as_ref().map(&change),
            };
            let addresses =
                |entry: &Entry| (entry.ty.address(), entry.value.as_ref().map(Term::address));
            let same = addresses(&new) == addresses(old)
                && so_far.address() == context.prefix(at.0).address();
            if same { context.prefix(at.0 + 1).clone() } else { so_far.with(new) }
        },
    )
}

/// One walk that fills in solved holes. What a subterm becomes does not depend on where it is.
struct Filling<'s> {
    state: &'s State,
    solutions: FxHashMap<HoleId, Term>,
    memo: Memo<Term>,
}

impl Filling<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if !term.has_holes() {
            return term.clone();
        }
        if let Some(image) = self.memo.get(term, 0) {
            return image;
        }
        let (head, arguments) = spine(term);
        let solved =
            Occurrence::of(head).and_then(|hole| Some((hole, self.state.solution(hole.id)?)));
        let image = match solved {
            None => term.descend(|| terms::map(term, |child, _| self.term(child))),
            Some((hole, solution)) => crate::limits::with_stack(|| {
                let solution = self.solution(hole.id, solution);
                let rest: terms::Terms = hole.rest.iter().map(|value| self.term(value)).collect();
                let arguments: terms::Terms =
                    arguments.iter().map(|value| self.term(value)).collect();
                beta(&Occurrence { rest: &rest, ..hole }.apply_to(&solution), &arguments)
            }),
        };
        self.memo.insert(term, 0, &image);
        image
    }

    fn solution(&mut self, id: HoleId, solution: &Term) -> Term {
        if !solution.has_holes() {
            return solution.clone();
        }
        self.solutions.get(&id).cloned().unwrap_or_else(|| {
            let filled = self.term(solution);
            self.solutions.insert(id, filled.clone());
            filled
        })
    }
}
