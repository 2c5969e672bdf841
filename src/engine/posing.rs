//! The engine's own systems that put things in their places.

use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleConfigs;
use bevy_ecs::system::ScheduleSystem;

use crate::{hierarchy, motion, render};

pub(super) fn moving() -> ScheduleConfigs<ScheduleSystem> {
    (motion::settle_joints, motion::animate, motion::carry).chain()
}

pub(super) fn propagating() -> ScheduleConfigs<ScheduleSystem> {
    (hierarchy::mirror_renaming, hierarchy::propagate, render::deform).chain()
}

/// Only the engine's own motion and propagation, to see where things are at another time.
pub(super) fn schedule() -> Schedule {
    let mut schedule = Schedule::default();
    schedule.add_systems((moving(), propagating()).chain());
    schedule
}
