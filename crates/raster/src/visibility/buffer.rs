//! One tile's depth and triangle id for every sample, in 4x4 blocks that each fill a vector.

use std::ops::Range;

use crate::grid::{BLOCK_SIDE, BLOCKS, BLOCKS_ACROSS, Blocks, Footprint, locate};
use crate::placement::job::Slot;
use crate::simd::*;

/// Where a pixel's samples lie, in subpixels: its centre, or the standard rotated grid.
pub(crate) const fn sample_offsets(samples: usize) -> &'static [[i32; 2]] {
    if samples == 1 {
        &[[128, 128]]
    } else {
        &[[96, 32], [224, 96], [32, 160], [160, 224]]
    }
}

/// The least and the greatest coordinate among [`sample_offsets`].
pub(crate) const fn sample_extent(samples: usize) -> [i32; 2] {
    if samples == 1 { [128, 128] } else { [32, 224] }
}

// A triangle's id in a tile. An id of 0 means that nothing is there.
//
//    31                   8     7     6          0
//   +----------------------+--------+------------+
//   |         slot         | smooth |  triangle  |
//   +----------------------+--------+------------+

/// A triangle's number in its meshlet takes this many bits.
pub(crate) const TRIANGLE_BITS: u32 = 7;
pub(crate) const TRIANGLE_MASK: i32 = (1 << TRIANGLE_BITS) - 1;
/// Set where the meshlet is one smooth sheet.
pub(crate) const SMOOTH: i32 = 1 << TRIANGLE_BITS;
pub(crate) const SLOT_SHIFT: u32 = TRIANGLE_BITS + 1;

/// Whether a triangle comes before another in draw order. It settles ties in depth, whichever was rasterized first.
#[cold]
pub(crate) fn precedes(slots: &[Slot], id: i32, other: i32) -> bool {
    let order = |id: i32| (slots[(id as u32 >> SLOT_SHIFT) as usize], id & TRIANGLE_MASK);
    order(id) < order(other)
}

/// One sample of each pixel in a block. Depths are the bits of non-negative floats, which order as integers do.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Cell {
    pub depths: [i32; LANES],
    pub ids: [i32; LANES],
}

/// A tile's visibility buffer.
#[derive(Default)]
pub(crate) struct Visibility {
    /// A block's samples are adjacent.
    pub cells: Vec<Cell>,
    pub samples: usize,
    /// If there is any, the cells hold nothing of this tile.
    pub unwritten: Option<Unwritten>,
}

/// What a tile shows, for as long as that is simple enough to be said without writing a cell.
///
/// Many tiles show only a floor or a wall. They never have to be cleared, filled or sorted.
#[derive(Clone, Copy)]
pub(crate) enum Unwritten {
    Nothing,
    /// One triangle covers every sample.
    Cover {
        corners: [Corner; 3],
        identity: Identity,
        /// None of its reversed depths is less.
        farthest: f32,
    },
}

impl Visibility {
    /// Clears it, but leaves the cells [`Unwritten`]. Only the sorting and the shading of opaque colours allow for that.
    pub fn clear_lazily(&mut self, samples: usize) {
        self.samples = samples;
        self.unwritten = Some(Unwritten::Nothing);
    }

    /// The id of a block's first sample.
    #[inline(always)]
    pub fn first_id(&self, block: u16) -> i32 {
        match self.unwritten {
            None => self.cells[usize::from(block) * self.samples].ids[0],
            Some(Unwritten::Nothing) => 0,
            Some(Unwritten::Cover { identity, .. }) => identity.id,
        }
    }

    /// Whether what is drawn already hides all of a footprint, which lies within the tile at `origin`.
    #[inline(always)]
    pub fn hides<S: Simd>(&self, simd: S, footprint: &Footprint, origin: [i32; 2]) -> bool {
        match self.unwritten {
            None => cells_hide(simd, &self.cells, footprint, origin),
            Some(Unwritten::Nothing) => false,
            Some(Unwritten::Cover { farthest, .. }) => footprint.nearest < farthest,
        }
    }

    pub fn clear(&mut self, samples: usize) {
        self.samples = samples;
        self.unwritten = None;
        self.cells.truncate(BLOCKS * samples);
        // This is always a `memset`. A loop becomes one only by luck, and is otherwise half as fast.
        bytemuck::fill_zeroes(&mut self.cells);
        self.cells.resize(BLOCKS * samples, Cell::default());
    }

