//! A part of a picture.

use armillary_core::error::{Result, ensure};
use armillary_core::limits;

/// A rectangle of a picture, which is drawn alone through an off-axis frustum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sector {
    /// Its first column and row.
    pub origin: [u32; 2],
    /// How many columns and rows it has.
    pub size: [u32; 2],
}

impl Sector {
    /// All of a picture of this size.
    pub fn whole(size: [u32; 2]) -> Self {
        Self { origin: [0; 2], size }
    }

    /// How many pixels it has.
    pub fn area(self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// Refuses a sector that is not within a picture of this size, or either of them if it is beyond the limits.
    #[doc(hidden)]
    pub fn check(self, [width, height]: [u32; 2]) -> Result<()> {
        let Self { origin, size } = self;
        limits::check_image(size[0], size[1], limits::IMAGE_SIDE)?;
        limits::check_image(width, height, limits::POSTER_SIDE)?;
        let fits = origin[0].saturating_add(size[0]) <= width && origin[1].saturating_add(size[1]) <= height;
        ensure!(
            fits,
            "a sector of {size:?} pixels at {origin:?} does not lie within a picture of {width}x{height}"
        );
        Ok(())
    }

    /// Cuts it into sectors that are no larger than this.
    pub(crate) fn pieces(self, most: [u32; 2]) -> impl Iterator<Item = Self> {
        let spans = move |axis: usize| {
            let end = self.origin[axis] + self.size[axis];
            (self.origin[axis]..end)
                .step_by(most[axis] as usize)
                .map(move |start| (start, most[axis].min(end - start)))
        };
        spans(1).flat_map(move |(top, height)| {
            spans(0).map(move |(left, width)| Self {
                origin: [left, top],
                size: [width, height],
            })
        })
    }

    /// With a margin around it, as far as a picture of this size has room.
    pub(crate) fn widened(self, margin: u32, picture: [u32; 2]) -> Self {
        let origin = self.origin.map(|start| start.saturating_sub(margin));
        let size = [0, 1].map(|axis| {
            let end = self.origin[axis] + self.size[axis];
            end + margin.min(picture[axis].saturating_sub(end)) - origin[axis]
        });
        Self { origin, size }
    }
}
