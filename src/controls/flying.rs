//! Flying: the camera turns about its own axes, and moves at a speed that suits what is near it.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use super::bodies::{Globe, body_of, globes_seen_from, is_site, riding};
use super::clearance::Obstacles;
use super::pilot::{self, FLYING_NOTICE, Slices};
use super::{Action, Actions, Intent, Notices, Pilot, PilotMode, panning};
use crate::camera::{FreeCamera, Steering, Viewpoint, anchor_frame};
use crate::hierarchy::GlobalTransform;
use crate::input::MouseButton;
use crate::motion::Time;
use crate::render::Body;

/// A notch of the wheel multiplies the speed by this.
const NOTCH_FACTOR: f64 = 1.25;
/// A drag turns the view this many times as far as the pointer moves, in a lens no wider than this picture height.
const LOOK_GAIN: f64 = 1.5;
const WIDEST_LOOK: f64 = 1.5;
/// Within this many radii of a body, the camera rides along with it.
const CAPTURE_RADII: f64 = 4.0;
/// Within this many radii of a world's centre, up is away from it, and the horizon levels at so many radians a second.
const LOW_RADII: f64 = 1.5;
const LEVELLING_RATE: f64 = 3.0;

/// The system of [`Control::Flying`](super::Control::Flying).
pub(super) fn act(world: &mut World) {
    // So low, circling the world would hardly show, so the arrows look around instead.
    let is_low = matches!(world.resource(), Viewpoint::Free(free) if local_vertical(world, free).is_some());
    let is_orbiting = world.resource::<Pilot>().mode == PilotMode::Orbiting;
    if is_low && is_orbiting && world.resource::<Intent>().turn != DVec2::ZERO {
        let mut pilot = world.resource_mut::<Pilot>();
        pilot.mode = PilotMode::Flying;
        pilot.mouse_looks = true;
        world.resource_mut::<Notices>().tell(FLYING_NOTICE);
    }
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
        go(world, free, steering, LEVELLING_RATE * turn.length());
    });
}

/// Away from the world that the camera is low over, if there is one.
fn local_vertical(world: &World, free: &FreeCamera) -> Option<DVec3> {
    let body = body_of(world, free.anchor?).filter(|body| !is_site(world, *body))?;
    let centre = world
        .get::<GlobalTransform>(body)?
        .in_frame_of(&anchor_frame(world, free.anchor))?;
    let (vertical, distance) = (free.position - centre.translation).normalize_and_length();
    (distance > 0.0 && distance < LOW_RADII * world.get::<Body>(body)?.radius).then_some(vertical)
}

/// Flies, and over a world also levels the horizon by up to this angle.
fn go(world: &World, free: &mut FreeCamera, steering: Steering, most_roll: f64) {
    let Some(vertical) = local_vertical(world, free) else {
        return free.fly(steering, free.up_in_its_frame(*world.resource()).axis());
    };
    free.level(vertical, most_roll);
    free.fly(steering, vertical);
}

fn fly(world: &World, free: &mut FreeCamera, slices: &Slices) {
    let globes = globes_seen_from(world, free.anchor);
    let obstacles = Obstacles::around(world, free);
    let most_roll = LEVELLING_RATE * world.resource::<Time>().delta() / slices.count as f64;
    for _ in 0..slices.count {
        let steering = Steering {
            travel: slices.each.travel * natural_speed(free, &globes),
            turn: slices.each.turn,
        };
        go(world, free, steering, most_roll);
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
