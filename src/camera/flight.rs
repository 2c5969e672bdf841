//! A camera that is no part of the scene, and the two ways in which it is steered.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DQuat, DVec3};

use super::Camera;
use crate::geometry::Up;

/// Orbiting stays between a nanometre and a hundred light years from its pivot.
const NEAREST_FOCUS: f64 = 1e-9;
const FURTHEST_FOCUS: f64 = 1e18;

/// A camera that flies by itself, in the world or along with a node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FreeCamera {
    /// Its projection and its clipping planes.
    pub camera: Camera,
    /// The node in whose frame, without its scale, the rest is given; `None` for the world.
    pub anchor: Option<Entity>,
    /// Where the eye is.
    pub position: DVec3,
    /// Which way it faces.
    pub rotation: DQuat,
    /// How far ahead the point of interest is, which orbiting circles.
    pub focus: f64,
}

impl FreeCamera {
    /// A camera with this rigid pose in the world.
    pub fn new(camera: Camera, pose: DAffine3, focus: f64) -> Self {
        Self {
            camera,
            anchor: None,
            position: pose.translation,
            rotation: DQuat::from_mat3(&pose.matrix3).normalize(),
            focus,
        }
    }

    /// `anchor_from_camera`.
    pub fn pose(&self) -> DAffine3 {
        DAffine3::from_rotation_translation(self.rotation, self.position)
    }

    /// The point of interest, in the anchor's frame.
    pub fn pivot(&self) -> DVec3 {
        self.position + self.rotation * DVec3::NEG_Z * self.focus
    }

    /// The axis that is up in the frame that it is given in. An anchor's is its +Y, which is a body's pole.
    pub(crate) fn up_in_its_frame(&self, world_up: Up) -> Up {
        if self.anchor.is_some() { Up::Y } else { world_up }
    }

    /// Moves the camera, without turning it, so that this is its point of interest.
    pub(crate) fn set_pivot(&mut self, pivot: DVec3) {
        self.position = pivot + self.rotation * DVec3::Z * self.focus;
    }
}

/// A stretch of motion at steady rates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Steering {
    /// Metres to the right, up and back; when orbiting, shares of the distance to the pivot.
    pub travel: DVec3,
    /// Radians to the left and up.
    pub turn: glam::DVec2,
}

impl FreeCamera {
    /// Turns about the vertical and its own +X, stopping at straight up and straight down.
    fn turn(&mut self, by: glam::DVec2, vertical: DVec3) {
        let upwards = self.rotation.inverse() * vertical;
        let pitch = libm::atan2(-upwards.z, upwards.y);
        let most = std::f64::consts::FRAC_PI_2;
        let pitched = (pitch + by.y).clamp(pitch.min(-most), pitch.max(most)) - pitch;
        let heading = DQuat::from_axis_angle(vertical, by.x);
        self.rotation = (heading * self.rotation * DQuat::from_rotation_x(pitched)).normalize();
    }

    /// Rolls towards a level horizon by no more than this angle, and by less the more steeply it looks up or down.
    pub(crate) fn level(&mut self, vertical: DVec3, most: f64) {
        let upwards = (self.rotation.inverse() * vertical).truncate();
        let most = most * upwards.length_squared();
        let roll = libm::atan2(-upwards.x, upwards.y).clamp(-most, most);
        self.rotation = (self.rotation * DQuat::from_rotation_z(roll)).normalize();
    }

    /// Moves along the arc that steady steering draws, so that the path does not depend on the frame rate.
    pub(crate) fn fly(&mut self, Steering { travel, turn }: Steering, vertical: DVec3) {
        self.turn(turn / 2.0, vertical);
        // The chord of an arc is this share of its length, and lies along the heading at its middle.
        let chord = if turn.x == 0.0 {
            1.0
        } else {
            libm::sin(turn.x / 2.0) / (turn.x / 2.0)
        };
        self.position += self.rotation * travel.with_y(0.0) * DVec3::new(chord, 1.0, chord) + vertical * travel.y;
        self.turn(turn / 2.0, vertical);
    }

    /// Circles the pivot. Travel slides the pivot across the view, and closes in on it.
    pub(crate) fn orbit(&mut self, Steering { travel, turn }: Steering, world_up: Up) {
        let pivot = self.pivot() + self.rotation * travel.with_z(0.0) * self.focus;
        self.turn(turn, self.up_in_its_frame(world_up).axis());
        let zoom = libm::exp(travel.z);
        self.focus = (self.focus * zoom).clamp(NEAREST_FOCUS, FURTHEST_FOCUS);
        if let super::Projection::Orthographic(height) = &mut self.camera.projection {
            *height *= zoom;
        }
        self.set_pivot(pivot);
    }
}
