//! Rasterizes sixteen small triangles side by side, one in each lane.
//!
//! A triangle of a few pixels would leave most of a block's lanes idle. Here all of them step through their own
//! bounding boxes together, and the covered samples queue up for the depth test.

use super::buffer::{Cell, TRIANGLE_BITS, TRIANGLE_MASK, precedes, sample_offsets};
use super::project::Projected;
use super::target::Target;
use crate::grid::{BLOCK_SIDE, BLOCKS, BLOCKS_ACROSS, SUBPIXEL_BITS, SUBPIXELS};
use crate::simd::*;

/// The longest side of a small triangle's box, in pixels.
const SIDE: usize = 8;
const MOST_FROM_A_BATCH: usize = SIDE * SIDE * LANES;
const CAPACITY: usize = 2 * MOST_FROM_A_BATCH;

/// With four samples each box is stepped through four times, so fewer triangles gain.
const MULTISAMPLED_SIDE: i32 = 5;

// The place of a queued sample. Its cell is its block times the samples in a pixel, plus its sample.
//
//    31           11 10     9 8      7 6          0
//   +---------------+--------+--------+------------+
//   |     cell      |  row   | column |  triangle  |
//   +---------------+--------+--------+------------+
//                    \_____ lane ____/
const LANE_SHIFT: u32 = TRIANGLE_BITS;
const CELL_SHIFT: u32 = LANE_SHIFT + LANES.ilog2();
/// What one pixel to the right adds to a place, within a block.
const NEXT_COLUMN: i32 = 1 << LANE_SHIFT;
/// The column within a block, and all below it.
const WITHIN_BLOCK: i32 = NEXT_COLUMN * BLOCK_SIDE as i32 - 1;
/// Takes a pixel's row to its block's.
const BLOCK_SHIFT: u32 = BLOCK_SIDE.ilog2();

/// Up to this many pixels, a triangle is cheaper to draw here than by itself.
pub(crate) const fn longest_side(samples: usize) -> i32 {
    if samples == 1 { SIDE as i32 } else { MULTISAMPLED_SIDE }
}

/// Sixteen triangles on the screen.
pub(crate) struct Batch<S: Simd> {
    pub x: [Ints<S>; 3],
    pub y: [Ints<S>; 3],
    depths: [Floats<S>; 3],
    /// Twice the signed area.
    pub area: Ints<S>,
    /// The corners of their bounding boxes, in subpixels.
    pub low: [Ints<S>; 2],
    pub high: [Ints<S>; 2],
}

impl<S: Simd> Batch<S> {
    #[inline(always)]
    pub fn new(vertices: &Projected, packed: Ints<S>) -> Self {
        let [a, b, c] = vertices.on_screen.pick_corners(packed, false);
        let x: [Ints<S>; 3] = [a.x.bitcast(), b.x.bitcast(), c.x.bitcast()];
        let y: [Ints<S>; 3] = [a.y.bitcast(), b.y.bitcast(), c.y.bitcast()];
        let depths = [a.z, b.z, c.z];
        let area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
        let low = [x[0].min(x[1]).min(x[2]), y[0].min(y[1]).min(y[2])];
        let high = [x[0].max(x[1]).max(x[2]), y[0].max(y[1]).max(y[2])];
        Self {
            x,
            y,
            depths,
            area,
            low,
            high,
        }
    }

    /// Whether each box holds any sample of any pixel. Most triangles that are smaller than a pixel fall between them.
    #[inline(always)]
    pub fn holds_a_sample<const SAMPLES: usize>(&self) -> Mask<S> {
        let mut holds_any = Mask::splat(self.area.simd, false);
        for offsets in sample_offsets(SAMPLES) {
            let to_next_x = (offsets[0] - self.low[0]) & (SUBPIXELS - 1);
            let to_next_y = (offsets[1] - self.low[1]) & (SUBPIXELS - 1);
            holds_any |= to_next_x.simd_le(self.high[0] - self.low[0]) & to_next_y.simd_le(self.high[1] - self.low[1]);
        }
        holds_any
    }

    /// The first pixel along an axis whose sample at `high_offset` is in the box, and how many more there are in the
    /// tile up to the last whose sample at `low_offset` is.
    #[inline(always)]
    pub fn span(&self, axis: usize, [low_offset, high_offset]: [i32; 2], last: i32) -> (Ints<S>, Ints<S>) {
        let first = ((self.low[axis] + (SUBPIXELS - 1 - high_offset)) >> SUBPIXEL_BITS).max(0);
        (
            first,
            ((self.high[axis] - low_offset) >> SUBPIXEL_BITS).min(last) - first,
        )
    }
}

/// Covered samples that await the depth test.
pub(crate) struct Queue {
    depths: [i32; CAPACITY + LANES],
    /// Laid out as the diagram above shows.
    places: [i32; CAPACITY + LANES],
    length: usize,
}

impl Default for Queue {
    fn default() -> Self {
        Self {
            depths: [0; _],
            places: [0; _],
            length: 0,
        }
    }
}

