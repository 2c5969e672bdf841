//! The plumbing between the window system and the engine. It knows nothing of scenes.
//!
//! | File | Job |
//! | --- | --- |
//! | `app` | The event loop |
//! | `events`, `pads` | From winit's and gilrs's events to ours |
//! | `grab` | Keeps the pointer in the window for a game |
//! | `screen`, `presenter`, `gpu` | The window itself, and getting pixels into it |
//! | `widget_file` | Tells a test where the widgets are |

mod app;
mod events;
mod gpu;
mod grab;
#[cfg(feature = "gamepad")]
mod pads;
mod presenter;
mod screen;
mod widget_file;

use winit::event_loop::EventLoop;

use super::Viewer;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result};

/// What other threads tell the window.
enum Signal {
    #[cfg(feature = "gamepad")]
    Pad(pads::PadNews),
    /// A load has ended, or a file has changed.
    Files,
}

/// Why a surface cannot be made, or cannot show a frame.
type Failure = Box<dyn std::error::Error>;

pub(super) fn run(viewer: Viewer) -> Result<Engine> {
    let events = connect()?;
    let mut app = app::App::new(viewer, events.create_proxy())?;
    #[cfg(feature = "gamepad")]
    {
        let window = events.create_proxy();
        pads::listen(move |news| window.send_event(Signal::Pad(news)).is_ok());
    }
    events
        .run_app(&mut app)
        .map_err(|cause| failure(format_args!("the window failed: {cause}")))?;
    app.finish()
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::new(cause).with_kind(ErrorKind::Window)
}

fn build_event_loop() -> Result<EventLoop<Signal>, winit::error::EventLoopError> {
    let mut builder = EventLoop::with_user_event();
    // X11 and Wayland take any thread, but winit panics off the main one unless it is told that this is meant.
    #[cfg(target_os = "linux")]
    winit::platform::x11::EventLoopBuilderExtX11::with_any_thread(&mut builder, true);
    builder.build()
}

fn connect() -> Result<EventLoop<Signal>> {
    // winit panics when a system library that it loads is missing.
    let cause = match std::panic::catch_unwind(build_event_loop) {
        Ok(Ok(events)) => return Ok(events),
        Ok(Err(cause)) => {
            format!(
                "there is no display ({})",
                cause.to_string().rsplit(": ").next().unwrap_or_default()
            )
        }
        Err(_) => "a library that the window needs is missing; `scripts/setup` installs them".to_owned(),
    };
    Err(Error::new(cause).with_kind(ErrorKind::NoDisplay))
}
