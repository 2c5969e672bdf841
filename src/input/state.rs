//! The resource that holds every device's state.

use bevy_ecs::prelude::*;
use glam::dvec2;

use super::{Buttons, InputEvent, Key, Mouse, Pad, PadId};

/// The keys, the mouse and every pad, as they stand in this tick.
#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub struct Input {
    keys: Buttons<Key>,
    mouse: Mouse,
    pads: Vec<Pad>,
    events: Vec<InputEvent>,
}

impl Input {
    /// Which keys are down, and which have just changed.
    pub fn keys(&self) -> &Buttons<Key> {
        &self.keys
    }

    /// The pointer, its buttons and its wheel.
    pub fn mouse(&self) -> &Mouse {
        &self.mouse
    }

    /// Every pad, in the order in which they were connected.
    pub fn pads(&self) -> &[Pad] {
        &self.pads
    }

    /// The pad with this id, if it is there.
    pub fn pad(&self, id: PadId) -> Option<&Pad> {
        self.pads.iter().find(|pad| pad.id() == id)
    }

    /// What has just happened, in order. A chord needs it: Shift may be up again by the time that the tick runs.
    pub fn events(&self) -> &[InputEvent] {
        &self.events
    }

    /// Takes in an event. What is fed between two ticks, all systems see in the second.
    pub fn feed(&mut self, event: InputEvent) {
        match &event {
            InputEvent::KeyDown(key) => self.keys.press(*key),
            InputEvent::KeyUp(key) => self.keys.release(*key),
            InputEvent::MouseDown(button) => self.mouse.buttons.press(*button),
            InputEvent::MouseUp(button) => self.mouse.buttons.release(*button),
            InputEvent::DoubleClick(_) => {}
            InputEvent::PointerMoved(x, y) => self.mouse.move_to(dvec2(*x, *y)),
            InputEvent::MouseMoved(x, y) => self.mouse.move_by(dvec2(*x, *y)),
            InputEvent::PointerLeft => self.mouse.leave(),
            InputEvent::Wheel(x, y) => self.mouse.scroll(dvec2(*x, *y)),
            InputEvent::FocusLost => {
                self.keys.release_all();
                self.mouse.buttons.release_all();
            }
            InputEvent::PadConnected(id, name) => self.connected(*id).name.clone_from(name),
            InputEvent::PadDisconnected(id) => self.connected(*id).disconnect(),
            InputEvent::PadDown(id, button) => self.connected(*id).buttons.press(*button),
            InputEvent::PadUp(id, button) => self.connected(*id).buttons.release(*button),
            InputEvent::PadMoved(id, axis, value) => self.connected(*id).set_axis(*axis, *value),
        }
        self.events.push(event);
    }

    /// The pad with this id, which is added if it is new.
    fn connected(&mut self, id: PadId) -> &mut Pad {
        if self.pad(id).is_none() {
            self.pads.push(Pad::new(id));
        }
        let pad = self
            .pads
            .iter_mut()
            .find(|pad| pad.id() == id)
            .expect("it was just added");
        pad.is_connected = true;
        pad
    }

    /// Forgets what has just happened, and keeps what is held.
    pub(crate) fn end_tick(&mut self) {
        self.keys.end_tick();
        self.mouse.end_tick();
        self.pads.retain(Pad::is_connected);
        for pad in &mut self.pads {
            pad.buttons.end_tick();
        }
        self.events.clear();
    }
}
