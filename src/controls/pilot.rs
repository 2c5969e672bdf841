//! What flying, orbiting and travel share. A scene's own cameras never move: the first touch of a control leaves them
//! for a free one.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use super::action::PilotMode;
use super::bodies::{body_of, riding, visited_body};
use super::clearance::Obstacles;
use super::glide::Glide;
use super::journey::Journey;
use super::reach::Reach;
use super::{Action, Actions, Control, Controls, Intent, Notices};
use crate::camera::{self, FreeCamera, LensPreset, Steering, View, Viewpoint, anchor_frame};
use crate::engine::{free_camera, without_floors};
use crate::hierarchy::{GlobalTransform, select};
use crate::motion::Time;
use crate::render::{Body, visual_bounds};
use crate::sky::Standpoint;

const RADIANS_A_SECOND: f64 = 1.3;
/// Shift makes the camera this many times as fast.
const HURRY: f64 = 4.0;
/// The flying speed stays within this many times the natural one, either way.
const MOST_SPEED: f64 = 1e3;
/// Near a surface the speed changes along the way, so motion is taken in slices no longer than this.
const SLICE_SECONDS: f64 = 1.0 / 500.0;
/// A very long tick gets longer slices, and not more than this many.
const MOST_SLICES: f64 = 10_000.0;

const ORBITING_NOTICE: &str = "Orbit mode: the keys and sticks orbit too";
pub(super) const FLYING_NOTICE: &str = "Fly mode: a drag looks around, and the wheel sets the speed";

/// The state of the camera's controls.
#[derive(Resource, Clone, Debug)]
pub struct Pilot {
    /// How keys and sticks steer.
    pub mode: PilotMode,
    /// Whether a drag turns the head and the wheel sets the speed. Else they orbit and zoom. It is set once the person
    /// has asked to fly.
    pub mouse_looks: bool,
    /// Multiplies the speed that suits the scene.
    pub speed: f64,
    pub(super) journey: Option<Journey>,
    pub(super) glide: Option<Glide>,
    /// Where the free camera stands, while it is on the ground.
    pub(super) standpoint: Option<Standpoint>,
    /// The classical projection that was last changed to, until the next cut to another camera.
    pub(crate) projection: Option<LensPreset>,
    /// Whether the camera was last steered with the mouse, and not with keys or sticks.
    pub(super) was_dragged: bool,
    /// How far ahead the point is that a pan has taken hold of.
    pub(super) grabbed_depth: Option<f64>,
}

impl Default for Pilot {
    fn default() -> Self {
        Self {
            mode: PilotMode::Automatic,
            speed: 1.0,
            mouse_looks: false,
            journey: None,
            glide: None,
            standpoint: None,
            projection: None,
            was_dragged: false,
            grabbed_depth: None,
        }
    }
}

impl Pilot {
    /// Whether the camera is on its way to a node, a point or a side view.
    pub fn is_travelling(&self) -> bool {
        self.journey.is_some() || self.glide.is_some()
    }

    /// How keys and mouse steer together, as [`Action::SetMode`] takes it.
    #[cfg(feature = "viewer")]
    pub(crate) fn manner(&self) -> PilotMode {
        match self.mode {
            PilotMode::Flying if !self.mouse_looks => PilotMode::Automatic,
            mode => mode,
        }
    }

    pub(super) fn stop(&mut self) {
        self.journey = None;
        self.glide = None;
        self.standpoint = None;
    }

