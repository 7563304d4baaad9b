//! The metavariables: their sequents, their solutions, and the order in which they became goals.
//!
//! A metavariable has one typing constraint, `context ⊢ metavariable : type`, made with it. The
//! type of any occurrence is that type under the occurrence's substitution, so there is never a
//! second one.

use std::sync::Arc;

use plumbago_kernel::{Entry, Kind, MetaId, Name, Term};
use rustc_hash::FxHashMap;

use crate::store::Store;
use crate::terms::{self, Memo, Occurrence, beta, spine};
use crate::{Context, Signature, Span};

/// What may be put in a metavariable, from the least demanding.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MetaKind {
    Term,
    Type,
    /// A sort. Such a metavariable has no context, and is no goal: it floats if nothing solves it.
    Sort,
}

#[derive(Clone)]
pub(crate) struct Metavariable {
    pub context: Context,
    /// It is made when it is first asked for, or there would be no end of types of types.
    pub ty: Option<Term>,
    pub kind: MetaKind,
    pub solution: Option<Term>,
    pub name: Option<Name>,
    pub origin: Option<Span>,
}

/// An unsolved metavariable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The metavariable.
    pub id: MetaId,
    /// Its hypotheses.
    pub context: Context,
    /// Its type in that context.
    pub ty: Term,
    /// The name it was given, if any.
    pub name: Option<Name>,
    /// Where it was written, or the term that needed it.
    pub origin: Option<Span>,
}

/// A signature, with metavariables and the constraints on them. It is persistent: a clone is a
/// snapshot that takes constant time, and can go to another thread.
#[derive(Clone)]
pub struct State {
    pub(crate) signature: Signature,
    metas: rpds::VectorSync<Metavariable>,
    /// The metavariables made since the goals were last taken, in the order of goals. Some may be
    /// solved.
    recent_goals: rpds::ListSync<MetaId>,
    /// Whether a pruned metavariable has put a newer one behind an older one there.
    is_reordered: bool,
    open: usize,
    pub(crate) store: Option<Arc<Store>>,
}

impl State {
    /// A state with no metavariable.
    pub fn new(signature: Signature) -> State {
        let metas = rpds::Vector::new_with_bits(3);
        State {
            signature,
            metas,
            recent_goals: Default::default(),
            is_reordered: false,
            open: 0,
            store: None,
        }
    }

    /// The signature, with the universe constraints that elaboration has added.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The same, to be changed.
    pub fn signature_mut(&mut self) -> &mut Signature {
        &mut self.signature
    }

    pub(crate) fn meta(&self, MetaId(id): MetaId) -> Option<&Metavariable> {
        self.metas.get(id as usize)
    }

    pub(crate) fn update(&mut self, MetaId(id): MetaId, change: impl FnOnce(&mut Metavariable)) {
        if let Some(meta) = self.metas.get_mut(id as usize) {
            let counts = |meta: &Metavariable| {
                usize::from(meta.solution.is_none() && meta.kind != MetaKind::Sort)
            };
            self.open -= counts(meta);
            change(meta);
            self.open += counts(meta);
        }
    }

    /// The number that the next metavariable will have. Newer metavariables have greater ones.
    pub fn next_meta(&self) -> MetaId {
        MetaId(self.metas.len() as u32)
    }

    fn push(&mut self, meta: Metavariable) -> Term {
        let (id, kept) = (self.next_meta(), meta.context.len());
        self.open += usize::from(meta.kind != MetaKind::Sort);
        let last =
            kept.checked_sub(1).map(|at| meta.context.variable(plumbago_kernel::Position(at)));
        self.metas.push_back_mut(meta);
        Term::new(Kind::Hole(id, last.into_iter().collect()))
    }

    pub(crate) fn fresh_meta(
        &mut self,
        context: &Context,
        ty: Option<Term>,
        kind: MetaKind,
        origin: Option<Span>,
    ) -> Term {
        let context = if kind == MetaKind::Sort { Context::default() } else { context.clone() };
        self.recent_goals.push_front_mut(self.next_meta());
        self.push(Metavariable { context, ty, kind, solution: None, name: None, origin })
    }

    /// A new metavariable of type `ty` in `context`.
    pub fn new_meta(&mut self, context: &Context, ty: Term) -> Term {
        self.fresh_meta(context, Some(ty), MetaKind::Term, None)
    }

