//! One continuous flight to a node, across as many powers of ten as lie between.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use super::bodies::{globes_seen_from, riding};
use crate::camera::{Camera, FreeCamera, ImageSize, Projection, View, anchor_frame};
use crate::geometry::Bounds;
use crate::hierarchy::{Children, GlobalTransform, Transform, select, subtree};
use crate::motion::Orbit;
use crate::render::{Body, Light, Visual};
use crate::sky::pieces_of;

/// A camera that has framed a large scene may then fly up to something small, so its near plane comes at least this close.
pub(super) const CLOSE_NEAR: f64 = 0.01;
/// A journey takes this many seconds, and so many more for each power of ten that it crosses, up to the most.
const LEAST_SECONDS: f64 = 1.5;
const SECONDS_FOR_A_POWER: f64 = 0.55;
const MOST_POWERS: f64 = 30.0;
/// The swing onto the line of approach is over once the distance has shrunk by this factor.
const SWING_FACTOR: f64 = 100.0;
/// The camera has turned to the target within this share of the time.
const TURNING_SHARE: f64 = 1.0 / 3.0;
/// It passes a world by this share of the way that it has come or has to go, whichever is less.
const CLEARANCE_SHARE: f64 = 0.05;
/// The lens for a journey that starts in a parallel projection.
const USUAL_FOV_DEGREES: f64 = 45.0;
const USUAL_HALF_ANGLE: f64 = 0.39;

/// A world is met this many radians round from its noon and this far above, which shows its night side's edge.
const AFTERNOON: f64 = 0.8;
const ABOVE_EQUATOR: f64 = 0.25;
/// How much room is left around a world, and then around any target.
const WORLD_MARGIN: f64 = 1.25;
const MARGIN: f64 = 1.15;
/// A node with nothing to see is approached to this share of the distance, and to no less than this many metres.
const EMPTY_SHARE: f64 = 0.25;
const LEAST_DISTANCE: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Journey {
    /// Both ride with the target.
    from: FreeCamera,
    to: FreeCamera,
    /// How far the start is from what it was looking at.
    leaving: f64,
    elapsed: f64,
    seconds: f64,
}