    /// Takes another buffer's depths, with no triangles.
    pub fn start_from(&mut self, other: &Self) {
        self.samples = other.samples;
        self.cells.clear();
        self.cells.extend(other.cells.iter().map(|cell| Cell {
            depths: cell.depths,
            ids: [0; LANES],
        }));
    }

    /// Empties some blocks, and closes them to every triangle except where another buffer shows one of these slots.
    ///
    /// That is OpenGL's stencil test. Returns whether any sample is open.
    pub fn open_at<S: Simd>(&mut self, simd: S, other: &Self, slots: Range<i32>, blocks: Blocks) -> bool {
        let samples = other.samples;
        self.samples = samples;
        self.cells.resize(BLOCKS * samples, Cell::default());
        vectorized!(simd, {
            let mut any_open = Mask::splat(simd, false);
            for row in blocks.rows() {
                let row = row.start * samples..row.end * samples;
                for (cell, shown) in self.cells[row.clone()].iter_mut().zip(&other.cells[row]) {
                    let slot = ints(simd, shown.ids) >> SLOT_SHIFT;
                    let is_open = slot.simd_ge(slots.start) & slot.simd_lt(slots.end);
                    cell.depths = is_open.select(ints(simd, 0), ints(simd, i32::MAX)).to_array();
                    cell.ids = [0; LANES];
                    any_open |= is_open;
                }
            }
            any_open.any_true()
        })
    }

    /// The depth of a pixel's first sample.
    pub fn depth(&self, x: usize, y: usize) -> f32 {
        let (block, lane) = locate(x, y);
        f32::from_bits(self.cells[block * self.samples].depths[lane] as u32)
    }
}

/// The lanes of a block from each of its columns on, as bits.
const FROM_COLUMN: [u64; BLOCK_SIDE + 1] = [0xffff, 0xeeee, 0xcccc, 0x8888, 0];

#[inline(always)]
fn cells_hide<S: Simd>(simd: S, cells: &[Cell], footprint: &Footprint, origin: [i32; 2]) -> bool {
    let rect = footprint.rect;
    let nearest = ints(simd, footprint.nearest.to_bits() as i32);
    let samples = cells.len() / BLOCKS;
    let [left, top] = [rect.min[0] - origin[0], rect.min[1] - origin[1]].map(|place| place as usize);
    let [right, bottom] = [rect.max[0] - origin[0], rect.max[1] - origin[1]].map(|place| place as usize);
    let first = left / BLOCK_SIDE;
    let last = right / BLOCK_SIDE;
    for row in top / BLOCK_SIDE..bottom / BLOCK_SIDE + 1 {
        let start = row * BLOCKS_ACROSS;
        let cells = &cells[(start + first) * samples..(start + last + 1) * samples];
        let open_anywhere = open_lanes(cells, nearest);
        if open_anywhere == 0 {
            continue;
        }
        // Only the footprint's own pixels count. In a small picture, few whole blocks are covered.
        let from_left = FROM_COLUMN[left % BLOCK_SIDE];
        let up_to_right = !FROM_COLUMN[right % BLOCK_SIDE + 1];
        let open_in_columns = match last - first {
            0 => open_anywhere & from_left & up_to_right,
            1 => {
                open_lanes(&cells[..samples], nearest) & from_left
                    | open_lanes(&cells[samples..], nearest) & up_to_right
            }
            // So wide a footprint gains too little from its edges.
            _ => open_anywhere,
        };
        let rows_before = top.saturating_sub(row * BLOCK_SIDE);
        let rows_up_to_last = (bottom + 1 - row * BLOCK_SIDE).min(BLOCK_SIDE);
        let in_rows = (1 << (rows_up_to_last * BLOCK_SIDE)) - (1 << (rows_before * BLOCK_SIDE));
        if open_in_columns & in_rows != 0 {
            return false;
        }
    }
    true
}

/// The lanes in which any of these cells has nothing nearer than a depth, as bits.
#[inline(always)]
fn open_lanes<S: Simd>(cells: &[Cell], depth: Ints<S>) -> u64 {
    let mut farthest = ints(depth.simd, i32::MAX);
    for cell in cells {
        farthest = farthest.min(cell.depths);
    }
    farthest.simd_le(depth).to_bitmask()
}

/// A vertex in subpixels from the tile's corner.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub x: i32,
    pub y: i32,
    pub depth: f32,
}

/// Which triangle is being drawn.
#[derive(Clone, Copy)]
pub(crate) struct Identity {
    /// What the visibility buffer holds for it.
    pub id: i32,
    /// Its three vertices, packed into bytes.
    pub corners: i32,
}
