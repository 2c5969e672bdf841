//! The window itself, with all that lives only as long as it does.

use std::sync::Arc;

use glam::UVec2;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use super::failure;
use super::presenter::Output;
use crate::error::Result;
use crate::viewer::panels::Toolkit;
use crate::viewer::{Message, Presenter};

pub(super) struct Screen {
    // The surface and the clipboard must go before the window does.
    pub output: Output,
    pub toolkit: Toolkit,
    pub window: Arc<Window>,
    /// Kept from events: asking winit panics once the window has been destroyed from outside.
    pub size: UVec2,
    title: String,
}

impl Screen {
    pub fn open(
        events: &ActiveEventLoop,
        [width, height]: [u32; 2],
        presenter: Presenter,
        report: &mut dyn FnMut(Message),
    ) -> Result<Self> {
        let wanted = Window::default_attributes()
            .with_title("Armillary")
            .with_inner_size(LogicalSize::new(width, height));
        let window = events
            .create_window(wanted)
            .map_err(|cause| failure(format_args!("cannot open a window: {cause}")))?;
        let window = Arc::new(window);
        Ok(Self {
            output: Output::new(window.clone(), presenter, report)?,
            toolkit: Toolkit::new(&window),
            size: <[u32; 2]>::from(window.inner_size()).into(),
            window,
            title: String::new(),
        })
    }

    /// Returns whether it now fills the screen.
    pub fn toggle_full_screen(&self) -> bool {
        let was_a_window = self.window.fullscreen().is_none();
        self.window
            .set_fullscreen(was_a_window.then_some(Fullscreen::Borderless(None)));
        self.window.fullscreen().is_some()
    }

    pub fn set_title(&mut self, title: String) {
        if self.title != title {
            self.window.set_title(&title);
            self.title = title;
        }
    }
}