    /// A new metavariable that takes the place of `old` among the goals.
    pub(crate) fn replace_meta(&mut self, old: MetaId, meta: Metavariable) -> Term {
        let (new, mut recent_goals) =
            (self.next_meta(), self.recent_goals.iter().copied().collect::<Vec<_>>());
        match recent_goals.iter().position(|id| *id == old) {
            Some(at) => recent_goals[at] = new,
            None => recent_goals.insert(0, new),
        }
        (self.recent_goals, self.is_reordered) = (recent_goals.into_iter().collect(), true);
        self.push(meta)
    }

    /// Reverses the order of the goals made since `first`. So those of an application's arguments
    /// read from left to right.
    pub(crate) fn reverse_goals_since(&mut self, first: MetaId) {
        let (mut newer, mut older) = (smallvec::SmallVec::<[MetaId; 8]>::new(), Vec::new());
        while let Some(&id) =
            self.recent_goals.first().filter(|id| id.0 >= first.0 || self.is_reordered)
        {
            self.recent_goals.drop_first_mut();
            match self.is_solved(id) {
                true => {}
                false if id.0 >= first.0 => newer.push(id),
                false => older.push(id),
            }
        }
        older.into_iter().rev().chain(newer).for_each(|id| self.recent_goals.push_front_mut(id));
    }

    /// The goals that were made since this was last called, in order.
    pub fn take_goals(&mut self) -> Vec<MetaId> {
        let goals = self.new_goals();
        (self.recent_goals, self.is_reordered) = Default::default();
        goals
    }

    /// The same goals, without taking them.
    pub fn new_goals(&self) -> Vec<MetaId> {
        self.recent_goals.iter().copied().filter(|id| self.is_goal(*id)).collect()
    }

    /// Makes these the goals that are next taken.
    pub fn put_goals(&mut self, goals: impl IntoIterator<Item = MetaId>) {
        (self.recent_goals, self.is_reordered) = (goals.into_iter().collect(), true);
    }

    /// Whether `id` is a metavariable that a term has yet to be found for.
    pub fn is_goal(&self, id: MetaId) -> bool {
        self.meta(id).is_some_and(|meta| meta.solution.is_none() && meta.kind != MetaKind::Sort)
    }

    /// How many such metavariables there are.
    pub fn goal_count(&self) -> usize {
        self.open
    }

    /// All of them, the oldest first. This takes time in the number of metavariables.
    pub fn all_goals(&self) -> Vec<MetaId> {
        (0..self.next_meta().0).map(MetaId).filter(|id| self.is_goal(*id)).collect()
    }

    pub(crate) fn is_solved(&self, id: MetaId) -> bool {
        self.solution(id).is_some()
    }

    /// The solution of a metavariable, in its own context.
    pub fn solution(&self, id: MetaId) -> Option<&Term> {
        self.meta(id)?.solution.as_ref()
    }

    /// The sequent of an unsolved metavariable. Solved metavariables in it are filled in, and stay
    /// so.
    pub fn goal(&mut self, id: MetaId) -> Option<Goal> {
        self.restate(id, |state, ty| state.instantiate(ty))
    }

    /// The same, with `change` made to its type and to those of its hypotheses that have
    /// metavariables. That must keep them convertible.
    pub fn restate(&mut self, id: MetaId, change: impl Fn(&State, &Term) -> Term) -> Option<Goal> {
        let old = self.meta_type(id)?;
        if self.is_solved(id) {
            return None;
        }
        let meta = self.meta(id)?;
        let (context, ty) =
            (map_entries_with_metas(&meta.context, |term| change(self, term)), change(self, &old));
        let goal = Goal { id, context, ty, name: meta.name.clone(), origin: meta.origin };
        if goal.context.address() != meta.context.address() || goal.ty.address() != old.address() {
            self.update(id, |meta| {
                (meta.context, meta.ty) = (goal.context.clone(), Some(goal.ty.clone()))
            });
        }
        Some(goal)
    }

    /// The context and the type of a metavariable, solved or not, with solved metavariables filled
    /// in.
    pub fn sequent_of(&mut self, id: MetaId) -> Option<(Context, Term)> {
        let ty = self.meta_type(id)?;
        Some((self.instantiate_context(&self.meta(id)?.context), self.instantiate(&ty)))
    }

