//! Changing the camera or its projection at a stroke.

use bevy_ecs::prelude::*;
use glam::DVec3;

use super::pilot::{self, Pilot};
use super::{Action, Actions, Notices};
use crate::camera::{self, Camera, ImageSize, LensPreset, View, Viewpoint};
use crate::engine::frame_all;
use crate::hierarchy::{Transform, in_order};

/// A camera that has framed a large scene may then fly up to something small, so its near plane comes at least this close.
pub(super) const CLOSE_NEAR: f64 = 0.01;

/// The item `step` places on from `current` in a ring. With no current one, the first or the last.
pub(crate) fn cycled<T: Copy + PartialEq>(ring: &[T], current: Option<T>, step: isize) -> Option<T> {
    let place = match ring.iter().position(|item| Some(*item) == current) {
        Some(place) => step.wrapping_add_unsigned(place),
        None => step.min(0),
    };
    ring.get(place.checked_rem_euclid(ring.len() as isize)? as usize)
        .copied()
}

/// The system of [`Control::Cameras`](super::Control::Cameras). `projection` is the preset that it last changed to.
pub(super) fn act(world: &mut World, mut projection: Local<Option<LensPreset>>) {
    for action in Actions::of(world) {
        match action {
            Action::Camera(step) => {
                next_camera(world, step);
                *projection = None;
            }
            Action::Projection(step) => {
                *projection = cycled(LensPreset::ALL, projection.or(Some(LensPreset::Perspective)), step);
                project(world, projection.unwrap_or(LensPreset::Perspective));
            }
            Action::SetProjection(preset) => {
                *projection = Some(preset);
                project(world, preset);
            }
            Action::FrameAll => stand_back(world),
            _ => continue,
        }
        world.resource_mut::<Pilot>().journey = None;
        // A later action of this very tick starts from the new view.
        camera::aim(world);
    }
}

fn next_camera(world: &mut World, step: isize) {
    let current = match *world.resource() {
        Viewpoint::Node(camera) => Some(camera),
        _ => None,
    };
    let next = cycled(&in_order::<Camera>(world), current, step);
    world.insert_resource(next.map_or(Viewpoint::Automatic, Viewpoint::Node));
}

fn project(world: &mut World, preset: LensPreset) {
    let aspect = world.resource::<ImageSize>().aspect();
    let free = preset.applied_to(pilot::take_over(world), aspect);
    world.insert_resource(Viewpoint::Free(free));
    world
        .resource_mut::<Notices>()
        .tell(format!("Projection: {}", preset.name()));
}

/// Frames everything from the side that the camera is on, and levels it.
fn stand_back(world: &mut World) {
    let back = world.resource::<View>().pose.rigid().affine().matrix3.z_axis;
    let mut free = frame_all(world, Transform::looking_at(back, DVec3::ZERO).matrix3);
    free.camera.near = free.camera.near.min(CLOSE_NEAR);
    world.insert_resource(Viewpoint::Free(free));
}
