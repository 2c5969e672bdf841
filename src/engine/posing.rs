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

/// Those systems alone, without a program's. It is built when it is first needed.
#[derive(Resource, Default)]
pub(super) struct Posing(Option<Schedule>);

/// Puts everything where the clock and the joints say.
pub(super) fn pose(world: &mut World) {
    let mut schedule = world.resource_mut::<Posing>().0.take().unwrap_or_else(|| {
        let mut schedule = Schedule::default();
        schedule.add_systems((moving(), propagating()).chain());
        schedule
    });
    schedule.run(world);
    world.resource_mut::<Posing>().0 = Some(schedule);
}
