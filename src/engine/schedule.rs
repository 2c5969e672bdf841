use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;

use super::posing::{moving, propagating};
use crate::{camera, render};

/// The stages of a frame, in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Before anything moves: the place to set joints.
    Input,
    /// Joints, spins, orbits and keyframes write their `Transform`s: the place to write others.
    Motion,
    /// World matrices follow: the place to read them.
    Propagate,
    /// The view and projection matrices are built: the place to sketch.
    Camera,
    /// The picture is drawn: the place to read it. [`Engine::update`](super::Engine::update) skips this stage.
    Render,
}

impl Stage {
    /// Every stage, in order.
    pub const ALL: &[Self] = &[Self::Input, Self::Motion, Self::Propagate, Self::Camera, Self::Render];

    /// In lower case.
    pub fn name(self) -> &'static str {
        ["input", "motion", "propagate", "camera", "render"][self as usize]
    }
}

#[derive(Resource, Default)]
pub(super) struct Progress {
    draws: bool,
    stage_began: Option<Instant>,
    pub spent: [Duration; Stage::ALL.len()],
}

impl Progress {
    pub fn begin(&mut self, draws: bool) {
        (self.draws, self.stage_began) = (draws, Some(Instant::now()));
    }
}

pub(super) fn frame() -> Schedule {
    let draws = |progress: Res<Progress>| progress.draws;
    let end = |stage: Stage| {
        let note_time = move |mut progress: ResMut<Progress>| {
            let now = Instant::now();
            progress.spent[stage as usize] =
                progress.stage_began.replace(now).map_or(Duration::ZERO, |began| now - began);
        };
        note_time.after(stage)
    };
    let mut schedule = Schedule::default();
    schedule.configure_sets(Stage::Render.run_if(draws));
    schedule.add_systems(
        (
            end(Stage::Input),
            moving().before(Stage::Motion),
            end(Stage::Motion),
            propagating().before(Stage::Propagate),
            end(Stage::Propagate),
            (super::viewpoint::choose, camera::aim).chain().before(Stage::Camera),
            end(Stage::Camera),
            render::render.run_if(draws).before(Stage::Render),
            end(Stage::Render),
        )
            .chain(),
    );
    schedule
}
