//! Recursive predicates with more clauses than a block of the kernel may have constructors.
//!
//! Their ground rules of one shape, such as `p 0 := p 1` and `p 1 := p 2`, become facts about an
//! auxiliary predicate, and one rule `p X := shape X Y /\ p Y`. Their own facts go to another.
//! These are not recursive, and so may be of any size.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::program::{Clause, Field, Formula, PredicateId, Program, SortId};
use super::values::{Value, Variable};

/// The most clauses that a predicate keeps as they are.
pub(crate) const WHOLE: usize = 30_000;

impl Program {
    /// Rewrites the large predicates from `first` on. Their terms must be of one sort.
    pub fn spread(&mut self, first: u32) {
        for predicate in (first..self.predicates.len() as u32).map(PredicateId) {
            if self[predicate].clauses.len() > WHOLE
                && self.calls_any(predicate, |callee| callee.0 >= first)
            {
                let clauses = std::mem::take(&mut self.predicates[predicate.0 as usize].clauses);
                self.spread_one(predicate, clauses);
            }
        }
    }

    fn spread_one(&mut self, predicate: PredicateId, clauses: Vec<Rc<Clause>>) {
        let mut holders = FxHashMap::<Vec<PredicateId>, PredicateId>::default();
        for clause in clauses {
            let Some((shape, arguments)) = self.shape(&clause) else {
                self.predicates[predicate.0 as usize].clauses.push(clause);
                continue;
            };
            let holder =
                holders.get(&shape).copied().unwrap_or_else(|| self.holder(predicate, &shape));
            let fact = match shape.is_empty() {
                true => clause,
                false => Rc::new(Clause {
                    name: clause.name.clone(),
                    head: arguments.into(),
                    fields: [].into(),
                    slots: 0,
                }),
            };
            self.predicates[holder.0 as usize].clauses.push(fact);
            holders.insert(shape, holder);
        }
    }

    /// What a fact or a ground rule calls, and the arguments of its head and its calls.
    fn shape(&self, clause: &Clause) -> Option<(Vec<PredicateId>, Vec<Value>)> {
        let (mut shape, mut arguments) = (Vec::new(), clause.head.to_vec());
        for premise in clause.premises() {
            let Formula::Call(callee, more) = &self[premise] else { return None };
            shape.push(*callee);
            arguments.extend(more.iter());
        }
        (shape.is_empty() || clause.slots == 0).then_some((shape, arguments))
    }

    /// A new auxiliary predicate, and the clause of `predicate` that calls it and then `shape`.
    fn holder(&mut self, predicate: PredicateId, shape: &[PredicateId]) -> PredicateId {
        let arity = |callee: PredicateId| self.sorts(callee).len();
        let arities: Vec<_> =
            [predicate].iter().chain(shape).map(|callee| arity(*callee)).collect();
        let (slots, sort) = (arities.iter().sum::<usize>() as u32, SortId::default());
        let name = self.name(predicate).to_owned();
        let symbol = self.symbol(&name, vec![sort; slots as usize].into());
        let holder = self.predicate(symbol, None);
        self.predicates[holder.0 as usize].auxiliary = true;

        let all: Vec<Value> = (0..slots).map(|slot| Variable(slot).value()).collect();
        let mut fields: Vec<_> =
            (0..slots).map(|slot| Field::Variable(Variable(slot), sort, "".into())).collect();
        fields.push(Field::Premise(self.formula(Formula::Call(holder, all[..].into()))));
        let mut start = arities[0];
        for (callee, arity) in shape.iter().zip(&arities[1..]) {
            fields.push(Field::Premise(
                self.formula(Formula::Call(*callee, all[start..start + arity].into())),
            ));
            start += arity;
        }
        self.add_clause(
            predicate,
            Clause { name: None, head: all[..arities[0]].into(), fields: fields.into(), slots },
        );
        holder
    }
}
