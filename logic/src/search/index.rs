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

/// How many places a table by rank may have for each clause.
const SPARSEST: usize = 8;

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

/// The index of one argument: for each key, its clauses as a run of the pool.
struct Argument {
    /// Ground terms that were built close together are found by rank, from `first` on.
    first: usize,
    dense: Vec<Run>,
    sparse: FxHashMap<Key, Run>,
}

#[derive(Default)]
pub(crate) struct Indexes {
    /// By predicate and argument. No clause is added to a predicate once it has been searched.
    arguments: FxHashMap<(PredicateId, usize), Argument>,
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
                let heads: Vec<_> = clauses.iter().map(|clause| clause.head[at]).collect();
                Argument::new(&heads, store, &mut self.pool)
            });
            let symbol = store.values.symbol(argument);
            let closed =
                if argument.is_ground() { Key::Ground(argument) } else { Key::Closed(symbol) };
            let keys = [closed, Key::Open(symbol), Key::Variable];
            let found = Candidates::Merged(keys.map(|key| index.find(key)));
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

impl Argument {
    fn new(heads: &[Value], store: &Store, pool: &mut Vec<u32>) -> Argument {
        let ground = || heads.iter().filter(|head| head.is_ground()).map(|head| head.rank());
        let first = ground().min().unwrap_or(0);
        let span = ground().max().map_or(0, |last| last + 1 - first);
        let dense = vec![(0, 0); if span <= SPARSEST * heads.len() { span } else { 0 }];
        let mut index = Argument { first, dense, sparse: FxHashMap::default() };
        let keys = |head: Value| match head.variable() {
            Some(_) => [Some(Key::Variable), None],
            // Only a symbol with arguments can head a call that is not ground.
            None if head.is_ground() => [
                Some(Key::Ground(head)),
                (!store.values.arguments(head).is_empty())
                    .then(|| Key::Closed(store.values.symbol(head))),
            ],
            None => [Some(Key::Open(store.values.symbol(head))), None],
        };
        heads.iter().flat_map(|head| keys(*head)).flatten().for_each(|key| index.run(key).1 += 1);
        let mut next = pool.len() as u32;
        for run in index.dense.iter_mut().chain(index.sparse.values_mut()) {
            (*run, next) = ((next, next), next + run.1);
        }
        pool.resize(next as usize, 0);
        for (head, clause) in heads.iter().zip(0..) {
            for key in keys(*head).into_iter().flatten() {
                let run = index.run(key);
                pool[run.1 as usize] = clause;
                run.1 += 1;
            }
        }
        index
    }

    fn place(&self, key: Key) -> Option<usize> {
        let Key::Ground(value) = key else { return None };
        value.rank().checked_sub(self.first).filter(|at| *at < self.dense.len())
    }

    fn run(&mut self, key: Key) -> &mut Run {
        match self.place(key) {
            Some(at) => &mut self.dense[at],
            None => self.sparse.entry(key).or_default(),
        }
    }

    fn find(&self, key: Key) -> Run {
        let sparse = || self.sparse.get(&key).copied().unwrap_or_default();
        self.place(key).map_or_else(sparse, |at| self.dense[at])
    }
}
