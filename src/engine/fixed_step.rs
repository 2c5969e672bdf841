//! Systems that run at a steady rate, however long the ticks are. Physics needs that to give the same result at any
//! frame rate.

use bevy_ecs::prelude::*;
use bevy_ecs::system::ScheduleSystem;

use super::Engine;
use super::simulating::{self, CatchUp};
use crate::error::{Result, ensure};
use crate::hierarchy;
use crate::input::Input;
use crate::motion::{Playback, Time};

const USUAL_STEP: f64 = 1.0 / 60.0;
const SHORTEST_STEP: f64 = 1e-6;
/// A tick that would take more steps than this is a mistake, and would seem to hang.
const MOST_STEPS_IN_A_TICK: f64 = 1e7;
/// A step is due this share of itself early, so that three ticks of 0.1 s make just three steps of 0.1 s.
const ROUNDING_ALLOWANCE: f64 = 1e-9;

#[derive(Resource)]
pub(super) struct FixedStep {
    seconds: f64,
    /// `None` until a program adds a system.
    schedule: Option<Schedule>,
    /// The time that has passed and that no step has stood for yet.
    backlog: f64,
    /// The steps' own time and input. A tick may hold no step or many, and each press must be new in exactly one.
    time: Time,
    input: Input,
    /// How many of this tick's events `input` has been given.
    events_taken: usize,
}

impl Default for FixedStep {
    fn default() -> Self {
        Self {
            seconds: USUAL_STEP,
            schedule: None,
            backlog: 0.0,
            time: Time::default(),
            input: Input::default(),
            events_taken: 0,
        }
    }
}

impl FixedStep {
    fn take_new_events(&mut self, input: &Input) {
        for event in input.events().iter().skip(self.events_taken) {
            self.input.feed(event.clone());
        }
        self.events_taken = input.events().len();
    }

    /// Trades the steps' own time and input for the world's.
    fn swap_with(&mut self, world: &mut World) {
        std::mem::swap(&mut self.time, &mut world.resource_mut());
        std::mem::swap(&mut self.input, &mut world.resource_mut());
    }
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct AddedSystems;

impl Engine {
    /// Runs systems once for each fixed step of time that passes, which may be several times in a tick or not at all.
    ///
    /// They run after [`Stage::Input`](super::Stage::Input). [`Time`] is the step's own, [`Input`] holds what is new
    /// since the step before, and world matrices have followed what that step did to any `Transform`. The
    /// [physics](crate::physics) takes its step after them.
    pub fn add_fixed_systems<Marker>(
        &mut self,
        systems: impl IntoScheduleConfigs<ScheduleSystem, Marker>,
    ) -> &mut Self {
        self.world.resource_scope(|world, mut fixed: Mut<FixedStep>| {
            if fixed.schedule.is_none() {
                fixed.input = world.resource::<Input>().clone();
                fixed.events_taken = fixed.input.events().len();
            }
            let schedule = fixed.schedule.get_or_insert_with(|| {
                let mut schedule = Schedule::default();
                schedule.add_systems(hierarchy::propagate.before(AddedSystems));
                schedule
            });
            schedule.add_systems(systems.in_set(AddedSystems));
        });
        self.has_added_systems = true;
        self
    }

    /// Sets the length of the fixed step, which is a sixtieth of a second to begin with.
    pub fn set_fixed_step(&mut self, seconds: f64) -> Result<()> {
        ensure!(
            seconds >= SHORTEST_STEP && seconds.is_finite(),
            "a fixed step must be finite and at least a microsecond, not {seconds} s"
        );
        self.world.resource_mut::<FixedStep>().seconds = seconds;
        Ok(())
    }
}

pub(super) fn check_tick(world: &World, seconds: f64) -> Result<()> {
    let fixed = world.resource::<FixedStep>();
    ensure!(
        fixed.schedule.is_none() || seconds / fixed.seconds <= MOST_STEPS_IN_A_TICK,
        LimitExceeded: "a tick of {seconds} s is more than the limit of {MOST_STEPS_IN_A_TICK} fixed steps"
    );
    Ok(())
}

pub(super) fn copy_length(original: &World, twin: &mut World) {
    twin.resource_mut::<FixedStep>().seconds = original.resource::<FixedStep>().seconds;
}

/// Whether the physics can reach this time of the clock.
pub(super) fn check_time(world: &World, seconds: f64) -> Result<()> {
    simulating::check(world, seconds, world.resource::<FixedStep>().seconds)
}

/// Steps the physics up to the clock's time, with none of a program's systems.
pub(super) fn catch_up(world: &mut World) {
    let step = world.resource::<FixedStep>().seconds;
    if let Some(mut physics) = CatchUp::begin(world, step) {
        physics.until(world, 0.0);
    }
}

/// The system that runs as many steps as have fallen due.
pub(super) fn run_due_steps(world: &mut World) {
    let Some(mut schedule) = world.resource_mut::<FixedStep>().schedule.take() else {
        return catch_up(world);
    };
    world.resource_scope(|world, mut fixed: Mut<FixedStep>| {
        let step = fixed.seconds;
        fixed.take_new_events(world.resource());
        fixed.backlog += world.resource::<Time>().delta();
        let due = (fixed.backlog / step + ROUNDING_ALLOWANCE).floor();
        fixed.backlog -= due * step;

        fixed.swap_with(world);
        let mut physics = CatchUp::begin(world, step);
        let speed = world.resource::<Playback>().speed.max(0.0);
        for steps_left in (0..due as u64).rev() {
            world.resource_mut::<Time>().advance(step);
            schedule.run(world);
            // That may have spawned the first body.
            physics = physics.or_else(|| CatchUp::begin(world, step));
            if let Some(physics) = &mut physics {
                physics.until(world, steps_left as f64 * step * speed);
            }
            world.resource_mut::<Input>().end_tick();
        }
        if let Some(physics) = &mut physics {
            physics.until(world, 0.0);
        }
        fixed.swap_with(world);

        world.resource_mut::<Time>().overstep = (fixed.backlog / step).max(0.0);
        fixed.schedule = Some(schedule);
    });
}

/// Keeps what later systems have fed, for the next step.
pub(super) fn end_tick(world: &mut World) {
    if world.resource::<FixedStep>().schedule.is_none() {
        return;
    }
    world.resource_scope(|world, mut fixed: Mut<FixedStep>| {
        fixed.take_new_events(world.resource());
        fixed.events_taken = 0;
    });
}
