//! The constraint store: goals that wait for holes, and rules that rewrite sets of them.
//!
//! A constraint is *active* when it is posted and whenever one of its holes is solved. An active
//! unification problem is tried again. Any other is matched against the heads of the rules, in the
//! order in which they were added, with the other waiting constraints as partners.
//! The store is a set: of two equal constraints of an embedder's kind, one is dropped.

use std::sync::Arc;

use plumbago_kernel::HoleId;

use crate::engine::Engine;
use crate::store::{Constraint, Propagation, Store, Ticket};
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

    fn waiting(&self) -> impl Iterator<Item = (&Ticket, &Constraint)> {
        self.store.iter().flat_map(|store| &store.waiting)
    }

    fn filled(&self, constraint: &Constraint) -> Constraint {
        Constraint {
            terms: constraint.terms.iter().map(|term| self.instantiate(term)).collect(),
            ..constraint.clone()
        }
    }

    fn constraint(&self, ticket: Ticket) -> Option<Constraint> {
        self.store.as_ref()?.waiting.get(&ticket).map(|constraint| self.filled(constraint))
    }

    /// How many of the constraints that wait are `new`, whose solved holes are filled in.
    fn copies(&self, new: &Constraint) -> usize {
        let same = |old: &Constraint| {
            old.kind == new.kind
                && old.context.address() == new.context.address()
                && self.filled(old).terms == new.terms
        };
        self.waiting().filter(|(_, old)| same(old)).count()
    }

    /// The constraints that wait, the oldest first.
    pub fn constraints(&self) -> Vec<Constraint> {
        self.waiting().map(|(_, constraint)| self.filled(constraint)).collect()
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

    /// Solves the unification problems that wait, by a guess: one hole is solved with the other side,
    /// as if that were rigid. Each guess solves a hole, so this ends.
    pub fn settle(&mut self) -> Result<()> {
        if self.has_constraints() { self.transact(Engine::settle) } else { Ok(()) }
    }

    fn watch(&mut self, ticket: Ticket, constraint: &Constraint) {
        for hole in constraint
            .terms
            .iter()
            .flat_map(|term| self.holes_in(&constraint.context, term))
            .collect::<Vec<_>>()
        {
            let watchers = &mut self.store().watchers;
            let known = watchers.get(&hole).cloned().unwrap_or_default();
            if known.iter().all(|own| *own != ticket) {
                watchers.insert_mut(hole, known.push_front(ticket));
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
        let new = self.state.filled(&constraint);
        Ok(self.state.copies(&new) > 0 || self.suspend(new)?)
    }

    /// Stores a constraint, and makes it active.
    pub fn suspend(&mut self, constraint: Constraint) -> Result<bool> {
        let store = self.state.store();
        let ticket = store.next;
        store.next.0 += 1;
        store.waiting.insert_mut(ticket, constraint.clone());
        self.state.watch(ticket, &constraint);
        self.restamp();
        self.propagate(ticket)
    }

    /// Shows a problem to the rules. Gives their verdict if one of them removes it.
    pub fn offer(&mut self, problem: Constraint) -> Result<Option<bool>> {
        let ticket = self.state.store().next;
        let held = self.suspend(problem)?;
        Ok((!held || !self.state.store().waiting.remove_mut(&ticket)).then_some(held))
    }

    /// Makes active the constraints that wait for a hole, which has just been solved.
    pub fn wake(&mut self, hole: HoleId) -> Result<bool> {
        let Some(watchers) = self.state.store.as_ref().and_then(|store| store.watchers.get(&hole))
        else {
            return Ok(true);
        };
        let tickets = watchers.reverse();
        self.state.store().watchers.remove_mut(&hole);
        for &ticket in &tickets {
            let Some(constraint) = self.state.constraint(ticket) else { continue };
            let held = if constraint.as_problem().is_some() || self.state.copies(&constraint) > 1 {
                self.state.store().waiting.remove_mut(&ticket);
                self.post(constraint)?
            } else {
                self.state.watch(ticket, &constraint);
                self.propagate(ticket)?
            };
            if !held {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn propagate(&mut self, active: Ticket) -> Result<bool> {
        let rules = self.state.store().rules.clone();
        for (place, rule) in rules.iter().enumerate() {
            while let Some((tickets, matched)) =
                self.find_match(place, rule, active, &mut Vec::new())?
            {
                let store = self.state.store();
                tickets[rule.kept..].iter().for_each(|ticket| _ = store.waiting.remove_mut(ticket));
                if rule.kept == tickets.len() {
                    store.fired.insert_mut((place, tickets));
                }
                let goals = (rule.goals)(&mut self.state, &matched);
                self.restamp();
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
        active: Ticket,
        chosen: &mut Vec<Ticket>,
    ) -> Result<Option<(Vec<Ticket>, Vec<Constraint>)>> {
        let Some(kind) = rule.heads.get(chosen.len()) else {
            let fresh = chosen.contains(&active)
                && !self.state.store().fired.contains(&(place, chosen.clone()));
            let matched: Vec<_> = chosen
                .iter()
                .filter(|_| fresh)
                .filter_map(|ticket| self.state.constraint(*ticket))
                .collect();
            return Ok(
                (fresh && (rule.guard)(&self.state, &matched)).then(|| (chosen.clone(), matched))
            );
        };
        let last_chance = chosen.len() + 1 == rule.heads.len() && !chosen.contains(&active);
        let fits =
            |(ticket, own): &(&Ticket, &Constraint)| own.kind == *kind && !chosen.contains(ticket);
        let candidates: Vec<Ticket> = match last_chance {
            true => self
                .state
                .store()
                .waiting
                .get_key_value(&active)
                .filter(fits)
                .map(|(ticket, _)| *ticket)
                .into_iter()
                .collect(),
            false => self.state.waiting().filter(fits).map(|(ticket, _)| *ticket).collect(),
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
            let first = self.state.waiting().find(|(_, own)| own.as_problem().is_some());
            let Some((ticket, problem)) = first.map(|(ticket, own)| (*ticket, own.clone())) else {
                break;
            };
            self.state.store().waiting.remove_mut(&ticket);
            self.cause = None;
            if !self.attempt(|engine| engine.post(problem.clone()))? {
                return Err(unmet(self.mismatch(Fault::Stuck, &problem.context), &problem));
            }
        }
        self.guessing = before;
        Ok(())
    }
}
