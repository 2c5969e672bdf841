//! Gamepads, in the layout that Xbox and PlayStation pads share.

use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};

use super::Buttons;

/// A stick at rest wanders by up to this share of its travel, and a trigger by this one.
const STICK_DEAD_ZONE: f64 = 0.15;
const TRIGGER_DEAD_ZONE: f64 = 0.05;

/// Tells one pad from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct PadId(pub u32);

/// A button of a pad. The triggers are among its [`PadAxis`] values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PadButton {
    /// A, or the cross.
    South,
    /// B, or the circle.
    East,
    /// X, or the square.
    West,
    /// Y, or the triangle.
    North,
    /// LB, or L1.
    LeftBumper,
    /// RB, or R1.
    RightBumper,
    /// Back, View or Share.
    Select,
    /// Start, Menu or Options.
    Start,
    /// The maker's logo.
    Mode,
    /// The left stick, pressed in.
    LeftStick,
    /// The right stick, pressed in.
    RightStick,
    /// Up on the D-pad.
    DPadUp,
    /// Down on the D-pad.
    DPadDown,
    /// Left on the D-pad.
    DPadLeft,
    /// Right on the D-pad.
    DPadRight,
}

/// An analogue control of a pad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PadAxis {
    /// From -1 at the left to 1 at the right.
    LeftStickX,
    /// From -1 when pulled back to 1 when pushed forwards.
    LeftStickY,
    /// From -1 at the left to 1 at the right.
    RightStickX,
    /// From -1 when pulled back to 1 when pushed forwards.
    RightStickY,
    /// From 0 at rest to 1.
    LeftTrigger,
    /// From 0 at rest to 1.
    RightTrigger,
}

const AXES: usize = PadAxis::RightTrigger as usize + 1;

/// The state of one pad.
#[derive(Clone, Debug, PartialEq)]
pub struct Pad {
    id: PadId,
    pub(super) name: String,
    pub(super) is_connected: bool,
    pub(super) buttons: Buttons<PadButton>,
    axes: [f64; AXES],
}

impl Pad {
    pub(super) fn new(id: PadId) -> Self {
        Self {
            id,
            name: String::new(),
            is_connected: true,
            buttons: Buttons::default(),
            axes: [0.0; AXES],
        }
    }

    /// The number by which events name it.
    pub fn id(&self) -> PadId {
        self.id
    }

    /// What it calls itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// False for the one tick in which it was unplugged, so that systems see its buttons come up.
    pub fn is_connected(&self) -> bool {
        self.is_connected
    }

    /// Which buttons are down, and which have just changed.
    pub fn buttons(&self) -> &Buttons<PadButton> {
        &self.buttons
    }

    /// An axis just as the pad reports it, with no dead zone.
    pub fn axis(&self, axis: PadAxis) -> f64 {
        self.axes[axis as usize]
    }

    /// The left stick, to the right and forwards. It is zero within a round dead zone, and never longer than 1.
    pub fn left_stick(&self) -> DVec2 {
        self.stick(PadAxis::LeftStickX, PadAxis::LeftStickY)
    }

    /// The right stick, as [`left_stick`](Self::left_stick) gives the left.
    pub fn right_stick(&self) -> DVec2 {
        self.stick(PadAxis::RightStickX, PadAxis::RightStickY)
    }

    /// How far the left trigger is pulled, from 0 to 1, beyond a small dead zone.
    pub fn left_trigger(&self) -> f64 {
        beyond(self.axis(PadAxis::LeftTrigger), TRIGGER_DEAD_ZONE)
    }

    /// How far the right trigger is pulled, from 0 to 1, beyond a small dead zone.
    pub fn right_trigger(&self) -> f64 {
        beyond(self.axis(PadAxis::RightTrigger), TRIGGER_DEAD_ZONE)
    }

    fn stick(&self, x: PadAxis, y: PadAxis) -> DVec2 {
        let raw = dvec2(self.axis(x), self.axis(y));
        raw.normalize_or_zero() * beyond(raw.length(), STICK_DEAD_ZONE)
    }

    pub(super) fn set_axis(&mut self, axis: PadAxis, value: f64) {
        let is_trigger = matches!(axis, PadAxis::LeftTrigger | PadAxis::RightTrigger);
        let least = if is_trigger { 0.0 } else { -1.0 };
        self.axes[axis as usize] = if value.is_nan() { 0.0 } else { value.clamp(least, 1.0) };
    }

    pub(super) fn disconnect(&mut self) {
        self.is_connected = false;
        self.buttons.release_all();
        self.axes = [0.0; AXES];
    }
}

/// Rises from 0 at the edge of the dead zone, with no jump, to 1 at full travel.
fn beyond(amount: f64, dead_zone: f64) -> f64 {
    ((amount - dead_zone) / (1.0 - dead_zone)).clamp(0.0, 1.0)
}
