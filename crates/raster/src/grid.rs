//! How a picture is cut up: into tiles, blocks, pixels and subpixels.

use std::ops::Range;

use crate::simd::*;

pub(crate) const TILE_WIDTH: usize = 128;
pub(crate) const TILE_HEIGHT: usize = 64;
pub(crate) const BLOCK_SIDE: usize = 4;
pub(crate) const BLOCKS_ACROSS: usize = TILE_WIDTH / BLOCK_SIDE;
pub(crate) const BLOCKS: usize = TILE_WIDTH * TILE_HEIGHT / LANES;
/// Vertices snap to 1/256 of a pixel.
pub(crate) const SUBPIXEL_BITS: u32 = 8;
pub(crate) const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// A rectangle of pixels, both corners included.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub min: [i32; 2],
    pub max: [i32; 2],
}

/// The pixels in which something may show, and how near it may come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footprint {
    pub rect: Rect,
    /// Nothing in it has a greater reversed depth.
    pub nearest: f32,
}

impl Footprint {
    pub const NOWHERE: Self = Self {
        rect: Rect {
            min: [0; 2],
            max: [-1; 2],
        },
        nearest: 0.0,
    };

    /// Whether it is large enough to be worth a closer test.
    #[inline(always)]
    pub fn is_wide(&self) -> bool {
        self.rect.max[0] - self.rect.min[0] >= TILE_WIDTH as i32 / 2
    }

    pub fn is_nowhere(&self) -> bool {
        self.rect.max[0] < self.rect.min[0]
    }
}

/// A rectangle of a tile's blocks, by the column and row of two corners.
#[derive(Clone, Copy)]
pub(crate) struct Blocks {
    pub first: [usize; 2],
    pub last: [usize; 2],
}

impl Blocks {
    /// Those that hold all the draws that a tile lists, if it lists any.
    pub fn around(listed: &[(u32, Footprint)], origin: [i32; 2]) -> Option<Self> {
        let block_of = |pixel: [i32; 2]| [0, 1].map(|axis| (pixel[axis] - origin[axis]) as usize / BLOCK_SIDE);
        let each = listed.iter().map(|(_, footprint)| Self {
            first: block_of(footprint.rect.min),
            last: block_of(footprint.rect.max),
        });
        each.reduce(|one, other| Self {
            first: [0, 1].map(|axis| one.first[axis].min(other.first[axis])),
            last: [0, 1].map(|axis| one.last[axis].max(other.last[axis])),
        })
    }

    /// The numbers of each row's blocks.
    #[inline(always)]
    pub fn rows(self) -> impl Iterator<Item = Range<usize>> {
        let Self { first, last } = self;
        (first[1]..last[1] + 1).map(move |row| row * BLOCKS_ACROSS + first[0]..row * BLOCKS_ACROSS + last[0] + 1)
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.rows().flatten()
    }
}

/// The block and lane of a pixel of the tile.
#[inline(always)]
pub(crate) fn locate(x: usize, y: usize) -> (usize, usize) {
    let block = y / BLOCK_SIDE * BLOCKS_ACROSS + x / BLOCK_SIDE;
    let lane = y % BLOCK_SIDE * BLOCK_SIDE + x % BLOCK_SIDE;
    (block, lane)
}

/// The centres of sixteen pixels, from the tile's corner.
#[derive(Clone, Copy)]
pub(crate) struct Pixels<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
}

impl<S: Simd> Pixels<S> {
    #[inline(always)]
    pub fn of_block(simd: S, block: usize) -> Self {
        let left = (block % BLOCKS_ACROSS * BLOCK_SIDE) as f32;
        let top = (block / BLOCKS_ACROSS * BLOCK_SIDE) as f32;
        Self {
            x: to_floats(ints(simd, COLUMNS)) + 0.5 + left,
            y: to_floats(ints(simd, ROWS)) + 0.5 + top,
        }
    }

    /// With a z of 1.
    #[inline(always)]
    pub fn homogeneous(self) -> Vec3x16<S> {
        Vec3x16 {
            x: self.x,
            y: self.y,
            z: floats(self.x.simd, 1.0),
        }
    }

    /// From a block number above a lane number.
    #[inline(always)]
    pub fn at(places: Ints<S>) -> Self {
        const SIDE_SHIFT: u32 = BLOCK_SIDE.ilog2();
        const WITHIN_SIDE: i32 = BLOCK_SIDE as i32 - 1;
        let blocks = places >> LANES.ilog2();
        let block_column = blocks & (BLOCKS_ACROSS as i32 - 1);
        let block_row = blocks >> BLOCKS_ACROSS.ilog2();
        let x = block_column << SIDE_SHIFT | places & WITHIN_SIDE;
        let y = block_row << SIDE_SHIFT | places >> SIDE_SHIFT & WITHIN_SIDE;
        Self {
            x: to_floats(x) + 0.5,
            y: to_floats(y) + 0.5,
        }
    }
}
