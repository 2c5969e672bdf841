//! Lets only a few pictures be decoded at once. Each takes far more memory for that moment than it may keep, so a
//! robot's peak would otherwise grow with the number of cores.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::locking::locked;
use crate::threads::HAS_THREADS;

const MOST_AT_ONCE: usize = 3;
/// A forked process inherits the turns of threads that it does not have, so nothing waits for ever.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

static RUNNING: Mutex<usize> = Mutex::new(0);
static ONE_HAS_ENDED: Condvar = Condvar::new();

/// Waits for a turn, and does some work in it. That must not use the thread pool, whose other threads may be waiting.
pub(super) fn in_turn<T>(work: impl FnOnce() -> T) -> T {
    struct Turn;
    impl Drop for Turn {
        fn drop(&mut self) {
            *locked(&RUNNING) -= 1;
            ONE_HAS_ENDED.notify_one();
        }
    }
    if !HAS_THREADS {
        return work();
    }
    let waited = ONE_HAS_ENDED.wait_timeout_while(locked(&RUNNING), LONGEST_WAIT, |running| *running >= MOST_AT_ONCE);
    *waited.unwrap_or_else(PoisonError::into_inner).0 += 1;
    let _turn = Turn;
    work()
}
