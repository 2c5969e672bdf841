//! Passing events to the panels and the engine, and telling which of them are worth a tick.

use super::Session;
use super::router::Claims;
use crate::controls::hot_handle;
use crate::input::{Input, InputEvent};
use crate::viewer::ViewerEvent;

/// A stick that is tilted further than this is in someone's hand, and not just drifting.
const DELIBERATE_TILT: f64 = 0.5;

impl Session {
    /// Call it for each event that the host has given to egui, before [`handle`](Self::handle).
    pub fn wake_panels(&mut self, is_pointing: bool) {
        // Only a pointer that hovers is sure to change nothing in the world.
        self.is_stale |= !is_pointing || self.toolkit.is_pressed();
        self.are_panels_stale = true;
    }

    /// Passes an event on to the engine, unless the panels keep it. `is_grabbed` if a game has the mouse to itself.
    pub fn handle(&mut self, event: &ViewerEvent, is_grabbed: bool) {
        match *event {
            ViewerEvent::MouseDown(_) | ViewerEvent::MouseUp(_) => {
                self.panels.is_for_pad = false;
                self.panels.pad_pointer.put_away();
            }
            ViewerEvent::Touching(is_touching) => self.panels.is_for_touch = is_touching,
            ViewerEvent::Pad(InputEvent::PadConnected(..)) => self.shown.tell("Gamepad connected"),
            ViewerEvent::Pad(InputEvent::PadDisconnected(_)) => self.shown.tell("Gamepad disconnected"),
            _ => {}
        }
        let claims = self.claims(is_grabbed);
        if let Some(input) = self
            .router
            .route(event, claims, &self.picture, self.panels.observer.as_mut())
        {
            self.feed(input);
        }
    }

    /// What the panels keep for themselves just now.
    fn claims(&self, is_grabbed: bool) -> Claims {
        if is_grabbed || !self.has_panels {
            return Claims {
                is_grabbed,
                ..Claims::default()
            };
        }
        let is_asking = self.panels.is_asking(&self.shown);
        Claims {
            keys: is_asking || self.toolkit.wants_keys(),
            pointer: is_asking || self.toolkit.wants_pointer(self.router.pointer()),
            is_grabbed,
        }
    }

    /// Tells the engine that the pointer has been grabbed, or let go.
    #[cfg(feature = "window")]
    pub fn follow_grab(&mut self, is_held: bool) {
        let event = if is_held {
            InputEvent::PointerLeft
        } else {
            self.router.pointer_in(&self.picture)
        };
        self.shown.engine.feed(event);
    }

    /// Gives an event to the engine.
    pub fn feed(&mut self, event: InputEvent) {
        // A pointer that only hovers changes nothing in a scene at rest, and is not worth a frame.
        let mouse = self.shown.engine.world().resource::<Input>().mouse();
        let is_pointing = matches!(event, InputEvent::PointerMoved(..) | InputEvent::PointerLeft);
        let is_dragging = mouse.buttons().all_held().next().is_some() || self.router.drags_observer();
        // A drag goes on beyond the window's edge.
        if event == InputEvent::PointerLeft && is_dragging {
            return;
        }
        self.is_stale |= !is_pointing || is_dragging;
        if is_pointing && self.router.drags_observer() {
            self.hurry();
        }
        match event {
            InputEvent::PadDown(..) => self.panels.is_for_pad = true,
            InputEvent::PadMoved(_, _, value) if value.abs() > DELIBERATE_TILT => self.panels.is_for_pad = true,
            InputEvent::KeyDown(_) | InputEvent::MouseDown(_) => self.panels.is_for_pad = false,
            _ => {}
        }
        if let InputEvent::PadDown(_, button) = event
            && (self.panels.pad_pointer.is_on() || self.panels.is_asking(&self.shown))
        {
            return self.panels.pad_pointer.press(self.toolkit.context(), button);
        }
        let double_click = self.router.double_click(&event, self.pacing.frame_length());
        for event in std::iter::once(event).chain(double_click) {
            self.shown.engine.feed(event);
        }
        self.is_stale |= is_pointing && hot_handle(self.shown.engine.world()) != self.hot_handle;
    }
}
