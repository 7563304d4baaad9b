//! Calls: from the table if the atom has no variable to bind, and otherwise by its clauses.

use super::Engine;
use super::index::Candidates;
use super::machine::{Choice, Frame, Machine, Retry, Task};
use super::program::{Field, PredicateId};
use super::store::{Numbering, Side};
use super::table::{EntryId, Status, Step};
use super::values::{Arguments, Value};

impl Machine<'_> {
    pub fn call(&mut self, predicate: PredicateId, call: Frame, mut side: Side) -> bool {
        let Engine { program, store, table, history, .. } = &mut *self.engine;
        let (data, arguments) = (&program[predicate], &mut self.slots[call.range()]);
        let flexible = |_, kind| side == Side::Left || kind == Side::Right;
        if data.tabled && !store.mentions(arguments, flexible) {
            let mut numbering = Numbering::default();
            arguments.iter_mut().for_each(|argument| *argument = store.resolve(*argument));
            let key: Arguments =
                arguments.iter().map(|a| store.generalise(*a, &mut numbering)).collect();
            let atom = store.values.apply(data.symbol, &key);
            let entry = table.entry(atom, predicate, program[data.component].coinductive);
            if let Some(history) = history {
                history.meet(&table[entry], table.visits);
            }
            if table[entry].status != Status::Unknown {
                self.steps.push(Step::Table(entry));
                return table.consult(entry);
            }
            table.open(entry);
            let choice = self.choose(Retry::Tabled(entry));
            self.push(Task::Tabled(choice));
            side = Side::Right;
        }
        let Engine { program, store, indexes, .. } = &mut *self.engine;
        let candidates = indexes.candidates(program, store, predicate, &self.slots[call.range()]);
        self.resolve(predicate, call, candidates, side)
    }

    /// Goes on with the first of `candidates` whose head fits the call.
    pub fn resolve(
        &mut self,
        predicate: PredicateId,
        call: Frame,
        mut rest: Candidates,
        side: Side,
    ) -> bool {
        let mut choice = self.choice(Retry::CaseFailed);
        let Engine { program, store, indexes, .. } = &mut *self.engine;
        let start = self.slots.len();
        while let Some(number) = indexes.next(&mut rest) {
            let clause = &*program[predicate].clauses[number as usize];
            store.values.work += 1;
            self.slots.resize(start + clause.slots as usize, Value::NONE);
            let (older, frame) = self.slots.split_at_mut(start);
            let mut pairs = clause.head.iter().zip(&older[call.range()]);
            if !pairs.all(|(template, argument)| store.fit(*template, frame, *argument, side)) {
                store.undo(choice.store);
                self.slots.truncate(start);
                continue;
            }
            let clause_frame = Frame(start as u32, start as u32 + clause.slots);
            for field in clause.fields.iter().rev() {
                match field {
                    Field::Variable(slot, ..) if frame[slot.index()] == Value::NONE => {
                        frame[slot.index()] = store.fresh(side);
                    }
                    Field::Variable(..) => {}
                    Field::Premise(premise) => {
                        self.tasks.push((Task::Solve(*premise, clause_frame, side), self.next));
                        self.next = self.tasks.len() as u32 - 1;
                    }
                }
            }
            if rest.len() > 0 {
                choice.retry = Retry::Clauses(predicate, call, rest, side);
                self.choices.push(choice);
            }
            self.steps.push(Step::Clause(number));
            return true;
        }
        false
    }

    /// One proof of a tabled atom is enough, and it binds nothing outside the atom.
    pub fn succeed(&mut self, choice: u32) -> bool {
        self.choices.truncate(choice as usize + 1);
        let Some(choice @ Choice { retry: Retry::Tabled(entry), .. }) = self.choices.pop() else {
            return false;
        };
        self.close(entry, Some(choice.steps as usize));
        self.restore(&choice);
        self.steps.push(Step::Table(entry));
        true
    }

    /// Records that `entry` was proved by the steps from `first` on, or else that it failed.
    pub fn close(&mut self, entry: EntryId, first: Option<usize>) -> bool {
        let Engine { table, history, .. } = &mut *self.engine;
        table.close(first.map(|first| &self.steps[first..]), |visit| {
            history.iter_mut().for_each(|history| history.drop_result(visit));
        });
        history.iter_mut().for_each(|history| history.close(first.is_some()));
        table.consult(entry)
    }
}
