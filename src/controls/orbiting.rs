//! Orbiting: the camera circles its point of interest, and closes in on it.

use bevy_ecs::prelude::*;
use glam::DVec3;

use super::pilot::{self, Slices};
use super::{Action, Actions, Pilot, PilotMode};
use crate::camera::Steering;
use crate::input::MouseButton;

/// A drag from the top of the picture to its bottom turns by this many radians.
const RADIANS_IN_A_HEIGHT: f64 = 3.5;
/// A notch of the wheel closes in by about this share of the distance.
const NOTCH_SHARE: f64 = 0.15;
/// How fast keys and sticks slide right and up, and back away, in distances to the pivot a second.
const RATES: DVec3 = DVec3::new(0.5, 0.5, 1.2);

/// The system of [`Control::Orbiting`](super::Control::Orbiting).
pub(super) fn act(world: &mut World) {
    if world.resource::<Pilot>().mode != PilotMode::Orbiting {
        return;
    }
    for action in Actions::of(world) {
        let steering = match action {
            Action::Drag(MouseButton::Middle, by) => {
                pilot::pan(world, by);
                continue;
            }
            Action::Drag(_, by) => Steering {
                turn: -by * RADIANS_IN_A_HEIGHT,
                ..Steering::default()
            },
            Action::Scroll(notches) => Steering {
                travel: DVec3::NEG_Z * NOTCH_SHARE * notches,
                ..Steering::default()
            },
            _ => continue,
        };
        pilot::steer(world, |_, free| free.orbit(steering));
    }
    if let Some(slices) = Slices::of_this_tick(world) {
        // The arrows move the camera their own way round the pivot, so it turns the other way.
        let steering = Steering {
            travel: slices.each.travel * RATES,
            turn: -slices.each.turn,
        };
        pilot::steer(world, |_, free| {
            for _ in 0..slices.count {
                free.orbit(steering);
            }
        });
    }
}
