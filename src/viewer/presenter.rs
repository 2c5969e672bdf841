//! Gets a finished frame onto the screen.

use std::num::NonZeroU32;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use pixels::{Pixels, PixelsBuilder, SurfaceTexture};
use winit::window::Window;

use crate::error::{Error, Result, say};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum PresenterChoice {
    /// pixels, or softbuffer when there is no GPU adapter
    Auto,
    /// Through a GPU surface
    Pixels,
    /// Straight to the window system
    Softbuffer,
}

pub(super) struct Presenter {
    window: Arc<Window>,
    surface: Option<Surface>,
}

enum Surface {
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
        pixels.device().on_uncaptured_error(Arc::new(|_| panic::resume_unwind(Box::new(()))));
        Ok(Self::Gpu(Box::new(pixels), [width, height]))
    }

    fn soft(window: &Arc<Window>) -> Result<Self, Failure> {
        Ok(Self::Soft(softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window.clone())?))
    }

    fn show(&mut self, frame: &[[u8; 4]], size @ [width, height]: [u32; 2]) -> Result<(), Failure> {
        match self {
            Self::Gpu(pixels, current) => {
                if std::mem::replace(current, size) != size {
                    pixels.resize_surface(width, height)?;
                    pixels.resize_buffer(width, height)?;
                }
                pixels.frame_mut().copy_from_slice(frame.as_flattened());
                Ok(pixels.render()?)
            }
            Self::Soft(surface) => {
                surface.resize(NonZeroU32::try_from(width)?, NonZeroU32::try_from(height)?)?;
                let mut buffer = surface.buffer_mut()?;
                buffer.iter_mut().zip(frame).for_each(|(to, from)| *to = u32::from_be_bytes(*from) >> 8);
                Ok(buffer.present()?)
            }
        }
    }
}

impl Presenter {
    pub fn new(window: Arc<Window>, choice: PresenterChoice) -> Result<Self> {
        let surface = match choice {
            PresenterChoice::Pixels => Surface::gpu(&window),
            PresenterChoice::Softbuffer => Surface::soft(&window),
            PresenterChoice::Auto => Surface::gpu(&window).or_else(|cause| {
                say("note", format_args!("there is no GPU surface ({cause}), so softbuffer shows the frames"));
                Surface::soft(&window)
            }),
        };
        Ok(Self {
            surface: Some(surface.map_err(|cause| Error::new(format_args!("cannot draw in the window: {cause}")))?),
            window,
        })
    }

    /// A surface that fails is dropped, and softbuffer takes over. Returns whether the frame was shown.
    pub fn show(&mut self, frame: &[[u8; 4]], size: [u32; 2]) -> bool {
        if let Some(Err(cause)) = self.surface.as_mut().map(|surface| caught(|| surface.show(frame, size))?) {
            say("note", format_args!("the window's surface was lost ({cause}), so softbuffer shows the frames"));
            self.surface = None;
        }
        if self.surface.is_none() {
            self.surface =
                Surface::soft(&self.window).and_then(|mut surface| surface.show(frame, size).map(|()| surface)).ok();
        }
        self.surface.is_some()
    }
}
