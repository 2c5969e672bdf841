//! What a person wants, whichever device says so.

use bevy_ecs::prelude::*;
use glam::{DVec2, DVec3};

use crate::camera::LensPreset;
use crate::input::MouseButton;
use crate::motion::Date;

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
    /// Shows this date, in a scene with orbits.
    SetDate(Date),
    /// Goes on to the next afternoon at a site, such as the base on the Moon.
    Daylight,
    /// Multiplies the flying speed.
    FlyingSpeed(f64),
    /// Changes between flying and orbiting.
    ToggleOrbit,
    /// Changes to this way of steering.
    SetMode(PilotMode),
    /// Swings round to look from this direction, such as +X.
    ViewFrom(DVec3),
    /// Steps through the views from the front, the right, the back, the left and above.
    SideView(isize),
    /// Makes what shows at this pixel the point of interest, and closes in on it. Where nothing shows, it frames all.
    Focus(DVec2),
    /// Looks through this entity's camera.
    LookThrough(Entity),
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
    /// Gives all joints back to their keyframes. An arm with a gripper stacks by itself again.
    ReleaseJoints,
    /// Shows a target to reach for, or takes it away.
    ToggleReach,
    /// Steps through the round worlds, and flies there.
    Body(isize),
    /// Flies to the selected node, or else to the chosen joint.
    GoToSelection,
    /// Selects this node, and flies to it.
    GoTo(Entity),
    /// Takes back the last change to a node or a joint.
    Undo,
    /// Makes again the change that was last taken back.
    Redo,
    /// This button has gone down at this pixel, and a drag may follow.
    Grab(MouseButton, DVec2),
    /// The same, for a drag that is to move the joint of whichever link shows there.
    GrabLink(DVec2),
    /// The button has come up.
    LetGo,
    /// Circles the point of interest as a drag would, whatever else a drag does just now.
    Orbit(DVec2),
    /// Selects the nearest named node at or above what shows at this pixel of the main picture. Again, it goes deeper.
    Click(DVec2),
    /// The pointer has moved with this button down: right and down, in heights of the picture.
    Drag(MouseButton, DVec2),
    /// The wheel has turned this many notches away from the person.
    Scroll(f64),
    /// Steps through the built-in scenes and the person's own, in a window that loads them.
    Scene(isize),
    /// Steps through a glTF file's clips, in such a window.
    Clip(isize),
    /// Asks for a file to open, in such a window.
    Open,
    /// Asks where to save the scene, in such a window.
    SaveAs,
    /// Shows the help, or hides it.
    Help,
    /// Shows the inspector, or hides it.
    Inspector,
    /// Saves what the window shows.
    Screenshot,
    /// Leaves the innermost thing that can be left. With nothing to leave, the second in a row quits.
    Cancel,
    /// Ends the program after this tick.
    Quit,
    /// Closes the gripper, or opens it.
    ToggleGripper,
    /// Remembers the arm's posture, and whether its gripper is closed.
    AddWaypoint,
    /// Sends the arm to each of those in turn.
    PlayWaypoints,
    /// Forgets them.
    ClearWaypoints,
    /// Saves the scene in its own file, in a window that loads scenes. With no such file, it asks for one.
    Save,
    /// Starts an empty scene, in such a window.
    New,
    /// Deletes the selected node with all under it, in such a window.
    Delete,
    /// Makes a copy of it, and selects that.
    Duplicate,
    /// Asks for its new name.
    Rename,
    /// Asks for its new parent.
    Reparent,
    /// Selects what shows at this pixel, and opens a menu of what can be done there.
    ContextMenu(DVec2),
    /// Steps through the kinds of handles: to pose, to move and to scale.
    Tool(isize),
    /// Has the handles go in round steps, or freely again.
    ToggleSnapping,
    /// Fills the screen with the window, or goes back.
    FullScreen,
    /// Gives the pad to the window's menus.
    Menus,
    /// Stands on the ground of a round world.
    Stand {
        /// The node that has the `body`.
        body: Entity,
        /// Radians north of its equator, as a map gives them.
        latitude: f64,
        /// Radians east of its prime meridian.
        longitude: f64,
    },
    /// Stands where this pixel shows a world.
    StandAt(DVec2),
    /// Keeps this node in the middle of the picture while standing, or with `None` lets the sky turn.
    Track(Option<Entity>),
}

impl Action {
    fn is_finite(self) -> bool {
        match self {
            Self::FlyingSpeed(amount) | Self::Scroll(amount) => amount.is_finite(),
            Self::Click(pixel)
            | Self::Drag(_, pixel)
            | Self::Focus(pixel)
            | Self::Grab(_, pixel)
            | Self::GrabLink(pixel)
            | Self::ContextMenu(pixel)
            | Self::StandAt(pixel)
            | Self::Orbit(pixel) => pixel.is_finite(),
            Self::ViewFrom(direction) => direction.is_finite(),
            Self::Stand {
                latitude, longitude, ..
            } => latitude.is_finite() && longitude.is_finite(),
            Self::SetDate(date) => date.days().is_finite(),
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

    #[cfg(feature = "viewer")]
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

/// How keys and sticks steer the camera.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PilotMode {
    /// Not chosen yet. A scene with a camera is flown through, and a model with none is orbited.
    #[default]
    Automatic,
    /// It turns about its own axes, and moves along them.
    Flying,
    /// It circles its point of interest.
    Orbiting,
}
