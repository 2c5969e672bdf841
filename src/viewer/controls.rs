//! The keyboard. Keys are known by their place on a US layout, so W, A, S and D stay together on any.

use glam::{dvec2, dvec3};
use winit::keyboard::KeyCode as Key;

use super::input::{Action, Intent};

/// What a control does, its keys, and its gamepad buttons. `docs/controls.md` holds the same table.
pub(super) const HELP: [[&str; 3]; 21] = [
    ["Fly", "W A S D; Shift to hurry", "Left stick"],
    ["Down, up", "Q, E", "Left, right trigger"],
    ["Look", "Arrows, or drag", "Right stick"],
    ["Flying speed", "- and =, or the wheel", "Select + D-pad down, up"],
    ["Fly or orbit", "O", "North (Y)"],
    ["Frame all", "F", "Click the right stick"],
    ["Next camera", "C", "West (X)"],
    ["Next projection", "V", "Select + West (X)"],
    ["Next built-in scene", "N", "Start"],
    ["Pause", "Space", "South (A)"],
    ["Slower, faster", ", and .", "D-pad left, right"],
    ["Reverse", "R", "East (B)"],
    ["Back to the start", "Backspace", "Select + East (B)"],
    ["Choose a joint", "[ and ], or 1 to 9", "Bumpers; in space, with Select"],
    ["Drive it", "Z, X", "D-pad down, up"],
    ["Move a target to reach for", "T, then fly keys or drag", "Click the left stick, then fly"],
    ["Let the joints move again", "M", "Select + South (A)"],
    ["Fly to the next body", "B", "Bumpers, in space"],
    ["Select; go to the selection", "Click; G", ""],
    ["Inspector; screenshot", "I; P", ""],
    ["Help; cancel or quit", "H; Esc", "Select"],
];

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

#[derive(Default)]
pub(super) struct Keyboard {
    held: Vec<Key>,
}

impl Keyboard {
    pub fn press(&mut self, key: Key) -> Option<Action> {
        let repeats = self.held.contains(&key);
        if !repeats {
            self.held.push(key);
        }
        let step = if self.is_down(&[Key::ShiftLeft, Key::ShiftRight]) { -1 } else { 1 };
        Some(match key {
            _ if self.is_down(&[Key::ControlLeft, Key::ControlRight]) => {
                return (key == Key::KeyQ).then_some(Action::Quit);
            }
            Key::Minus | Key::NumpadSubtract => Action::FlyingSpeed(1.0 / 1.5),
            Key::Equal | Key::NumpadAdd => Action::FlyingSpeed(1.5),
            Key::Comma => Action::TimeSpeed(-1),
            Key::Period => Action::TimeSpeed(1),
            _ if repeats => return None,
            Key::Space => Action::Pause,
            Key::KeyR => Action::Reverse,
            Key::Backspace => Action::Rewind,
            Key::KeyO => Action::ToggleOrbit,
            Key::KeyF => Action::FrameAll,
            Key::KeyC => Action::Camera(step),
            Key::KeyV => Action::Projection(step),
            Key::KeyN => Action::Scene(step),
            Key::KeyB => Action::Body(step),
            Key::BracketLeft => Action::Joint(-1),
            Key::BracketRight => Action::Joint(1),
            Key::KeyG => Action::GoToSelection,
            Key::KeyT => Action::ToggleReach,
            Key::KeyM => Action::ReleaseJoints,
            Key::KeyH | Key::F1 => Action::Help,
            Key::KeyI => Action::Inspector,
            Key::KeyP | Key::F12 => Action::Screenshot,
            Key::Escape => Action::Cancel,
            _ => Action::JointNumber(DIGITS.iter().position(|digit| *digit == key)?),
        })
    }

    pub fn release(&mut self, key: Key) {
        self.held.retain(|held| *held != key);
    }

    /// A window that has lost the focus never hears of the keys coming up.
    pub fn release_all(&mut self) {
        self.held.clear();
    }

    fn is_down(&self, keys: &[Key]) -> bool {
        keys.iter().any(|key| self.held.contains(key))
    }

    pub fn intent(&self) -> Intent {
        let axis = |less, more| f64::from(self.is_down(&[more])) - f64::from(self.is_down(&[less]));
        Intent {
            travel: dvec3(axis(Key::KeyA, Key::KeyD), axis(Key::KeyQ, Key::KeyE), axis(Key::KeyW, Key::KeyS))
                .normalize_or_zero(),
            turn: dvec2(axis(Key::ArrowRight, Key::ArrowLeft), axis(Key::ArrowDown, Key::ArrowUp)),
            drive: axis(Key::KeyZ, Key::KeyX),
            hurry: self.is_down(&[Key::ShiftLeft, Key::ShiftRight]),
        }
    }
}
