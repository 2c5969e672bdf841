//! What passes between a viewer and its host, which is a window or a web page.

use std::path::PathBuf;

use serde::Deserialize;

use crate::input::{InputEvent, Key, MouseButton};

/// Something that a person did to a viewer. The viewer decides whether its panels or the engine get it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub enum ViewerEvent {
    /// A key went down, or repeats.
    KeyDown {
        /// Its place on the keyboard.
        key: Key,
        /// What it says in the person's layout, if that is one character. Ctrl+Z goes by this.
        label: Option<char>,
        /// Whether it was down already.
        is_repeat: bool,
    },
    /// The key in this place came up.
    KeyUp(Key),
    /// This text was typed or pasted.
    Text(String),
    /// These keys are now held.
    Modifiers {
        /// Either Shift.
        shift: bool,
        /// Ctrl, or the command key of a Mac.
        command: bool,
    },
    /// A mouse button went down, or a finger did.
    MouseDown(MouseButton),
    /// It came up.
    MouseUp(MouseButton),
    /// The pointer is now at this x and y, in pixels from the viewer's top left corner.
    PointerMoved(f64, f64),
    /// The pointer has left the viewer.
    PointerLeft,
    /// The wheel turned by this many notches: to the left, and away from the person.
    Wheel(f64, f64),
    /// The viewer has got the keyboard's focus, or lost it.
    Focus(bool),
    /// The person has changed to a touch screen, or away from it. The hints then speak of that.
    Touching(bool),
    /// An event of a gamepad.
    Pad(InputEvent),
}

/// What a viewer asks of its host, because only that can do it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Request {
    /// Fill the screen, or go back.
    ToggleFullScreen,
    /// Keep this screenshot, which is a PNG file.
    SavePicture(Vec<u8>),
    /// Open this scene, which the person has chosen from the menu.
    Open(PathBuf),
    /// Let the person choose a scene or a model, and open it.
    ChooseScene,
    /// Let them choose a model to add, and pass it to [`Embedded::use_file`](super::Embedded::use_file).
    ChooseModel,
    /// The same, for a texture.
    ChooseTexture,
    /// Let them save the scene's [text](super::Embedded::text).
    Save,
    /// They have edited the scene, and this is now its text. The viewer counts it as kept.
    Keep(String),
}
