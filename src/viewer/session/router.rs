//! Decides who gets each event. What a panel or the observer has taken, the engine does not hear of.

use std::time::Duration;

use glam::{DVec2, dvec2};
use web_time::Instant;

use crate::input::{InputEvent, Key, MouseButton};
use crate::render::Observer;
use crate::viewer::ViewerEvent;
use crate::viewer::picture::Picture;

/// A drag over the window's whole height turns the observer by this many radians, and it stops short of the poles.
const OBSERVER_TURN: f64 = 3.5;
const STEEPEST_OBSERVER: f64 = 1.5;

/// A second press within this time and this many pixels of the first makes a double click.
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(400);
const DOUBLE_CLICK_PIXELS: f64 = 5.0;

/// With Ctrl, a key is known by what it says, wherever a layout has it. `None` if it is then to do nothing.
///
/// A layout with no Latin letters keeps the places of a US keyboard, as it does in other programs.
fn command_key_of(label: Option<char>, place: Key) -> Option<Key> {
    use Key::*;
    const LETTERS: [Key; 26] = [
        A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z,
    ];
    match label.filter(char::is_ascii).map(|label| label as u8) {
        Some(letter) if letter.is_ascii_alphabetic() => Some(LETTERS[usize::from(letter.to_ascii_lowercase() - b'a')]),
        // A sign in the place of a US letter, as the comma is in Dvorak's W.
        Some(_) if LETTERS.contains(&place) => None,
        _ => Some(place),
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

#[derive(Default)]
pub(super) struct Router {
    /// From the window's own corner.
    pointer: DVec2,
    drags_observer: bool,
    /// Whether Ctrl or a Mac's command key is down.
    has_command: bool,
    /// The keys that are down under the name of their letter, and not of their place.
    renamed: Vec<(Key, Key)>,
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
        event: &ViewerEvent,
        claims: Claims,
        picture: &Picture,
        observer: Option<&mut Observer>,
    ) -> Option<InputEvent> {
        let is_over_main = claims.is_grabbed || (!claims.pointer && picture.main_area.contains(self.pointer));
        match *event {
            ViewerEvent::KeyDown { key, label, is_repeat } => {
                let key = self.name_pressed_key(key, label, is_repeat)?;
                (!claims.keys).then_some(InputEvent::KeyDown(key))
            }
            ViewerEvent::KeyUp(place) => {
                let key = self.new_name_of(place).unwrap_or(place);
                self.renamed.retain(|(other, _)| *other != place);
                Some(InputEvent::KeyUp(key))
            }
            ViewerEvent::MouseDown(button) => {
                self.drags_observer = !claims.pointer && !is_over_main && picture.observer_area.contains(self.pointer);
                is_over_main.then_some(InputEvent::MouseDown(button))
            }
            ViewerEvent::MouseUp(button) => {
                self.drags_observer = false;
                Some(InputEvent::MouseUp(button))
            }
            ViewerEvent::PointerMoved(x, y) => {
                let pointer = Some(dvec2(x, y)).filter(|pointer| pointer.is_finite())?;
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
            ViewerEvent::Modifiers { command, .. } => {
                self.has_command = command;
                None
            }
            ViewerEvent::PointerLeft => Some(InputEvent::PointerLeft),
            ViewerEvent::Wheel(x, y) => is_over_main.then_some(InputEvent::Wheel(x, y)),
            ViewerEvent::Focus(false) => {
                self.drags_observer = false;
                self.renamed.clear();
                Some(InputEvent::FocusLost)
            }
            ViewerEvent::Pad(ref event) => Some(event.clone()),
            ViewerEvent::Focus(true) | ViewerEvent::Text(_) | ViewerEvent::Touching(_) => None,
        }
    }

    fn new_name_of(&self, place: Key) -> Option<Key> {
        self.renamed
            .iter()
            .find(|(other, _)| *other == place)
            .map(|(_, key)| *key)
    }

    /// The key that a press in this place counts as, if any.
    fn name_pressed_key(&mut self, place: Key, label: Option<char>, is_repeat: bool) -> Option<Key> {
        match self.new_name_of(place) {
            Some(key) => Some(key),
            None if !self.has_command => Some(place),
            // A key that was down before Ctrl stays what it was, and its repeats are no commands.
            None if is_repeat => None,
            None => {
                let command = command_key_of(label, place)?;
                self.renamed.push((place, command));
                Some(command)
            }
        }
    }

    /// Where the pointer is in the main picture. That also changes when a panel opens and moves the picture.
    pub fn pointer_in(&self, picture: &Picture) -> InputEvent {
        let local = picture.main_area.local(self.pointer);
        InputEvent::PointerMoved(local.x, local.y)
    }
}
