//! One change of one device.

use serde::{Deserialize, Serialize};

use super::{Key, MouseButton, PadAxis, PadButton, PadId};

/// Something that a person did, for [`Input::feed`](super::Input::feed).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum InputEvent {
    /// A key went down. For a key that is held already, this is the keyboard's repeat.
    KeyDown(Key),
    /// A key came up.
    KeyUp(Key),
    /// A mouse button went down.
    MouseDown(MouseButton),
    /// A mouse button came up.
    MouseUp(MouseButton),
    /// The press of this button that has just been fed is the second of a double click.
    DoubleClick(MouseButton),
    /// The pointer is now at this x and y, in pixels from the main picture's top left corner.
    PointerMoved(f64, f64),
    /// The pointer has left the window.
    PointerLeft,
    /// The wheel turned by this many notches: to the left, and away from the person.
    Wheel(f64, f64),
    /// The window lost the focus. It will not hear of keys and mouse buttons coming up, so they all count as released.
    FocusLost,
    /// A pad with this name was found. Any other event of a pad that is not yet known connects it too.
    PadConnected(PadId, String),
    /// A pad was unplugged, which releases its buttons and centres its axes.
    PadDisconnected(PadId),
    /// A pad's button went down.
    PadDown(PadId, PadButton),
    /// A pad's button came up.
    PadUp(PadId, PadButton),
    /// A pad's stick or trigger is now at this value.
    PadMoved(PadId, PadAxis, f64),
    /// While the [`Cursor`](super::Cursor) is grabbed, the mouse moved by this much to the right and down.
    MouseMoved(f64, f64),
}
