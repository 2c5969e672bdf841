//! What a person wants, whichever device says so.

use glam::{DVec2, DVec3};

/// Something that happens once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Pause,
    Reverse,
    /// Doubles the speed of time this many times.
    TimeSpeed(i32),
    Rewind,
    /// Multiplies the flying speed.
    FlyingSpeed(f64),
    ToggleOrbit,
    FrameAll,
    /// Each of these steps forwards or back through a list.
    Camera(isize),
    Projection(isize),
    Scene(isize),
    Joint(isize),
    Body(isize),
    JointNumber(usize),
    GoToSelection,
    ToggleReach,
    ReleaseJoints,
    Help,
    Inspector,
    Screenshot,
    Cancel,
    Quit,
}

/// Something that goes on while it is held. Each part is from -1 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Intent {
    /// Right, up and back.
    pub travel: DVec3,
    /// Left and up.
    pub turn: DVec2,
    /// The selected joint, upwards.
    pub drive: f64,
    pub hurry: bool,
}

impl Intent {
    pub fn steers(&self) -> bool {
        self.travel != DVec3::ZERO || self.turn != DVec2::ZERO
    }

    pub fn is_idle(&self) -> bool {
        !self.steers() && self.drive == 0.0
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            travel: (self.travel + other.travel).clamp(DVec3::NEG_ONE, DVec3::ONE),
            turn: (self.turn + other.turn).clamp(DVec2::NEG_ONE, DVec2::ONE),
            drive: (self.drive + other.drive).clamp(-1.0, 1.0),
            hurry: self.hurry || other.hurry,
        }
    }
}
