//! Flying: the camera turns about its own axes, and moves at a speed that suits what is near it.

use bevy_ecs::prelude::*;
use glam::DVec2;

use super::bodies::{Globe, globes_seen_from, riding};
use super::clearance::Obstacles;
use super::pilot::{self, Slices};
use super::{Action, Actions, Pilot, PilotMode, panning};
use crate::camera::{FreeCamera, Steering, anchor_frame};
use crate::input::MouseButton;

/// A notch of the wheel multiplies the speed by this.
const NOTCH_FACTOR: f64 = 1.25;
/// A drag turns the view this many times as far as the pointer moves, in a lens no wider than this picture height.
const LOOK_GAIN: f64 = 1.5;
const WIDEST_LOOK: f64 = 1.5;
/// Within this many radii of a body, the camera rides along with it.
const CAPTURE_RADII: f64 = 4.0;

/// The system of [`Control::Flying`](super::Control::Flying).
pub(super) fn act(world: &mut World) {
    if world.resource::<Pilot>().mode != PilotMode::Flying {
        return;
    }
    let mouse_looks = world.resource::<Pilot>().mouse_looks;
    for action in Actions::of(world).into_iter().filter(|_| mouse_looks) {
        match action {
            Action::Grab(MouseButton::Right | MouseButton::Middle, pixel) => panning::grab(world, pixel),
            Action::Drag(MouseButton::Right | MouseButton::Middle, by) => panning::pan(world, by),
            Action::Drag(_, by) => look(world, by),
            Action::Scroll(notches) => world
                .resource_mut::<Pilot>()
                .scale_speed(libm::pow(NOTCH_FACTOR, notches)),
            _ => {}
        }
    }
    if let Some(slices) = Slices::of_this_tick(world) {
        pilot::steer(world, |world, free| fly(world, free, &slices));
    }
}

fn look(world: &mut World, by: DVec2) {
    pilot::steer(world, |world, free| {
        let turn = -by * pilot::picture_height(world, free).min(WIDEST_LOOK) * LOOK_GAIN;
        let steering = Steering {
            turn,
            ..Steering::default()
        };
        free.fly(steering, *world.resource());
    });
}

fn fly(world: &World, free: &mut FreeCamera, slices: &Slices) {
    let globes = globes_seen_from(world, free.anchor);
    let obstacles = Obstacles::around(world, free);
    for _ in 0..slices.count {
        let steering = Steering {
            travel: slices.each.travel * natural_speed(free, &globes),
            turn: slices.each.turn,
        };
        free.fly(steering, *world.resource());
        // In each slice, or a long tick would carry it right through a world.
        free.position = obstacles.outside_globes(free.position);
    }
    // A planet would otherwise leave the camera behind. The smallest wins, so that a moon does near its planet.
    let near = globes
        .iter()
        .filter(|globe| globe.centre.distance(free.position) < CAPTURE_RADII * globe.radius);
    if let Some(captor) = near.min_by(|one, other| one.radius.total_cmp(&other.radius))
        && free.anchor != Some(captor.entity)
    {
        let pose = anchor_frame(world, free.anchor).then(&free.pose());
        *free = riding(world, *free, &pose, captor.entity);
    }
}

/// Metres a second: among bodies the distance to the nearest surface, and else half that to the point of interest.
fn natural_speed(free: &FreeCamera, globes: &[Globe]) -> f64 {
    let radii = globes.iter().map(|globe| globe.radius);
    let Some(smallest) = radii.filter(|radius| *radius > 0.0).reduce(f64::min) else {
        return free.focus / 2.0;
    };
    let altitudes = globes
        .iter()
        .map(|globe| (globe.centre.distance(free.position) - globe.radius).abs());
    altitudes.fold(f64::MAX, f64::min).max(smallest)
}
