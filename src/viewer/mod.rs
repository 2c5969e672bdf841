//! The window: a person flies through the scene, drives its joints, and inspects its matrices.
//!
//! ```no_run
//! let engine = armillary::Engine::open("wagon")?;
//! armillary::viewer::run(engine)?;
//! # Ok::<(), armillary::Error>(())
//! ```

mod app;
mod controls;
#[cfg(feature = "gamepad")]
mod gamepad;
mod hud;
mod input;
mod inspector;
mod loading;
mod panels;
mod picking;
mod picture;
mod pilot;
mod playback;
mod presenter;
mod puppeteer;
mod reload;
mod session;
#[cfg(test)]
mod tests;
mod travel;

use winit::event_loop::EventLoop;

pub(crate) use loading::Request;
pub(crate) use presenter::PresenterChoice;

use crate::engine::Engine;
use crate::error::{Error, Result};

/// Opens a window on an engine, and returns when it closes. Call it once, from the main thread.
///
/// The window sets the engine's size and time, and runs its schedule for each frame.
pub fn run(engine: Engine) -> Result<()> {
    let size = *engine.world().resource::<crate::camera::ImageSize>();
    let options = Options { size: [size.width, size.height], presenter: PresenterChoice::Auto, inspector: false };
    Display::connect()?.show(Content::Engine(Box::new(engine)), options)
}

pub(crate) enum Content {
    Engine(Box<Engine>),
    /// A scene that is loaded again when its files change.
    Scene(Request),
}

pub(crate) struct Options {
    pub size: [u32; 2],
    pub presenter: PresenterChoice,
    pub inspector: bool,
}

/// What other threads tell the window.
enum Signal {
    #[cfg(feature = "gamepad")]
    Pad(gamepad::PadEvent),
    /// A load has ended, or a file has changed.
    Files,
}

pub(crate) struct Display(EventLoop<Signal>);

impl Display {
    pub fn connect() -> Result<Self> {
        // winit panics when a system library that it loads is missing.
        match std::panic::catch_unwind(|| EventLoop::with_user_event().build()) {
            Ok(Ok(events)) => Ok(Self(events)),
            Ok(Err(cause)) => Err(Error::new(format_args!(
                "there is no display ({})",
                cause.to_string().rsplit(": ").next().unwrap_or_default()
            ))),
            Err(_) => Err(Error::new("a library that the window needs is missing; `scripts/setup` installs them")),
        }
    }

    pub fn show(self, content: Content, options: Options) -> Result<()> {
        #[cfg(feature = "gamepad")]
        gamepad::listen({
            let window = self.0.create_proxy();
            move |event| window.send_event(Signal::Pad(event)).is_ok()
        });
        let mut app = app::App::new(content, options, self.0.create_proxy())?;
        self.0.run_app(&mut app).map_err(|cause| Error::new(format_args!("the window failed: {cause}")))?;
        app.outcome
    }
}
