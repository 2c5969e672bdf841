//! Changing the camera or its projection at a stroke.

use bevy_ecs::prelude::*;
use glam::DVec3;

use super::journey::CLOSE_NEAR;
use super::pilot::{self, Pilot};
use super::ring::cycled;
use super::{Action, Actions, Notices, gliding};
use crate::camera::{self, Camera, ImageSize, LensPreset, View, Viewpoint};
use crate::engine::frame_all;
use crate::geometry::Up;
use crate::hierarchy::{Transform, in_order};
use crate::motion::Orbit;

/// Orbits are framed from at least this sine of an angle above their plane.
const LEAST_RISE_OVER_ORBITS: f64 = 0.45;

/// The system of [`Control::Cameras`](super::Control::Cameras).
pub(super) fn act(world: &mut World) {
    // First, because this tick's time passed before its actions were asked for.
    gliding::go_on(world);
    for action in Actions::of(world) {
        match action {
            Action::Camera(step) => next_camera(world, step),
            Action::LookThrough(camera) => cut_to(world, Viewpoint::Node(camera), None),
            Action::Projection(step) => {
                let current = world.resource::<Pilot>().projection.or(Some(LensPreset::Perspective));
                project(
                    world,
                    cycled(LensPreset::ALL, current, step).unwrap_or(LensPreset::Perspective),
                );
            }
            Action::SetProjection(preset) => project(world, preset),
            Action::FrameAll => stand_back(world),
            Action::ViewFrom(direction) => gliding::view_from(world, direction),
            Action::SideView(step) => gliding::next_side(world, step),
            Action::Focus(pixel) => {
                let has_found_something = gliding::focus(world, pixel);
                if !has_found_something {
                    stand_back(world);
                }
            }
            _ => {}
        }
    }
}

fn cut_to(world: &mut World, viewpoint: Viewpoint, projection: Option<LensPreset>) {
    world.insert_resource(viewpoint);
    let mut pilot = world.resource_mut::<Pilot>();
    pilot.stop();
    pilot.projection = projection;
    // A later action of this very tick starts from the new view.
    camera::aim(world);
}

fn next_camera(world: &mut World, step: isize) {
    let current = match *world.resource() {
        Viewpoint::Node(camera) => Some(camera),
        _ => None,
    };
    let next = cycled(&in_order::<Camera>(world), current, step);
    cut_to(world, next.map_or(Viewpoint::Automatic, Viewpoint::Node), None);
}

fn project(world: &mut World, preset: LensPreset) {
    let aspect = world.resource::<ImageSize>().aspect();
    let free = preset.applied_with_up(*world.resource(), pilot::take_over(world), aspect);
    cut_to(world, Viewpoint::Free(free), Some(preset));
    world
        .resource_mut::<Notices>()
        .tell(format!("Projection: {}", preset.name()));
}

/// Frames everything from the side that the camera is on, and levels it.
fn stand_back(world: &mut World) {
    let axes = world.resource::<View>().pose.rigid().affine().matrix3;
    let mut back = world.resource::<Up>().level_from_world() * axes.z_axis;
    // From a planet's side the orbits would be seen edge on.
    if in_order::<Orbit>(world).len() > 1 && back.y.abs() < LEAST_RISE_OVER_ORBITS {
        let level = back.with_y(0.0).normalize_or(DVec3::Z);
        back = level * (1.0 - LEAST_RISE_OVER_ORBITS.powi(2)).sqrt() + DVec3::Y * LEAST_RISE_OVER_ORBITS;
    }
    let mut free = frame_all(world, Transform::looking_at(back, DVec3::ZERO).matrix3);
    free.camera.near = free.camera.near.min(CLOSE_NEAR);
    cut_to(world, Viewpoint::Free(free), None);
}
