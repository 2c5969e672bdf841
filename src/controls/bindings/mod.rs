//! From keys, mouse and pads to actions and an intent.

mod keyboard;
mod pad;
mod pointer;

use bevy_ecs::prelude::*;

use super::{Actions, Intent};
use crate::camera::ImageSize;
use crate::input::{Input, InputEvent};
use crate::render::Body;

/// One row of the table of controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// What it does.
    pub does: &'static str,
    /// How to do it with the keyboard and the mouse.
    pub keys: &'static str,
    /// How to do it with a pad. It is empty if that cannot be done.
    pub pad: &'static str,
}

const fn row(does: &'static str, keys: &'static str, pad: &'static str) -> Binding {
    Binding { does, keys, pad }
}

/// The table of controls, as the window's help and `docs/controls.md` show it.
pub const BINDINGS: &[Binding] = &[
    row("Fly", "W A S D; Shift to hurry", "Left stick"),
    row("Down, up", "Q, E", "Left, right trigger"),
    row("Look", "Arrows, or drag", "Right stick"),
    row("Flying speed", "- and =, or the wheel", "Select + D-pad down, up"),
    row("Fly or orbit", "O", "North (Y)"),
    row("Frame all", "F", "Click the right stick"),
    row("Next camera", "C", "West (X)"),
    row("Next projection", "V", "Select + West (X)"),
    row("Next built-in scene", "N", "Start"),
    row("Pause", "Space", "South (A)"),
    row("Slower, faster", ", and .", "D-pad left, right"),
    row("Reverse", "R", "East (B)"),
    row("Back to the start", "Backspace", "Select + East (B)"),
    row("Choose a joint", "[ and ], or 1 to 9", "Bumpers; in space, with Select"),
    row("Drive it", "Z, X", "D-pad down, up"),
    row(
        "Move a target to reach for",
        "T, then fly keys or drag",
        "Click the left stick, then fly",
    ),
    row("Let the joints move again", "M", "Select + South (A)"),
    row("Fly to the next body", "B", "Bumpers, in space"),
    row("Select; go to the selection", "Click; G", ""),
    row("Inspector; screenshot", "I; P", ""),
    row("Help; cancel or quit", "H; Esc", "Select"),
];

/// One press of a speed key or button multiplies the flying speed by this, or divides it.
const SPEED_STEP: f64 = 1.5;

/// What the bindings remember from one event to the next.
#[derive(Resource, Clone, Default)]
pub(crate) struct Gestures {
    /// The devices as they stood just before the event that is being read. A whole chord can come and go within one
    /// tick, so the tick's own [`Input`] cannot say whether Shift was down when C was pressed.
    before: Input,
    chords: pad::Chords,
    press: Option<pointer::Press>,
}

/// The system of [`Control::Bindings`](super::Control::Bindings).
pub(super) fn read_input(
    input: Res<Input>,
    size: Res<ImageSize>,
    bodies: Query<(), With<Body>>,
    mut gestures: ResMut<Gestures>,
    mut actions: ResMut<Actions>,
    mut intent: ResMut<Intent>,
) {
    let Gestures { before, chords, press } = &mut *gestures;
    let in_space = !bodies.is_empty();
    for event in input.events() {
        let action = match *event {
            InputEvent::KeyDown(key) => keyboard::action(key, before.keys()),
            InputEvent::PadDown(id, button) => chords.press(id, button, before, in_space),
            InputEvent::PadUp(id, button) => chords.release(id, button, before),
            _ => pointer::action(event, before.mouse(), press, *size),
        };
        if let Some(action) = action {
            actions.send(action);
        }
        before.feed(event.clone());
    }
    before.clone_from(&input);
    before.end_tick();

    *intent = keyboard::intent(input.keys());
    for pad in input.pads() {
        *intent = intent.with(chords.intent(pad));
    }
}
