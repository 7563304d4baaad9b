//! Using a hypothesis `forall x, A` or `A -> B`, which takes an instance or a proof of `A`.
//!
//! The search leaves hints at the instances where a `forall` failed. A variable that they leave
//! open becomes a *generic* constant, which nothing in sight mentions.

use rustc_hash::FxHashSet;

use super::expr::{Expr, exprs};
use super::left::{Agenda, Hypothesis, Sequent, before};
use super::{Certifier, Frame, replay_failed};
use crate::search::program::{Formula, FormulaId, SortId};
use crate::search::values::{Image, Value, Variable};
use crate::{Fault, Result};

/// The generic constants of one lemma. They are the same each time that it is drafted.
#[derive(Default)]
pub(super) struct Generics {
    /// Terms whose parts must be avoided, and have not been looked at yet.
    pub unseen: Vec<Value>,
    seen: FxHashSet<Value>,
    next: u64,
}

impl Certifier {
    fn generic(&mut self) -> Result<Value> {
        let (code, values) =
            (self.signature.generic.ok_or_else(replay_failed)?, &mut self.engine.store.values);
        let Generics { unseen, seen, next } = &mut self.draft.generics;
        while let Some(term) = unseen.pop() {
            if term.variable().is_none() && seen.insert(term) {
                unseen.extend(values.arguments(term));
            }
        }
        loop {
            *next += 1;
            let constant = code.value(values, *next);
            if !seen.contains(&constant) {
                return Ok(constant);
            }
        }
    }

    /// The hypothesis `forall bound, body` at some templates, with generic constants in their slots.
    fn instance(
        &mut self,
        (bound, body): (&[(Variable, SortId)], FormulaId),
        templates: &[Value],
        frame: &Frame,
        proof: &Expr,
    ) -> Result<Hypothesis> {
        let mut count = 0;
        for template in templates {
            self.engine.store.values.rewrite(*template, &mut |slot| {
                count = count.max(slot.0 + 1);
                Image::Final(slot.value())
            });
        }
        let constants = (0..count).map(|_| self.generic()).collect::<Result<Vec<_>>>()?;
        let values = self.instantiate(templates, &constants);
        let frame =
            Self::extend(frame, bound.iter().map(|(slot, _)| *slot).zip(values.iter().copied()));
        Ok(Hypothesis::Formula(body, frame, proof.apply(exprs(&values))))
    }

    /// Falsity from one hypothesis alone, if that can be had.
    fn refute(&mut self, hypothesis: Hypothesis) -> Result<Option<Expr>> {
        let (missing, sequent) = (self.draft.missing.len(), self.refutation()?);
        match self.left(&Agenda::new().push_front(hypothesis), &sequent) {
            Err(error) if error.fault() == Fault::Uncertified => {
                self.draft.missing.truncate(missing);
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    pub(super) fn left_universal(
        &mut self,
        formula: FormulaId,
        frame: &Frame,
        proof: Expr,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Expr> {
        let whole = self.engine.program[formula].clone();
        let (Formula::Forall { free, .. } | Formula::Implies { free, .. }) = &whole else {
            return Err(replay_failed());
        };
        let free: Vec<_> =
            free.iter().map(|slot| self.engine.store.resolve(frame[slot.index()])).collect();
        let (ground, key) = (free.iter().all(|value| value.is_ground()), (formula, free));
        // A ground hypothesis that holds tells nothing, and has one solution as in the search.
        let failed = self.engine.counterexamples.contains_key(&key);
        if ground && !failed && self.engine.prove(formula, frame)?.is_some() {
            return self.left(rest, sequent);
        }
        let mut consequences = Vec::new();
        match whole {
            Formula::Implies { premise, conclusion, .. } => {
                if let Some(steps) = self.engine.prove(premise, frame)? {
                    let given = self.following(steps, |this| this.right(premise, frame))?;
                    consequences.push(Hypothesis::Formula(
                        conclusion,
                        frame.clone(),
                        proof.apply([given]),
                    ));
                }
            }
            Formula::Forall { bound, body, .. } => {
                let instances = match ground {
                    true => self.engine.counterexamples.get(&key).cloned().unwrap_or_default(),
                    false => self.cases(&bound, body, frame)?,
                };
                let open: Vec<_> =
                    (0..bound.len() as u32).map(|slot| Variable(slot).value()).collect();
                for templates in instances.iter().chain([&open]) {
                    // A witness chosen before the `forall` cannot be both of two generic constants.
                    let twice = !ground && templates.iter().any(|template| !template.is_ground());
                    for _ in 0..=usize::from(twice) {
                        consequences.push(self.instance(
                            (&bound, body),
                            templates,
                            frame,
                            &proof,
                        )?);
                    }
                }
            }
            _ => {}
        }
        if !ground {
            return self.left(&before(consequences, rest), sequent);
        }
        for consequence in consequences {
            if let Some(falsity) = self.refute(consequence)? {
                return self.close(falsity, sequent);
            }
        }
        self.left(rest, sequent)
    }

    /// The instances of `bound` at which the premise of an implication in `body` holds.
    fn cases(
        &mut self,
        bound: &[(Variable, SortId)],
        body: FormulaId,
        frame: &Frame,
    ) -> Result<Vec<Vec<Value>>> {
        let slots: Vec<_> = bound.iter().map(|(slot, _)| *slot).collect();
        let (mut instances, mut pending) = (Vec::new(), vec![(body, Vec::new())]);
        while let Some((formula, mut premises)) = pending.pop() {
            match self.engine.program[formula].clone() {
                Formula::And(parts) | Formula::Or(parts) if premises.is_empty() => {
                    pending.extend(parts.iter().map(|part| (*part, Vec::new())));
                }
                Formula::Implies { premise, conclusion, .. } => {
                    premises.push(premise);
                    pending.push((conclusion, premises));
                }
                _ if premises.is_empty() => {}
                _ => {
                    let all = self.engine.program.formula(Formula::And(premises.into()));
                    self.engine.solve_in(all, frame, &slots, |solution| {
                        instances.push(solution.values);
                        true
                    })?;
                }
            }
        }
        Ok(instances)
    }
}
