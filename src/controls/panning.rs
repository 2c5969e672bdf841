//! Panning: the camera slides across its view, so that the point which was grabbed stays under the pointer.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::zooming::depth_at;
use super::{Pilot, pilot};

/// A backdrop counts as no further than this many times the point of interest, or that would fly out of the picture.
const FURTHEST_FOCUSES: f64 = 3.0;

pub(super) fn grab(world: &mut World, pixel: DVec2) {
    world.resource_mut::<Pilot>().grabbed_depth = depth_at(world, pixel).map(|(_, depth)| depth);
}

/// `by` is in heights of the picture.
pub(super) fn pan(world: &mut World, by: DVec2) {
    let grabbed_depth = world.resource::<Pilot>().grabbed_depth;
    pilot::steer(world, |world, free| {
        let depth = match grabbed_depth {
            Some(depth) if free.camera.is_perspective() => depth.min(FURTHEST_FOCUSES * free.focus),
            _ => free.focus,
        };
        let height = pilot::picture_height(world, free) * depth;
        free.position += free.rotation * DVec3::new(-by.x, by.y, 0.0) * height;
    });
}
