//! The memory of the pictures that mirrors and glass show, kept from one frame to the next.

use std::sync::Mutex;

use armillary_core::asset::FloatImage;
use armillary_core::locking::locked;
use glam::Vec4;

/// A frame with more pictures than this makes the others anew.
const MOST_KEPT: usize = 8;

/// New memory must be cleared and mapped, on one thread, which would take longer than drawing into it.
#[derive(Default)]
pub(crate) struct Spares(Mutex<Vec<FloatImage<Vec4>>>);

impl Spares {
    /// An image of any size, with anything in it. They come back in the order in which they were given.
    pub fn take(&self) -> FloatImage<Vec4> {
        let mut kept = locked(&self.0);
        if kept.is_empty() {
            FloatImage::default()
        } else {
            kept.remove(0)
        }
    }

    pub fn keep(&self, images: impl IntoIterator<Item = FloatImage<Vec4>>) {
        let mut kept = locked(&self.0);
        kept.extend(images.into_iter().filter(|image| !image.values.is_empty()));
        kept.truncate(MOST_KEPT);
    }
}
