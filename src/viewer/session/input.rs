//! Passing events to the panels and the engine, and telling which of them are worth a tick.

use web_time::Instant;
use winit::event::WindowEvent;

use super::App;
use crate::controls::hot_handle;
use crate::input::{Cursor, Input, InputEvent};
use crate::viewer::window::events::Claims;

/// A stick that is tilted further than this is in someone's hand, and not just drifting.
const DELIBERATE_TILT: f64 = 0.5;

impl App {
    pub(super) fn feed(&mut self, event: InputEvent) {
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
            self.last_steered = Some(Instant::now());
        }
        match event {
            InputEvent::PadDown(..) => self.panels.is_for_pad = true,
            InputEvent::PadMoved(_, _, value) if value.abs() > DELIBERATE_TILT => self.panels.is_for_pad = true,
            InputEvent::KeyDown(_) | InputEvent::MouseDown(_) => self.panels.is_for_pad = false,
            _ => {}
        }
        if let InputEvent::PadDown(_, button) = event
            && let Some(screen) = &self.screen
            && (self.panels.pad_pointer.is_on() || self.panels.is_asking(&self.shown))
        {
            return self.panels.pad_pointer.press(screen.toolkit.context(), button);
        }
        let double_click = self.router.double_click(&event, self.pacing.frame_length());
        for event in std::iter::once(event).chain(double_click) {
            self.shown.engine.feed(event);
        }
        self.is_stale |= is_pointing && hot_handle(self.shown.engine.world()) != self.hot_handle;
    }

    /// Takes the pointer or lets it go, as the program wants. A dialog needs it, and so comes first.
    pub(super) fn follow_cursor(&mut self) {
        let Some(screen) = &self.screen else { return };
        let is_wanted =
            self.shown.engine.world().resource::<Cursor>().is_grabbed && !self.panels.is_asking(&self.shown);
        if self
            .grab
            .follow(&screen.window, is_wanted, &mut self.options.on_message)
        {
            let event = if self.grab.is_held {
                InputEvent::PointerLeft
            } else {
                self.router.pointer_in(&self.picture)
            };
            self.shown.engine.feed(event);
        }
    }

    /// Gives an event to the panels. Returns what they keep for themselves.
    pub(super) fn offer_to_panels(&mut self, event: &WindowEvent) -> Claims {
        let Some(screen) = self.screen.as_mut().filter(|_| self.has_panels) else {
            return Claims::default();
        };
        if screen.toolkit.take(&screen.window, event) {
            // Only a pointer that hovers is sure to change nothing in the world.
            let is_pointing = matches!(
                event,
                WindowEvent::CursorMoved { .. } | WindowEvent::CursorEntered { .. } | WindowEvent::CursorLeft { .. }
            );
            self.is_stale |= !is_pointing || screen.toolkit.is_pressed();
            self.are_panels_stale = true;
        }
        if matches!(event, WindowEvent::MouseInput { .. }) {
            self.panels.is_for_pad = false;
            self.panels.pad_pointer.put_away();
        }
        let is_asking = self.panels.is_asking(&self.shown);
        Claims {
            keys: is_asking || screen.toolkit.wants_keys(),
            pointer: is_asking || screen.toolkit.wants_pointer(self.router.pointer()),
            is_grabbed: false,
        }
    }
}
