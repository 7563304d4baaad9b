//! Runs tasks that depend on each other on several threads, and gives their results in one order.
//!
//! A task is a file or a library. It starts once those that it depends on have ended; among the
//! tasks that can start, the one with the heaviest chain of dependents goes first.
//!
//! A task may *defer* work that no other task waits for, such as checking an opaque proof. When
//! other threads are short of tasks, that work is queued for them and the task hurries on; otherwise
//! it is done at once, while its data is still in the cache. The queue is bounded, to bound memory.
//!
//! ```
//! use plumbago_pool::{Output, Task, run};
//!
//! let tasks = [Task::new(1, []), Task::new(1, [0])];
//! let work = |task: usize, emit: &mut dyn FnMut(Output<usize>)| {
//!     emit(Output::Deferred { size: 1, work: Box::new(move || 10 * task) });
//!     emit(Output::Done(10 * task + 1));
//! };
//! let mut results = Vec::new();
//! run(&tasks, 2, &work, &|| (), &mut |_, result| {
//!     results.extend(result);
//!     true
//! });
//! assert_eq!(results, [0, 1, 10, 11]);
//! ```

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::time::Duration;

use parking_lot::{Condvar, Mutex, MutexGuard};

/// The total size of the deferred work that may wait.
const QUEUED_SIZE: usize = 1 << 17;

/// The size of the deferred work that a thread takes at once.
const TAKEN_SIZE: usize = 1 << 11;

/// The stack of a thread. Deeper work must grow it.
const STACK: usize = 16 << 20;

/// What is known of a task before it runs.
pub struct Task {
    weight: u64,
    dependencies: Vec<usize>,
}

impl Task {
    /// A task that takes time in proportion to `weight`, and waits for these earlier ones.
    pub fn new(weight: u64, dependencies: impl IntoIterator<Item = usize>) -> Task {
        Task { weight, dependencies: dependencies.into_iter().collect() }
    }
}

type Job<T> = Box<dyn FnOnce() -> T + Send>;

/// One result of a task.
pub enum Output<T> {
    /// It is known.
    Done(T),
    /// Any thread may compute it.
    Deferred {
        /// About how many nodes of terms the work holds.
        size: usize,
        /// The work.
        work: Job<T>,
    },
}

/// Runs the task of this number, giving its results one by one.
pub type Work<'w, T> = &'w (dyn Fn(usize, &mut dyn FnMut(Output<T>)) + Sync);

/// Is told that a task begins (`None`) and of each of its results, and says whether to go on.
pub type Consumer<'c, T> = &'c mut dyn FnMut(usize, Option<T>) -> bool;

/// Runs `tasks` on `threads` threads, and calls `consume` on this one in the order of `tasks`.
/// When no more results are wanted, `cancel` is called, which should make running tasks end soon.
pub fn run<T: Send>(
    tasks: &[Task],
    threads: usize,
    work: Work<T>,
    cancel: &(dyn Fn() + Sync),
    consume: Consumer<T>,
) {
    if threads <= 1 {
        return run_here(tasks, work, cancel, consume);
    }
    let pool = Pool::new(tasks, threads, work, cancel);
    std::thread::scope(|scope| {
        let _stop = StopOnDrop(&pool);
        let serve = || {
            let _stop = StopOnPanic(&pool);
            pool.serve();
        };
        let spawn =
            |_| std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, serve).ok();
        match (0..threads).map_while(spawn).count() {
            0 => run_here(tasks, work, cancel, consume),
            _ => pool.hand_over(consume),
        }
    })
}

fn run_here<T>(tasks: &[Task], work: Work<T>, cancel: &dyn Fn(), consume: Consumer<T>) {
    let mut going = true;
    stacker::maybe_grow(STACK / 4, STACK, || {
        for task in 0..tasks.len() {
            if !going || !consume(task, None) {
                break;
            }
            work(task, &mut |output| {
                going = going
                    && match output {
                        Output::Done(result) => consume(task, Some(result)),
                        Output::Deferred { work, .. } => consume(task, Some(work())),
                    };
                if !going {
                    cancel();
                }
            });
        }
    })
}

struct Pool<'p, T> {
    threads: usize,
    work: Work<'p, T>,
    cancel: &'p (dyn Fn() + Sync),
    /// For each task: those that depend on it, and the weight of the heaviest chain of them.
    dependents: Vec<(Vec<usize>, u64)>,
    state: Mutex<State<T>>,
    more_work: Condvar,
    more_results: Condvar,
}

struct State<T> {
    /// Of two tasks with equal chains, the earlier is the greater.
    ready: BinaryHeap<(u64, Reverse<usize>)>,
    /// For each task, how many of its dependencies have not ended.
    missing: Vec<usize>,
    deferred: VecDeque<Deferred<T>>,
    queued_size: usize,
    results: Vec<Results<T>>,
    stopped: bool,
}

struct Deferred<T> {
    task: usize,
    /// Its place among the results of the task.
    slot: usize,
    size: usize,
    work: Job<T>,
}

