//! What each button of a pad does. A pad has few, so Select gives most of them a second meaning.

use glam::{dvec2, dvec3};

use super::SPEED_STEP;
use crate::controls::{Action, Intent};
use crate::input::{Input, Pad, PadButton, PadId};

/// The buttons whose last press was a part of a chord, and which therefore do not do what they do alone.
#[derive(Clone, Default)]
pub(super) struct Chords(Vec<(PadId, PadButton)>);

/// What a scene has for the buttons to work on.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub bodies: bool,
    pub joints: bool,
    /// Its arm takes the buttons for reversing, daylight and clips, which such a scene has no use for.
    pub gripper: bool,
}

fn holds_select(input: &Input, id: PadId) -> bool {
    input.pad(id).is_some_and(|pad| pad.buttons().held(PadButton::Select))
}

impl Chords {
    fn has(&self, id: PadId, button: PadButton) -> bool {
        self.0.contains(&(id, button))
    }

    fn set(&mut self, id: PadId, button: PadButton, is_in_chord: bool) {
        self.0.retain(|other| *other != (id, button));
        if is_in_chord {
            self.0.push((id, button));
        }
    }

    /// The bumpers step through the first of these that the scene has, and with Select through the other: bodies and
    /// joints, or joints and clips.
    pub fn press(&mut self, id: PadId, button: PadButton, before: &Input, has: Contents) -> Option<Action> {
        let with_select = holds_select(before, id);
        self.set(id, button, with_select);
        self.set(id, PadButton::Select, with_select);
        let choose = match (has.bodies, has.joints, with_select) {
            (true, _, false) => Action::Body,
            (true, _, true) | (false, true, false) => Action::Joint,
            (false, true, true) | (false, false, _) => Action::Clip,
        };
        let action = match button {
            PadButton::East if has.gripper && !with_select => Action::ToggleGripper,
            PadButton::North if has.gripper && with_select => Action::AddWaypoint,
            PadButton::RightBumper if has.gripper && with_select => Action::PlayWaypoints,
            PadButton::LeftBumper if has.gripper && with_select => Action::ClearWaypoints,
            PadButton::South if with_select => Action::ReleaseJoints,
            PadButton::East if with_select => Action::Rewind,
            PadButton::West if with_select => Action::Projection(1),
            PadButton::DPadUp if with_select => Action::FlyingSpeed(SPEED_STEP),
            PadButton::DPadDown if with_select => Action::FlyingSpeed(1.0 / SPEED_STEP),
            PadButton::North if with_select => Action::Daylight,
            PadButton::Start if with_select => Action::Screenshot,
            PadButton::RightStick if with_select => Action::SideView(1),
            PadButton::DPadLeft if with_select => Action::Undo,
            PadButton::DPadRight if with_select => Action::Redo,
            PadButton::LeftStick if with_select => Action::Menus,
            PadButton::Mode => Action::Menus,
            PadButton::South => Action::Pause,
            PadButton::East => Action::Reverse,
            PadButton::West => Action::Camera(1),
            PadButton::North => Action::ToggleOrbit,
            PadButton::Start => Action::Scene(1),
            PadButton::LeftBumper => choose(-1),
            PadButton::RightBumper => choose(1),
            PadButton::LeftStick => Action::ToggleReach,
            PadButton::RightStick => Action::FrameAll,
            PadButton::DPadLeft => Action::TimeSpeed(-1),
            PadButton::DPadRight => Action::TimeSpeed(1),
            PadButton::DPadUp | PadButton::DPadDown | PadButton::Select => return None,
        };
        Some(action)
    }

    /// Select acts when it comes up, because only then is it known to have been alone.
    pub fn release(&self, id: PadId, button: PadButton, before: &Input) -> Option<Action> {
        let is_lone_select = button == PadButton::Select && holds_select(before, id) && !self.has(id, button);
        is_lone_select.then_some(Action::Help)
    }

    pub fn intent(&self, pad: &Pad) -> Intent {
        let drives = |button| f64::from(pad.buttons().active(button) && !self.has(pad.id(), button));
        let left = pad.left_stick();
        let right = pad.right_stick();
        Intent {
            travel: dvec3(left.x, pad.right_trigger() - pad.left_trigger(), -left.y),
            turn: dvec2(-right.x, right.y),
            drive: drives(PadButton::DPadUp) - drives(PadButton::DPadDown),
            hurry: false,
        }
    }
}
