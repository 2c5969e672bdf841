//! Zooming: the camera closes in on what is under the pointer, which stays there.
//!
//! Each notch covers a share of the way that is left, so the camera never arrives, and never passes through.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::bodies::{body_of, is_site, marker_near, riding};
use super::pilot;
use crate::camera::{FreeCamera, ImageSize, View, anchor_frame};
use crate::hierarchy::GlobalTransform;
use crate::raycast::WorldRays;
use crate::render::Body;

/// A notch of the wheel closes in by about this share of the distance.
const NOTCH_SHARE: f64 = 0.15;
/// One event counts for no more notches than this.
const MOST_NOTCHES: f64 = 20.0;
/// A backdrop counts as no further than this many times the point of interest, or one notch would leap past that.
const FURTHEST_FOCUSES: f64 = 1.5;
/// Zooming stays between these many metres from its target, and these many in a parallel picture's height.
const DISTANCES: std::ops::Range<f64> = 1e-5..1e18;
/// Within this many radii of the world that it closes in on, the camera rides along with it.
const CAPTURE_RADII: f64 = 30.0;

/// The mesh that shows at a pixel, and how far ahead it is there.
pub(super) fn depth_at(world: &World, pixel: DVec2) -> Option<(Entity, f64)> {
    let view = world.resource::<View>();
    let hit = WorldRays(world).pick(view, pixel)?;
    // From the distance and not the point, which far from the origin has lost its last digits.
    let depth = if view.camera.is_perspective() {
        hit.distance / view.point_at(pixel.floor() + 0.5, 1.0).length()
    } else {
        (view.pose.translation() - hit.point).dot(view.pose.rigid().affine().matrix3.z_axis)
    };
    Some((hit.entity, depth))
}

/// The body of the mesh that [`depth_at`] has found at a pixel, or with no mesh there, the one whose marker is near.
pub(super) fn body_at(world: &World, pixel: DVec2, hit: Option<(Entity, f64)>) -> Option<Entity> {
    match hit {
        Some((mesh, _)) => body_of(world, mesh),
        None => marker_near(world, world.resource(), pixel),
    }
}

/// With no pointer, it closes in on the middle of the picture.
pub(super) fn zoom(world: &mut World, pointer: Option<DVec2>, notches: f64) {
    let factor = libm::exp(-NOTCH_SHARE * notches.clamp(-MOST_NOTCHES, MOST_NOTCHES));
    let pixel = pointer.unwrap_or(world.resource::<View>().viewport.size / 2.0);
    pilot::steer(world, |world, free| {
        if free.camera.is_perspective() {
            dolly(world, free, pixel, factor);
        } else {
            magnify(world, free, pixel, factor);
        }
    });
}

/// A parallel camera sees the same from any distance, so its picture narrows instead.
fn magnify(world: &World, free: &mut FreeCamera, pixel: DVec2, factor: f64) {
    if !DISTANCES.contains(&(pilot::picture_height(world, free) * free.focus * factor)) {
        return;
    }
    let size = *world.resource::<ImageSize>();
    let under_pointer =
        |free: &FreeCamera| View::new(None, free.camera, GlobalTransform::IDENTITY, size).point_at(pixel, free.focus);
    let before = under_pointer(free);
    free.camera = free.camera.widened(factor);
    free.position += free.rotation * (before - under_pointer(free));
}

fn dolly(world: &World, free: &mut FreeCamera, pixel: DVec2, factor: f64) {
    let view = world.resource::<View>();
    let hit = depth_at(world, pixel);
    let body = body_at(world, pixel, hit);
    let globe = body.filter(|body| !is_site(world, *body));
    let radius_of = |body: Entity| world.get::<Body>(body).map_or(0.0, |body| body.radius);
    let centre_in_view = |body: Entity| {
        let pose = anchor_frame(world, Some(body)).in_frame_of(&view.pose.rigid());
        pose.unwrap_or_default().translation
    };

    let furthest = if globe.is_some() {
        f64::INFINITY
    } else {
        FURTHEST_FOCUSES * free.focus
    };
    let target = match (hit, body) {
        (Some((_, depth)), _) => view.point_at(pixel, depth.min(furthest)),
        (None, Some(marker)) => centre_in_view(marker).move_towards(DVec3::ZERO, radius_of(marker)),
        (None, None) => view.point_at(pixel, free.focus),
    };
    let distance_after = target.length() * factor;
    let is_at_an_end = if factor < 1.0 {
        distance_after < DISTANCES.start
    } else {
        distance_after > DISTANCES.end
    };
    if is_at_an_end {
        return;
    }
    let step = target * (1.0 - factor);
    free.position += free.rotation * step;
    free.camera = free.camera.with_near_before(distance_after);
    free.camera.far = f64::INFINITY;
    // The point of interest closes in alike, unless that would stall the camera short of a backdrop.
    let is_backdrop = hit.is_some_and(|(_, depth)| depth > furthest);
    if !(is_backdrop && factor < 1.0) {
        free.focus *= factor;
    }

    let Some(body) = body else { return };
    let centre = centre_in_view(body) - step;
    let is_on_a_site = globe.is_none() && hit.is_some();
    if free.anchor != Some(body) && (is_on_a_site || centre.length() < CAPTURE_RADII * radius_of(body)) {
        let pose = anchor_frame(world, free.anchor).then(&free.pose());
        *free = riding(world, *free, &pose, body);
        free.focus = distance_after;
    }
    // A world is circled about its centre.
    if globe.is_some() && free.anchor == globe && centre.z < 0.0 {
        free.focus = -centre.z;
    }
}
