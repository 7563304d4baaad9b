//! Turns derivations into proof terms: each rule of reachability is an elimination.

use plumbago_kernel::Term;

use super::connectives::Connective;
use super::embedding::{Embedding, Value};
use super::facts::{Evidence, FactId, Facts};
use super::formula::{Formula, Formulas, Head};
use super::search::Derivation;
use super::signature::Referent;
use super::{Fault, with_stack};

type Result<T> = std::result::Result<T, Fault>;

/// Builds proofs in the local context of an embedding.
pub(super) struct Prover<'e, 'a> {
    pub embedding: &'e mut Embedding<'a>,
    pub formulas: &'e Formulas,
    pub facts: &'e Facts,
}

impl Prover<'_, '_> {
    /// A proof of the statement that `derivation` reaches.
    pub fn derivation(&mut self, derivation: &Derivation) -> Result<Term> {
        let mut proof = self.fact(derivation.source)?;
        let (mut values, mut premises) = (Vec::new(), &derivation.premises[..]);
        for &(formula, rank) in &derivation.path {
            let entry = &self.formulas[formula];
            proof = match entry.head {
                Head::All(count) => {
                    let mut arguments = Vec::new();
                    for &fact in &derivation.values[values.len()..][..count] {
                        arguments.extend([self.claim(fact)?, self.fact(fact)?]);
                        values.push(Value::Formula(self.facts[fact].statement.formula));
                    }
                    proof.apply(arguments)
                }
                Head::Equality => {
                    let (from, fact) = premises[0];
                    premises = &premises[1..];
                    let sides = self.parts(&entry.parts, &mut values)?;
                    let known = self.fact(fact)?;
                    self.transport(&sides, &proof, (from, known), rank)?
                }
                head => {
                    let count = if let Head::Implication(count) = head { count } else { 0 };
                    let arguments = premises[..count].iter().map(|&(_, fact)| self.fact(fact));
                    let proof = proof.apply(arguments.collect::<Result<Vec<_>>>()?);
                    premises = &premises[count..];
                    let members = self.parts(&entry.parts[count..], &mut values)?;
                    self.project(&members, proof, rank - count)?
                }
            };
        }
        Ok(proof)
    }

    /// A proof of the conjunction of `facts`, of which there is at least one, and that conjunction.
    pub fn together(&mut self, facts: &[FactId]) -> Result<(Term, Term)> {
        if let &[only] = facts {
            return Ok((self.fact(only)?, self.claim(only)?));
        }
        let (left, right) = facts.split_at(facts.len() / 2);
        let ((a, left), (b, right)) = (self.together(left)?, self.together(right)?);
        let both = self.embedding.apply(Connective::Both, [left.clone(), right.clone()])?;
        Ok((self.embedding.apply(Connective::Pair, [left, right, a, b])?, both))
    }

    fn parts(&mut self, parts: &[Formula], values: &mut Vec<Value>) -> Result<Vec<Term>> {
        self.embedding.propositions(self.formulas, parts, values, self.embedding.depth())
    }

    fn claim(&mut self, fact: FactId) -> Result<Term> {
        let (formula, depth) = (self.facts[fact].statement.formula, self.embedding.depth());
        self.embedding.proposition(self.formulas, formula, &mut Vec::new(), depth)
    }

    fn fact(&mut self, fact: FactId) -> Result<Term> {
        let depth = self.embedding.depth();
        match &self.facts[fact].evidence {
            None => Err(Fault::Unverified),
            Some(Evidence::Assumed(referent)) => Ok(referent.term(depth)),
            Some(Evidence::Proved(theorem, locals)) => {
                self.embedding.spend(*locals)?;
                let context = (0..*locals).map(|level| Referent::Local(level).term(depth));
                Ok(theorem.term().apply(context))
            }
            Some(Evidence::Member(group, rank)) => {
                let parts = &self.formulas[self.facts[*group].statement.formula].parts;
                let members = self.parts(parts, &mut Vec::new())?;
                let proof = with_stack(|| self.fact(*group))?;
                self.project(&members, proof, *rank)
            }
        }
    }

    /// A proof of the member at `rank`, from a proof of the conjunction of `members`.
    fn project(&mut self, members: &[Term], proof: Term, rank: usize) -> Result<Term> {
        if members.len() == 1 {
            return Ok(proof);
        }
        let (left, right) = members.split_at(members.len() / 2);
        let (which, half, rank) = match rank.checked_sub(left.len()) {
            None => (Connective::First, left, rank),
            Some(rank) => (Connective::Second, right, rank),
        };
        let [a, b] = self.embedding.halves(members)?;
        let proof = self.embedding.apply(which, [a, b, proof])?;
        self.project(half, proof, rank)
    }

    /// A proof of the side at `to`, from a proof of another side and one that all are `equal`.
    fn transport(
        &mut self,
        sides: &[Term],
        equal: &Term,
        (mut at, mut proof): (usize, Term),
        to: usize,
    ) -> Result<Term> {
        let links = self.embedding.links(sides)?;
        while at != to {
            let (which, next) = if at < to {
                (Connective::Forward, at + 1)
            } else {
                (Connective::Backward, at - 1)
            };
            let rank = at.min(next);
            let link = self.project(&links, equal.clone(), rank)?;
            let (left, right) = (sides[rank].clone(), sides[rank + 1].clone());
            (at, proof) = (next, self.embedding.apply(which, [left, right, link, proof])?);
        }
        Ok(proof)
    }
}