    /// The same way of steering, for a world in which nodes have these successors.
    pub(crate) fn carried_over(&self, successor: impl Fn(Entity) -> Option<Entity>) -> Self {
        let standpoint = self.standpoint.and_then(|old| {
            Some(Standpoint {
                body: successor(old.body)?,
                tracks: old.tracks.and_then(&successor),
                ..old
            })
        });
        Self {
            journey: None,
            glide: None,
            standpoint,
            ..self.clone()
        }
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
    intent: Res<Intent>,
    mut notices: ResMut<Notices>,
    mut pilot: ResMut<Pilot>,
) {
    let mut orbits = match pilot.mode {
        PilotMode::Automatic => matches!(*viewpoint, Viewpoint::Free(_)),
        PilotMode::Flying => false,
        PilotMode::Orbiting => true,
    };
    for action in &actions.pending {
        match *action {
            // It changes to the other of what the person has been doing, which with the mouse is to orbit.
            Action::ToggleOrbit => {
                let has_orbited = orbits || (pilot.was_dragged && !pilot.mouse_looks);
                orbits = !has_orbited;
                pilot.mouse_looks = has_orbited;
                notices.tell(if orbits { ORBITING_NOTICE } else { FLYING_NOTICE });
            }
            Action::SetMode(mode) => {
                orbits = mode == PilotMode::Orbiting;
                pilot.mouse_looks = mode == PilotMode::Flying;
            }
            Action::FlyingSpeed(factor) => pilot.scale_speed(factor),
            _ => {}
        }
    }
    if controls.has(Control::Flying) != controls.has(Control::Orbiting) {
        orbits = controls.has(Control::Orbiting);
        pilot.mouse_looks = !orbits;
    }
    pilot.mouse_looks &= !orbits;
    pilot.was_dragged &= !intent.steers();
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

/// Takes over the camera, ends any journey, and changes it. It is then put back outside whatever it has run into.
pub(super) fn steer(world: &mut World, change: impl FnOnce(&World, &mut FreeCamera)) {
    world.resource_mut::<Pilot>().stop();
    let before = take_over(world);
    let mut free = before;
    change(world, &mut free);
    let start = if free.anchor == before.anchor { &before } else { &free };
    free.position = Obstacles::around(world, start).clear(free.position);
    world.insert_resource(Viewpoint::Free(free));
    // A later action of this very tick starts from the new view.
    camera::aim(world);
}

/// The system that moves a camera at rest out of the way of a world that comes by.
pub(super) fn keep_clear(world: &mut World) {
    let Viewpoint::Free(mut free) = *world.resource() else {
        return;
    };
    // A journey finds its own way round.
    if world.resource::<Pilot>().journey.is_some() {
        return;
    }
    let position = Obstacles::around(world, &free).clear(free.position);
    if position != free.position {
        free.position = position;
        world.insert_resource(Viewpoint::Free(free));
    }
}

/// The present camera as a free one, riding with the body that it is mounted on, if any.
pub(super) fn take_over(world: &mut World) -> FreeCamera {
    let mut free = free_camera(world);
    if matches!(world.resource(), Viewpoint::Free(_)) {
        return free;
    }
    let view = *world.resource::<View>();
    if let Some(body) = view.entity.and_then(|camera| body_of(world, camera)) {
        return riding(world, free, &view.pose, body);
    }
    free.focus = depth_of_subject(world, &view).unwrap_or(free.focus);
    free
}

/// Has a camera that rides with a mere node stay where it is, in the world or with that node's body.
pub(super) fn dismount(world: &mut World) {
    let Viewpoint::Free(free) = *world.resource() else {
        return;
    };
    let body = visited_body(world);
    if free.anchor == body {
        return;
    }
    let pose = anchor_frame(world, free.anchor).then(&free.pose());
    let local = pose.in_frame_of(&anchor_frame(world, body)).unwrap_or_default();
    world.resource_mut::<Pilot>().stop();
    world.insert_resource(Viewpoint::Free(FreeCamera {
        anchor: body,
        ..FreeCamera::new(free.camera, local, free.focus)
    }));
}

/// How far ahead the thing is that a camera was set up to show: the largest body in its picture, or else the middle
/// one of the meshes there, which one far backdrop cannot pull away.
fn depth_of_subject(world: &mut World, view: &View) -> Option<f64> {
    let eye = GlobalTransform::from(DAffine3::from_translation(view.pose.translation()));
    let ahead = view.pose.rigid().affine().matrix3 * DVec3::NEG_Z;
    let depth_if_seen = |from_eye: DVec3| {
        let pixel = view.pixel_of(&eye, from_eye)?;
        let is_seen = pixel.min_element() >= 0.0 && pixel.cmplt(view.viewport.size).all();
        Some(from_eye.dot(ahead)).filter(|depth| is_seen && *depth > 0.0)
    };
    let mut bodies = select::<(&Body, &GlobalTransform)>(world);
    bodies.sort_by(|(one, _), (other, _)| other.radius.total_cmp(&one.radius));
    let largest_body = bodies
        .iter()
        .find_map(|(_, pose)| depth_if_seen(pose.centred_on(&view.pose).translation));
    if largest_body.is_some() {
        return largest_body;
    }
    let boxes = without_floors(visual_bounds(world, &view.pose), *world.resource());
    let mut depths: Vec<f64> = boxes
        .iter()
        .filter_map(|bounds| depth_if_seen(bounds.centre()))
        .collect();
    depths.sort_by(f64::total_cmp);
    depths.get(depths.len() / 2).copied()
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
