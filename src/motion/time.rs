//! The time step, and how it moves the scene's clock on.

use bevy_ecs::prelude::*;

use super::Clock;

/// How time passes for systems. Unlike the scene's [`Clock`], it is never paused, sped up or turned back.
///
/// A system on the fixed step sees that step's own time here.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub struct Time {
    delta: f64,
    elapsed: f64,
    ticks: u64,
    pub(crate) overstep: f64,
}

impl Time {
    /// The seconds that this tick stands for.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// The seconds of all ticks so far, with this one.
    pub fn elapsed(&self) -> f64 {
        self.elapsed
    }

    /// How many ticks there have been, with this one.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// The share of a fixed step that has passed since the last one, for drawing between two of them.
    pub fn overstep(&self) -> f64 {
        self.overstep
    }

    pub(crate) fn advance(&mut self, seconds: f64) {
        self.delta = seconds;
        self.elapsed += seconds;
        self.ticks += 1;
    }
}

/// How each tick moves the scene's [`Clock`] on.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playback {
    /// While it is set, the clock stands still.
    pub paused: bool,
    /// Seconds of the clock in one of ours. A negative speed runs backwards.
    pub speed: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            paused: false,
            speed: 1.0,
        }
    }
}

/// The first system of each tick.
pub(crate) fn advance_clock(time: Res<Time>, playback: Res<Playback>, mut clock: ResMut<Clock>) {
    let step = playback.speed * time.delta();
    if !playback.paused && step != 0.0 && step.is_finite() {
        clock.seconds += step;
    }
}
