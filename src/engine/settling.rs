//! Bringing the world up to date between ticks.

use bevy_ecs::prelude::*;

use super::posing::pose;
use super::{Engine, fixed_step, viewpoint};
use crate::camera;
use crate::error::{Result, ensure};

/// Poses everything, and aims the main camera.
pub(crate) fn settle(world: &mut World) {
    pose(world);
    super::studio::measure_subject(world);
    viewpoint::choose(world);
    camera::aim(world);
}

impl Engine {
    /// Brings the world matrices and the main view up to date, after a change of joints, transforms or time.
    ///
    /// This is no tick: no time passes, no input is used up, and none of a program's systems runs. Bodies are stepped
    /// up to the clock's time, if they are not there yet.
    pub fn settle(&mut self) {
        fixed_step::catch_up(&mut self.world);
        settle(&mut self.world);
    }

    /// Whether [`set_time`](Self::set_time) can be followed. It cannot if bodies would take over a million steps.
    pub fn check_time(&self, seconds: f64) -> Result<()> {
        ensure!(seconds.is_finite(), "a time must be finite, not {seconds}");
        fixed_step::check_time(&self.world, seconds)
    }

    /// Checks a time, sets it, and [settles](Self::settle).
    pub fn step_to(&mut self, seconds: f64) -> Result<()> {
        self.check_time(seconds)?;
        self.set_time(seconds);
        self.settle();
        Ok(())
    }
}
