//! Shows frames through `pixels`, and gets out of its retries, which in version 0.17 have no end.
//!
//! While a surface is lost or has the wrong size, `Pixels::render` configures it and tries again. The window's new
//! size comes only with the next event, so that loop would never end. Unwinding from a callback is the only way out.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pixels::{Pixels, PixelsBuilder, SurfaceTexture};
use winit::window::Window;

use super::Failure;

const REFUSED: &str = "the GPU driver refused it";
/// After this many frames of one size have been missed in a row, no resize explains it.
const MOST_MISSED_FRAMES: u32 = 60;

/// What unwinds out of `Pixels::render` when it is about to try again.
struct Retry;

pub(super) struct GpuSurface {
    pixels: Pixels<'static>,
    size: [u32; 2],
    missed_frames: u32,
}

/// wgpu fails by unwinding.
pub(super) fn caught<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| REFUSED.into())
}

impl GpuSurface {
    pub fn new(window: &Arc<Window>) -> Result<Self, Failure> {
        let size @ [width, height] = <[u32; 2]>::from(window.inner_size()).map(|side| side.max(1));
        let texture = SurfaceTexture::new(width, height, window.clone());
        let pixels = caught(|| PixelsBuilder::new(width, height, texture).build())??;
        // A surface that is lost for good cannot be configured, which ends up here.
        pixels
            .device()
            .on_uncaptured_error(Arc::new(|_| panic::resume_unwind(Box::new(()))));
        Ok(Self {
            pixels,
            size,
            missed_frames: 0,
        })
    }

    /// Returns whether the frame was shown. It is not, if the window no longer has this size.
    pub fn show(&mut self, frame: &[[u8; 4]], size @ [width, height]: [u32; 2]) -> Result<bool, Failure> {
        if self.size != size {
            self.size = size;
            self.missed_frames = 0;
            self.pixels.resize_surface(width, height)?;
            self.pixels.resize_buffer(width, height)?;
        }
        self.pixels.frame_mut().copy_from_slice(frame.as_flattened());

        let is_shown = self.render_once()?;
        self.missed_frames = if is_shown { 0 } else { self.missed_frames + 1 };
        if self.missed_frames > MOST_MISSED_FRAMES {
            return Err("it never fits the window".into());
        }
        Ok(is_shown)
    }

    fn render_once(&self) -> Result<bool, Failure> {
        // wgpu runs this callback when it configures a surface, or else later, when the frame is submitted.
        let awaits_texture = Arc::new(AtomicBool::new(true));
        let still_awaits_texture = awaits_texture.clone();
        self.pixels.queue().on_submitted_work_done(move || {
            if still_awaits_texture.load(Ordering::Relaxed) {
                panic::resume_unwind(Box::new(Retry));
            }
        });

        let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
            self.pixels.render_with(|encoder, texture, context| {
                awaits_texture.store(false, Ordering::Relaxed);
                context.scaling_renderer.render(encoder, texture);
                Ok(())
            })
        }));
        // A covered window gets no texture, and its callback must do nothing in a later frame.
        awaits_texture.store(false, Ordering::Relaxed);

        match outcome {
            Ok(rendered) => Ok(rendered.map(|()| true)?),
            Err(cause) if cause.is::<Retry>() => Ok(false),
            Err(_) => Err(REFUSED.into()),
        }
    }
}