impl Queue {
    /// Queues every sample that the `chosen` triangles cover. `numbers` are theirs in their meshlet.
    #[inline(always)]
    pub fn push<S: Simd, const SAMPLES: usize>(
        &mut self,
        batch: &Batch<S>,
        chosen: Mask<S>,
        numbers: Ints<S>,
        first_id: i32,
        target: &mut Target,
    ) {
        let simd = batch.area.simd;
        let Batch { x, y, depths, area, .. } = batch;
        let zero = ints(simd, 0);
        let flipped = area.simd_lt(0);
        let mut across = [zero; 3];
        let mut down = [zero; 3];
        let mut bias = [zero; 3];
        for edge in 0..3 {
            let from = (edge + 1) % 3;
            let to = (edge + 2) % 3;
            across[edge] = flipped.select(y[to] - y[from], y[from] - y[to]);
            down[edge] = flipped.select(x[from] - x[to], x[to] - x[from]);
            // The top-left rule. `across` decides unless it is 0, and then `down` does: it is too small to matter else.
            let positive_if_top_or_left = (across[edge] << 16) + down[edge];
            // The sign, spread over all bits, is 0 for those edges and -1 for the others.
            bias[edge] = (positive_if_top_or_left - 1) >> (i32::BITS - 1);
        }
        let per_area = 1.0 / to_floats(area.abs());
        let rises = [(depths[1] - depths[0]) * per_area, (depths[2] - depths[0]) * per_area];

        for (sample, &[offset_x, offset_y]) in sample_offsets(SAMPLES).iter().enumerate() {
            if self.length > MOST_FROM_A_BATCH {
                self.flush::<SAMPLES>(first_id, target);
            }
            let (left, more_columns) = batch.span(0, [offset_x; 2], target.last[0]);
            let (top, more_rows) = batch.span(1, [offset_y; 2], target.last[1]);
            let more_columns = chosen.select(more_columns, zero - 1);
            let more_rows = chosen.select(more_rows, zero - 1);
            let columns = more_columns.reduce_max() + 1;
            let rows = more_rows.reduce_max() + 1;
            let first_x = (left << SUBPIXEL_BITS) + offset_x;
            let first_y = (top << SUBPIXEL_BITS) + offset_y;
            let mut row_edges = [zero; 3];
            for edge in 0..3 {
                let from = (edge + 1) % 3;
                row_edges[edge] = across[edge] * (first_x - x[from]) + down[edge] * (first_y - y[from]) + bias[edge];
            }
            let mut length = self.length;
            for row in 0..rows {
                let mut edges = row_edges;
                let pixel_y = top + row;
                let rows_above = (pixel_y >> BLOCK_SHIFT) * (BLOCKS_ACROSS * SAMPLES * LANES) as i32;
                let first_lane = (pixel_y & (BLOCK_SIDE as i32 - 1)) << BLOCK_SHIFT;
                let row_place = (rows_above + first_lane + (sample * LANES) as i32) << LANE_SHIFT | numbers;
                // Negative once a lane has left its own triangle's box.
                let mut to_go = more_rows.simd_ge(row).select(more_columns, zero - 1);
                let mut pixel_x = left << LANE_SHIFT;
                for _ in 0..columns {
                    let covered = (edges[0] | edges[1] | edges[2] | to_go).simd_ge(0);
                    let depth = depths[0] + (to_floats(edges[1]) * rises[0] + to_floats(edges[2]) * rises[1]);
                    let blocks_before = (pixel_x & !WITHIN_BLOCK) << (BLOCK_SIDE * SAMPLES).ilog2();
                    let place = row_place + (blocks_before | (pixel_x & WITHIN_BLOCK));
                    let at = length.min(CAPACITY);
                    store_chosen(depth.bitcast(), covered, &mut self.depths[at..]);
                    length += store_chosen(place, covered, &mut self.places[at..]);
                    for edge in 0..3 {
                        edges[edge] += across[edge] * SUBPIXELS;
                    }
                    to_go -= 1;
                    pixel_x += NEXT_COLUMN;
                }
                for edge in 0..3 {
                    row_edges[edge] += down[edge] * SUBPIXELS;
                }
            }
            self.length = length;
        }
    }

    /// Runs the depth test on what is queued, all of it from the meshlet that has the id `any_id`.
    #[inline(never)]
    pub fn flush<const SAMPLES: usize>(&mut self, any_id: i32, target: &mut Target) {
        let cells = &mut target.buffer.cells[..BLOCKS * SAMPLES];
        let mut drawn = false;
        for (&depth, &place) in self.depths.iter().zip(&self.places[..self.length]) {
            let id = any_id & !TRIANGLE_MASK | place & TRIANGLE_MASK;
            let lane = (place >> LANE_SHIFT) as usize % LANES;
            let Cell { depths, ids } = &mut cells[(place >> CELL_SHIFT) as usize % (BLOCKS * SAMPLES)];
            let wins = if depth == depths[lane] {
                precedes(target.slots, id, ids[lane])
            } else {
                depth > depths[lane]
            };
            ids[lane] = std::hint::select_unpredictable(wins, id, ids[lane]);
            depths[lane] = depths[lane].max(depth);
            drawn |= wins;
        }
        target.drawn |= drawn;
        self.length = 0;
    }
}
