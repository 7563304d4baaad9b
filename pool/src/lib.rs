//! Who does what, when.
//!
//! A library can start once the statements of its dependencies are in. So when other threads are
//! short of libraries, its thread queues the opaque proofs for them and hurries on; otherwise it
//! checks each while it is still in the cache.
//!
//! Among the libraries that can start, the one with the longest
//! chain of dependents goes first. The queue of proofs is bounded, to bound memory.

use std::collections::{BinaryHeap, VecDeque};
use std::time::Duration;

use parking_lot::{Condvar, Mutex, MutexGuard};
use plumbago_rocq::{Declaration, Event, FileError, LibraryId, PendingProof};

use super::Batch;

/// How many nodes of proofs may wait.
const QUEUED_NODES: usize = 1 << 17;

/// How many nodes of proofs a thread takes at once.
const TAKEN_NODES: usize = 1 << 11;

/// Is told that a library begins (`None`) and of each of its declarations, and says whether to go on.
pub(super) type Consumer<'c> = &'c mut dyn FnMut(LibraryId, Option<Declaration>) -> bool;

pub(super) fn run(batch: &Batch, threads: usize, consume: Consumer) -> Result<(), FileError> {
    if threads <= 1 {
        return run_here(batch, consume);
    }
    let pool = Pool::new(batch, threads);
    std::thread::scope(|scope| {
        let _stop = StopOnDrop(&pool);
        let work = || {
            let _stop = StopOnPanic(&pool);
            pool.work();
        };
        let spawned =
            (0..threads).map_while(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok());
        if spawned.count() == 0 { run_here(batch, consume) } else { pool.hand_over(consume) }
    })
}

fn run_here(batch: &Batch, consume: Consumer) -> Result<(), FileError> {
    let mut going = true;
    for (id, _) in batch.workspace.plan().libraries() {
        if !going || !consume(id, None) {
            break;
        }
        let checked = batch.go_through(id, &mut |event| {
            going = going
                && match event {
                    Event::Done(declaration) => consume(id, Some(declaration)),
                    Event::Proof(proof) => consume(id, Some(proof.run())),
                };
            if !going {
                batch.workspace.cancel();
            }
        });
        checked.or_else(|error| if going { Err(error) } else { Ok(()) })?;
    }
    Ok(())
}

struct Pool<'b> {
    batch: &'b Batch,
    threads: usize,
    /// For each library: those that depend on it, and the size of the heaviest chain of them.
    dependents: Vec<(Vec<LibraryId>, u64)>,
    state: Mutex<State>,
    more_work: Condvar,
    more_results: Condvar,
}

#[derive(Default)]
struct State {
    ready: BinaryHeap<(u64, LibraryId)>,
    /// For each library, how many of its dependencies are not in.
    missing: Vec<usize>,
    proofs: VecDeque<(LibraryId, usize, PendingProof)>,
    queued_nodes: usize,
    results: Vec<Results>,
    stopped: bool,
}

#[derive(Default)]
struct Results {
    /// `None` for a proof that has not run, and for what has been handed over.
    declarations: Vec<Option<Declaration>>,
    ending: Option<Result<(), FileError>>,
}

struct StopOnDrop<'p, 'b>(&'p Pool<'b>);

/// Keeps a fault in one thread from leaving the others waiting for ever.
struct StopOnPanic<'p, 'b>(&'p Pool<'b>);

impl Drop for StopOnDrop<'_, '_> {
    fn drop(&mut self) {
        self.0.batch.workspace.cancel();
        self.0.state.lock().stopped = true;
        self.0.more_work.notify_all();
    }
}

impl Drop for StopOnPanic<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            drop(StopOnDrop(self.0));
        }
    }
}

