//! The bodies of a scene, as the controls meet them: round worlds, and sites on those.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use crate::camera::{FreeCamera, View, Viewpoint, anchor_frame};
use crate::hierarchy::{GlobalTransform, Parent, nearest_with, select};
use crate::motion::Orbit;
use crate::render::{Body, HiddenSubtree, Light};

/// A body's marker can be hit from this many pixels away.
const MARKER_REACH: f64 = 14.0;
/// Markers whose distances from the pointer differ by less than about this are as near, and the larger body wins.
const MARKER_TIE: f64 = 4.0;

/// The body that a node belongs to, if any.
pub(crate) fn body_of(world: &World, node: Entity) -> Option<Entity> {
    nearest_with::<Body>(world, node)
}

/// The body that the camera rides with or is mounted on.
pub(crate) fn visited_body(world: &World) -> Option<Entity> {
    match *world.resource() {
        Viewpoint::Node(camera) => body_of(world, camera),
        Viewpoint::Free(free) => body_of(world, free.anchor?),
        Viewpoint::Automatic => None,
    }
}

/// A body that is fixed to another, and does not shine, is a site such as a base. It is not a solid ball.
pub(crate) fn is_site(world: &World, body: Entity) -> bool {
    let stands_still = world.get::<Orbit>(body).is_none() && world.get::<Light>(body).is_none();
    stands_still
        && world
            .get::<Parent>(body)
            .and_then(|parent| body_of(world, parent.0))
            .is_some()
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

/// A body, in the frame of a free camera's anchor.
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

/// A body that is too small to cover a pixel still shows as a dot.
pub(super) fn marker_near(world: &World, view: &View, pixel: DVec2) -> Option<Entity> {
    let mut near = Vec::new();
    for (entity, body, pose) in select::<(Entity, &Body, &GlobalTransform)>(world) {
        let Some(centre) = view.pixel_of(pose, DVec3::ZERO) else {
            continue;
        };
        let distance = centre.distance(pixel);
        let is_hidden = || nearest_with::<HiddenSubtree>(world, entity).is_some();
        if distance < MARKER_REACH && !is_hidden() {
            near.push((entity, (distance / MARKER_TIE).floor(), body.radius));
        }
    }
    let best = near
        .into_iter()
        .min_by(|(_, distance, radius), (_, other_distance, other_radius)| {
            distance.total_cmp(other_distance).then(other_radius.total_cmp(radius))
        });
    best.map(|(entity, ..)| entity)
}
