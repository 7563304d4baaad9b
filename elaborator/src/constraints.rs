//! The constraint store: goals that wait for metavariables, and rules that rewrite sets of them.
//!
//! A constraint is *active* when it is posted and whenever one of its metavariables is solved. An
//! active unification problem is tried again. Any other is matched against the heads of the rules,
//! in the order in which they were added, with the other waiting constraints as partners. The store
//! is a set: of two equal constraints of an embedder's kind, one is dropped.
//!
//! The rules are Frühwirth's *constraint handling rules* (1998), used as Guidi, Sacerdoti Coen and
//! Tassi do in *Implementing Type Theory in Higher Order Constraint Logic Programming* (2019).

use std::sync::Arc;

use plumbago_kernel::MetaId;

use crate::engine::Engine;
use crate::store::{Constraint, ConstraintId, Propagation, Store};
use crate::{Fault, Result, State};

impl State {
    fn store(&mut self) -> &mut Store {
        Arc::make_mut(self.store.get_or_insert_default())
    }

    /// Adds a rule. It sees the constraints that are active from now on.
    pub fn add_rule(&mut self, rule: Propagation) {
        Arc::make_mut(&mut self.store().rules).push(rule);
    }

    pub(crate) fn has_rules(&self) -> bool {
        self.store.as_ref().is_some_and(|store| !store.rules.is_empty())
    }

    pub(crate) fn has_constraints(&self) -> bool {
        self.waiting().next().is_some()
    }

    fn waiting(&self) -> impl Iterator<Item = (&ConstraintId, &Constraint)> {
        self.store.iter().flat_map(|store| &store.waiting)
    }

    fn instantiated(&self, constraint: &Constraint) -> Constraint {
        Constraint {
            terms: constraint.terms.iter().map(|term| self.instantiate(term)).collect(),
            ..constraint.clone()
        }
    }

    fn constraint(&self, constraint_id: ConstraintId) -> Option<Constraint> {
        self.store
            .as_ref()?
            .waiting
            .get(&constraint_id)
            .map(|constraint| self.instantiated(constraint))
    }

    /// How many of the constraints that wait are `new`, whose solved metavariables are filled in.
    fn copies(&self, new: &Constraint) -> usize {
        let same = |old: &Constraint| {
            old.kind == new.kind
                && old.context.address() == new.context.address()
                && self.instantiated(old).terms == new.terms
        };
        self.waiting().filter(|(_, old)| same(old)).count()
    }

    /// The constraints that wait, the oldest first.
    pub fn constraints(&self) -> Vec<Constraint> {
        self.waiting().map(|(_, constraint)| self.instantiated(constraint)).collect()
    }

    /// Adds a constraint, and propagates it. On failure nothing changes.
    pub fn post(&mut self, constraint: Constraint) -> Result<()> {
        self.transact(|engine| match engine.post(constraint.clone())? {
            true => Ok(()),
            false => {
                Err(unmet(engine.mismatch(Fault::Unification, &constraint.context), &constraint))
            }
        })
    }

    /// Solves the unification problems that wait, by a guess: one metavariable is solved with the
    /// other side, as if that were rigid. Each guess solves a metavariable, so this ends.
    pub fn settle(&mut self) -> Result<()> {
        if self.has_constraints() { self.transact(Engine::settle) } else { Ok(()) }
    }

    fn watch(&mut self, constraint_id: ConstraintId, constraint: &Constraint) {
        for meta in constraint
            .terms
            .iter()
            .flat_map(|term| self.metas_in(&constraint.context, term))
            .collect::<Vec<_>>()
        {
            let watchers = &mut self.store().watchers;
            let known = watchers.get(&meta).cloned().unwrap_or_default();
            if known.iter().all(|watcher| *watcher != constraint_id) {
                watchers.insert_mut(meta, known.push_front(constraint_id));
            }
        }
    }
}

/// `error`, with the terms of a constraint.
pub(crate) fn unmet(error: crate::Error, constraint: &Constraint) -> crate::Error {
    match constraint.as_problem() {
        Some((left, right, _)) => error.with("left", left).with("right", right),
        None => constraint
            .terms
            .iter()
            .fold(error.about(&constraint.kind), |error, term| error.with("term", term)),
    }
}

impl Engine {
    fn post(&mut self, constraint: Constraint) -> Result<bool> {
        if let Some((left, right, by)) = constraint.as_problem() {
            return self.unify(&constraint.context, left, right, by);
        }
        let new = self.state.instantiated(&constraint);
        Ok(self.state.copies(&new) > 0 || self.suspend(new)?)
    }