    /// The type of a metavariable in its own context.
    pub(crate) fn meta_type(&mut self, id: MetaId) -> Option<Term> {
        let meta = self.meta(id)?;
        if let Some(ty) = &meta.ty {
            return Some(ty.clone());
        }
        let kind = if meta.kind == MetaKind::Term { MetaKind::Type } else { MetaKind::Sort };
        let ty = self.fresh_meta(&meta.context.clone(), None, kind, meta.origin);
        self.update(id, |meta| meta.ty = Some(ty.clone()));
        Some(ty)
    }

    /// `term` with its head filled in for as long as that is a solved metavariable.
    pub fn instantiate_head(&self, term: &Term) -> Term {
        let mut term = term.clone();
        while let (head, arguments) = spine(&term)
            && let Some(meta) = Occurrence::of(head)
            && let Some(solution) = self.solution(meta.id)
        {
            term = beta(&meta.apply_to(solution), arguments);
        }
        term
    }

    /// `term` with every solved metavariable filled in. What the solutions share stays shared.
    pub fn instantiate(&self, term: &Term) -> Term {
        if !term.has_metas() {
            return term.clone();
        }
        Instantiation { state: self, solutions: FxHashMap::default(), memo: Memo::default() }
            .term(term)
    }

    /// The same for all the terms of a context.
    pub fn instantiate_context(&self, context: &Context) -> Context {
        map_entries_with_metas(context, |term| self.instantiate(term))
    }

    /// The unsolved metavariables of `term` and of the local definitions that it uses, the oldest
    /// first.
    pub fn metas_in(&self, context: &Context, term: &Term) -> Vec<MetaId> {
        let has_metas = |entry: &Entry| entry.value.as_ref().is_some_and(Term::has_metas);
        let defining = context.innermost_first().any(|(_, entry)| has_metas(entry));
        let (mut found, mut seen, mut pending) =
            (Vec::new(), Vec::new(), vec![self.instantiate(term)]);
        while let Some(term) = pending.pop() {
            terms::any(
                &term,
                |inner| defining || inner.has_metas(),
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

/// `context` with `change` made to the terms that have metavariables; the same list as far as none
/// changes.
fn map_entries_with_metas(context: &Context, change: impl Fn(&Term) -> Term) -> Context {
    let has_metas =
        |entry: &Entry| entry.ty.has_metas() || entry.value.as_ref().is_some_and(Term::has_metas);
    let Some((first, _)) = context.innermost_first().filter(|(_, entry)| has_metas(entry)).last()
    else {
        return context.clone();
    };
    let change = |term: &Term| if term.has_metas() { change(term) } else { term.clone() };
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

/// One walk that fills in solved metavariables. What a subterm becomes does not depend on where it
/// is.
struct Instantiation<'s> {
    state: &'s State,
    solutions: FxHashMap<MetaId, Term>,
    memo: Memo<Term>,
}

impl Instantiation<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if !term.has_metas() {
            return term.clone();
        }
        if let Some(image) = self.memo.get(term, 0) {
            return image;
        }
        let (head, arguments) = spine(term);
        let solved =
            Occurrence::of(head).and_then(|meta| Some((meta, self.state.solution(meta.id)?)));
        let image = match solved {
            None => term.descend(|| terms::map(term, |child, _| self.term(child))),
            Some((meta, solution)) => crate::limits::with_stack(|| {
                let solution = self.solution(meta.id, solution);
                let rest: terms::Terms = meta.rest.iter().map(|value| self.term(value)).collect();
                let arguments: terms::Terms =
                    arguments.iter().map(|value| self.term(value)).collect();
                beta(&Occurrence { rest: &rest, ..meta }.apply_to(&solution), &arguments)
            }),
        };
        self.memo.insert(term, 0, &image);
        image
    }

    fn solution(&mut self, id: MetaId, solution: &Term) -> Term {
        if !solution.has_metas() {
            return solution.clone();
        }
        self.solutions.get(&id).cloned().unwrap_or_else(|| {
            let filled = self.term(solution);
            self.solutions.insert(id, filled.clone());
            filled
        })
    }
}
