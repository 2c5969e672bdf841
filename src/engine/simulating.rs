//! Brings the physics, and the arms that work in it, to the time of the clock.

use bevy_ecs::prelude::*;

use super::posing::place;
use crate::error::Result;
use crate::manipulation;
use crate::motion::Clock;
use crate::physics::{self, ContactEvent, Timeline};
use crate::render::DrawCaches;

/// Whether the physics can reach a time, in steps of this length.
pub(super) fn check(world: &World, seconds: f64, step: f64) -> Result<()> {
    let timeline = world.get_resource::<Timeline>();
    timeline.map_or(Ok(()), |timeline| timeline.check(seconds, step))
}

/// Follows the clock over one tick, or over one jump.
pub(super) struct CatchUp {
    step: f64,
    /// Whether no step has been taken yet.
    is_fresh: bool,
}

impl CatchUp {
    /// Goes back to the start if the clock has gone back. `None` if there is nothing to do, or too much.
    pub fn begin(world: &mut World, step: f64) -> Option<Self> {
        let timeline = *world.get_resource::<Timeline>()?;
        let now = world.resource::<Clock>().seconds;
        if let Err(problem) = timeline.check(now, step) {
            world.resource::<DrawCaches>().warn(problem);
            return None;
        }
        if timeline.must_restart(now, step) {
            world.resource_mut::<Timeline>().restart(now);
            physics::restart(world);
            manipulation::restart(world);
        }
        Some(Self { step, is_fresh: true })
    }

    /// Takes the steps that were due so many of the clock's seconds ago.
    pub fn until(&mut self, world: &mut World, seconds_ago: f64) {
        let now = world.resource::<Clock>().seconds;
        while let Some(end) = world.resource_mut::<Timeline>().take_step(now - seconds_ago, self.step) {
            world.resource_mut::<Clock>().seconds = end;
            // Events are kept through two ticks that have steps, so that a system on the fixed step misses none.
            if std::mem::take(&mut self.is_fresh) {
                world.resource_mut::<Messages<ContactEvent>>().update();
            }
            take_step(world, self.step);
        }
        world.resource_mut::<Clock>().seconds = now;
    }
}

/// Each part sees the world as the one before has left it, so no result depends on where a tick falls.
fn take_step(world: &mut World, seconds: f64) {
    place(world);
    if manipulation::operate(world, seconds) {
        place(world);
    }
    if manipulation::grip(world) {
        place(world);
    }
    physics::step(world, seconds);
}
