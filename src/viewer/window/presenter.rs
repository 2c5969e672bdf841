//! Gets a finished frame onto the screen.

use std::num::NonZeroU32;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use pixels::{Pixels, PixelsBuilder, SurfaceTexture};
use winit::window::Window;

use super::failure;
use crate::error::Result;
use crate::viewer::{Message, Presenter};

/// The window's surface, of whichever kind works.
pub(super) struct Output {
    window: Arc<Window>,
    surface: Option<Surface>,
}

enum Surface {
    /// With the size that it was last given.
    Gpu(Box<Pixels<'static>>, [u32; 2]),
    Soft(softbuffer::Surface<Arc<Window>, Arc<Window>>),
}

type Failure = Box<dyn std::error::Error>;

/// wgpu fails by unwinding.
fn caught<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| "the GPU driver refused it".into())
}

impl Surface {
    fn gpu(window: &Arc<Window>) -> Result<Self, Failure> {
        let [width, height] = <[u32; 2]>::from(window.inner_size()).map(|side| side.max(1));
        let pixels =
            caught(|| PixelsBuilder::new(width, height, SurfaceTexture::new(width, height, window.clone())).build())??;
        // pixels tries for ever to restore a lost surface. Unwinding from this handler is the only way out of its loop.
        pixels
            .device()
            .on_uncaptured_error(Arc::new(|_| panic::resume_unwind(Box::new(()))));
        Ok(Self::Gpu(Box::new(pixels), [width, height]))
    }

    fn soft(window: &Arc<Window>) -> Result<Self, Failure> {
        Ok(Self::Soft(softbuffer::Surface::new(
            &softbuffer::Context::new(window.clone())?,
            window.clone(),
        )?))
    }

    fn show(&mut self, frame: &[[u8; 4]], size @ [width, height]: [u32; 2]) -> Result<(), Failure> {
        match self {
            Self::Gpu(pixels, current) => {
                if *current != size {
                    *current = size;
                    pixels.resize_surface(width, height)?;
                    pixels.resize_buffer(width, height)?;
                }
                pixels.frame_mut().copy_from_slice(frame.as_flattened());
                Ok(pixels.render()?)
            }
            Self::Soft(surface) => {
                surface.resize(NonZeroU32::try_from(width)?, NonZeroU32::try_from(height)?)?;
                let mut buffer = surface.buffer_mut()?;
                for (word, [red, green, blue, _]) in buffer.iter_mut().zip(frame) {
                    *word = u32::from_be_bytes([0, *red, *green, *blue]);
                }
                Ok(buffer.present()?)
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
            let Err(cause) = caught(|| surface.show(frame, size)).flatten() else {
                return true;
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
