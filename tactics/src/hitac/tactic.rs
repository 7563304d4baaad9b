//! Tactic expressions: hiproof terms with alternation, assertion, defined names and the three tacticals.

use std::sync::Arc;

use super::{Hiproof, Proof, deeper};

/// A tactic over atoms `A`, labels `L` and goal patterns `P`. Cloning takes constant time.
pub struct Tactic<A, L, P>(Arc<Expression<A, L, P>>);

/// The outermost constructor of a [`Tactic`].
#[non_exhaustive]
pub enum Expression<A, L, P> {
    /// An atomic tactic.
    Atom(A),
    /// `id`, on one goal.
    Id,
    /// `⟨⟩`, on no goals.
    Empty,
    /// `[l] t`, on one goal.
    Label(L, Tactic<A, L, P>),
    /// `t₁ ; t₂`.
    Sequence(Tactic<A, L, P>, Tactic<A, L, P>),
    /// `t₁ ⊗ t₂`.
    Tensor(Tactic<A, L, P>, Tactic<A, L, P>),
    /// `t₁ | t₂`.
    Alternation(Tactic<A, L, P>, Tactic<A, L, P>),
    /// `assert γ`: `id` on a goal that matches.
    Assert(P),
    /// A tactic that the program defines.
    Call(Arc<str>),
    /// `ALL t = t ⊗ ALL t | ⟨⟩`.
    All(Tactic<A, L, P>),
    /// `ID = ALL id`.
    AllId,
    /// `REPEAT t = (t ; REPEAT t) | ID`.
    Repeat(Tactic<A, L, P>),
}

impl<A, L, P> Tactic<A, L, P> {
    fn new(expression: Expression<A, L, P>) -> Self {
        Self(Arc::new(expression))
    }

    /// An atomic tactic.
    pub fn atom(atom: A) -> Self {
        Self::new(Expression::Atom(atom))
    }

    /// `id`.
    pub fn id() -> Self {
        Self::new(Expression::Id)
    }

    /// `⟨⟩`.
    pub fn empty() -> Self {
        Self::new(Expression::Empty)
    }

    /// `[label] body`.
    pub fn label(label: L, body: Self) -> Self {
        Self::new(Expression::Label(label, body))
    }

    /// `self ; next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self::new(Expression::Sequence(self, next))
    }

    /// `self ⊗ right`.
    #[must_use]
    pub fn tensor(self, right: Self) -> Self {
        Self::new(Expression::Tensor(self, right))
    }

    /// `self | other`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self::new(Expression::Alternation(self, other))
    }

    /// `assert pattern`.
    pub fn assert(pattern: P) -> Self {
        Self::new(Expression::Assert(pattern))
    }

    /// The tactic that the program defines as `name`.
    pub fn call(name: impl Into<Arc<str>>) -> Self {
        Self::new(Expression::Call(name.into()))
    }

    /// `ALL body`: `body` on every goal.
    pub fn all(body: Self) -> Self {
        Self::new(Expression::All(body))
    }

    /// `ID`: leaves any number of goals as they are.
    pub fn all_id() -> Self {
        Self::new(Expression::AllId)
    }

    /// `REPEAT body`: `body` on the whole list of goals, as often as it applies and goals remain.
    pub fn repeat(body: Self) -> Self {
        Self::new(Expression::Repeat(body))
    }

    /// The outermost constructor.
    pub fn view(&self) -> &Expression<A, L, P> {
        &self.0
    }

    /// Identifies this node for as long as it is alive.
    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Every node, in the order in which they are written; a shared node once.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Expression<A, L, P>> {
        use Expression::*;
        let mut pending = vec![self];
        let mut seen = rustc_hash::FxHashSet::default();
        std::iter::from_fn(move || {
            let node = std::iter::from_fn(|| pending.pop())
                .find(|tactic| seen.insert(tactic.address()))?
                .view();
            match node {
                Label(_, body) | All(body) | Repeat(body) => pending.push(body),
                Sequence(left, right) | Tensor(left, right) | Alternation(left, right) => {
                    pending.extend([right, left])
                }
                Atom(_) | Id | Empty | Assert(_) | Call(_) | AllId => {}
            }
            Some(node)
        })
    }
}

/// A hiproof is a tactic. A `✓` becomes `id ; ALL ⟨⟩`, which succeeds only on a goal that is solved.
impl<A: Clone, L: Clone, P> From<&Hiproof<A, L>> for Tactic<A, L, P> {
    fn from(proof: &Hiproof<A, L>) -> Self {
        deeper(|| match proof.view() {
            Proof::Atom(atom, _) => Self::atom(atom.clone()),
            Proof::Id => Self::id(),
            Proof::Empty => Self::empty(),
            Proof::Solved => Self::id().then(Self::all(Self::empty())),
            Proof::Label(label, body) => Self::label(label.clone(), body.into()),
            Proof::Sequence(first, second) => Self::from(first).then(second.into()),
            Proof::Tensor(left, right) => Self::from(left).tensor(right.into()),
        })
    }
}

impl<A, L, P> Clone for Tactic<A, L, P> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A, L, P> Drop for Tactic<A, L, P> {
    fn drop(&mut self) {
        if let Some(expression) = Arc::get_mut(&mut self.0) {
            deeper(|| *expression = Expression::Empty);
        }
    }
}

impl<A, L, P> std::fmt::Debug for Tactic<A, L, P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Tactic").finish_non_exhaustive()
    }
}
