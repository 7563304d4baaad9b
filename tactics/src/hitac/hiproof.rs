//! Hiproof terms, `s ::= a | id | [l] s | s ; s | s ⊗ s | ⟨⟩`, with their arity, normal form and skeleton.
//!
//! A term is immutable and shared. Every node knows its arity, so an ill-formed term is recognised in constant time.

use std::sync::Arc;

use super::deeper;
use super::graph::{Boxes, Graph};

/// A hierarchical proof over atomic tactics `A` and labels `L`. Cloning takes constant time.
pub struct Hiproof<A, L>(Arc<(Proof<A, L>, Option<Arity>)>);

/// The outermost constructor of a [`Hiproof`].
#[non_exhaustive]
pub enum Proof<A, L> {
    /// An atomic tactic, with the number of its premises.
    Atom(A, usize),
    /// `id`: a wire that carries one goal.
    Id,
    /// `⟨⟩`: the proof of no goals.
    Empty,
    /// `✓`: the end of a goal that a step on another goal has solved.
    Solved,
    /// `[l] s`: a box, which one goal enters.
    Label(L, Hiproof<A, L>),
    /// `s₁ ; s₂`: the second works on what the first leaves.
    Sequence(Hiproof<A, L>, Hiproof<A, L>),
    /// `s₁ ⊗ s₂`: side by side.
    Tensor(Hiproof<A, L>, Hiproof<A, L>),
}

/// How many goals a hiproof takes and how many it leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arity {
    /// The goals that enter: the arity of the paper.
    pub inputs: usize,
    /// The goals that leave.
    pub outputs: usize,
}

impl<A, L> Proof<A, L> {
    fn arity(&self) -> Option<Arity> {
        let (inputs, outputs) = match self {
            Self::Atom(_, premises) => (1, *premises),
            Self::Id => (1, 1),
            Self::Empty => (0, 0),
            Self::Solved => (1, 0),
            Self::Label(_, body) => return body.arity().filter(|arity| arity.inputs == 1),
            Self::Sequence(first, second) => {
                let (first, second) = (first.arity()?, second.arity()?);
                (first.outputs == second.inputs).then_some((first.inputs, second.outputs))?
            }
            Self::Tensor(left, right) => {
                let (left, right) = (left.arity()?, right.arity()?);
                (left.inputs.checked_add(right.inputs)?, left.outputs.checked_add(right.outputs)?)
            }
        };
        Some(Arity { inputs, outputs })
    }
}

impl<A, L> Hiproof<A, L> {
    fn new(proof: Proof<A, L>) -> Self {
        let arity = proof.arity();
        Self(Arc::new((proof, arity)))
    }

    /// An atomic tactic that has `premises` premises.
    pub fn atom(atom: A, premises: usize) -> Self {
        Self::new(Proof::Atom(atom, premises))
    }

    /// `id`.
    pub fn id() -> Self {
        Self::new(Proof::Id)
    }

    /// `⟨⟩`.
    pub fn empty() -> Self {
        Self::new(Proof::Empty)
    }

    /// `✓`, which is valid for a goal that [`is_solved`](super::Logic::is_solved).
    pub fn solved() -> Self {
        Self::new(Proof::Solved)
    }

    /// `[label] body`.
    pub fn label(label: L, body: Self) -> Self {
        Self::new(Proof::Label(label, body))
    }

    /// `self ; next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self::new(Proof::Sequence(self, next))
    }

    /// `self ⊗ right`.
    #[must_use]
    pub fn tensor(self, right: Self) -> Self {
        Self::new(Proof::Tensor(self, right))
    }

    /// The tensor of all the `parts`, nested to the right; `⟨⟩` if there are none.
    pub fn tensor_of(parts: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>) -> Self {
        parts.into_iter().rev().reduce(|right, left| left.tensor(right)).unwrap_or_else(Self::empty)
    }

    /// The outermost constructor.
    pub fn view(&self) -> &Proof<A, L> {
        &self.0.0
    }

    /// The arity, unless the wires of a sequence do not meet or a box has other than one entry.
    pub fn arity(&self) -> Option<Arity> {
        self.0.1
    }
}

impl<A: Clone, L: Clone> Hiproof<A, L> {
    /// The one term that stands for this term's picture; none if it has no arity.
    ///
    /// It is a tensor of trees, each `id`, a head, or `head ; tree ⊗ … ⊗ tree`; a head is an atom or `[l] tree`.
    pub fn normalize(&self) -> Option<Self> {
        Some(Graph::of(self)?.read_back(Boxes::Keep).proof)
    }

    /// The underlying trees of atomic tactics, as a normal form without labels; none if the term has no arity.
    pub fn skeleton(&self) -> Option<Self> {
        Some(Graph::of(self)?.read_back(Boxes::Erase).proof)
    }

    /// Whether the two terms have an arity and are equal up to the monoidal laws: `;` and `⊗` are associative, with
    /// units `id ⊗ … ⊗ id` and `⟨⟩`, and `(s₁ ; s₂) ⊗ (s₃ ; s₄) = s₁ ⊗ s₃ ; s₂ ⊗ s₄`.
    pub fn is_equivalent(&self, other: &Self) -> bool
    where
        A: PartialEq,
        L: PartialEq,
    {
        self.normalize().is_some_and(|normal| Some(normal) == other.normalize())
    }
}

impl<A, L> Clone for Hiproof<A, L> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A, L> Drop for Hiproof<A, L> {
    fn drop(&mut self) {
        if let Some((proof, _)) = Arc::get_mut(&mut self.0) {
            deeper(|| *proof = Proof::Empty);
        }
    }
}

/// Equality of terms, as written. See also [`Hiproof::is_equivalent`].
impl<A: PartialEq, L: PartialEq> PartialEq for Hiproof<A, L> {
    fn eq(&self, other: &Self) -> bool {
        use Proof::*;
        deeper(|| match (self.view(), other.view()) {
            (Atom(a, n), Atom(b, m)) => a == b && n == m,
            (Id, Id) | (Empty, Empty) | (Solved, Solved) => true,
            (Label(l, s), Label(m, t)) => l == m && s == t,
            (Sequence(s1, s2), Sequence(t1, t2)) | (Tensor(s1, s2), Tensor(t1, t2)) => {
                s1 == t1 && s2 == t2
            }
            _ => false,
        })
    }
}

impl<A: Eq, L: Eq> Eq for Hiproof<A, L> {}

impl<A, L> std::fmt::Debug for Hiproof<A, L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Hiproof").field("arity", &self.arity()).finish_non_exhaustive()
    }
}
