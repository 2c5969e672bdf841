//! The order of the systems in a tick.

use std::time::Duration;

use bevy_ecs::prelude::*;
use web_time::Instant;

use super::posing::{moving, propagating};
use super::{fixed_step, viewpoint};
use crate::{camera, motion, render};

/// The stages of a tick, in order. The fixed steps that are due run between the first two.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// The clock moves on and the controls act, but nothing has moved yet: the place to set joints.
    Input,
    /// Joints, spins, orbits and keyframes write their `Transform`s: the place to write others.
    Motion,
    /// World matrices follow: the place to read them.
    Propagate,
    /// The view and projection matrices are built: the place to sketch.
    Camera,
    /// The main picture is drawn: the place to read it. A tick that draws nothing skips this stage.
    Render,
}

impl Stage {
    /// Every stage, in order.
    pub const ALL: &[Self] = &[Self::Input, Self::Motion, Self::Propagate, Self::Camera, Self::Render];

    /// The stage's name in lower case, for a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Motion => "motion",
            Self::Propagate => "propagate",
            Self::Camera => "camera",
            Self::Render => "render",
        }
    }
}

/// Where the controls' systems run, if the engine has any.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ControlSlot {
    /// Just before a program's systems of [`Stage::Input`].
    Act,
    /// Just before those of [`Stage::Camera`].
    Sketch,
}

/// How far the present tick has come.
#[derive(Resource, Default)]
pub(super) struct Progress {
    draws: bool,
    stage_began: Option<Instant>,
    pub spent: [Duration; Stage::ALL.len()],
}

impl Progress {
    pub fn begin(&mut self, draws: bool) {
        self.draws = draws;
        self.stage_began = Some(Instant::now());
    }

    fn end(&mut self, stage: Stage) {
        let now = Instant::now();
        self.spent[stage as usize] = now - self.stage_began.unwrap_or(now);
        self.stage_began = Some(now);
    }
}

pub(super) fn tick() -> Schedule {
    let draws = |progress: Res<Progress>| progress.draws;
    let end = |stage: Stage| (move |mut progress: ResMut<Progress>| progress.end(stage)).after(stage);
    let mut schedule = Schedule::default();
    schedule.configure_sets((ControlSlot::Act, Stage::Input).chain());
    schedule.configure_sets((ControlSlot::Sketch, Stage::Camera).chain());
    schedule.configure_sets(Stage::Render.run_if(draws));
    schedule.add_systems(
        (
            motion::advance_clock.before(ControlSlot::Act),
            end(Stage::Input),
            fixed_step::run_due_steps,
            moving().before(Stage::Motion),
            end(Stage::Motion),
            propagating().before(Stage::Propagate),
            end(Stage::Propagate),
            (super::studio::measure_subject, viewpoint::choose, camera::aim)
                .chain()
                .before(ControlSlot::Sketch),
            end(Stage::Camera),
            render::render.run_if(draws).before(Stage::Render),
            end(Stage::Render),
        )
            .chain(),
    );
    schedule
}