    /// Stores a constraint, and makes it active.
    pub fn suspend(&mut self, constraint: Constraint) -> Result<bool> {
        let store = self.state.store();
        let constraint_id = store.next;
        store.next.0 += 1;
        store.waiting.insert_mut(constraint_id, constraint.clone());
        self.state.watch(constraint_id, &constraint);
        self.new_stamp();
        self.propagate(constraint_id)
    }

    /// Shows a problem to the rules. Gives their verdict if one of them removes it.
    pub fn show_to_rules(&mut self, problem: Constraint) -> Result<Option<bool>> {
        let constraint_id = self.state.store().next;
        let held = self.suspend(problem)?;
        Ok((!held || !self.state.store().waiting.remove_mut(&constraint_id)).then_some(held))
    }

    /// Makes active the constraints that wait for a metavariable, which has just been solved.
    pub fn wake(&mut self, meta: MetaId) -> Result<bool> {
        let Some(watchers) = self.state.store.as_ref().and_then(|store| store.watchers.get(&meta))
        else {
            return Ok(true);
        };
        let constraint_ids = watchers.reverse();
        self.state.store().watchers.remove_mut(&meta);
        for &constraint_id in &constraint_ids {
            let Some(constraint) = self.state.constraint(constraint_id) else { continue };
            let held = if constraint.as_problem().is_some() || self.state.copies(&constraint) > 1 {
                self.state.store().waiting.remove_mut(&constraint_id);
                self.post(constraint)?
            } else {
                self.state.watch(constraint_id, &constraint);
                self.propagate(constraint_id)?
            };
            if !held {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn propagate(&mut self, active: ConstraintId) -> Result<bool> {
        let rules = self.state.store().rules.clone();
        for (place, rule) in rules.iter().enumerate() {
            while let Some((constraint_ids, matched)) =
                self.find_match(place, rule, active, &mut Vec::new())?
            {
                let store = self.state.store();
                constraint_ids[rule.kept..]
                    .iter()
                    .for_each(|constraint_id| _ = store.waiting.remove_mut(constraint_id));
                if rule.kept == constraint_ids.len() {
                    store.fired.insert_mut((place, constraint_ids));
                }
                let goals = (rule.goals)(&mut self.state, &matched);
                self.new_stamp();
                let Some(goals) = goals else { return Ok(false) };
                for goal in goals {
                    if !self.nested_rule(|engine| engine.post(goal))? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Completes `chosen` to constraints that `rule` fires on, the `active` one among them.
    fn find_match(
        &mut self,
        place: usize,
        rule: &Propagation,
        active: ConstraintId,
        chosen: &mut Vec<ConstraintId>,
    ) -> Result<Option<(Vec<ConstraintId>, Vec<Constraint>)>> {
        let Some(kind) = rule.heads.get(chosen.len()) else {
            let fresh = chosen.contains(&active)
                && !self.state.store().fired.contains(&(place, chosen.clone()));
            if !fresh {
                return Ok(None);
            }
            let matched: Vec<_> = chosen
                .iter()
                .filter_map(|constraint_id| self.state.constraint(*constraint_id))
                .collect();
            return Ok((rule.guard)(&self.state, &matched).then(|| (chosen.clone(), matched)));
        };
        let last_chance = chosen.len() + 1 == rule.heads.len() && !chosen.contains(&active);
        let fits = |(constraint_id, constraint): &(&ConstraintId, &Constraint)| {
            constraint.kind == *kind && !chosen.contains(constraint_id)
        };
        let candidates: Vec<ConstraintId> = match last_chance {
            true => self
                .state
                .store()
                .waiting
                .get_key_value(&active)
                .filter(fits)
                .map(|(constraint_id, _)| *constraint_id)
                .into_iter()
                .collect(),
            false => {
                self.state.waiting().filter(fits).map(|(constraint_id, _)| *constraint_id).collect()
            }
        };
        for candidate in candidates {
            chosen.push(candidate);
            if let Some(found) =
                self.nested(|engine| engine.find_match(place, rule, active, chosen))?
            {
                return Ok(Some(found));
            }
            chosen.pop();
        }
        Ok(None)
    }

    pub fn settle(&mut self) -> Result<()> {
        let before = std::mem::replace(&mut self.guessing, true);
        loop {
            let first =
                self.state.waiting().find(|(_, constraint)| constraint.as_problem().is_some());
            let Some((constraint_id, problem)) =
                first.map(|(constraint_id, constraint)| (*constraint_id, constraint.clone()))
            else {
                break;
            };
            self.state.store().waiting.remove_mut(&constraint_id);
            self.cause = None;
            if !self.attempt(|engine| engine.post(problem.clone()))? {
                return Err(unmet(self.mismatch(Fault::Stuck, &problem.context), &problem));
            }
        }
        self.guessing = before;
        Ok(())
    }
}
