//! What flying, orbiting and travel share. A scene's own cameras never move: the first touch of a control leaves them
//! for a free one.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::journey::Journey;
use super::selection::body_of;
use super::{Action, Actions, Control, Controls, Intent, Reach};
use crate::camera::{FreeCamera, Steering, View, Viewpoint, anchor_frame};
use crate::engine::free_camera;
use crate::hierarchy::{GlobalTransform, select};
use crate::motion::Time;
use crate::render::Body;

const RADIANS_A_SECOND: f64 = 1.3;
/// Shift makes the camera this many times as fast.
const HURRY: f64 = 4.0;
/// The flying speed stays within this many times the natural one, either way.
const MOST_SPEED: f64 = 1e3;
/// Near a surface the speed changes along the way, so motion is taken in slices no longer than this.
const SLICE_SECONDS: f64 = 1.0 / 500.0;
/// A very long tick gets longer slices, and not more than this many.
const MOST_SLICES: f64 = 10_000.0;

/// How the camera is steered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PilotMode {
    /// Not chosen yet. A scene with a camera is flown through, and a model with none is orbited.
    #[default]
    Automatic,
    /// It turns about its own axes, and moves along them.
    Flying,
    /// It circles its point of interest.
    Orbiting,
}

/// The state of the camera's controls.
#[derive(Resource, Clone, Debug)]
pub struct Pilot {
    /// How the camera is steered.
    pub mode: PilotMode,
    /// Multiplies the speed that suits the scene.
    pub speed: f64,
    pub(super) journey: Option<Journey>,
}

impl Default for Pilot {
    fn default() -> Self {
        Self {
            mode: PilotMode::Automatic,
            speed: 1.0,
            journey: None,
        }
    }
}

impl Pilot {
    /// Whether the camera is on its way to a node.
    pub fn is_travelling(&self) -> bool {
        self.journey.is_some()
    }

    pub(super) fn scale_speed(&mut self, factor: f64) {
        self.speed = (self.speed * factor).clamp(1.0 / MOST_SPEED, MOST_SPEED);
    }
}

/// The system that settles the mode and the speed. Where only one mode is among the controls, it is that one.
pub(super) fn choose_mode(
    controls: Res<Controls>,
    actions: Res<Actions>,
    viewpoint: Res<Viewpoint>,
    mut pilot: ResMut<Pilot>,
) {
    let mut orbits = match pilot.mode {
        PilotMode::Automatic => matches!(*viewpoint, Viewpoint::Free(_)),
        PilotMode::Flying => false,
        PilotMode::Orbiting => true,
    };
    for action in &actions.pending {
        match *action {
            Action::ToggleOrbit => orbits = !orbits,
            Action::FlyingSpeed(factor) => pilot.scale_speed(factor),
            _ => {}
        }
    }
    if controls.has(Control::Flying) != controls.has(Control::Orbiting) {
        orbits = controls.has(Control::Orbiting);
    }
    pilot.mode = if orbits { PilotMode::Orbiting } else { PilotMode::Flying };
}

/// This tick's steering, cut into equal slices of time.
pub(super) struct Slices {
    /// Its travel is in seconds at the natural speed.
    pub each: Steering,
    pub count: usize,
}

impl Slices {
    /// `None` if the camera is not being steered.
    pub fn of_this_tick(world: &World) -> Option<Self> {
        let mut intent = *world.resource::<Intent>();
        if world.contains_resource::<Reach>() {
            intent.travel = DVec3::ZERO;
        }
        if !intent.steers() || !intent.travel.is_finite() || !intent.turn.is_finite() {
            return None;
        }
        let seconds = world.resource::<Time>().delta();
        let count = (seconds / SLICE_SECONDS).ceil().clamp(1.0, MOST_SLICES);
        let slice = seconds / count;
        let hurry = if intent.hurry { HURRY } else { 1.0 };
        let travel = intent.travel * world.resource::<Pilot>().speed * hurry * slice;
        let turn = intent.turn * RADIANS_A_SECOND * slice;
        Some(Self {
            each: Steering { travel, turn },
            count: count as usize,
        })
    }
}

/// Takes over the camera, ends any journey, and changes it.
pub(super) fn steer(world: &mut World, change: impl FnOnce(&World, &mut FreeCamera)) {
    world.resource_mut::<Pilot>().journey = None;
    let mut free = take_over(world);
    change(world, &mut free);
    world.insert_resource(Viewpoint::Free(free));
}

/// The present camera as a free one, riding with the body that it is mounted on, if any.
pub(super) fn take_over(world: &mut World) -> FreeCamera {
    let free = free_camera(world);
    if matches!(world.resource(), Viewpoint::Free(_)) {
        return free;
    }
    let view = world.resource::<View>();
    match view.entity.and_then(|camera| body_of(world, camera)) {
        Some(body) => riding(world, free, &view.pose, body),
        None => free,
    }
}

/// A camera with this pose in the world, now riding with a node.
pub(super) fn riding(world: &World, free: FreeCamera, pose: &GlobalTransform, anchor: Entity) -> FreeCamera {
    let local = pose
        .rigid()
        .in_frame_of(&anchor_frame(world, Some(anchor)))
        .unwrap_or_default();
    FreeCamera {
        anchor: Some(anchor),
        ..FreeCamera::new(free.camera, local, local.translation.length())
    }
}

/// How much the picture shows from top to bottom at the point of interest, in distances to that point.
pub(super) fn picture_height(world: &World, free: &FreeCamera) -> f64 {
    let height = 2.0 / world.resource::<View>().clip_from_view.y_axis.y.abs();
    if free.camera.is_perspective() {
        height
    } else {
        height / free.focus
    }
}

/// Slides the camera across its view, so that its point of interest follows the pointer.
pub(super) fn pan(world: &mut World, by: DVec2) {
    steer(world, |world, free| {
        let travel = DVec3::new(-by.x, by.y, 0.0) * picture_height(world, free);
        free.orbit(Steering {
            travel,
            ..Steering::default()
        });
    });
}

/// A round world, in the frame of a free camera's anchor.
pub(super) struct Globe {
    pub entity: Entity,
    pub centre: DVec3,
    pub radius: f64,
}

pub(super) fn globes_seen_from(world: &World, anchor: Option<Entity>) -> Vec<Globe> {
    let frame = anchor_frame(world, anchor);
    let mut globes = Vec::new();
    for (entity, body, pose) in select::<(Entity, &Body, &GlobalTransform)>(world) {
        if let Some(local) = pose.in_frame_of(&frame) {
            globes.push(Globe {
                entity,
                centre: local.translation,
                radius: body.radius,
            });
        }
    }
    globes
}
