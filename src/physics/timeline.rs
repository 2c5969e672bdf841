//! How far the physics has come. It follows the scene's clock, in whole steps.

use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;

use crate::error::{Result, ensure};
use crate::motion::Clock;

/// A step is due this share of itself early, so that a time which is meant to be a whole number of steps is.
const ROUNDING_ALLOWANCE: f64 = 1e-6;
/// More steps than this at once are a mistake, and would seem to hang. At the usual step it is over four hours.
const MOST_STEPS: f64 = 1e6;

/// Only a world that has had a body or a gripper has this resource, so any other pays nothing for the physics.
#[derive(Resource, Clone, Copy, Debug)]
pub(crate) struct Timeline {
    /// The clock's time when the first body came.
    start: f64,
    /// The steps are counted from this time, and are this long.
    base: f64,
    step: f64,
    steps: u64,
    /// Whether it is that of a copy of a world, which has the bodies' poses but not all else that a step needs.
    is_copied: bool,
}

pub(crate) fn begin_timeline(mut world: DeferredWorld, _: HookContext) {
    let now = world.get_resource::<Clock>().map_or(0.0, |clock| clock.seconds);
    if !world.contains_resource::<Timeline>() {
        world.commands().insert_resource(Timeline::at(now));
    }
}

impl Timeline {
    fn at(start: f64) -> Self {
        Self {
            start,
            base: start,
            step: 0.0,
            steps: 0,
            is_copied: false,
        }
    }

    pub fn for_a_copy(self) -> Self {
        Self {
            is_copied: self.reached() > self.start,
            ..self
        }
    }

    fn reached(&self) -> f64 {
        self.base + self.steps as f64 * self.step
    }

    /// Whether the only way to a time is from the start.
    pub fn must_restart(&self, seconds: f64, step: f64) -> bool {
        let is_earlier = seconds.max(0.0) < self.reached() - step * ROUNDING_ALLOWANCE;
        is_earlier || (self.is_copied && self.steps_to(seconds, step) > 0.0)
    }

    pub fn restart(&mut self, seconds: f64) {
        *self = Self::at(self.start.min(seconds.max(0.0)));
    }

    fn steps_to(&self, seconds: f64, step: f64) -> f64 {
        ((seconds - self.reached()) / step + ROUNDING_ALLOWANCE).floor()
    }

    pub fn check(&self, seconds: f64, step: f64) -> Result<()> {
        let mut from = *self;
        if from.must_restart(seconds, step) {
            from.restart(seconds);
        }
        ensure!(
            from.steps_to(seconds, step) <= MOST_STEPS,
            LimitExceeded: "the physics takes more than the limit of {MOST_STEPS} steps to reach {seconds} s"
        );
        Ok(())
    }

    /// Counts one more step if one is due by a time, and returns the time at its end.
    pub fn take_step(&mut self, seconds: f64, step: f64) -> Option<f64> {
        if self.step != step {
            (self.base, self.step, self.steps) = (self.reached(), step, 0);
        }
        (self.steps_to(seconds, step) >= 1.0).then(|| {
            self.steps += 1;
            self.reached()
        })
    }
}
