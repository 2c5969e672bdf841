//! What a person wants, whichever device says so.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use crate::camera::LensPreset;
use crate::input::MouseButton;

/// Something that happens once. A step through a list is 1 for the next and -1 for the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Stops the clock, or starts it again.
    Pause,
    /// Turns the clock's direction round.
    Reverse,
    /// Makes the clock this many steps faster.
    TimeSpeed(i32),
    /// Goes back to time 0, at the usual speed.
    Rewind,
    /// Multiplies the flying speed.
    FlyingSpeed(f64),
    /// Changes between flying and orbiting.
    ToggleOrbit,
    /// Stands back until the whole scene shows.
    FrameAll,
    /// Steps through the scene's cameras.
    Camera(isize),
    /// Steps through the classical projections.
    Projection(isize),
    /// Changes to this projection.
    SetProjection(LensPreset),
    /// Steps through the joints.
    Joint(isize),
    /// Chooses the joint at this place in file order, from 0.
    JointNumber(usize),
    /// Gives all joints back to their keyframes.
    ReleaseJoints,
    /// Shows a target to reach for, or takes it away.
    ToggleReach,
    /// Steps through the round worlds, and flies there.
    Body(isize),
    /// Flies to the selected node, or else to the chosen joint.
    GoToSelection,
    /// Selects what shows at this pixel of the main picture.
    Click(DVec2),
    /// The pointer has moved with this button down: right and down, in heights of the picture.
    Drag(MouseButton, DVec2),
    /// The wheel has turned this many notches away from the person.
    Scroll(f64),
    /// Steps through the built-in scenes, in a window that loads its own.
    Scene(isize),
    /// Shows the help, or hides it.
    Help,
    /// Shows the inspector, or hides it.
    Inspector,
    /// Saves what the window shows.
    Screenshot,
    /// Leaves the innermost thing that can be left, or else quits.
    Cancel,
    /// Ends the program after this tick.
    Quit,
}

impl Action {
    fn is_finite(self) -> bool {
        match self {
            Self::FlyingSpeed(amount) | Self::Scroll(amount) => amount.is_finite(),
            Self::Click(pixel) | Self::Drag(_, pixel) => pixel.is_finite(),
            _ => true,
        }
    }
}

/// The actions that the controls will carry out when they next run.
#[derive(Resource, Clone, Debug, Default)]
pub struct Actions {
    pub(super) pending: Vec<Action>,
}

impl Actions {
    /// Adds one. It is dropped if its control is off, or if a number in it is not finite.
    pub fn send(&mut self, action: Action) {
        if action.is_finite() {
            self.pending.push(action);
        }
    }

    /// A copy of the pending actions, for a system that changes the world as it goes through them.
    pub(super) fn of(world: &World) -> Vec<Action> {
        world.resource::<Self>().pending.clone()
    }

    #[cfg(feature = "window")]
    pub(crate) fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }
}

/// The last of the controls' systems.
pub(super) fn forget(mut actions: ResMut<Actions>) {
    actions.pending.clear();
}

/// Something that goes on while it is held. Each part is from -1 to 1.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Intent {
    /// Moves right, up and back.
    pub travel: DVec3,
    /// Turns left and up.
    pub turn: DVec2,
    /// Drives the chosen joint upwards.
    pub drive: f64,
    /// Does each of those several times as fast.
    pub hurry: bool,
}

impl Intent {
    /// Whether it asks for nothing.
    pub fn is_idle(&self) -> bool {
        !self.steers() && self.drive == 0.0
    }

    pub(crate) fn steers(&self) -> bool {
        self.travel != DVec3::ZERO || self.turn != DVec2::ZERO
    }

    /// Both together, as when a hand is on the keys and another on a pad.
    pub(super) fn with(self, other: Self) -> Self {
        Self {
            travel: (self.travel + other.travel).clamp(DVec3::NEG_ONE, DVec3::ONE),
            turn: (self.turn + other.turn).clamp(DVec2::NEG_ONE, DVec2::ONE),
            drive: (self.drive + other.drive).clamp(-1.0, 1.0),
            hurry: self.hurry || other.hurry,
        }
    }
}
