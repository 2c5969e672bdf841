//! The keyboard, the mouse and the gamepads, as systems read them.
//!
//! The window feeds the [`Input`] resource before each tick. A test or a replay can feed it just as well, and the same
//! input gives the same frames:
//!
//! ```
//! use armillary::bevy_ecs::prelude::*;
//! use armillary::input::{Input, InputEvent, Key};
//! use armillary::motion::Time;
//! use armillary::{Engine, Stage, Transform};
//!
//! fn walk(input: Res<Input>, time: Res<Time>, mut walker: Single<&mut Transform>) {
//!     walker.translation.x += input.keys().axis(Key::A, Key::D) * time.delta();
//! }
//!
//! let mut engine = Engine::new();
//! let walker = engine.world_mut().spawn(Transform::IDENTITY).id();
//! engine.add_systems(Stage::Motion, walk);
//!
//! engine.feed(InputEvent::KeyDown(Key::D));
//! engine.tick(0.25)?;
//! assert_eq!(engine.world().get::<Transform>(walker).unwrap().translation.x, 0.25);
//! # Ok::<(), armillary::Error>(())
//! ```

mod buttons;
mod event;
mod key;
mod mouse;
mod pad;
mod state;

pub use buttons::Buttons;
pub use event::InputEvent;
pub use key::Key;
#[cfg(feature = "window")]
pub(crate) use key::for_each_key;
pub use mouse::{Cursor, Mouse, MouseButton};
pub use pad::{Pad, PadAxis, PadButton, PadId};
pub use state::Input;
