//! When the next frame is due, and how much time it stands for.

use std::time::Duration;

use web_time::Instant;

/// Just under a sixtieth of a second, so that a display of 60 Hz never waits for us.
const FRAME: Duration = Duration::from_micros(16_600);
/// After a stall the scene takes one step of at most this, and not one long leap.
const LONGEST_STEP: Duration = Duration::from_secs(1);

pub(super) struct Pacing {
    last_tick: Instant,
    /// A frame in which only the panels change has no tick.
    last_frame: Instant,
    frame_length: Duration,
    /// Whether nothing was going on after the last tick, so that the time since then counts for nothing.
    was_at_rest: bool,
}

impl Pacing {
    pub fn new() -> Self {
        Self {
            last_tick: Instant::now(),
            last_frame: Instant::now(),
            frame_length: Duration::ZERO,
            was_at_rest: true,
        }
    }

    pub fn last_frame(&self) -> Instant {
        self.last_frame
    }

    pub fn next_frame(&self) -> Instant {
        self.last_tick.max(self.last_frame) + FRAME
    }

    pub fn begin_frame(&mut self) {
        self.last_frame = Instant::now();
    }

    pub fn end_frame(&mut self) {
        self.frame_length = self.last_frame.elapsed().min(LONGEST_STEP);
    }

    /// How long the last frame took.
    pub fn frame_length(&self) -> Duration {
        self.frame_length
    }

    /// The seconds that a tick which starts now stands for.
    pub fn begin_tick(&mut self) -> f64 {
        let now = Instant::now();
        // A key that ends an hour of rest has not been down for that hour.
        let longest = if self.was_at_rest { FRAME } else { LONGEST_STEP };
        let passed = (now - self.last_tick).min(longest);
        self.last_tick = now;
        passed.as_secs_f64()
    }

    pub fn end_tick(&mut self, is_live: bool) {
        self.was_at_rest = !is_live;
    }
}
