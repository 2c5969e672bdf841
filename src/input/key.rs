//! The keys of a keyboard.

use serde::{Deserialize, Serialize};

/// Calls a macro with every key: our name for it, and winit's. So the window cannot leave one out.
macro_rules! for_each_key {
    ($callback:ident) => {
        $callback! {
            A = KeyA,
            B = KeyB,
            C = KeyC,
            D = KeyD,
            E = KeyE,
            F = KeyF,
            G = KeyG,
            H = KeyH,
            I = KeyI,
            J = KeyJ,
            K = KeyK,
            L = KeyL,
            M = KeyM,
            N = KeyN,
            O = KeyO,
            P = KeyP,
            Q = KeyQ,
            R = KeyR,
            S = KeyS,
            T = KeyT,
            U = KeyU,
            V = KeyV,
            W = KeyW,
            X = KeyX,
            Y = KeyY,
            Z = KeyZ,
            Digit0 = Digit0,
            Digit1 = Digit1,
            Digit2 = Digit2,
            Digit3 = Digit3,
            Digit4 = Digit4,
            Digit5 = Digit5,
            Digit6 = Digit6,
            Digit7 = Digit7,
            Digit8 = Digit8,
            Digit9 = Digit9,
            F1 = F1,
            F2 = F2,
            F3 = F3,
            F4 = F4,
            F5 = F5,
            F6 = F6,
            F7 = F7,
            F8 = F8,
            F9 = F9,
            F10 = F10,
            F11 = F11,
            F12 = F12,
            ArrowUp = ArrowUp,
            ArrowDown = ArrowDown,
            ArrowLeft = ArrowLeft,
            ArrowRight = ArrowRight,
            Space = Space,
            Enter = Enter,
            Tab = Tab,
            Escape = Escape,
            Backspace = Backspace,
            Insert = Insert,
            Delete = Delete,
            Home = Home,
            End = End,
            PageUp = PageUp,
            PageDown = PageDown,
            ShiftLeft = ShiftLeft,
            ShiftRight = ShiftRight,
            ControlLeft = ControlLeft,
            ControlRight = ControlRight,
            AltLeft = AltLeft,
            AltRight = AltRight,
            SuperLeft = SuperLeft,
            SuperRight = SuperRight,
            CapsLock = CapsLock,
            NumLock = NumLock,
            ScrollLock = ScrollLock,
            PrintScreen = PrintScreen,
            Pause = Pause,
            ContextMenu = ContextMenu,
            Backquote = Backquote,
            Minus = Minus,
            Equal = Equal,
            BracketLeft = BracketLeft,
            BracketRight = BracketRight,
            Backslash = Backslash,
            IntlBackslash = IntlBackslash,
            Semicolon = Semicolon,
            Quote = Quote,
            Comma = Comma,
            Period = Period,
            Slash = Slash,
            Numpad0 = Numpad0,
            Numpad1 = Numpad1,
            Numpad2 = Numpad2,
            Numpad3 = Numpad3,
            Numpad4 = Numpad4,
            Numpad5 = Numpad5,
            Numpad6 = Numpad6,
            Numpad7 = Numpad7,
            Numpad8 = Numpad8,
            Numpad9 = Numpad9,
            NumpadAdd = NumpadAdd,
            NumpadSubtract = NumpadSubtract,
            NumpadMultiply = NumpadMultiply,
            NumpadDivide = NumpadDivide,
            NumpadDecimal = NumpadDecimal,
            NumpadEnter = NumpadEnter,
        }
    };
}
#[cfg(feature = "window")]
pub(crate) use for_each_key;

macro_rules! define_keys {
    ($($name:ident = $code:ident,)*) => {
        /// A key, known by its place on a US layout. So W, A, S and D stay together on any other.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Key {
            $(
                #[doc = concat!("The key in the place of `", stringify!($name), "`.")]
                $name,
            )*
        }

        impl Key {
            /// The key that has this `code` in a browser's `KeyboardEvent`, such as `KeyA` or `ShiftLeft`.
            pub fn from_code(code: &str) -> Option<Self> {
                match code {
                    $(stringify!($code) => Some(Self::$name),)*
                    "MetaLeft" => Some(Self::SuperLeft),
                    "MetaRight" => Some(Self::SuperRight),
                    _ => None,
                }
            }
        }
    };
}
for_each_key!(define_keys);
