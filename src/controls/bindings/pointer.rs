//! Tells a click from a drag.

use glam::dvec2;

use crate::camera::ImageSize;
use crate::controls::Action;
use crate::input::{InputEvent, Mouse, MouseButton};

/// A press that moves less than this many pixels is a click.
const CLICK_SLACK: f64 = 4.0;

/// The mouse button that is down.
#[derive(Clone, Copy)]
pub(super) struct Press {
    button: MouseButton,
    /// How many pixels the pointer has moved since.
    travelled: f64,
}

/// `before` is the mouse as it was just before this event.
pub(super) fn action(event: &InputEvent, before: &Mouse, press: &mut Option<Press>, size: ImageSize) -> Option<Action> {
    match *event {
        InputEvent::MouseDown(button) => {
            *press = Some(Press { button, travelled: 0.0 });
            None
        }
        InputEvent::MouseUp(button) => {
            let ended = press.take_if(|press| press.button == button)?;
            let is_click = button == MouseButton::Left && ended.travelled < CLICK_SLACK;
            is_click.then_some(Action::Click(before.position()?))
        }
        // Positions, not raw motion, so that it also works in virtual machines and needs no grab.
        InputEvent::PointerMoved(x, y) => {
            let press = press.as_mut().filter(|press| before.buttons().held(press.button))?;
            let by = dvec2(x, y) - before.position()?;
            press.travelled += by.length();
            (press.travelled >= CLICK_SLACK).then_some(Action::Drag(press.button, by / f64::from(size.height)))
        }
        InputEvent::Wheel(_, notches) if notches != 0.0 => Some(Action::Scroll(notches)),
        InputEvent::FocusLost => {
            *press = None;
            None
        }
        _ => None,
    }
}
