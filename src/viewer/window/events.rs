//! From winit's events to ours.

use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use crate::input::{Key, MouseButton, for_each_key};
use crate::viewer::ViewerEvent;
use crate::viewer::session::PIXELS_IN_A_NOTCH;

macro_rules! define_key_of {
    ($($name:ident = $code:ident,)*) => {
        fn key_of(code: KeyCode) -> Option<Key> {
            match code {
                $(KeyCode::$code => Some(Key::$name),)*
                _ => None,
            }
        }
    };
}
for_each_key!(define_key_of);

fn button_of(button: winit::event::MouseButton) -> Option<MouseButton> {
    match button {
        winit::event::MouseButton::Left => Some(MouseButton::Left),
        winit::event::MouseButton::Right => Some(MouseButton::Right),
        winit::event::MouseButton::Middle => Some(MouseButton::Middle),
        winit::event::MouseButton::Back => Some(MouseButton::Back),
        winit::event::MouseButton::Forward => Some(MouseButton::Forward),
        winit::event::MouseButton::Other(_) => None,
    }
}

/// A release is not among these, so that a button that starts a grab does not stick in a panel.
pub(super) fn is_of_the_mouse(event: &WindowEvent) -> bool {
    match event {
        WindowEvent::MouseInput { state, .. } => state.is_pressed(),
        WindowEvent::CursorMoved { .. } | WindowEvent::MouseWheel { .. } => true,
        _ => false,
    }
}

fn of_key(event: &KeyEvent) -> Option<ViewerEvent> {
    let PhysicalKey::Code(code) = event.physical_key else {
        return None;
    };
    let key = key_of(code)?;
    if !event.state.is_pressed() {
        return Some(ViewerEvent::KeyUp(key));
    }
    Some(ViewerEvent::KeyDown {
        key,
        label: event.logical_key.to_text().and_then(|text| text.parse().ok()),
        is_repeat: event.repeat,
    })
}

pub(super) fn translate(event: &WindowEvent) -> Option<ViewerEvent> {
    Some(match *event {
        // A synthetic press is of a key that was down before the window had the focus.
        WindowEvent::KeyboardInput {
            ref event,
            is_synthetic,
            ..
        } if !(is_synthetic && event.state.is_pressed()) => of_key(event)?,
        WindowEvent::ModifiersChanged(modifiers) => ViewerEvent::Modifiers {
            shift: modifiers.state().shift_key(),
            command: modifiers.state().control_key() || modifiers.state().super_key(),
        },
        WindowEvent::MouseInput { button, state, .. } if state.is_pressed() => {
            ViewerEvent::MouseDown(button_of(button)?)
        }
        WindowEvent::MouseInput { button, .. } => ViewerEvent::MouseUp(button_of(button)?),
        WindowEvent::CursorMoved { position, .. } => ViewerEvent::PointerMoved(position.x, position.y),
        WindowEvent::CursorLeft { .. } => ViewerEvent::PointerLeft,
        WindowEvent::MouseWheel { delta, .. } => match delta {
            MouseScrollDelta::LineDelta(x, y) => ViewerEvent::Wheel(x.into(), y.into()),
            MouseScrollDelta::PixelDelta(by) => ViewerEvent::Wheel(by.x / PIXELS_IN_A_NOTCH, by.y / PIXELS_IN_A_NOTCH),
        },
        WindowEvent::Focused(has_focus) => ViewerEvent::Focus(has_focus),
        _ => return None,
    })
}