struct Results<T> {
    /// `None` for work that has not been done, and for what has been handed over.
    slots: Vec<Option<T>>,
    has_ended: bool,
}

struct StopOnDrop<'s, 'p, T>(&'s Pool<'p, T>);

/// Keeps a fault in one thread from leaving the others waiting for ever.
struct StopOnPanic<'s, 'p, T>(&'s Pool<'p, T>);

impl<T> Drop for StopOnDrop<'_, '_, T> {
    fn drop(&mut self) {
        (self.0.cancel)();
        self.0.state.lock().stopped = true;
        self.0.more_work.notify_all();
    }
}

impl<T> Drop for StopOnPanic<'_, '_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            drop(StopOnDrop(self.0));
        }
    }
}

impl<'p, T> Pool<'p, T> {
    fn new(
        tasks: &[Task],
        threads: usize,
        work: Work<'p, T>,
        cancel: &'p (dyn Fn() + Sync),
    ) -> Self {
        let mut dependents = vec![(Vec::new(), 0); tasks.len()];
        let mut ready = BinaryHeap::new();
        for (at, task) in tasks.iter().enumerate().rev() {
            dependents[at].1 += task.weight;
            let weight = dependents[at].1;
            for &dependency in &task.dependencies {
                let (above, heaviest) = &mut dependents[dependency];
                above.push(at);
                *heaviest = weight.max(*heaviest);
            }
            if task.dependencies.is_empty() {
                ready.push((weight, Reverse(at)));
            }
        }
        let state = Mutex::new(State {
            ready,
            missing: tasks.iter().map(|task| task.dependencies.len()).collect(),
            deferred: VecDeque::new(),
            queued_size: 0,
            results: tasks
                .iter()
                .map(|_| Results { slots: Vec::new(), has_ended: false })
                .collect(),
            stopped: false,
        });
        let (more_work, more_results) = Default::default();
        Pool { threads, work, cancel, dependents, state, more_work, more_results }
    }

    fn serve(&self) {
        let mut state = self.state.lock();
        while !state.stopped {
            if state.queued_size < QUEUED_SIZE / 2
                && let Some((_, Reverse(task))) = state.ready.pop()
            {
                MutexGuard::unlocked(&mut state, || self.run_task(task));
            } else if state.deferred.is_empty() {
                self.more_results.notify_one();
                self.more_work.wait(&mut state);
            } else {
                self.run_deferred(&mut state);
            }
        }
    }

    fn run_deferred(&self, state: &mut MutexGuard<State<T>>) {
        let (mut taken, mut size) = (Vec::new(), 0);
        while size < TAKEN_SIZE
            && let Some(deferred) = state.deferred.pop_front()
        {
            size += deferred.size;
            taken.push(deferred);
        }
        state.queued_size -= size;
        for Deferred { task, slot, work, .. } in taken {
            let result = MutexGuard::unlocked(state, work);
            state.results[task].slots[slot] = Some(result);
        }
    }

    fn run_task(&self, task: usize) {
        (self.work)(task, &mut |output| {
            let mut state = self.state.lock();
            match output {
                Output::Done(result) => state.results[task].slots.push(Some(result)),
                Output::Deferred { work, .. } if state.ready.len() >= self.threads - 1 => {
                    let result = MutexGuard::unlocked(&mut state, work);
                    state.results[task].slots.push(Some(result));
                }
                Output::Deferred { size, work } => {
                    let slot = state.results[task].slots.len();
                    state.results[task].slots.push(None);
                    state.queued_size += size;
                    state.deferred.push_back(Deferred { task, slot, size, work });
                    if state.queued_size >= TAKEN_SIZE {
                        self.more_work.notify_one();
                    }
                    while state.queued_size > QUEUED_SIZE {
                        self.run_deferred(&mut state);
                    }
                }
            }
        });
        let mut state = self.state.lock();
        state.results[task].has_ended = true;
        for &dependent in &self.dependents[task].0 {
            state.missing[dependent] -= 1;
            if state.missing[dependent] == 0 {
                state.ready.push((self.dependents[dependent].1, Reverse(dependent)));
            }
        }
        self.more_work.notify_all();
    }

    /// Hands the results over in order, as they come.
    fn hand_over(&self, consume: Consumer<T>) {
        for task in 0..self.dependents.len() {
            let (mut next, mut going) = (0, consume(task, None));
            while going {
                let mut state = self.state.lock();
                let results = &mut state.results[task];
                let ready: Vec<_> =
                    results.slots[next..].iter_mut().map_while(Option::take).collect();
                if !ready.is_empty() {
                    drop(state);
                    next += ready.len();
                    going = ready.into_iter().all(|result| consume(task, Some(result)));
                } else if next == results.slots.len() && results.has_ended {
                    results.slots = Vec::new();
                    break;
                } else if state.stopped {
                    going = false;
                } else {
                    // Workers wake this thread only when they are idle, so as not to disturb them.
                    self.more_results.wait_for(&mut state, Duration::from_millis(50));
                }
            }
            if !going {
                break;
            }
        }
    }
}
