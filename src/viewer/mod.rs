//! The window. It feeds the [`Input`](crate::input::Input), ticks the engine once for each frame, and shows its views.
//!
//! ```no_run
//! let engine = armillary::Engine::open("wagon")?;
//! # #[cfg(feature = "window")]
//! armillary::viewer::run(engine)?;
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! What a key or a button does is up to the [`controls`](crate::controls) and to a program's own systems.
//!
//! [`Viewer::embed`] gives the same views and panels with no window, for a web page or another toolkit to show.

mod embedded;
mod event;
mod panels;
mod picture;
mod recent;
mod session;
mod shown;
mod widget_list;
#[cfg(feature = "window")]
mod window;

use std::path::PathBuf;

use bevy_ecs::world::World;
pub use embedded::Embedded;
pub use event::{Request, ViewerEvent};

use crate::engine::Engine;
use crate::error::Error;
#[cfg(feature = "window")]
use crate::error::Result;
use crate::live::LiveScene;
use crate::render::Observer;

/// Opens a window on an engine, and returns when it closes. Call it once, from the main thread.
///
/// The window sets the engine's size, and runs one tick for each frame. [`Viewer`] has more choices.
#[cfg(feature = "window")]
pub fn run(engine: Engine) -> Result<()> {
    Viewer::new(engine).run()?;
    Ok(())
}

/// How frames reach the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presenter {
    /// `pixels`, or softbuffer when there is no GPU adapter.
    #[default]
    Auto,
    /// Through a GPU surface.
    Pixels,
    /// Straight to the window system.
    Softbuffer,
}

/// What the window has to say. It prints nothing itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Message {
    /// Something works in another way than was asked for, or not at all, such as the GPU surface or the gamepads.
    Note(String),
    /// Something that was worked around while a scene loaded, or while it was drawn.
    Warning(Error),
    /// A scene failed to load, and the last good one stays.
    Error(Error),
    /// Text that the person has asked to take away, such as a node's steps. It is on the clipboard too.
    Copied(String),
}

/// A window that is about to be opened.
pub struct Viewer {
    engine: Engine,
    live: Option<LiveScene>,
    options: Options,
}

struct Options {
    title: Option<String>,
    size: Option<[u32; 2]>,
    presenter: Presenter,
    has_status: bool,
    has_inspector: bool,
    observer: Option<Observer>,
    recent_files: Option<PathBuf>,
    fonts: Option<egui::FontDefinitions>,
    panels: panels::OwnPanels,
    on_message: Box<dyn FnMut(Message)>,
}

impl Viewer {
    /// A window on a program's own engine. It gets every control, unless [`Engine::set_controls`] has been called.
    pub fn new(engine: Engine) -> Self {
        let options = Options {
            title: None,
            size: None,
            presenter: Presenter::Auto,
            has_status: true,
            has_inspector: false,
            observer: None,
            recent_files: None,
            fonts: None,
            panels: Default::default(),
            on_message: Box::new(|_| {}),
        };
        Self {
            engine,
            live: None,
            options,
        }
    }

    /// A window that follows each save of a scene's files, and can go on to a built-in scene or a dropped file.
    pub fn live(scene: LiveScene) -> Self {
        Self {
            live: Some(scene),
            ..Self::new(Engine::new())
        }
    }

    /// Calls the window this, in place of the scene's name.
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.options.title = Some(title.into());
        self
    }

    /// Opens at this size, in place of the engine's. A screen of high density multiplies it.
    pub fn with_size(mut self, width: u32, height: u32) -> Self {
        self.options.size = Some([width, height]);
        self
    }

    /// Chooses how frames reach the screen.
    pub fn with_presenter(mut self, presenter: Presenter) -> Self {
        self.options.presenter = presenter;
        self
    }

    /// Whether the window has its bar, its status line and its corner axes. A game will not want them, and its picture
    /// then fills the window.
    pub fn with_status(mut self, has_status: bool) -> Self {
        self.options.has_status = has_status;
        self
    }

    /// Whether the inspector is open to begin with.
    pub fn with_inspector(mut self, has_inspector: bool) -> Self {
        self.options.has_inspector = has_inspector;
        self
    }

    /// Starts with the camera also shown from outside, beside its own picture.
    pub fn with_observer(mut self, observer: Observer) -> Self {
        self.options.observer = Some(observer);
        self
    }

    /// Adds a panel of the program's own, which floats over the picture. Call it again for another.
    ///
    /// `contents` lays out [`egui`]'s widgets before each frame, and may change anything in the world.
    pub fn with_panel(
        mut self,
        title: impl Into<String>,
        contents: impl FnMut(&mut egui::Ui, &mut World) + 'static,
    ) -> Self {
        self.options.panels.0.push((title.into(), Box::new(contents)));
        self
    }

    /// Writes the panels in these fonts, in place of egui's own. In WebAssembly they have none without this.
    pub fn with_fonts(mut self, fonts: egui::FontDefinitions) -> Self {
        self.options.fonts = Some(fonts);
        self
    }

    /// Keeps the list of recent files in this file, from one run to the next.
    pub fn with_recent_files(mut self, list: impl Into<PathBuf>) -> Self {
        self.options.recent_files = Some(list.into());
        self
    }

    /// Has `listener` hear of each [`Message`].
    pub fn on_message(mut self, listener: impl FnMut(Message) + 'static) -> Self {
        self.options.on_message = Box::new(listener);
        self
    }

    /// Opens the window, and gives the engine back when it closes. Call it once, from the main thread.
    ///
    /// Where there can be no window, the error is of the kind [`NoDisplay`](crate::ErrorKind::NoDisplay).
    #[cfg(feature = "window")]
    pub fn run(self) -> Result<Engine> {
        window::run(self)
    }

    /// Starts it with no window. The caller then feeds it events, and shows its pixels.
    pub fn embed(self) -> Embedded {
        Embedded::new(self)
    }
}
