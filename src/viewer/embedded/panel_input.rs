//! From our events to egui's. In a window, egui-winit does this.

use egui::{Event, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, TouchPhase, pos2, vec2};

use crate::input::{Key, MouseButton};
use crate::viewer::ViewerEvent;
use crate::viewer::session::PIXELS_IN_A_NOTCH;

/// What has happened since the last frame.
#[derive(Default)]
pub(super) struct PanelInput {
    input: RawInput,
    /// In egui's points.
    pointer: Pos2,
}

impl PanelInput {
    /// Returns whether the panels have got something new.
    pub fn take(&mut self, event: &ViewerEvent, scale: f32, has_panels: bool) -> bool {
        let translated = self.translate(event, scale).filter(|_| has_panels);
        let is_new = translated.is_some();
        self.input.events.extend(translated);
        is_new
    }

    pub fn for_a_frame(&mut self) -> RawInput {
        self.input.take()
    }

    fn translate(&mut self, event: &ViewerEvent, scale: f32) -> Option<Event> {
        match *event {
            ViewerEvent::KeyDown { key, label, .. } => self.key(key, label, true),
            ViewerEvent::KeyUp(key) => self.key(key, None, false),
            ViewerEvent::Text(ref text) => Some(Event::Text(text.clone())),
            ViewerEvent::Modifiers { shift, command } => {
                self.input.modifiers = Modifiers {
                    shift,
                    command,
                    ctrl: command,
                    ..Modifiers::NONE
                };
                None
            }
            ViewerEvent::MouseDown(button) => Some(self.button(button, true)),
            ViewerEvent::MouseUp(button) => Some(self.button(button, false)),
            ViewerEvent::PointerMoved(x, y) => {
                self.pointer = Some(pos2(x as f32, y as f32) / scale).filter(|point| point.is_finite())?;
                Some(Event::PointerMoved(self.pointer))
            }
            ViewerEvent::PointerLeft => Some(Event::PointerGone),
            ViewerEvent::Wheel(x, y) => Some(Event::MouseWheel {
                unit: MouseWheelUnit::Point,
                delta: Some(vec2(x as f32, y as f32) * PIXELS_IN_A_NOTCH as f32).filter(|delta| delta.is_finite())?,
                phase: TouchPhase::Move,
                modifiers: self.input.modifiers,
            }),
            ViewerEvent::Focus(has_focus) => {
                self.input.focused = has_focus;
                Some(Event::WindowFocused(has_focus))
            }
            ViewerEvent::Touching(_) | ViewerEvent::Pad(_) => None,
        }
    }

    fn key(&self, place: Key, label: Option<char>, pressed: bool) -> Option<Event> {
        // egui knows the keys that matter to it by the same names as we do.
        let physical_key = egui::Key::from_name(&format!("{place:?}"));
        let by_label = label.and_then(|label| egui::Key::from_name(&label.to_string()));
        Some(Event::Key {
            key: by_label.or(physical_key)?,
            physical_key,
            pressed,
            repeat: false,
            modifiers: self.input.modifiers,
        })
    }

    fn button(&self, button: MouseButton, pressed: bool) -> Event {
        Event::PointerButton {
            pos: self.pointer,
            button: match button {
                MouseButton::Left => PointerButton::Primary,
                MouseButton::Right => PointerButton::Secondary,
                MouseButton::Middle => PointerButton::Middle,
                MouseButton::Back => PointerButton::Extra1,
                MouseButton::Forward => PointerButton::Extra2,
            },
            pressed,
            modifiers: self.input.modifiers,
        }
    }
}
