//! Validation, `s ⊢ g → g′`: replaying a hiproof in its logic, from left to right.

use super::{Derivation, HiproofOf, Logic, Outcome, Proof, deeper};

/// Why a hiproof is not valid for some goals.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what its fields are")]
pub enum Invalid<A, G, E> {
    /// The hiproof has no arity.
    #[error("the wires of a sequence do not meet, or a box has other than one entry")]
    IllFormed,
    /// It is given the wrong number of goals.
    #[error("the hiproof takes {expected} goals, not {found}")]
    Goals { expected: usize, found: usize },
    /// An atom does not apply to its goal.
    #[error("an atomic tactic does not apply: {error}")]
    Refused { atom: A, goal: G, error: E },
    /// An atom applies, but not with the number of premises that the hiproof gives it.
    #[error("an atomic tactic has {found} premises where the hiproof has {expected}")]
    Premises { atom: A, goal: G, expected: usize, found: usize },
    /// A `✓` stands on a goal that is still open.
    #[error("a goal that is marked as solved is open")]
    NotSolved { goal: G },
}

type InvalidIn<L> = Invalid<<L as Logic>::Atom, <L as Logic>::Goal, <L as Logic>::Error>;

/// Checks `proof ⊢ goals → g′`, and gives `g′` with the goals on every wire.
pub fn validate<L: Logic>(
    logic: &L,
    proof: &HiproofOf<L>,
    state: L::State,
    goals: Vec<L::Goal>,
) -> Result<Outcome<L>, InvalidIn<L>> {
    let expected = proof.arity().ok_or(Invalid::IllFormed)?.inputs;
    if expected != goals.len() {
        return Err(Invalid::Goals { expected, found: goals.len() });
    }
    let mut replay = Replay { logic, state, seen: goals.clone() };
    let mut remaining = Vec::new();
    replay.run(proof, &mut goals.into_iter(), &mut remaining)?;
    Ok(Outcome {
        state: replay.state,
        derivation: Derivation { proof: proof.clone(), goals: replay.seen, remaining },
    })
}

struct Replay<'a, L: Logic> {
    logic: &'a L,
    state: L::State,
    seen: Vec<L::Goal>,
}

impl<L: Logic> Replay<'_, L> {
    fn run(
        &mut self,
        proof: &HiproofOf<L>,
        inputs: &mut std::vec::IntoIter<L::Goal>,
        outputs: &mut Vec<L::Goal>,
    ) -> Result<(), InvalidIn<L>> {
        deeper(|| {
            let mut next = || inputs.next().ok_or(Invalid::IllFormed);
            match proof.view() {
                // γ₁ … γₙ / γ is an instance of a  ⟹  a ⊢ γ → γ₁ ⊗ … ⊗ γₙ
                Proof::Atom(atom, premises) => {
                    outputs.extend(self.atom(atom, *premises, next()?)?)
                }
                // id ⊢ γ → γ
                Proof::Id => outputs.push(next()?),
                // ⟨⟩ ⊢ ⟨⟩ → ⟨⟩
                Proof::Empty => {}
                // γ is solved  ⟹  ✓ ⊢ γ → ⟨⟩
                Proof::Solved => {
                    let goal = next()?;
                    if !self.logic.is_solved(&self.state, &goal) {
                        return Err(Invalid::NotSolved { goal });
                    }
                }
                // s ⊢ γ → g  ⟹  [l] s ⊢ γ → g
                Proof::Label(_, body) => self.run(body, inputs, outputs)?,
                // s₁ ⊢ g₁ → g  and  s₂ ⊢ g → g₂  ⟹  s₁ ; s₂ ⊢ g₁ → g₂
                Proof::Sequence(first, second) => {
                    let mut between = Vec::new();
                    self.run(first, inputs, &mut between)?;
                    self.run(second, &mut between.into_iter(), outputs)?;
                }
                // s₁ ⊢ g₁ → g₁′  and  s₂ ⊢ g₂ → g₂′  ⟹  s₁ ⊗ s₂ ⊢ g₁ ⊗ g₂ → g₁′ ⊗ g₂′
                Proof::Tensor(left, right) => {
                    self.run(left, inputs, outputs)?;
                    self.run(right, inputs, outputs)?;
                }
            }
            Ok(())
        })
    }

    fn atom(
        &mut self,
        atom: &L::Atom,
        expected: usize,
        goal: L::Goal,
    ) -> Result<Vec<L::Goal>, InvalidIn<L>> {
        match self.logic.apply(atom, &self.state, &goal) {
            Err(error) => Err(Invalid::Refused { atom: atom.clone(), goal, error }),
            Ok((_, premises)) if premises.len() != expected => {
                Err(Invalid::Premises { atom: atom.clone(), goal, expected, found: premises.len() })
            }
            Ok((state, premises)) => {
                self.state = state;
                self.seen.extend_from_slice(&premises);
                Ok(premises)
            }
        }
    }
}
