//! Bringing the world up to date between ticks.

use bevy_ecs::prelude::*;

use super::posing::pose;
use super::{Engine, viewpoint};
use crate::camera;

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
    /// This is no tick: no time passes, no input is used up, and none of a program's systems runs.
    pub fn settle(&mut self) {
        settle(&mut self.world);
    }
}
