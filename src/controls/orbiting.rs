//! Orbiting: the camera circles its point of interest. The mouse does that in either mode, until the person asks to fly.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::bodies::is_site;
use super::clearance::Obstacles;
use super::pilot::{self, Slices};
use super::{Action, Actions, Pilot, PilotMode, panning, zooming};
use crate::camera::{FreeCamera, Steering};
use crate::geometry::Up;
use crate::input::{Input, MouseButton};
use crate::render::Body;

/// A drag from the top of the picture to its bottom turns by this many radians.
const RADIANS_IN_A_HEIGHT: f64 = 3.5;
/// How fast keys and sticks slide right and up, and back away, in distances to the pivot a second.
const RATES: DVec3 = DVec3::new(0.5, 0.5, 1.2);
/// A world is being circled while the point of interest is within this many of its radii.
const CIRCLING_RADII: f64 = 2.0;
/// Below this many radii of altitude the camera turns more slowly, so that the ground keeps pace with the pointer.
const SLOWING_RADII: f64 = 3.0;
/// The search for the lowest angle that clears the ground halves its range this many times.
const HALVINGS: u32 = 24;

/// The system of [`Control::Orbiting`](super::Control::Orbiting).
pub(super) fn act(world: &mut World) {
    let has_mouse = !world.resource::<Pilot>().mouse_looks;
    for action in Actions::of(world) {
        match action {
            Action::Orbit(by) => drag(world, by),
            _ if !has_mouse => continue,
            Action::Grab(MouseButton::Right | MouseButton::Middle, pixel) => panning::grab(world, pixel),
            Action::Drag(MouseButton::Right | MouseButton::Middle, by) => panning::pan(world, by),
            Action::Drag(_, by) => drag(world, by),
            Action::Scroll(notches) => zooming::zoom(world, world.resource::<Input>().mouse().position(), notches),
            _ => continue,
        }
        world.resource_mut::<Pilot>().was_dragged = true;
    }
    if world.resource::<Pilot>().mode == PilotMode::Orbiting
        && let Some(slices) = Slices::of_this_tick(world)
    {
        // The arrows move the camera their own way round the pivot, so it turns the other way.
        let steering = Steering {
            travel: slices.each.travel * RATES,
            turn: -slices.each.turn,
        };
        orbit(world, steering, slices.count);
    }
}

fn drag(world: &mut World, by: DVec2) {
    let steering = Steering {
        turn: -by * RADIANS_IN_A_HEIGHT,
        ..Steering::default()
    };
    orbit(world, steering, 1);
}

fn orbit(world: &mut World, steering: Steering, times: usize) {
    pilot::steer(world, |world, free| {
        let obstacles = Obstacles::around(world, free);
        let radius = circled_radius(world, free);
        let up = *world.resource::<Up>();
        for _ in 0..times {
            match radius {
                Some(radius) => circle_world(free, steering, radius, up),
                None => free.orbit(steering, up),
            }
        }
        if radius.is_none() && steering.turn != DVec2::ZERO {
            rise_clear(free, &obstacles, up);
        }
    });
}

/// The radius of the world that the camera rides with and looks at, if there is one.
pub(super) fn circled_radius(world: &World, free: &FreeCamera) -> Option<f64> {
    let anchor = free.anchor.filter(|anchor| !is_site(world, *anchor))?;
    let radius = world.get::<Body>(anchor)?.radius;
    (free.pivot().length() < CIRCLING_RADII * radius).then_some(radius)
}

/// Turns about the world's centre, and takes its pace from the height above the surface, which it so never reaches.
fn circle_world(free: &mut FreeCamera, steering: Steering, radius: f64, up: Up) {
    let altitude = (free.position.length() - radius).abs();
    let travelling = Steering {
        travel: steering.travel * (altitude / free.focus).min(1.0),
        ..Steering::default()
    };
    free.orbit(travelling, up);
    let before = *free;
    let turning = Steering {
        turn: steering.turn * (altitude / (SLOWING_RADII * radius)).min(1.0),
        ..Steering::default()
    };
    free.orbit(turning, up);
    free.position = free.rotation * before.rotation.inverse() * before.position;
}

/// Swings the camera up about its pivot, just far enough to be clear of the ground.
fn rise_clear(free: &mut FreeCamera, obstacles: &Obstacles, up: Up) {
    let raised = |radians: f64| {
        let mut raised = *free;
        let steering = Steering {
            turn: DVec2::NEG_Y * radians,
            ..Steering::default()
        };
        raised.orbit(steering, up);
        raised
    };
    let is_clear = |camera: FreeCamera| obstacles.clear(camera.position) == camera.position;
    let mut too_little = 0.0;
    let mut enough = std::f64::consts::PI;
    if is_clear(*free) || !is_clear(raised(enough)) {
        return;
    }
    for _ in 0..HALVINGS {
        let middle = (too_little + enough) / 2.0;
        if is_clear(raised(middle)) {
            enough = middle;
        } else {
            too_little = middle;
        }
    }
    *free = raised(enough);
}
