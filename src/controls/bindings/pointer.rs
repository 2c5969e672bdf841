//! Tells a click from a double click and from a drag.

use glam::{DVec2, dvec2};

use super::keyboard::has_control;
use crate::camera::ImageSize;
use crate::controls::{Action, Actions};
use crate::input::{Input, InputEvent, MouseButton};

/// A press that moves less than this many pixels is a click.
const CLICK_SLACK: f64 = 4.0;

/// The mouse button that is down.
#[derive(Clone, Copy)]
pub(super) struct Press {
    button: MouseButton,
    is_double: bool,
    /// How many pixels the pointer has moved since.
    travelled: f64,
    /// The motion that was held back while it might still have been a click.
    unsent: DVec2,
}

/// `before` holds the devices as they were just before this event.
pub(super) fn read(event: &InputEvent, before: &Input, press: &mut Option<Press>, size: ImageSize, out: &mut Actions) {
    let pointer = before.mouse().position();
    match (event, pointer) {
        (&InputEvent::MouseDown(button), _) => {
            *press = Some(Press {
                button,
                is_double: false,
                travelled: 0.0,
                unsent: DVec2::ZERO,
            });
            match pointer {
                Some(pixel) if button == MouseButton::Left && has_control(before.keys()) => {
                    out.send(Action::GrabLink(pixel));
                }
                Some(pixel) => out.send(Action::Grab(button, pixel)),
                None => {}
            }
        }
        (&InputEvent::DoubleClick(button), _) => {
            if let Some(press) = press.as_mut().filter(|press| press.button == button) {
                press.is_double = true;
            }
        }
        (&InputEvent::MouseUp(button), _) => {
            let Some(ended) = press.take_if(|press| press.button == button) else {
                return;
            };
            out.send(Action::LetGo);
            match (pointer.filter(|_| ended.travelled < CLICK_SLACK), button) {
                (Some(pixel), MouseButton::Left) if ended.is_double => out.send(Action::Focus(pixel)),
                (Some(pixel), MouseButton::Left) => out.send(Action::Click(pixel)),
                (Some(pixel), MouseButton::Right) => out.send(Action::ContextMenu(pixel)),
                _ => {}
            }
        }
        // Positions, not raw motion, so that it also works in virtual machines and needs no grab.
        (&InputEvent::PointerMoved(x, y), Some(last)) => {
            let Some(press) = press
                .as_mut()
                .filter(|press| before.mouse().buttons().held(press.button))
            else {
                return;
            };
            let by = dvec2(x, y) - last;
            if !by.is_finite() {
                return;
            }
            press.travelled += by.length();
            press.unsent += by;
            if press.travelled >= CLICK_SLACK {
                let by = std::mem::take(&mut press.unsent);
                out.send(Action::Drag(press.button, by / f64::from(size.height)));
            }
        }
        (&InputEvent::Wheel(_, notches), _) if notches != 0.0 => out.send(Action::Scroll(notches)),
        (InputEvent::FocusLost, _) if press.is_some() => {
            *press = None;
            out.send(Action::LetGo);
        }
        _ => {}
    }
}
