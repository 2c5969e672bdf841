//! What each key does.

use glam::{dvec2, dvec3};

use super::SPEED_STEP;
use crate::controls::{Action, Intent};
use crate::input::{Buttons, Key};

const DIGITS: [Key; 9] = [
    Key::Digit1,
    Key::Digit2,
    Key::Digit3,
    Key::Digit4,
    Key::Digit5,
    Key::Digit6,
    Key::Digit7,
    Key::Digit8,
    Key::Digit9,
];

fn has_shift(keys: &Buttons<Key>) -> bool {
    keys.held(Key::ShiftLeft) || keys.held(Key::ShiftRight)
}

pub(in crate::controls) fn has_control(keys: &Buttons<Key>) -> bool {
    // macOS has its command key where the others have Ctrl.
    let has_command = cfg!(target_os = "macos") && (keys.held(Key::SuperLeft) || keys.held(Key::SuperRight));
    keys.held(Key::ControlLeft) || keys.held(Key::ControlRight) || has_command
}

/// What a key does with Ctrl.
pub(super) fn command(key: Key, before: &Buttons<Key>) -> Option<Action> {
    match key {
        Key::Z if has_shift(before) => Some(Action::Redo),
        Key::Z => Some(Action::Undo),
        Key::Y => Some(Action::Redo),
        Key::O => Some(Action::Open),
        Key::S if has_shift(before) => Some(Action::SaveAs),
        Key::S => Some(Action::Save),
        Key::N => Some(Action::New),
        Key::D => Some(Action::Duplicate),
        Key::P => Some(Action::Reparent),
        Key::Q => Some(Action::Quit),
        _ => None,
    }
}

/// `before` holds the keys as they were just before this one went down.
pub(super) fn action(key: Key, before: &Buttons<Key>) -> Option<Action> {
    if has_control(before) {
        // Only undo and redo go on while their key is held.
        return command(key, before)
            .filter(|action| !before.held(key) || matches!(action, Action::Undo | Action::Redo));
    }
    let is_repeat = before.held(key);
    let step = if has_shift(before) { -1 } else { 1 };
    let action = match key {
        Key::Minus | Key::NumpadSubtract => Action::FlyingSpeed(1.0 / SPEED_STEP),
        Key::Equal | Key::NumpadAdd => Action::FlyingSpeed(SPEED_STEP),
        Key::Comma => Action::TimeSpeed(-1),
        Key::Period => Action::TimeSpeed(1),
        // Only the speeds go on changing while their key is held.
        _ if is_repeat => return None,
        Key::Space => Action::Pause,
        Key::R => Action::Reverse,
        Key::Backspace => Action::Rewind,
        Key::O => Action::ToggleOrbit,
        Key::F => Action::FrameAll,
        Key::C => Action::Camera(step),
        Key::V => Action::Projection(step),
        Key::N => Action::Scene(step),
        Key::B => Action::Body(step),
        Key::J => Action::SideView(step),
        Key::K => Action::Clip(step),
        Key::L => Action::Daylight,
        Key::BracketLeft => Action::Joint(-1),
        Key::BracketRight => Action::Joint(1),
        Key::G => Action::GoToSelection,
        Key::T => Action::ToggleReach,
        Key::M => Action::ReleaseJoints,
        Key::Enter | Key::NumpadEnter => Action::ToggleGripper,
        Key::U if has_shift(before) => Action::ClearWaypoints,
        Key::U => Action::AddWaypoint,
        Key::Y => Action::PlayWaypoints,
        Key::H | Key::F1 => Action::Help,
        Key::I => Action::Inspector,
        Key::P | Key::F12 => Action::Screenshot,
        Key::Delete => Action::Delete,
        Key::F2 => Action::Rename,
        Key::F3 => Action::Tool(step),
        Key::F4 => Action::ToggleSnapping,
        Key::F11 => Action::FullScreen,
        Key::Escape => Action::Cancel,
        _ => Action::JointNumber(DIGITS.iter().position(|digit| *digit == key)?),
    };
    Some(action)
}

/// `commands` were last pressed with Ctrl, so that Ctrl+Z drives no joint.
pub(super) fn intent(keys: &Buttons<Key>, commands: &[Key]) -> Intent {
    let counts = |key: Key| f64::from(keys.active(key) && !commands.contains(&key));
    let axis = |negative, positive| counts(positive) - counts(negative);
    let travel = dvec3(axis(Key::A, Key::D), axis(Key::Q, Key::E), axis(Key::W, Key::S));
    Intent {
        // Two keys together are no faster than one.
        travel: travel.normalize_or_zero(),
        turn: dvec2(
            axis(Key::ArrowRight, Key::ArrowLeft),
            axis(Key::ArrowDown, Key::ArrowUp),
        ),
        drive: axis(Key::Z, Key::X),
        hurry: has_shift(keys),
    }
}
