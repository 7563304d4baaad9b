//! What one request may spend: steps, time and memory.
//!
//! The kernel, the elaborator and the tactics poll an interrupt at fixed intervals of their work,
//! and a step is one poll. A stored proof keeps the interrupt that it was made with, so all scopes
//! share one budget, which is renewed for each request. Once spent, it stays so until then.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde::Deserialize;

use super::failure::{Failure, Result};

/// The least time between looks at the memory, which take calls to the system.
const LOOK: Duration = Duration::from_millis(1);

/// What a request may spend, unless it says otherwise.
#[derive(Clone, Copy)]
pub struct Limits {
    steps: u64,
    time: Duration,
    megabytes: u64,
}

/// The limits that a request sets for itself.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Overrides {
    steps: Option<u64>,
    seconds: Option<f64>,
    megabytes: Option<u64>,
}

impl Limits {
    /// So many steps, so much time, and so much more memory.
    pub fn new(steps: u64, time: Duration, megabytes: u64) -> Limits {
        Limits { steps, time, megabytes }
    }

    pub(super) fn with(self, Overrides { steps, seconds, megabytes }: Overrides) -> Result<Limits> {
        let time = seconds.map(Duration::try_from_secs_f64).transpose();
        let time = time.map_err(|error| Failure::parameters(format!("budget.seconds: {error}")))?;
        Ok(Limits {
            steps: steps.unwrap_or(self.steps),
            time: time.unwrap_or(self.time),
            megabytes: megabytes.unwrap_or(self.megabytes),
        })
    }
}

#[derive(Clone, Copy)]
enum Resource {
    Steps,
    Time,
    Memory,
}

struct Meter {
    limits: Limits,
    started: Instant,
    steps: u64,
    /// How long after the start the memory was last looked at.
    looked: Duration,
    /// The least resident memory that this request has seen.
    floor: u64,
    exhausted: Option<Resource>,
}

/// The resident memory of the process in bytes, if the system tells it.
pub fn resident() -> Option<u64> {
    memory_stats::memory_stats().map(|memory| memory.physical_mem as u64)
}

impl Meter {
    fn new(limits: Limits) -> Meter {
        let (steps, looked, exhausted) = Default::default();
        Meter { limits, started: Instant::now(), steps, looked, floor: u64::MAX, exhausted }
    }

    fn step(&mut self) -> Option<Resource> {
        self.steps += 1;
        let elapsed = self.started.elapsed();
        if self.steps > self.limits.steps {
            Some(Resource::Steps)
        } else if elapsed > self.limits.time {
            Some(Resource::Time)
        } else if elapsed > self.looked + LOOK && self.growth() >> 20 > self.limits.megabytes {
            Some(Resource::Memory)
        } else {
            None
        }
    }

    fn growth(&mut self) -> u64 {
        self.looked = self.started.elapsed();
        let Some(now) = resident() else { return 0 };
        self.floor = self.floor.min(now);
        now - self.floor
    }
}

#[derive(Clone)]
pub struct Budget(Arc<Mutex<Meter>>);

impl Budget {
    pub fn new(limits: Limits) -> Budget {
        Budget(Arc::new(Mutex::new(Meter::new(limits))))
    }

    pub fn renew(&self, limits: Limits) {
        *self.0.lock() = Meter::new(limits);
    }

    /// Takes a step, and says whether the request must give up.
    pub fn step(&self) -> bool {
        let mut meter = self.0.lock();
        meter.exhausted = meter.exhausted.or_else(|| meter.step());
        meter.exhausted.is_some()
    }

    /// The same, as the interrupt of a scope.
    pub fn interrupt(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let budget = self.clone();
        move || budget.step()
    }

    /// The steps and the time taken so far.
    pub fn spent(&self) -> (u64, Duration) {
        let meter = self.0.lock();
        (meter.steps, meter.started.elapsed())
    }

    /// `outcome`, unless the budget ran out: then it may be the outcome of work that was cut short.
    pub fn vouch<T>(&self, outcome: Result<T>) -> Result<T> {
        let Meter { limits, exhausted, .. } = *self.0.lock();
        let (code, amount) = match exhausted {
            None => return outcome,
            Some(Resource::Steps) => ("limit.steps", format!("{} steps", limits.steps)),
            Some(Resource::Time) => ("limit.time", format!("{} s", limits.time.as_secs_f64())),
            Some(Resource::Memory) => ("limit.memory", format!("{} MB", limits.megabytes)),
        };
        Err(Failure::limit(code, format!("the request needs more than {amount}"), outcome.err()))
    }
}
