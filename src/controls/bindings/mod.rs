//! From keys, mouse and pads to actions and an intent.

mod keyboard;
mod pad;
mod pointer;
mod table;

use bevy_ecs::prelude::*;
pub(super) use keyboard::has_control;
pub use table::{BINDINGS, Binding};

use super::{Actions, Intent};
use crate::camera::ImageSize;
use crate::input::{Input, InputEvent, Key};
use crate::manipulation::Gripper;
use crate::motion::Joint;
use crate::render::Body;

/// One press of a speed key or button multiplies the flying speed by this, or divides it.
const SPEED_STEP: f64 = 1.5;

/// What the bindings remember from one event to the next.
#[derive(Resource, Clone, Default)]
pub(crate) struct Gestures {
    /// The devices as they stood just before the event that is being read. A whole chord can come and go within one
    /// tick, so the tick's own [`Input`] cannot say whether Shift was down when C was pressed.
    before: Input,
    chords: pad::Chords,
    /// The keys whose last press was a command, with Ctrl.
    commands: Vec<Key>,
    press: Option<pointer::Press>,
}

type Any<'w, 's, T> = Query<'w, 's, (), With<T>>;

/// The system of [`Control::Bindings`](super::Control::Bindings).
pub(super) fn read_input(
    input: Res<Input>,
    size: Res<ImageSize>,
    (bodies, joints, grippers): (Any<Body>, Any<Joint>, Any<Gripper>),
    mut gestures: ResMut<Gestures>,
    mut actions: ResMut<Actions>,
    mut intent: ResMut<Intent>,
) {
    let Gestures {
        before,
        chords,
        commands,
        press,
    } = &mut *gestures;
    let contents = pad::Contents {
        bodies: !bodies.is_empty(),
        joints: !joints.is_empty(),
        gripper: !grippers.is_empty(),
    };
    for event in input.events() {
        let action = match *event {
            InputEvent::KeyDown(key) => {
                let keys = before.keys();
                if !keys.held(key) {
                    commands.retain(|other| *other != key);
                    if keyboard::has_control(keys) && keyboard::command(key, keys).is_some() {
                        commands.push(key);
                    }
                }
                keyboard::action(key, keys)
            }
            InputEvent::PadDown(id, button) => chords.press(id, button, before, contents),
            InputEvent::PadUp(id, button) => chords.release(id, button, before),
            _ => {
                pointer::read(event, before, press, *size, &mut actions);
                None
            }
        };
        if let Some(action) = action {
            actions.send(action);
        }
        before.feed(event.clone());
    }
    before.clone_from(&input);
    before.end_tick();

    *intent = keyboard::intent(input.keys(), commands);
    for pad in input.pads() {
        *intent = intent.with(chords.intent(pad));
    }
}
