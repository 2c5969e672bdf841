//! Steers the camera. A scene's own cameras never move: the first touch of a control leaves them for a free one.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::input::Intent;
use super::travel::{self, Travel};
use crate::camera::{FreeCamera, ImageSize, LensPreset, Steering, View, Viewpoint};
use crate::engine::{frame_all, free_camera};
use crate::hierarchy::GlobalTransform;

const RADIANS_A_SECOND: f64 = 1.3;
const HURRY: f64 = 4.0;
/// Near a surface the speed changes along the way, so motion is taken in slices no longer than this.
const SLICE_SECONDS: f64 = 1.0 / 500.0;
/// Within this many radii of a body, the camera rides along with it.
const CAPTURE_RADII: f64 = 4.0;

#[derive(Clone, Debug)]
pub(super) struct Pilot {
    pub orbiting: bool,
    /// Multiplies the speed that suits the scene.
    pub speed: f64,
    pub travel: Option<Travel>,
}

impl Default for Pilot {
    fn default() -> Self {
        Self { orbiting: false, speed: 1.0, travel: None }
    }
}

/// The present camera as a free one, riding with the body that it is mounted on, if any.
pub(super) fn take_over(world: &mut World) -> FreeCamera {
    let (free, view) = (free_camera(world), *world.resource::<View>());
    let mount = view.entity.filter(|_| !matches!(world.resource(), Viewpoint::Free(_)));
    match mount.and_then(|camera| super::picking::body_of(world, camera)) {
        Some(body) => travel::riding(world, free, &view.pose, body),
        None => free,
    }
}

impl Pilot {
    pub fn advance(&mut self, world: &mut World, intent: &Intent, seconds: f64) {
        if intent.steers() {
            self.travel = None;
            let (mut free, slices) = (take_over(world), (seconds / SLICE_SECONDS).ceil().max(1.0));
            let bodies = travel::bodies_seen_from(world, free.anchor);
            let (slice, hurry) = (seconds / slices, if intent.hurry { HURRY } else { 1.0 });
            for _ in 0..slices as usize {
                let (travel, turn) =
                    (intent.travel * self.speed * hurry * slice, intent.turn * RADIANS_A_SECOND * slice);
                match self.orbiting {
                    true => free.orbit(Steering { travel: travel * DVec3::new(0.5, 0.5, 1.2), turn: -turn }),
                    false => free.fly(Steering { travel: travel * natural_speed(&free, &bodies), turn }),
                }
            }
            let captor =
                bodies.iter().filter(|(_, centre, radius)| centre.distance(free.position) < CAPTURE_RADII * radius);
            if let Some((body, ..)) = captor
                .min_by(|a, b| a.2.total_cmp(&b.2))
                .filter(|(body, ..)| !self.orbiting && free.anchor != Some(*body))
            {
                let pose = travel::frame_of(world, free.anchor).then(&free.pose());
                free = travel::riding(world, free, &pose, *body);
            }
            world.insert_resource(Viewpoint::Free(free));
        } else if let Some(travel) = &mut self.travel {
            let (free, arrived) = travel.advance(world, seconds);
            world.insert_resource(Viewpoint::Free(free));
            if arrived {
                self.travel = None;
            }
        }
    }

    /// A drag, in heights of the picture. It turns the camera, or slides it if `slides`.
    pub fn drag(&mut self, world: &mut World, by: DVec2, slides: bool) {
        self.travel = None;
        let mut free = take_over(world);
        let height = 2.0
            / world.resource::<View>().clip_from_view.y_axis.y.abs()
            / if free.camera.is_perspective() { 1.0 } else { free.focus };
        match (slides, self.orbiting) {
            (true, _) => free.orbit(Steering { travel: DVec3::new(-by.x, by.y, 0.0) * height, ..Steering::default() }),
            (false, true) => free.orbit(Steering { turn: -by * 3.5, ..Steering::default() }),
            (false, false) => free.fly(Steering { turn: -by * height.min(1.5) * 1.5, ..Steering::default() }),
        }
        world.insert_resource(Viewpoint::Free(free));
    }

    /// Notches of the wheel close in when orbiting, and else set the speed.
    pub fn scroll(&mut self, world: &mut World, notches: f64) {
        if !self.orbiting {
            return self.scale_speed(libm::pow(1.25, notches));
        }
        self.travel = None;
        let mut free = take_over(world);
        free.orbit(Steering { travel: DVec3::NEG_Z * 0.15 * notches, ..Steering::default() });
        world.insert_resource(Viewpoint::Free(free));
    }

    pub fn scale_speed(&mut self, factor: f64) {
        self.speed = (self.speed * factor).clamp(1e-3, 1e3);
    }

    pub fn frame_all(&mut self, world: &mut World) {
        self.travel = None;
        let back = world.resource::<View>().pose.rigid().affine().matrix3.z_axis;
        let mut free = frame_all(world, crate::hierarchy::Transform::looking_at(back, DVec3::ZERO).matrix3);
        free.camera.near = free.camera.near.min(0.01);
        world.insert_resource(Viewpoint::Free(free));
    }

    pub fn project(&mut self, world: &mut World, preset: LensPreset) {
        self.travel = None;
        let free = preset.applied_to(take_over(world), world.resource::<ImageSize>().aspect());
        world.insert_resource(Viewpoint::Free(free));
    }

    /// Flies to a node and circles it.
    pub fn go_to(&mut self, world: &mut World, target: Entity) {
        if world.get::<GlobalTransform>(target).is_some() {
            let from = take_over(world);
            (self.travel, self.orbiting) = (Some(Travel::new(world, from, target)), true);
        }
    }
}

/// Metres a second: the distance to the nearest surface among bodies, and else half that to the point of interest.
pub(super) fn natural_speed(free: &FreeCamera, bodies: &[(Entity, DVec3, f64)]) -> f64 {
    let smallest = bodies.iter().map(|(.., radius)| *radius).filter(|radius| *radius > 0.0).reduce(f64::min);
    let nearest = bodies
        .iter()
        .map(|(_, centre, radius)| (centre.distance(free.position) - radius).abs())
        .fold(f64::MAX, f64::min);
    smallest.map_or(free.focus / 2.0, |smallest| nearest.max(smallest))
}
