//! Taking a lock, even after a thread has panicked while it held it.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// One panic should not bring down every later user of the same cache or list.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