impl<'b> Pool<'b> {
    fn new(batch: &'b Batch, threads: usize) -> Pool<'b> {
        let libraries: Vec<_> = batch.workspace.plan().libraries().collect();
        let mut dependents = vec![(Vec::new(), 0); libraries.len()];
        let mut state = State::default();
        for (id, library) in libraries.iter().rev() {
            dependents[id.index()].1 += library.size();
            let weight = dependents[id.index()].1;
            for dependency in library.dependencies() {
                let (above, heaviest) = &mut dependents[dependency.index()];
                above.push(*id);
                *heaviest = weight.max(*heaviest);
            }
            state.ready.extend(library.dependencies().is_empty().then_some((weight, *id)));
        }
        state.missing = libraries.iter().map(|(_, library)| library.dependencies().len()).collect();
        state.results.resize_with(libraries.len(), Results::default);
        Pool {
            batch,
            threads,
            dependents,
            state: Mutex::new(state),
            more_work: Condvar::new(),
            more_results: Condvar::new(),
        }
    }

    fn work(&self) {
        let mut state = self.state.lock();
        while !state.stopped {
            if state.queued_nodes < QUEUED_NODES / 2
                && let Some((_, library)) = state.ready.pop()
            {
                MutexGuard::unlocked(&mut state, || self.go_through(library));
            } else if state.proofs.is_empty() {
                self.more_results.notify_one();
                self.more_work.wait(&mut state);
            } else {
                self.prove_some(&mut state);
            }
        }
    }

    fn prove_some(&self, state: &mut MutexGuard<State>) {
        let (mut taken, mut nodes) = (Vec::new(), 0);
        while nodes < TAKEN_NODES
            && let Some(queued) = state.proofs.pop_front()
        {
            nodes += queued.2.size();
            taken.push(queued);
        }
        state.queued_nodes -= nodes;
        for (library, slot, proof) in taken {
            let declaration = MutexGuard::unlocked(state, || proof.run());
            state.results[library.index()].declarations[slot] = Some(declaration);
        }
    }

    fn go_through(&self, library: LibraryId) {
        let at = library.index();
        let ending = self.batch.go_through(library, &mut |event| {
            let mut state = self.state.lock();
            let event = match event {
                Event::Proof(proof) if state.ready.len() >= self.threads - 1 => {
                    Event::Done(MutexGuard::unlocked(&mut state, || proof.run()))
                }
                other => other,
            };
            let declarations = &mut state.results[at].declarations;
            match event {
                Event::Done(declaration) => declarations.push(Some(declaration)),
                Event::Proof(proof) => {
                    let slot = declarations.len();
                    declarations.push(None);
                    state.queued_nodes += proof.size();
                    state.proofs.push_back((library, slot, proof));
                    if state.queued_nodes >= TAKEN_NODES {
                        self.more_work.notify_one();
                    }
                    while state.queued_nodes > QUEUED_NODES {
                        self.prove_some(&mut state);
                    }
                }
            }
        });
        let mut state = self.state.lock();
        state.results[at].ending = Some(ending);
        for dependent in &self.dependents[at].0 {
            state.missing[dependent.index()] -= 1;
            if state.missing[dependent.index()] == 0 {
                state.ready.push((self.dependents[dependent.index()].1, *dependent));
            }
        }
        self.more_work.notify_all();
    }

    /// Hands the results over in order, as they come.
    fn hand_over(&self, consume: Consumer) -> Result<(), FileError> {
        for (id, _) in self.batch.workspace.plan().libraries() {
            let (mut next, mut going) = (0, consume(id, None));
            while going {
                let mut state = self.state.lock();
                let results = &mut state.results[id.index()];
                let ready: Vec<_> =
                    results.declarations[next..].iter_mut().map_while(Option::take).collect();
                if !ready.is_empty() {
                    drop(state);
                    next += ready.len();
                    going = ready.into_iter().all(|declaration| consume(id, Some(declaration)));
                } else if next == results.declarations.len() && results.ending.is_some() {
                    std::mem::take(results).ending.transpose()?;
                    break;
                } else if state.stopped {
                    going = false;
                } else {
                    self.more_results.wait_for(&mut state, Duration::from_millis(50));
                }
            }
            if !going {
                break;
            }
        }
        Ok(())
    }
}
