//! From winit's events to ours. What a panel or the observer has taken, the engine does not hear of.

use std::time::Duration;

use glam::{DVec2, dvec2};
use web_time::Instant;
use winit::event::{MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use crate::input::{InputEvent, Key, MouseButton, for_each_key};
use crate::render::Observer;
use crate::viewer::picture::Picture;

/// A touchpad reports pixels, of which this many count as a notch of a wheel.
const PIXELS_IN_A_NOTCH: f64 = 50.0;
/// A drag over the window's whole height turns the observer by this many radians, and it stops short of the poles.
const OBSERVER_TURN: f64 = 3.5;
const STEEPEST_OBSERVER: f64 = 1.5;

/// A second press within this time and this many pixels of the first makes a double click.
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(400);
const DOUBLE_CLICK_PIXELS: f64 = 5.0;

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

/// With Ctrl, a key is known by what it says, wherever a layout has it. `None` if it is then to do nothing.
///
/// A layout with no Latin letters keeps the places of a US keyboard, as it does in other programs.
fn command_key_of(says: &winit::keyboard::Key, place: Key) -> Option<Key> {
    use Key::*;
    const LETTERS: [Key; 26] = [
        A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z,
    ];
    match says.to_text().map(str::as_bytes) {
        Some(&[letter]) if letter.is_ascii_alphabetic() => {
            Some(LETTERS[usize::from(letter.to_ascii_lowercase() - b'a')])
        }
        // A sign in the place of a US letter, as the comma is in Dvorak's W.
        Some([_]) if LETTERS.contains(&place) => None,
        _ => Some(place),
    }
}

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

/// What the panels keep for themselves just now.
#[derive(Clone, Copy, Default)]
pub(super) struct Claims {
    pub keys: bool,
    pub pointer: bool,
    /// Whether the game has the mouse to itself, wherever the hidden pointer is.
    pub is_grabbed: bool,
}

/// Decides who gets each event.
#[derive(Default)]
pub(super) struct Router {
    /// From the window's own corner.
    pointer: DVec2,
    drags_observer: bool,
    modifiers: ModifiersState,
    /// The keys that are down under the name of their letter, and not of their place.
    renamed: Vec<(KeyCode, Key)>,
    /// The last press that a second could make a double click of.
    last_press: Option<(MouseButton, Instant, DVec2)>,
}

impl Router {
    pub fn drags_observer(&self) -> bool {
        self.drags_observer
    }

    pub fn pointer(&self) -> DVec2 {
        self.pointer
    }

    /// What to feed after an event that has been routed, if it was the second press of a double click.
    ///
    /// Events carry no time, and one may have waited for as long as a frame takes, which is `delay`.
    pub fn double_click(&mut self, event: &InputEvent, delay: Duration) -> Option<InputEvent> {
        let InputEvent::MouseDown(button) = *event else {
            return None;
        };
        let is_second = self.last_press.is_some_and(|(first, then, there)| {
            first == button
                && then.elapsed() < DOUBLE_CLICK_TIME + delay
                && there.distance(self.pointer) < DOUBLE_CLICK_PIXELS
        });
        self.last_press = (!is_second).then(|| (button, Instant::now(), self.pointer));
        is_second.then_some(InputEvent::DoubleClick(button))
    }

    /// The event for the engine, if there is one. A release always gets through, so that nothing sticks.
    pub fn route(
        &mut self,
        event: &WindowEvent,
        claims: Claims,
        picture: &Picture,
        observer: Option<&mut Observer>,
    ) -> Option<InputEvent> {
        let is_over_main = claims.is_grabbed || (!claims.pointer && picture.main_area.contains(self.pointer));
        match *event {
            WindowEvent::KeyboardInput {
                ref event,
                is_synthetic,
                ..
            } => {
                let PhysicalKey::Code(code) = event.physical_key else {
                    return None;
                };
                let renamed = self
                    .renamed
                    .iter()
                    .find(|(other, _)| *other == code)
                    .map(|(_, key)| *key);
                let mut key = renamed.or(key_of(code))?;
                if !event.state.is_pressed() {
                    self.renamed.retain(|(other, _)| *other != code);
                    return Some(InputEvent::KeyUp(key));
                }
                if renamed.is_none() && (self.modifiers.control_key() || self.modifiers.super_key()) {
                    let command = command_key_of(&event.logical_key, key)?;
                    // A key that was down before Ctrl stays what it was, and its repeats are no commands.
                    if event.repeat {
                        return None;
                    }
                    self.renamed.push((code, command));
                    key = command;
                }
                // A synthetic press is of a key that was down before the window had the focus.
                (!claims.keys && !is_synthetic).then_some(InputEvent::KeyDown(key))
            }
            WindowEvent::MouseInput { button, state, .. } => {
                let button = button_of(button)?;
                if !state.is_pressed() {
                    self.drags_observer = false;
                    return Some(InputEvent::MouseUp(button));
                }
                self.drags_observer = !claims.pointer && !is_over_main && picture.observer_area.contains(self.pointer);
                is_over_main.then_some(InputEvent::MouseDown(button))
            }
            WindowEvent::CursorMoved { position, .. } => {
                let pointer = dvec2(position.x, position.y);
                if self.drags_observer
                    && let Some(observer) = observer
                {
                    let turn = (pointer - self.pointer) / f64::from(picture.size.y.max(1)) * OBSERVER_TURN;
                    observer.azimuth += turn.x;
                    observer.elevation = (observer.elevation + turn.y).clamp(-STEEPEST_OBSERVER, STEEPEST_OBSERVER);
                }
                self.pointer = pointer;
                (!claims.is_grabbed).then(|| self.pointer_in(picture))
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                None
            }
            WindowEvent::CursorLeft { .. } => Some(InputEvent::PointerLeft),
            WindowEvent::MouseWheel { delta, .. } if is_over_main => Some(match delta {
                MouseScrollDelta::LineDelta(x, y) => InputEvent::Wheel(x.into(), y.into()),
                MouseScrollDelta::PixelDelta(by) => {
                    InputEvent::Wheel(by.x / PIXELS_IN_A_NOTCH, by.y / PIXELS_IN_A_NOTCH)
                }
            }),
            WindowEvent::Focused(false) => {
                self.drags_observer = false;
                self.renamed.clear();
                Some(InputEvent::FocusLost)
            }
            _ => None,
        }
    }

    /// Where the pointer is in the main picture. That also changes when a panel opens and moves the picture.
    pub fn pointer_in(&self, picture: &Picture) -> InputEvent {
        let local = picture.main_area.local(self.pointer);
        InputEvent::PointerMoved(local.x, local.y)
    }
}