/// Smoothstep: from 0 to 1, starting and ending at rest.
pub(super) fn ease(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

impl Journey {
    pub fn new(world: &World, free: FreeCamera, target: Entity) -> Self {
        let mut from = riding(world, free, &world.resource::<View>().pose, target);
        let site = site_camera(world, target);
        let pose = site.map_or_else(|| viewing_pose(world, &from, target), |(pose, _)| pose);

        if !from.camera.is_perspective() {
            from.camera = Camera::perspective(USUAL_FOV_DEGREES.to_radians());
        }
        from.camera.near = from.camera.near.min(CLOSE_NEAR);
        let lens = site.map_or(from.camera, |(_, lens)| lens);
        let to = FreeCamera {
            anchor: Some(target),
            ..FreeCamera::new(lens, pose, pose.translation.length())
        };

        let leaving = free.focus.min(from.focus).max(f64::MIN_POSITIVE);
        let powers_out = libm::log10(from.focus / leaving).abs();
        let powers_in = libm::log10(from.focus.max(1e-9) / to.focus).abs();
        let seconds = LEAST_SECONDS + SECONDS_FOR_A_POWER * (powers_out + powers_in).min(MOST_POWERS);
        Self {
            from,
            to,
            leaving,
            elapsed: 0.0,
            seconds,
        }
    }

    pub fn has_arrived(&self) -> bool {
        self.elapsed >= self.seconds || self.from.focus == 0.0
    }

    /// The camera a little later.
    pub fn advance(&mut self, world: &World, seconds: f64) -> FreeCamera {
        self.elapsed += seconds;
        if self.has_arrived() {
            return self.to;
        }
        let time = self.elapsed / self.seconds;
        let start = self.from.focus;
        let end = self.to.focus;
        let between = |from: f64, to: f64| from * libm::pow(to / from, ease(time));

        let mut distance = between(start, end);
        let mut swung = ease(time);
        let is_far = start > 2.0 * end;
        if is_far {
            // What lies behind over what lies ahead grows steadily, so leaving and arriving both take their time.
            let behind_over_ahead = between(self.leaving / start, (start - end + self.leaving) / end);
            distance = (start + self.leaving) / (1.0 + behind_over_ahead);
            swung = ease(libm::log(start / distance) / libm::log((start / end).min(SWING_FACTOR)));
        }
        let approach = self.to.position / end;
        let swing = DQuat::from_rotation_arc(approach, self.from.position / start).slerp(DQuat::IDENTITY, swung);
        let position = self.clear_of_worlds(world, swing * approach * distance, distance);

        // The target stays in the middle until the last few metres.
        let nearness = (end / distance).min(distance / end);
        let facing = DQuat::from_rotation_arc(self.to.rotation * DVec3::Z, approach).slerp(DQuat::IDENTITY, nearness);
        let rotation = self
            .from
            .rotation
            .slerp(swing * facing * self.to.rotation, ease(time / TURNING_SHARE))
            .normalize();

        let mut camera = self.from.camera;
        if let Projection::FovY(first) = camera.projection
            && let Projection::FovY(last) = self.to.camera.projection
        {
            camera.projection = Projection::FovY(between(first, last));
        }
        FreeCamera {
            position,
            rotation,
            camera,
            focus: distance,
            ..self.to
        }
    }

    fn clear_of_worlds(&self, world: &World, mut position: DVec3, distance: f64) -> DVec3 {
        for globe in globes_seen_from(world, self.to.anchor) {
            let clearance = CLEARANCE_SHARE * distance.min(position.distance(self.from.position));
            let least = globe.radius + clearance.min(globe.radius);
            if position.distance(globe.centre) < least {
                position = globe.centre + (position - globe.centre).normalize_or(DVec3::Y) * least;
            }
        }
        position
    }
}

fn pose_in_frame_of(world: &World, entity: Entity, target: Entity) -> Option<DAffine3> {
    world
        .get::<GlobalTransform>(entity)?
        .in_frame_of(&anchor_frame(world, Some(target)))
}

/// A body that neither orbits nor shines is a site, such as a base. A journey ends at its own camera, with that lens.
fn site_camera(world: &World, target: Entity) -> Option<(DAffine3, Camera)> {
    let entity = world.get_entity(target).ok()?;
    let is_site = entity.contains::<Body>() && !entity.contains::<Orbit>() && !entity.contains::<Light>();
    if !is_site {
        return None;
    }
    let children = entity.get::<Children>()?;
    let (camera, lens) = children[..]
        .iter()
        .find_map(|child| Some((*child, *world.get::<Camera>(*child)?)))?;
    let pose = pose_in_frame_of(world, camera, target)?;
    (pose.translation != DVec3::ZERO).then(|| (GlobalTransform::from(pose).rigid().affine(), lens))
}

/// Where the target fills the picture, in its own frame: on a world's day side, or else straight ahead.
fn viewing_pose(world: &World, from: &FreeCamera, target: Entity) -> DAffine3 {
    let straight_ahead = from.position.normalize_or(DVec3::Z);
    let (side, radius) = match world.get::<Body>(target) {
        Some(body) => (
            day_side(world, target).unwrap_or(straight_ahead),
            radius_of_rings(world, target).max(body.radius * WORLD_MARGIN),
        ),
        None => (straight_ahead, radius_around(world, target)),
    };
    let half_angle = if from.camera.is_perspective() {
        // In an upright picture, it is the width that must hold it.
        let clip_from_view = from.camera.clip_from_view(world.resource::<ImageSize>().aspect());
        libm::atan(1.0 / clip_from_view.x_axis.x.abs().max(clip_from_view.y_axis.y.abs()))
    } else {
        USUAL_HALF_ANGLE
    };
    let distance = if radius > 0.0 {
        radius / libm::sin(half_angle) * MARGIN
    } else {
        (from.focus * EMPTY_SHARE).max(LEAST_DISTANCE)
    };
    Transform::looking_at(side * distance, DVec3::ZERO).0
}

/// The radius of the widest mesh that is centred on a body.
fn radius_of_rings(world: &World, body: Entity) -> f64 {
    let pieces = pieces_of(world, body, &anchor_frame(world, Some(body)));
    let radii = pieces
        .iter()
        .map(|piece| piece.ball(piece.part.mesh.bounds().size() / 2.0).radius);
    radii.fold(0.0, f64::max)
}

fn day_side(world: &World, target: Entity) -> Option<DVec3> {
    let (sun, ..) = *select::<(Entity, &Light, &Body)>(world).first()?;
    let sunwards = pose_in_frame_of(world, sun, target)?.translation.try_normalize()?;
    Some((DQuat::from_rotation_y(AFTERNOON) * sunwards + DVec3::Y * ABOVE_EQUATOR).normalize())
}

/// The radius of a sphere about a node's origin that holds every mesh at or under it.
fn radius_around(world: &World, target: Entity) -> f64 {
    let mut bounds = Bounds::EMPTY;
    for below in subtree(world, target) {
        if let Some(visual) = world.get::<Visual>(below)
            && let Some(pose) = pose_in_frame_of(world, below, target)
        {
            bounds = bounds.union(visual.bulk(pose));
        }
    }
    if bounds.is_empty() {
        0.0
    } else {
        bounds.radius() + bounds.centre().length()
    }
}
