//! A lemma for each entry of the table that a certificate uses, each proved once.
//!
//! A draft that needs lemmas which are not there yet notes their groups and is thrown away. These
//! are proved first, from a work list, so a long chain of them takes no native stack.

use rustc_hash::{FxHashMap, FxHashSet};

use super::counterexample::Generics;
use super::expr::{Binding, Expr, exprs};
use super::left::Agenda;
use super::{Certifier, replay_failed};
use crate::search::program::{Formula, PredicateId, SortId};
use crate::search::table::{EntryId, GroupId, Status, Step};
use crate::search::values::Value;
use crate::{Fault, Result};

impl Certifier {
    /// Whether a final entry is true, and its group.
    pub(super) fn result(&self, entry: EntryId) -> Result<(bool, GroupId)> {
        let Status::Final(holds, group) = self.engine.table[entry].status else {
            return Err(replay_failed());
        };
        Ok((holds, group))
    }

    /// The sort of each slot of an atom.
    pub(super) fn slot_sorts(&self, atom: Value) -> Vec<SortId> {
        let (mut sorts, mut seen) = (FxHashMap::default(), FxHashSet::default());
        let (values, mut pending) = (&self.engine.store.values, vec![(atom, SortId::default())]);
        while let Some((term, sort)) = pending.pop() {
            if let Some(slot) = term.variable() {
                sorts.insert(slot.index(), sort);
            } else if !term.is_ground() && seen.insert(term) {
                let constructor =
                    self.engine.program[values.symbol(term)].arguments.iter().copied();
                pending.extend(values.arguments(term).iter().copied().zip(constructor));
            }
        }
        (0..).map_while(|slot| sorts.get(&slot).copied()).collect()
    }

    /// New eigenvariables for the slots of an entry, and its arguments at those.
    pub(super) fn open_entry(&mut self, entry: EntryId) -> (Vec<Binding>, Vec<Value>) {
        let atom = self.engine.table[entry].atom;
        let (frame, locals): (Vec<_>, Vec<_>) =
            self.slot_sorts(atom).into_iter().map(|sort| self.eigenvariable(sort)).unzip();
        let key = self.engine.store.values.arguments(atom).to_vec();
        (locals, self.instantiate(&key, &frame))
    }

    /// The entry of a ground atom, if it is false and the present lemma may rest on that.
    pub(super) fn false_entry(
        &mut self,
        predicate: PredicateId,
        arguments: &[Value],
    ) -> Result<Option<EntryId>> {
        let atom = self.engine.store.values.apply(self.engine.program[predicate].symbol, arguments);
        let (program, table) = (&self.engine.program, &self.engine.table);
        let peer = self.draft.current.filter(|(current, _)| {
            program[table[*current].predicate].component == program[predicate].component
        });
        let known = table
            .find(atom)
            .is_some_and(|it| peer.is_some() || table[it].status != Status::Unknown);
        if !known {
            let call = self.engine.program.formula(Formula::Call(predicate, arguments.into()));
            self.engine.prove(call, &[])?;
        }
        let entry = self.engine.table.find(atom).ok_or_else(replay_failed)?;
        let Status::Final(false, group) = self.engine.table[entry].status else { return Ok(None) };
        // An atom that was met in time but failed no earlier may have failed because this one did.
        let later = self.invariant_of(entry).is_none()
            && peer.is_some_and(|(_, current_group)| {
                group >= current_group && entry < self.engine.table.group(current_group).horizon
            });
        Ok((!later).then_some(entry))
    }

    /// A proof of a true entry, or of the negation of a false one, at `values` for its variables.
    pub(super) fn lemma(
        &mut self,
        entry: EntryId,
        values: Vec<Expr>,
        arguments: &[Value],
    ) -> Result<Expr> {
        let (_, group) = self.result(entry)?;
        if !self.cache.done.contains(&group) {
            self.draft.missing.push(group);
            return Ok(Expr::prop());
        }
        if let Some(lemma) = self.cache.lemmas.get(&entry) {
            return Ok(lemma.apply(values));
        }
        let conclusion = self.conclusion(group, self.engine.table[entry].predicate)?;
        Ok(conclusion.apply(exprs(arguments)).apply([self.membership(entry, values, arguments)?]))
    }

    /// Unfolds an entry once. Gives its variables, and under them a claim and its proof.
    pub(super) fn draft_entry(
        &mut self,
        entry: EntryId,
        holds: bool,
    ) -> Result<(Vec<Binding>, Expr, Expr)> {
        let (predicate, (locals, arguments)) =
            (self.engine.table[entry].predicate, self.open_entry(entry));
        (self.draft.current, self.draft.generics) =
            (Some((entry, self.result(entry)?.1)), Generics::default());
        self.draft.generics.unseen.push(self.engine.table[entry].atom);
        let atom = self.family(predicate).data.ty(exprs(&arguments));
        if holds {
            let steps = self.engine.table.steps(entry).to_vec();
            return Ok((
                locals,
                atom,
                self.following(steps, |this| this.unfold(predicate, &arguments))?,
            ));
        }
        let (given, sequent) = (self.local('h'), self.refutation()?);
        let proof = self.invert(predicate, &arguments, given.into(), &Agenda::new(), &sequent)?;
        Ok((locals, atom.clone().arrow(sequent.goal), proof.lambdas(&[(given, atom)])))
    }

    /// Certifies a group, or else notes the groups that must come first.
    fn attempt(&mut self, group: GroupId) -> Result<()> {
        let (table, mut needed) = (&self.engine.table, Vec::new());
        for step in table.members(group).iter().flat_map(|member| table.steps(*member)) {
            if let Step::Table(used) = step {
                needed.push(self.result(*used)?.1);
            }
        }
        self.draft.missing.extend(
            needed.into_iter().filter(|used| *used != group && !self.cache.done.contains(used)),
        );
        let (entry, looped) = (table.members(group)[0], table.group(group).looped);
        let (holds, _) = self.result(entry)?;
        if !self.draft.missing.is_empty() {
            return Ok(());
        } else if looped {
            return self.attempt_loop(group, holds);
        }
        self.scratch(|this| {
            let (locals, claim, proof) = this.draft_entry(entry, holds)?;
            if this.draft.missing.is_empty() {
                let name = this.engine.program.name(this.engine.table[entry].predicate);
                let name = format!("{name}_{}", if holds { "holds" } else { "fails" });
                let lemma = this.theorem(&name, claim.products(&locals), proof.lambdas(&locals))?;
                this.cache.lemmas.insert(entry, lemma);
            }
            Ok(())
        })
    }

    /// Certifies the groups that are missing, and all that they need.
    pub(super) fn supply(&mut self) -> Result<()> {
        let (mut pending, mut waiting) =
            (std::mem::take(&mut self.draft.missing), FxHashSet::default());
        while let Some(&group) = pending.last() {
            if self.cache.done.contains(&group) {
                pending.pop();
                continue;
            }
            self.attempt(group)?;
            if self.draft.missing.is_empty() {
                self.cache.done.insert(group);
                waiting.remove(&group);
                continue;
            }
            waiting.insert(group);
            if self.draft.missing.iter().any(|needed| waiting.contains(needed)) {
                let reason =
                    "the search failed in a loop through `forall`, which no counterexample ends";
                return Err(Fault::Uncertified.because(reason));
            }
            pending.append(&mut self.draft.missing);
        }
        Ok(())
    }
}
