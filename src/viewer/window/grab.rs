//! Hides the pointer and keeps it in the window, while a program asks for that.

use winit::window::{CursorGrabMode, Window};

use crate::viewer::Message;

#[derive(Default)]
pub(super) struct Grab {
    pub is_held: bool,
    /// The pointer is then left to the person, whatever the program wants.
    pub lacks_focus: bool,
    has_complained: bool,
}

impl Grab {
    /// Returns whether the pointer has just been taken or let go. A grab that fails is tried again at the next call.
    pub fn follow(&mut self, window: &Window, is_wanted: bool, report: &mut dyn FnMut(Message)) -> bool {
        let is_wanted = is_wanted && !self.lacks_focus;
        if is_wanted == self.is_held {
            return false;
        }
        let outcome = if is_wanted {
            // X11 can only confine the pointer, and macOS can only lock it.
            window
                .set_cursor_grab(CursorGrabMode::Locked)
                .or_else(|_| window.set_cursor_grab(CursorGrabMode::Confined))
        } else {
            window.set_cursor_grab(CursorGrabMode::None)
        };
        if let (Err(cause), true) = (outcome, is_wanted) {
            if !std::mem::replace(&mut self.has_complained, true) {
                report(Message::Note(format!("the cursor cannot be grabbed just now: {cause}")));
            }
            return false;
        }
        window.set_cursor_visible(!is_wanted);
        self.is_held = is_wanted;
        true
    }
}
