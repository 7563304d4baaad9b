//! Proving a formula, by following the steps that the search took.

use super::expr::{Expr, Node, exprs};
use super::left::{Agenda, Hypothesis, Sequent};
use super::{Certifier, Frame, replay_failed};
use crate::Result;
use crate::search::program::{Field, Formula, FormulaId, Junction, PredicateId};
use crate::search::store::Side;
use crate::search::table::{EntryId, Step};
use crate::search::values::Value;

/// The readings of an annotated call, in the order of its connective.
pub(super) const INVARIANT: usize = 0;
pub(super) const PLAIN: usize = 1;
pub(super) const UNFOLDED: usize = 2;

impl Certifier {
    /// Runs `work`, which must use up `steps`.
    pub(super) fn following<T>(
        &mut self,
        steps: Vec<Step>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.draft.steps, steps.into_iter());
        let result = work(self);
        let rest = std::mem::replace(&mut self.draft.steps, outer);
        result.and_then(|result| if rest.len() == 0 { Ok(result) } else { Err(replay_failed()) })
    }

    fn expect(&mut self, step: Step) -> Result<()> {
        if self.draft.steps.next() == Some(step) { Ok(()) } else { Err(replay_failed()) }
    }

    fn unify_witnesses(&mut self, a: Value, b: Value) -> Result<()> {
        if self.engine.store.unify(a, b, Side::Right) { Ok(()) } else { Err(replay_failed()) }
    }

    pub(super) fn right(&mut self, formula: FormulaId, frame: &Frame) -> Result<Expr> {
        self.nested(|this| this.right_form(formula, frame))
    }

    fn right_form(&mut self, formula: FormulaId, frame: &Frame) -> Result<Expr> {
        let view = self.view();
        let view = view.as_deref();
        match self.engine.program[formula].clone() {
            Formula::Print(..) => self.trivial(),
            Formula::And(parts) => {
                let claims = self.parts(&parts, frame, view)?;
                let proofs: Result<Vec<_>> =
                    parts.iter().map(|part| self.right(*part, frame)).collect();
                Ok(self.junction(Junction::And, claims)?.construct(0, proofs?))
            }
            Formula::Or(parts) => {
                let Some(Step::Disjunct(at)) = self.draft.steps.next() else {
                    return Err(replay_failed());
                };
                let proof =
                    self.right(*parts.get(at as usize).ok_or_else(replay_failed)?, frame)?;
                let claims = self.parts(&parts, frame, view)?;
                Ok(self.junction(Junction::Or, claims)?.construct(at as usize, [proof]))
            }
            Formula::Equal(sort, a, b) => {
                let sides = self.instantiate(&[a, b], frame);
                self.unify_witnesses(sides[0], sides[1])?;
                self.equation(sort, sides[0], sides[1])
            }
            Formula::Exists(slot, sort, body) => {
                let witness = self.witness(sort);
                let proof = self.right(body, &Self::extend(frame, [(slot, witness)]))?;
                Ok(self
                    .existential((slot, sort, body), frame, view)?
                    .construct(0, [witness.into(), proof]))
            }
            Formula::Forall { bound, body, .. } => {
                let (frame, bindings) = self.open(frame, &bound);
                Ok(self.right(body, &frame)?.lambdas(&bindings))
            }
            Formula::Implies { premise, conclusion, .. } => {
                let (goal, given) = (self.local('G'), self.local('h'));
                let agenda = Agenda::new().push_front(Hypothesis::Formula(
                    premise,
                    frame.clone(),
                    given.into(),
                ));
                let sequent =
                    Sequent { goal: goal.into(), conclusion: Some((conclusion, frame.clone())) };
                self.expect(Step::Open)?;
                let proof = self.left(&agenda, &sequent)?;
                self.expect(Step::Close)?;
                let claim = self.proposition(conclusion, frame, view)?;
                let proof = Expr::new(Node::Let((goal, Expr::prop()), claim, proof));
                Ok(proof.lambdas(&[(given, self.proposition(premise, frame, view)?)]))
            }
            Formula::Call(predicate, arguments) => {
                let arguments = self.instantiate(&arguments, frame);
                let (reading, proof) = match self.draft.steps.as_slice().first() {
                    Some(&Step::Table(entry)) => self.recall(entry, &arguments)?,
                    _ => (UNFOLDED, self.unfold(predicate, &arguments)?),
                };
                Ok(match self.annotation(predicate, &arguments, view)? {
                    Some(readings) => readings.construct(reading, [proof]),
                    None => proof,
                })
            }
        }
    }

    /// Proves an atom by the clause that the next step names.
    pub(super) fn unfold(&mut self, predicate: PredicateId, arguments: &[Value]) -> Result<Expr> {
        let Some(Step::Clause(number)) = self.draft.steps.next() else {
            return Err(replay_failed());
        };
        let clauses = &self.engine.program[predicate].clauses;
        let clause = clauses.get(number as usize).ok_or_else(replay_failed)?.clone();
        let mut frame = vec![Value::NONE; clause.slots as usize];
        for field in &clause.fields {
            if let Field::Variable(slot, sort, _) = field {
                frame[slot.index()] = self.witness(*sort);
            }
        }
        let (head, frame) = (self.instantiate(&clause.head, &frame), Frame::from(frame));
        head.iter()
            .zip(arguments)
            .try_for_each(|(written, given)| self.unify_witnesses(*written, *given))?;
        let fields = clause.fields.iter().map(|field| match field {
            Field::Variable(slot, ..) => Ok(frame[slot.index()].into()),
            Field::Premise(premise) => self.right(*premise, &frame),
        });
        let fields = fields.collect::<Result<Vec<_>>>()?;
        let (family, sorts) = (self.family(predicate), self.engine.program.sorts(predicate));
        let proof = family.construct(number as usize, &head, fields);
        Ok(self.convert(family.data.ty([]), sorts, [&head, arguments], proof))
    }

    /// Proves an atom from its entry: by the coinvariant if that is the present one, or by a lemma.
    fn recall(&mut self, entry: EntryId, arguments: &[Value]) -> Result<(usize, Expr)> {
        self.expect(Step::Table(entry))?;
        let (predicate, atom) = (self.engine.table[entry].predicate, self.engine.table[entry].atom);
        let mut frame = vec![Value::NONE; self.slot_sorts(atom).len()];
        let key = self.engine.store.values.arguments(atom).to_vec();
        for (template, argument) in key.iter().zip(arguments) {
            if !self.engine.store.fit(*template, &mut frame, *argument, Side::Right) {
                return Err(replay_failed());
            }
        }
        let (instance, sorts) =
            (self.instantiate(&key, &frame), self.engine.program.sorts(predicate));
        let (reading, head, proof) = match self.invariant_of(entry) {
            Some(invariant) => {
                (INVARIANT, invariant, self.membership(entry, exprs(&frame), &instance)?)
            }
            None => (PLAIN, self.plain(predicate), self.lemma(entry, exprs(&frame), &instance)?),
        };
        Ok((reading, self.convert(head, sorts, [&instance, arguments], proof)))
    }
}
