//! One continuous flight to a node, across as many powers of ten as lie between.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use crate::camera::{Camera, FreeCamera, Projection, View};
use crate::geometry::Bounds;
use crate::hierarchy::{Children, GlobalTransform, Transform, subtree};
use crate::motion::Orbit;
use crate::render::{Body, Light, Visual};

/// The frame in which a free camera with this anchor is given.
pub(super) fn frame_of(world: &World, anchor: Option<Entity>) -> GlobalTransform {
    anchor.and_then(|anchor| world.get::<GlobalTransform>(anchor)).copied().unwrap_or_default().rigid()
}

/// Each body, with its centre in an anchor's frame and its radius.
pub(super) fn bodies_seen_from(world: &mut World, anchor: Option<Entity>) -> Vec<(Entity, DVec3, f64)> {
    let (frame, mut bodies) = (frame_of(world, anchor), world.query::<(Entity, &Body, &GlobalTransform)>());
    bodies
        .iter(world)
        .filter_map(|(entity, body, pose)| Some((entity, pose.in_frame_of(&frame)?.translation, body.radius)))
        .collect()
}

/// A camera with this pose in the world, now riding with a node.
pub(super) fn riding(world: &World, free: FreeCamera, pose: &GlobalTransform, anchor: Entity) -> FreeCamera {
    let local = pose.rigid().in_frame_of(&frame_of(world, Some(anchor))).unwrap_or_default();
    FreeCamera { anchor: Some(anchor), ..FreeCamera::new(free.camera, local, local.translation.length()) }
}

#[derive(Clone, Debug)]
pub(super) struct Travel {
    /// Both ride with the target.
    from: FreeCamera,
    to: FreeCamera,
    /// How far the start is from what it was looking at.
    leaving: f64,
    elapsed: f64,
    seconds: f64,
}

fn ease(share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

impl Travel {
    pub fn new(world: &mut World, free: FreeCamera, target: Entity) -> Self {
        let mut from = riding(world, free, &world.resource::<View>().pose, target);
        let (pose, own_lens) = arrival(world, &from, target);
        let lens = if from.camera.is_perspective() { from.camera } else { Camera::perspective(45f64.to_radians()) };
        from.camera = Camera { near: lens.near.min(0.01), ..lens };
        let to = FreeCamera {
            anchor: Some(target),
            ..FreeCamera::new(own_lens.unwrap_or(from.camera), pose, pose.translation.length())
        };
        let leaving = free.focus.min(from.focus).max(f64::MIN_POSITIVE);
        let powers = libm::log10(from.focus / leaving).abs() + libm::log10(from.focus.max(1e-9) / to.focus).abs();
        Self { from, to, leaving, elapsed: 0.0, seconds: 1.5 + 0.55 * powers.min(30.0) }
    }

    /// The camera a little later, and whether it has arrived.
    pub fn advance(&mut self, world: &mut World, seconds: f64) -> (FreeCamera, bool) {
        self.elapsed += seconds;
        let (time, start, end) = (self.elapsed / self.seconds, self.from.focus, self.to.focus);
        if time >= 1.0 || start == 0.0 {
            return (self.to, true);
        }
        let between = |from: f64, to: f64| from * libm::pow(to / from, ease(time));
        // What lies behind over what lies ahead grows steadily, so leaving and arriving both take their time.
        let distance = match start > 2.0 * end {
            true => (start + self.leaving) / (1.0 + between(self.leaving / start, (start - end + self.leaving) / end)),
            false => between(start, end),
        };
        // The swing onto the line of approach is over while the target is still far off.
        let swung = if start > 2.0 * end {
            ease(libm::log(start / distance) / libm::log((start / end).min(100.0)))
        } else {
            ease(time)
        };
        let approach = self.to.position / end;
        let swing = DQuat::from_rotation_arc(approach, self.from.position / start).slerp(DQuat::IDENTITY, swung);
        let mut position = swing * approach * distance;
        for (_, centre, radius) in bodies_seen_from(world, self.to.anchor) {
            let clearance = (0.05 * distance.min(position.distance(self.from.position))).min(radius);
            if position.distance(centre) < radius + clearance {
                position = centre + (position - centre).normalize_or(DVec3::Y) * (radius + clearance);
            }
        }
        // The target stays in the middle until the last few metres.
        let facing = DQuat::from_rotation_arc(self.to.rotation * DVec3::Z, approach)
            .slerp(DQuat::IDENTITY, (end / distance).min(distance / end));
        let rotation = self.from.rotation.slerp(swing * facing * self.to.rotation, ease(time * 3.0)).normalize();
        let mut camera = self.from.camera;
        if let (Projection::FovY(first), Projection::FovY(last)) = (camera.projection, self.to.camera.projection) {
            camera.projection = Projection::FovY(between(first, last));
        }
        (FreeCamera { position, rotation, camera, focus: distance, ..self.to }, false)
    }
}

/// Where to end, in the target's frame: at a site's own camera and with its lens, on a world's day side, or straight ahead.
fn arrival(world: &mut World, from: &FreeCamera, target: Entity) -> (DAffine3, Option<Camera>) {
    let frame = frame_of(world, Some(target));
    let placed = |world: &World, entity| world.get::<GlobalTransform>(entity).and_then(|pose| pose.in_frame_of(&frame));
    let mut side = from.position.normalize_or(DVec3::Z);
    let radius = match world.get::<Body>(target).copied() {
        Some(body) => {
            let is_site = world.get::<Orbit>(target).is_none() && world.get::<Light>(target).is_none();
            let own_camera = world
                .get::<Children>(target)
                .into_iter()
                .flat_map(|children| &children[..])
                .find(|child| world.get::<Camera>(**child).is_some());
            if let Some(pose) = own_camera
                .filter(|_| is_site)
                .and_then(|camera| placed(world, *camera))
                .filter(|pose| pose.translation != DVec3::ZERO)
            {
                return (
                    GlobalTransform::from(pose).rigid().affine(),
                    own_camera.and_then(|camera| world.get(*camera)).copied(),
                );
            }
            let sun = world.query_filtered::<Entity, (With<Light>, With<Body>)>().iter(world).next();
            if let Some(sunwards) = sun.and_then(|sun| placed(world, sun)?.translation.try_normalize()) {
                side = (DQuat::from_rotation_y(0.8) * sunwards + DVec3::Y * 0.25).normalize();
            }
            body.radius * 1.25
        }
        None => {
            let boxes = subtree(world, target)
                .into_iter()
                .filter_map(|below| Some(world.get::<Visual>(below)?.bounds().transformed(&placed(world, below)?)));
            let bounds = boxes.fold(Bounds::EMPTY, Bounds::union);
            if bounds.is_empty() { 0.0 } else { bounds.radius() + bounds.centre().length() }
        }
    };
    let half_angle = if from.camera.is_perspective() {
        libm::atan(1.0 / from.camera.clip_from_view(1.0).y_axis.y.abs())
    } else {
        0.39
    };
    let distance = if radius > 0.0 { radius / libm::sin(half_angle) * 1.15 } else { (from.focus / 4.0).max(0.1) };
    (Transform::looking_at(side * distance, DVec3::ZERO).0, None)
}
