//! Which clauses may fit a call, in their order.
//!
//! Each argument of a predicate gets an index when a call first has it bound. A call uses the one
//! that leaves the fewest clauses.

use rustc_hash::FxHashMap;

use super::program::{PredicateId, Program};
use super::store::Store;
use super::values::{Symbol, Value};

/// Below this many clauses, trying them all is as quick.
const INDEXED: usize = 6;

/// What a clause has at an argument. It is listed under each key that describes that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    Variable,
    Ground(Value),
    /// A term with this head and some variable.
    Open(Symbol),
    /// A ground term with this head.
    Closed(Symbol),
}

type Run = (u32, u32);

/// The clauses still to be tried.
#[derive(Clone, Copy)]
pub(crate) enum Candidates {
    Between(u32, u32),
    /// The union of three sorted runs of the pool.
    Merged([Run; 3]),
}

impl Candidates {
    #[inline]
    pub fn len(&self) -> u32 {
        match self {
            Candidates::Between(start, end) => end - start,
            Candidates::Merged(runs) => runs.iter().map(|(start, end)| end - start).sum(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Indexes {
    /// By predicate and argument. No clause is added to a predicate once it has been searched.
    arguments: FxHashMap<(PredicateId, usize), FxHashMap<Key, Run>>,
    pool: Vec<u32>,
}

impl Indexes {
    pub fn candidates(
        &mut self,
        program: &Program,
        store: &Store,
        predicate: PredicateId,
        arguments: &[Value],
    ) -> Candidates {
        let clauses = &program[predicate].clauses;
        let mut best = Candidates::Between(0, clauses.len() as u32);
        for (at, argument) in arguments.iter().enumerate() {
            let argument = store.head(*argument);
            if (best.len() as usize) < INDEXED {
                break;
            } else if argument.variable().is_some() {
                continue;
            }
            let index = self.arguments.entry((predicate, at)).or_insert_with(|| {
                build(clauses.iter().map(|clause| clause.head[at]), store, &mut self.pool)
            });
            let symbol = store.values.symbol(argument);
            let closed =
                if argument.is_ground() { Key::Ground(argument) } else { Key::Closed(symbol) };
            let keys = [closed, Key::Open(symbol), Key::Variable];
            let found =
                Candidates::Merged(keys.map(|key| index.get(&key).copied().unwrap_or((0, 0))));
            if found.len() < best.len() {
                best = found;
            }
        }
        best
    }

    /// Takes the first clause off `candidates`.
    #[inline]
    pub fn next(&self, candidates: &mut Candidates) -> Option<u32> {
        match candidates {
            Candidates::Between(start, end) => (start < end).then(|| {
                *start += 1;
                *start - 1
            }),
            Candidates::Merged(runs) => {
                let left = runs.iter_mut().filter(|(start, end)| start < end);
                let run = left.min_by_key(|(start, _)| self.pool[*start as usize])?;
                run.0 += 1;
                Some(self.pool[run.0 as usize - 1])
            }
        }
    }
}

fn build(
    heads: impl Iterator<Item = Value>,
    store: &Store,
    pool: &mut Vec<u32>,
) -> FxHashMap<Key, Run> {
    let mut listed = Vec::new();
    for (head, clause) in heads.zip(0..) {
        if head.variable().is_some() {
            listed.push((Key::Variable, clause));
        } else if head.is_ground() {
            listed.push((Key::Ground(head), clause));
            // Only a symbol with arguments can head a call that is not ground.
            if !store.values.arguments(head).is_empty() {
                listed.push((Key::Closed(store.values.symbol(head)), clause));
            }
        } else {
            listed.push((Key::Open(store.values.symbol(head)), clause));
        }
    }
    let mut runs = FxHashMap::<Key, Run>::default();
    listed.iter().for_each(|(key, _)| runs.entry(*key).or_default().1 += 1);
    let mut next = pool.len() as u32;
    for run in runs.values_mut() {
        (*run, next) = ((next, next), next + run.1);
    }
    pool.resize(next as usize, 0);
    for (key, clause) in listed {
        let run = runs.entry(key).or_default();
        pool[run.1 as usize] = clause;
        run.1 += 1;
    }
    runs
}
