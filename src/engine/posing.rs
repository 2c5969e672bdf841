//! The engine's own systems that put things in their places.

use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleConfigs;
use bevy_ecs::system::ScheduleSystem;

use crate::{hierarchy, manipulation, motion, render, sky};

pub(super) fn moving() -> ScheduleConfigs<ScheduleSystem> {
    (
        motion::settle_joints,
        motion::animate,
        motion::carry,
        manipulation::carry_held,
    )
        .chain()
}

pub(super) fn propagating() -> ScheduleConfigs<ScheduleSystem> {
    let standing = sky::stand.run_if(any_with_component::<sky::Standpoint>);
    (
        hierarchy::mirror_renaming,
        hierarchy::propagate,
        standing,
        render::deform,
    )
        .chain()
}

/// Those systems alone, without a program's. Each schedule is built when it is first needed.
#[derive(Resource, Default)]
pub(super) struct Posing([Option<Schedule>; 2]);

/// Puts everything where the clock and the joints say.
pub(super) fn pose(world: &mut World) {
    run(world, 0, || (moving(), propagating()).chain());
}

/// The same, without bending any skin.
pub(super) fn place(world: &mut World) {
    run(world, 1, || (moving(), hierarchy::propagate).chain());
}

fn run(world: &mut World, slot: usize, systems: fn() -> ScheduleConfigs<ScheduleSystem>) {
    let mut schedule = world.resource_mut::<Posing>().0[slot].take().unwrap_or_else(|| {
        let mut schedule = Schedule::default();
        schedule.add_systems(systems());
        schedule
    });
    schedule.run(world);
    world.resource_mut::<Posing>().0[slot] = Some(schedule);
}
