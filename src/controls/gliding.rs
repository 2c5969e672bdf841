//! Setting out on a [`Glide`]: to a point of interest, or round to a side.

use bevy_ecs::prelude::*;
use glam::{DQuat, DVec2, DVec3};

use super::bodies::{is_site, visited_body};
use super::glide::Glide;
use super::ring::cycled;
use super::zooming::{body_at, depth_at};
use super::{Action, Actions, Pilot, pilot};
use crate::camera::{self, FreeCamera, View, Viewpoint};
use crate::geometry::{Up, viewing};
use crate::motion::Time;

/// Focusing closes in to this share of the distance.
const FOCUS_SHARE: f64 = 0.65;
/// The front, the right, the back, the left and the top, in the level frame.
const SIDES: [DVec3; 5] = [DVec3::Z, DVec3::X, DVec3::NEG_Z, DVec3::NEG_X, DVec3::Y];
/// Directions whose cosine is above this are the same.
const SAME_DIRECTION: f64 = 0.9999;

fn begin(world: &mut World, change: impl FnOnce(&mut FreeCamera)) {
    let from = pilot::take_over(world);
    // One that cuts in on another goes on from where that would have ended.
    let mut to = world.resource::<Pilot>().glide.as_ref().map_or(from, |glide| glide.to);
    change(&mut to);
    let mut pilot = world.resource_mut::<Pilot>();
    pilot.stop();
    pilot.glide = Some(Glide::new(from, to));
}

pub(super) fn go_on(world: &mut World) {
    if world.resource::<Pilot>().glide.is_none() {
        return;
    }
    let Some(mut glide) = world.resource_mut::<Pilot>().glide.take() else {
        return;
    };
    let free = glide.advance(world.resource::<Time>().delta());
    if !glide.has_arrived() {
        world.resource_mut::<Pilot>().glide = Some(glide);
    }
    world.insert_resource(Viewpoint::Free(free));
    camera::aim(world);
}

/// `direction` is from the point of interest to the eye, in the frame of the world or of the body that is visited.
pub(super) fn view_from(world: &mut World, direction: DVec3) {
    let up = up_in_view(world);
    let direction = up.level_from_world() * direction;
    // From straight above or below, the front of the scene is towards the bottom or the top of the picture.
    let upright = viewing::look_along(DVec3::ZERO, -direction, DVec3::Y);
    let Some(pose) = upright.or_else(|| viewing::look_along(DVec3::ZERO, -direction, DVec3::NEG_Z * direction.y))
    else {
        return;
    };
    pilot::dismount(world);
    begin(world, |free| {
        let pivot = free.pivot();
        free.rotation = DQuat::from_mat3(&(up.world_from_level() * pose.matrix3)).normalize();
        free.set_pivot(pivot);
    });
}

pub(super) fn next_side(world: &mut World, step: isize) {
    pilot::dismount(world);
    let now = pilot::take_over(world);
    let heading = world.resource::<Pilot>().glide.as_ref().map_or(now, |glide| glide.to);
    let up = up_in_view(world);
    let back = up.level_from_world() * (heading.rotation * DVec3::Z);
    let current = SIDES.into_iter().find(|side| side.dot(back) > SAME_DIRECTION);
    if let Some(next) = cycled(&SIDES, current, step) {
        view_from(world, up.world_from_level() * next);
    }
}

/// The axis that is up in the world, or on the body that is visited.
fn up_in_view(world: &World) -> Up {
    visited_body(world).map_or(*world.resource(), |_| Up::Y)
}

/// Makes what shows at a pixel the point of interest. Returns false if nothing does.
pub(super) fn focus(world: &mut World, pixel: DVec2) -> bool {
    // The first click of the two may have set out for a world.
    if world.resource::<Pilot>().journey.is_some() {
        return true;
    }
    let view = *world.resource::<View>();
    let hit = depth_at(world, pixel);
    let body = body_at(world, pixel, hit);
    if let Some(body) = body.filter(|body| !is_site(world, *body) || visited_body(world) != Some(*body)) {
        world.resource_mut::<Actions>().send(Action::GoTo(body));
        return true;
    }
    let Some((_, depth)) = hit else { return false };

    world.resource_mut::<Pilot>().stop();
    begin(world, |free| {
        let point = free.pose().transform_point3(view.point_at(pixel, depth));
        if free.camera.is_perspective() {
            free.focus = depth * FOCUS_SHARE;
            free.camera = free.camera.with_near_before(free.focus);
        }
        free.set_pivot(point);
    });
    true
}
