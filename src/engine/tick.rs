//! Running the schedule, and what goes into a tick and comes out of it.

use std::time::Duration;

use bevy_ecs::prelude::*;

use super::schedule::Progress;
use super::{Engine, Stage, commands, fixed_step, recording};
use crate::error::{Result, ensure};
use crate::input::{Input, InputEvent};
use crate::motion::Time;
use crate::render::{Framebuffer, Sketch};

/// How a system ends the program. The window closes after that tick, and a loop of your own can ask
/// [`Engine::wants_to_quit`].
#[derive(Resource, Debug, Default)]
pub struct Quit {
    is_requested: bool,
}

impl Quit {
    /// Asks for the end.
    pub fn request(&mut self) {
        self.is_requested = true;
    }

    /// Takes the request back, as a system might that first wants to ask the person.
    pub fn cancel(&mut self) {
        self.is_requested = false;
    }

    /// Whether anything has asked for the end.
    pub fn is_requested(&self) -> bool {
        self.is_requested
    }
}

impl Engine {
    /// Gives the next tick an event, as the window would.
    pub fn feed(&mut self, event: InputEvent) {
        self.world.resource_mut::<Input>().feed(event);
    }

    /// Lets `seconds` pass and runs the schedule once, but for its last stage: everything moves, and nothing is drawn.
    ///
    /// If a system's [command](super::EngineCommands) has failed, the whole tick still runs, and then returns its error.
    pub fn tick(&mut self, seconds: f64) -> Result<()> {
        self.check_step(seconds)?;
        self.run(seconds, false);
        commands::outcome(&mut self.world)
    }

    /// Lets `seconds` pass and runs the whole schedule once, which draws the main picture.
    pub fn tick_and_render(&mut self, seconds: f64) -> Result<&Framebuffer> {
        self.check_step(seconds)?;
        self.run(seconds, true);
        commands::outcome(&mut self.world)?;
        Ok(self.world.resource())
    }

    /// A [`tick`](Self::tick) in which no time passes.
    pub fn update(&mut self) {
        self.run(0.0, false);
    }

    /// A [`tick_and_render`](Self::tick_and_render) in which no time passes.
    pub fn render(&mut self) -> &Framebuffer {
        self.run(0.0, true);
        self.world.resource()
    }

    /// Whether a system has asked to [`Quit`].
    pub fn wants_to_quit(&self) -> bool {
        self.world.resource::<Quit>().is_requested()
    }

    /// How long a stage took in the last tick. The fixed steps count as motion.
    pub fn time_in(&self, stage: Stage) -> Duration {
        self.world.resource::<Progress>().spent[stage as usize]
    }

    fn check_step(&self, seconds: f64) -> Result<()> {
        ensure!(
            seconds >= 0.0 && seconds.is_finite(),
            "a tick must last a finite time that is not negative, not {seconds} s"
        );
        fixed_step::check_tick(&self.world, seconds)
    }

    fn run(&mut self, seconds: f64, draws: bool) {
        let world = &mut self.world;
        recording::note_tick(world, seconds);
        world.resource_mut::<Time>().advance(seconds);
        world.resource_mut::<Sketch>().begin_tick();
        world.resource_mut::<Progress>().begin(draws);

        self.schedule.run(world);

        fixed_step::end_tick(world);
        world.resource_mut::<Input>().end_tick();
        world.resource_mut::<Sketch>().end_tick();
        world.clear_trackers();
    }
}
