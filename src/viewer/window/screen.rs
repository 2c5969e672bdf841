//! The window itself, with all that lives only as long as it does.

use std::sync::Arc;

use glam::UVec2;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use super::failure;
use super::presenter::Output;
use super::widget_file::WidgetFile;
use crate::error::Result;
use crate::viewer::{Message, Presenter};

pub(super) struct Screen {
    // The surface and the clipboard must go before the window does.
    pub output: Output,
    /// Turns winit's events into egui's, and has the clipboard.
    pub for_panels: egui_winit::State,
    pub window: Arc<Window>,
    /// Kept from events: asking winit panics once the window has been destroyed from outside.
    pub size: UVec2,
    title: String,
    widget_file: Option<WidgetFile>,
}

impl Screen {
    pub fn open(
        events: &ActiveEventLoop,
        [width, height]: [u32; 2],
        presenter: Presenter,
        panels: &egui::Context,
        report: &mut dyn FnMut(Message),
    ) -> Result<Self> {
        let wanted = Window::default_attributes()
            .with_title("Armillary")
            .with_inner_size(LogicalSize::new(width, height));
        let window = events
            .create_window(wanted)
            .map_err(|cause| failure(format_args!("cannot open a window: {cause}")))?;
        let window = Arc::new(window);
        let scale = window.scale_factor() as f32;
        Ok(Self {
            output: Output::new(window.clone(), presenter, report)?,
            for_panels: egui_winit::State::new(
                panels.clone(),
                egui::ViewportId::ROOT,
                &window,
                Some(scale),
                None,
                None,
            ),
            size: <[u32; 2]>::from(window.inner_size()).into(),
            window,
            title: String::new(),
            widget_file: WidgetFile::if_asked_for(panels),
        })
    }

    /// Sets the cursor and the clipboard, as the panels ask.
    pub fn serve_panels(&mut self, output: egui::PlatformOutput) {
        if let Some(file) = &self.widget_file
            && let Err(problem) = file.write(self.for_panels.egui_ctx(), &output)
        {
            eprintln!("warning: {problem}");
            self.widget_file = None;
        }
        self.for_panels.handle_platform_output(&self.window, output);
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
