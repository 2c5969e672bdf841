//! The mouse, or whatever else moves the pointer.

use bevy_ecs::resource::Resource;
use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::Buttons;

/// A button of the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MouseButton {
    /// The main button, which is on the left unless the person has swapped them.
    Left,
    /// The button that usually opens a menu.
    Right,
    /// The wheel, pressed.
    Middle,
    /// The rear one on the side.
    Back,
    /// The front one on the side.
    Forward,
}

/// The state of the mouse.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mouse {
    pub(super) buttons: Buttons<MouseButton>,
    position: Option<DVec2>,
    motion: DVec2,
    wheel: DVec2,
}

impl Mouse {
    /// Which buttons are down, and which have just changed.
    pub fn buttons(&self) -> &Buttons<MouseButton> {
        &self.buttons
    }

    /// Where the pointer is, in pixels from the main picture's top left corner. `None` when it is not in the window.
    pub fn position(&self) -> Option<DVec2> {
        self.position
    }

    /// How many pixels the pointer has just moved, to the right and down.
    pub fn motion(&self) -> DVec2 {
        self.motion
    }

    /// How many notches the wheel has just turned: x to the left, and y away from the person.
    pub fn wheel(&self) -> DVec2 {
        self.wheel
    }

    pub(super) fn move_to(&mut self, position: DVec2) {
        if !position.is_finite() {
            return;
        }
        if let Some(last) = self.position {
            self.motion += position - last;
        }
        self.position = Some(position);
    }

    pub(super) fn move_by(&mut self, motion: DVec2) {
        if motion.is_finite() {
            self.motion += motion;
        }
    }

    pub(super) fn leave(&mut self) {
        self.position = None;
    }

    pub(super) fn scroll(&mut self, notches: DVec2) {
        if notches.is_finite() {
            self.wheel += notches;
        }
    }

    pub(super) fn end_tick(&mut self) {
        self.buttons.end_tick();
        self.motion = DVec2::ZERO;
        self.wheel = DVec2::ZERO;
    }
}

/// What the window does with the pointer. [`grab_cursor`](crate::EngineCommands::grab_cursor) sets it.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// Whether it is hidden and kept in the window, for a camera that the mouse turns.
    ///
    /// The mouse then has no [`position`](Mouse::position), and its [`motion`](Mouse::motion) never meets an edge. The
    /// pointer is free while another window has the focus.
    pub is_grabbed: bool,
}
