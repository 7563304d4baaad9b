//! How a reader is run, and the kernel that it is given.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use plumbago_kernel::{Checker, Environment, Sort, Theory};
use plumbago_logic::{Limits, Target};

/// The keywords of `.ma`, and the name by which a `.rules` module refers to equality.
const KEYWORDS: &str = "Prop Set Type CProp let match with in and to as on return eq";

/// What tactics look for by name.
const PRINCIPLES: &str = "I jmeq jmeq_to_eq streicherK R0 R1 R2 R3 R4 eq_ind eq_ind_r eq_rect \
    eq_rect_r eq_coerc rewrite_l rewrite_r sym_eq";

/// How the names of the principles that are generated for a type end.
const SUFFIXES: &str = "_ind _rect _inv_ind _inv_rect _discr";

/// How an [`Input`](super::Input) is checked or asked about.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Where `#include` looks, after the folder of the file that has it.
    pub include_paths: Vec<PathBuf>,
    /// Whether the assertions after a refused one are checked.
    pub keep_going: bool,
    /// Whether the assertions of included files are taken on trust.
    pub trust_included: bool,
    /// Whether all assertions are.
    pub skip_proofs: bool,
    /// How long an assertion, a query or a whole `.prove` file may take.
    pub timeout: Option<Duration>,
    /// What one search may spend.
    pub limits: Limits,
    /// Whether [`Checked::listing`](super::Checked::listing) is written.
    pub listing: bool,
    /// Once this is set, the work is given up.
    pub cancelled: Arc<AtomicBool>,
}

/// The time that the work at hand has taken.
pub(super) struct Clock {
    origin: Instant,
    /// When the work began, in nanoseconds from the origin.
    started: AtomicU64,
}

impl Clock {
    fn elapsed(&self) -> Duration {
        self.origin.elapsed().saturating_sub(Duration::from_nanos(self.started.load(Relaxed)))
    }

    /// Begins the next piece of work, and gives the time that the last took.
    pub fn lap(&self) -> Duration {
        let elapsed = self.elapsed();
        self.started.store(self.origin.elapsed().as_nanos() as u64, Relaxed);
        elapsed
    }
}

impl Settings {
    /// A new kernel whose declarations are in `module`, and have names that `.ma` allows.
    pub(super) fn target(&self, module: &str) -> (Target, Arc<Clock>) {
        let clock = Arc::new(Clock { origin: Instant::now(), started: AtomicU64::new(0) });
        let (watched, timeout, cancelled) = (clock.clone(), self.timeout, self.cancelled.clone());
        let checker = Checker::new(Environment::new(Theory::default())).with_interrupt(move || {
            cancelled.load(Relaxed) || timeout.is_some_and(|timeout| watched.elapsed() > timeout)
        });
        let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
        let mut target = Target::new(checker, Sort::set());
        (target.reserved, target.suffixes) =
            ([words(KEYWORDS), words(PRINCIPLES)].concat(), words(SUFFIXES));
        (target.qualifier, target.limits) = (format!("{module}."), self.limits);
        target.keeps_proofs = self.listing;
        (target, clock)
    }
}
