//! What every context knows of the tile that it works on.

use super::cull::Placed;
use crate::grid::{BLOCK_SIDE, Blocks, Footprint, Rect, SUBPIXELS, TILE_HEIGHT, TILE_WIDTH};
use crate::scene::draw::Draw;
use crate::scene::view::ScreenView;

pub(crate) struct Job<'a> {
    pub view: &'a ScreenView,
    pub draws: &'a [Draw<'a>],
    pub placed: &'a [Placed],
    /// The draws that touch the tile, nearest first.
    pub listed: &'a [(u32, Footprint)],
    /// The tile's first pixel.
    pub origin: [i32; 2],
}

impl Job<'_> {
    /// The last column and row in the image, from the tile's corner.
    #[inline(always)]
    pub fn last_pixel(&self) -> [i32; 2] {
        let [width, height] = self.view.size;
        [
            (width as i32 - self.origin[0]).min(TILE_WIDTH as i32) - 1,
            (height as i32 - self.origin[1]).min(TILE_HEIGHT as i32) - 1,
        ]
    }

    #[inline(always)]
    pub fn rect(&self) -> Rect {
        let last = self.last_pixel();
        Rect {
            min: self.origin,
            max: [self.origin[0] + last[0], self.origin[1] + last[1]],
        }
    }

    /// Those of the tile that lie in the image.
    #[inline(always)]
    pub fn blocks(&self) -> Blocks {
        Blocks {
            first: [0; 2],
            last: self.last_pixel().map(|last| last as usize / BLOCK_SIDE),
        }
    }

    /// The image's centre, in subpixels from the tile's corner.
    #[inline(always)]
    pub fn centre_offset(&self, axis: usize) -> i32 {
        self.view.size[axis] as i32 * (SUBPIXELS / 2) - self.origin[axis] * SUBPIXELS
    }
}

/// A meshlet of a draw that has been rasterized in this tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    pub node: u32,
    pub draw: u32,
    pub meshlet: u32,
}

/// Slot 0, which every real one precedes.
pub(crate) const NO_SLOT: Slot = Slot {
    node: u32::MAX,
    draw: u32::MAX,
    meshlet: u32::MAX,
};
