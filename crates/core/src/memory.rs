//! Asks for memory before a large piece of work needs it. An allocation that fails would abort the process.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Result, ensure};

/// Less than this is not asked for.
const SMALL: usize = 1 << 18;
/// This much more must be free, for all the small things that nobody asks for.
const HEADROOM: usize = 64 << 20;

/// What work on all threads has been promised, and may not have taken yet.
static PROMISED: AtomicUsize = AtomicUsize::new(0);

/// Memory that was there to be had. While this lives, no other work is promised the same.
#[must_use]
pub struct Room(usize);

impl Drop for Room {
    fn drop(&mut self) {
        PROMISED.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Tries the allocator, and gives the memory straight back. It is never touched, so that takes microseconds.
pub fn room_for(bytes: usize, purpose: impl Display) -> Result<Room> {
    if bytes < SMALL {
        return Ok(Room(0));
    }
    let others = PROMISED.fetch_add(bytes, Ordering::Relaxed);
    let room = Room(bytes);
    let mut trial = Vec::<u8>::new();
    let is_there = trial.try_reserve_exact(bytes.saturating_add(others).saturating_add(HEADROOM));
    // The compiler would leave out an allocation that nothing uses.
    std::hint::black_box(&trial);
    let mebibytes = bytes.div_ceil(1 << 20);
    ensure!(is_there.is_ok(), OutOfMemory: "there is not enough memory for {purpose}: {mebibytes} MiB more cannot be had");
    Ok(room)
}
