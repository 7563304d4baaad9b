//! Standard input, watched for a moment before it is waited on.
//!
//! A search sends its next request within microseconds, and waking a sleeping core can take longer
//! than a tactic does.

use std::io::{self, Read, StdinLock};

/// The reader that `BufReader` fills from. It asks for more than `Stdin` buffers, so that holds nothing.
pub struct Watched(pub StdinLock<'static>);

#[cfg(unix)]
fn watch(input: &StdinLock) {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    const MOMENT: std::time::Duration = std::time::Duration::from_micros(200);
    let started = std::time::Instant::now();
    while poll(&mut [PollFd::new(input, PollFlags::IN)], Some(&Timespec::default())) == Ok(0)
        && started.elapsed() < MOMENT
    {
        std::thread::yield_now();
    }
}

impl Read for Watched {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        watch(&self.0);
        self.0.read(bytes)
    }
}
