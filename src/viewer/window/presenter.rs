//! Gets a finished frame onto the screen.

use std::num::NonZeroU32;
use std::sync::Arc;

use armillary_raster::blit;
use winit::window::Window;

use super::gpu::{GpuSurface, caught};
use super::{Failure, failure};
use crate::error::Result;
use crate::viewer::{Message, Presenter};

/// The window's surface, of whichever kind works.
pub(super) struct Output {
    window: Arc<Window>,
    surface: Option<Surface>,
}

enum Surface {
    Gpu(Box<GpuSurface>),
    Soft(softbuffer::Surface<Arc<Window>, Arc<Window>>),
}

impl Surface {
    fn gpu(window: &Arc<Window>) -> Result<Self, Failure> {
        Ok(Self::Gpu(Box::new(GpuSurface::new(window)?)))
    }

    fn soft(window: &Arc<Window>) -> Result<Self, Failure> {
        Ok(Self::Soft(softbuffer::Surface::new(
            &softbuffer::Context::new(window.clone())?,
            window.clone(),
        )?))
    }

    /// Returns whether the frame was shown.
    fn show(&mut self, frame: &[[u8; 4]], size @ [width, height]: [u32; 2]) -> Result<bool, Failure> {
        match self {
            Self::Gpu(surface) => surface.show(frame, size),
            Self::Soft(surface) => {
                surface.resize(NonZeroU32::try_from(width)?, NonZeroU32::try_from(height)?)?;
                let mut buffer = surface.buffer_mut()?;
                blit::to_xrgb(frame, &mut buffer);
                buffer.present()?;
                Ok(true)
            }
        }
    }
}

impl Output {
    pub fn new(window: Arc<Window>, choice: Presenter, report: &mut dyn FnMut(Message)) -> Result<Self> {
        let surface = match choice {
            Presenter::Pixels => Surface::gpu(&window),
            Presenter::Softbuffer => Surface::soft(&window),
            Presenter::Auto => Surface::gpu(&window).or_else(|cause| {
                report(Message::Note(format!(
                    "there is no GPU surface ({cause}), so softbuffer shows the frames"
                )));
                Surface::soft(&window)
            }),
        };
        let surface = surface.map_err(|cause| failure(format_args!("cannot draw in the window: {cause}")))?;
        Ok(Self {
            window,
            surface: Some(surface),
        })
    }

    /// A surface that fails is dropped, and softbuffer takes over. Returns whether the frame was shown.
    pub fn show(&mut self, frame: &[[u8; 4]], size: [u32; 2], report: &mut dyn FnMut(Message)) -> bool {
        if let Some(surface) = &mut self.surface {
            let cause = match caught(|| surface.show(frame, size)).flatten() {
                Ok(is_shown) => return is_shown,
                Err(cause) => cause,
            };
            report(Message::Note(format!(
                "the window's surface was lost ({cause}), so softbuffer shows the frames"
            )));
            self.surface = None;
        }
        if let Ok(mut surface) = Surface::soft(&self.window)
            && surface.show(frame, size).is_ok()
        {
            self.surface = Some(surface);
        }
        self.surface.is_some()
    }
}
