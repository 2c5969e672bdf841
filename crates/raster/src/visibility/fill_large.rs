//! Rasterizes one triangle, a 4x4 block at a time.
//!
//! This is Pineda's method. Each edge has a function that is positive on the triangle's side of it, and that grows by
//! a constant from one pixel to the next. A sample is covered where none of the three is negative. They are exact
//! integers, and a sample right on an edge goes to the triangle whose top or left edge it is, so that two neighbours
//! leave no gap and do not overlap.

use super::buffer::{Corner, Identity, Unwritten, Visibility, sample_extent, sample_offsets};
use super::depth_test::DepthTest;
use super::target::{Covered, Facing, Filter, Target};
use crate::grid::{BLOCK_SIDE, BLOCKS_ACROSS, Footprint, Rect, SUBPIXEL_BITS, SUBPIXELS, TILE_HEIGHT};
use crate::placement::job::Slot;
use crate::simd::*;

/// No edge function changes by this much across a tile, so clamping to it keeps every sign.
const FAR_FROM_EDGE: i64 = 1_070_000_000;

/// [`BLOCK_SIDE`], for arithmetic on signed pixels.
const BLOCK: i32 = BLOCK_SIDE as i32;
/// From this width in pixels, it pays to find where each row of blocks starts and ends.
const WORTH_SPANS: i32 = 12;
/// From this area in pixels, it pays to ask first whether the triangle is hidden.
const WORTH_OCCLUSION_TEST: f32 = 256.0;
/// Pixels by which a span is widened, to cover the rounding of its ends.
const SPAN_ALLOWANCE: f32 = 0.01;

/// The share of a depth by which bounds on a triangle's depths are widened, to cover their rounding.
const DEPTH_ALLOWANCE: f32 = 1e-5;

// The forms of the loop over a triangle's blocks.
/// It leaves ties in depth as they are.
const QUICKLY: u8 = 0;
/// It settles ties, and applies the filter.
const CAREFULLY: u8 = 1;
/// It writes nothing, and lists what is covered.
const COLLECTING: u8 = 2;

/// `across · x + down · y + at[sample]` is not negative at the covered samples of pixel (x, y).
#[derive(Clone, Copy)]
struct Edge<const SAMPLES: usize> {
    across: i32,
    down: i32,
    at: [i32; SAMPLES],
}

impl<const SAMPLES: usize> Edge<SAMPLES> {
    #[inline(always)]
    fn new(from: Corner, to: Corner) -> Self {
        let across = from.y - to.y;
        let down = to.x - from.x;
        let owns_its_samples = (across > 0) | ((across == 0) & (down > 0));
        let mut at = [0; SAMPLES];
        for (at, [x, y]) in at.iter_mut().zip(sample_offsets(SAMPLES)) {
            let exact = i64::from(across) * i64::from(x - from.x) + i64::from(down) * i64::from(y - from.y);
            // Whole pixels add multiples of 256, so rounding down here changes no sign.
            *at = ((exact - i64::from(!owns_its_samples)) >> SUBPIXEL_BITS).clamp(-FAR_FROM_EDGE, FAR_FROM_EDGE) as i32;
        }
        Self { across, down, at }
    }

    /// The greatest value at any sample of a rectangle of pixels.
    #[inline(always)]
    fn most(&self, [left, right]: [i32; 2], [top, bottom]: [i32; 2]) -> i32 {
        let mut most = self.at[0];
        for at in self.at {
            most = most.max(at);
        }
        most + (self.across * left).max(self.across * right) + (self.down * top).max(self.down * bottom)
    }

    /// The least value at any sample of the pixels from the tile's corner to this one.
    #[inline(always)]
    fn least(&self, [right, bottom]: [i32; 2]) -> i32 {
        let mut least = self.at[0];
        for at in self.at {
            least = least.min(at);
        }
        least + (self.across * right).min(0) + (self.down * bottom).min(0)
    }
}

/// A triangle, set up for one tile.
struct Triangle<const SAMPLES: usize> {
    edges: [Edge<SAMPLES>; 3],
    /// The first and last pixels of its box.
    columns: [i32; 2],
    rows: [i32; 2],
    /// Depth is a plane, measured from the box's first pixel so that f32 keeps its digits.
    first_depths: [f32; SAMPLES],
    slopes: [f32; 2],
    nearest: f32,
    identity: Identity,
}

impl<const SAMPLES: usize> Triangle<SAMPLES> {
    #[inline(always)]
    fn new([a, b, c]: [Corner; 3], facing: Facing, identity: Identity, last: [i32; 2]) -> Option<Self> {
        let area = i64::from(b.x - a.x) * i64::from(c.y - a.y) - i64::from(c.x - a.x) * i64::from(b.y - a.y);
        let [near, far] = sample_extent(SAMPLES);
        let span = |a: i32, b: i32, c: i32, last: i32| {
            [
                ((a.min(b).min(c) + SUBPIXELS - 1 - far) >> SUBPIXEL_BITS).max(0),
                ((a.max(b).max(c) - near) >> SUBPIXEL_BITS).min(last),
            ]
        };
        let columns = span(a.x, b.x, c.x, last[0]);
        let rows = span(a.y, b.y, c.y, last[1]);
        if !facing.shows(area) || columns[0] > columns[1] || rows[0] > rows[1] {
            return None;
        }
        // With one winding for all, the inside is on the same side of every edge.
        let (b, c) = if area < 0 { (c, b) } else { (b, c) };
        let edges = [Edge::new(b, c), Edge::new(c, a), Edge::new(a, b)];

        let rise_b = f64::from(b.depth) - f64::from(a.depth);
        let rise_c = f64::from(c.depth) - f64::from(a.depth);
        let per_area = 1.0 / area.abs() as f64;
        let slope_x = (f64::from(edges[1].across) * rise_b + f64::from(edges[2].across) * rise_c) * per_area;
        let slope_y = (f64::from(edges[1].down) * rise_b + f64::from(edges[2].down) * rise_c) * per_area;
        let mut first_depths = [0.0; SAMPLES];
        for (depth, [x, y]) in first_depths.iter_mut().zip(sample_offsets(SAMPLES)) {
            let x = f64::from(columns[0] * SUBPIXELS + x - a.x);
            let y = f64::from(rows[0] * SUBPIXELS + y - a.y);
            *depth = (f64::from(a.depth) + slope_x * x + slope_y * y) as f32;
        }
        let slopes = [
            (slope_x * f64::from(SUBPIXELS)) as f32,
            (slope_y * f64::from(SUBPIXELS)) as f32,
        ];
        Some(Self {
            edges,
            columns,
            rows,
            first_depths,
            slopes,
            nearest: a.depth.max(b.depth).max(c.depth),
            identity,
        })
    }

    /// For each row of blocks, the first and last block that can hold a covered sample.
    #[inline(always)]
    fn spans<S: Simd>(&self, simd: S) -> [[i32; LANES]; 2] {
        const { assert!(TILE_HEIGHT == BLOCK_SIDE * LANES) };
        let mut first = floats(simd, self.columns[0] as f32);
        let mut last = floats(simd, self.columns[1] as f32);
        for edge in &self.edges {
            let most = to_floats(ints(simd, NUMBERS) * (BLOCK * edge.down) + edge.most([0, 0], [0, BLOCK - 1]));
            let crossing = most * (-1.0 / edge.across as f32);
            match edge.across {
                1.. => first = first.at_least(crossing - SPAN_ALLOWANCE),
                0 => last = most.simd_lt(0.0).select(floats(simd, -1.0), last),
                _ => last = last.at_most(crossing + SPAN_ALLOWANCE),
            }
        }
        let is_empty = first.simd_gt(last);
        [
            is_empty
                .select(ints(simd, 1), to_ints(first) >> BLOCK.ilog2())
                .to_array(),
            is_empty
                .select(ints(simd, 0), to_ints(last) >> BLOCK.ilog2())
                .to_array(),
        ]
    }

    /// Returns whether it met a tie in depth, which only the [`CAREFULLY`] form settles.
    #[inline(always)]
    fn draw<S: Simd, const HOW: u8>(&self, simd: S, target: &mut Target) -> bool {
        let Self {
            ref edges,
            columns: [left, right],
            rows: [top, bottom],
            slopes: [slope_x, slope_y],
            ..
        } = *self;
        let columns = ints(simd, COLUMNS);
        let rows = ints(simd, ROWS);
        let lane_depths = to_floats(columns - left) * slope_x + to_floats(rows - top) * slope_y;
        let mut lane_edges = [columns; 3];
        for (lanes, edge) in lane_edges.iter_mut().zip(edges) {
            *lanes = columns * edge.across + rows * edge.down;
        }
        let spans = if right - left >= WORTH_SPANS {
            self.spans(simd)
        } else {
            [[left / BLOCK; LANES], [right / BLOCK; LANES]]
        };

        let mut drawn = Mask::splat(simd, false);
        let mut tied = Mask::splat(simd, false);
        for row in top / BLOCK..bottom / BLOCK + 1 {
            let first = spans[0][row as usize % LANES];
            let last = spans[1][row as usize % LANES];
            let mut inside = lane_edges;
            for (inside, edge) in inside.iter_mut().zip(edges) {
                *inside += (edge.across * first + edge.down * row) * BLOCK;
            }
            let mut depths = lane_depths + (slope_x * (first * BLOCK) as f32 + slope_y * (row * BLOCK) as f32);
            let start = row as usize * BLOCKS_ACROSS + first as usize;
            let blocks =
                &mut target.buffer.cells.as_chunks_mut::<SAMPLES>().0[start..start + (last + 1 - first) as usize];
            for (block, cells) in (start..).zip(blocks) {
                let mut kept = None;
                let mut covered = [0; 4];
                for (sample, cell) in cells.iter_mut().enumerate() {
                    let signs = (inside[0] + edges[0].at[sample])
                        | (inside[1] + edges[1].at[sample])
                        | (inside[2] + edges[2].at[sample]);
                    // Outside, the depth turns negative and loses.
                    let depth = (depths + self.first_depths[sample])
                        .at_most(self.nearest)
                        .bitcast::<Ints<S>>()
                        | (signs & i32::MIN);
                    let old = ints(simd, cell.depths);
                    let mut wins = depth.simd_gt(old);
                    if HOW == COLLECTING {
                        covered[sample] = depth.simd_ge(old).to_bitmask() as u16;
                        continue;
                    }
                    if HOW == CAREFULLY {
                        let test = DepthTest {
                            filter: target.filter,
                            slots: target.slots,
                            identity: self.identity,
                            block,
                            cell: block * SAMPLES + sample,
                        };
                        let candidates = depth.simd_ge(old).to_bitmask();
                        if candidates != 0 {
                            let winners = test.winners(simd, candidates, depth.to_array(), cell, &mut kept);
                            wins = Mask::from_bitmask(simd, winners);
                        }
                    }
                    cell.depths = if HOW == CAREFULLY {
                        wins.select(depth, old)
                    } else {
                        depth.max(old)
                    }
                    .to_array();
                    cell.ids = wins
                        .select(ints(simd, self.identity.id), ints(simd, cell.ids))
                        .to_array();
                    drawn |= wins;
                    tied |= depth.simd_eq(old);
                }
                if HOW == COLLECTING
                    && covered != [0; 4]
                    && let Some(Filter::Collect { covered: list, .. }) = target.filter
                {
                    list.borrow_mut().push(Covered {
                        slot: target.slots[target.slots.len() - 1],
                        corners: self.identity.corners,
                        block,
                        lanes: covered,
                    });
                }
                for (inside, edge) in inside.iter_mut().zip(edges) {
                    *inside += edge.across * BLOCK;
                }
                depths += slope_x * BLOCK as f32;
            }
        }
        target.drawn |= drawn.any_true();
        tied.any_true()
    }

    /// If it covers every block up to that of this pixel, a bound below its reversed depths there.
    #[inline(always)]
    fn farthest_as_cover(&self, last: [i32; 2]) -> Option<f32> {
        let last = [last[0] | (BLOCK - 1), last[1] | (BLOCK - 1)];
        let [a, b, c] = &self.edges;
        if a.least(last) | b.least(last) | c.least(last) < 0 {
            return None;
        }
        // The most that depth falls from the first sample, over the tile and a pixel around it.
        let fall = (self.slopes[0] * (last[0] + 2) as f32).min(-self.slopes[0])
            + (self.slopes[1] * (last[1] + 2) as f32).min(-self.slopes[1]);
        let farthest = (self.first_depths[0] + fall).min(self.nearest) - self.nearest * DEPTH_ALLOWANCE;
        (farthest > 0.0).then_some(farthest)
    }

    /// Whether it misses its box's part of the tile, or all of that is nearer already. Only a wide one is worth the test.
    #[inline(always)]
    fn cannot_show<S: Simd>(&self, simd: S, buffer: &Visibility) -> bool {
        let width = (self.columns[1] - self.columns[0]) as f32;
        let height = (self.rows[1] - self.rows[0]) as f32;
        if width * height < WORTH_OCCLUSION_TEST {
            return false;
        }
        let [a, b, c] = &self.edges;
        // The most that depth rises from the first sample, over the box and a pixel around it.
        let rise = (self.slopes[0] * (width + 2.0)).max(-self.slopes[0])
            + (self.slopes[1] * (height + 2.0)).max(-self.slopes[1]);
        let nearest = (self.first_depths[0] + rise + self.first_depths[0].abs() * DEPTH_ALLOWANCE).min(self.nearest);
        let rect = Rect {
            min: [self.columns[0], self.rows[0]],
            max: [self.columns[1], self.rows[1]],
        };
        let signs = a.most(self.columns, self.rows) | b.most(self.columns, self.rows) | c.most(self.columns, self.rows);
        let is_beyond_an_edge = signs < 0;
        is_beyond_an_edge || buffer.hides(simd, &Footprint { rect, nearest }, [0, 0])
    }

    #[inline(never)]
    fn draw_carefully<S: Simd>(&self, simd: S, target: &mut Target) {
        vectorized!(simd, self.draw::<S, CAREFULLY>(simd, target));
    }

    #[inline(never)]
    fn collect<S: Simd>(&self, simd: S, target: &mut Target) {
        vectorized!(simd, self.draw::<S, COLLECTING>(simd, target));
    }
}

/// Writes the cells of a buffer that is [`Unwritten`], since more is about to be drawn in it.
#[inline(never)]
pub(crate) fn write_out<S: Simd, const SAMPLES: usize>(
    simd: S,
    buffer: &mut Visibility,
    slots: &[Slot],
    last: [i32; 2],
) {
    let unwritten = buffer.unwritten;
    buffer.clear(SAMPLES);
    if let Some(Unwritten::Cover { corners, identity, .. }) = unwritten {
        let either_side = Facing {
            two_sided: true,
            mirrored: false,
        };
        let mut target = Target {
            buffer,
            slots,
            last,
            filter: None,
            drawn: false,
        };
        fill::<S, SAMPLES>(simd, corners, either_side, identity, &mut target);
    }
}

/// Draws a triangle into the target.
pub(crate) fn fill<S: Simd, const SAMPLES: usize>(
    simd: S,
    corners: [Corner; 3],
    facing: Facing,
    identity: Identity,
    target: &mut Target,
) {
    vectorized!(simd, {
        let Some(triangle) = Triangle::<SAMPLES>::new(corners, facing, identity, target.last) else {
            return;
        };
        if triangle.cannot_show(simd, target.buffer) {
            return;
        }
        if let Some(unwritten) = target.buffer.unwritten {
            let is_first = matches!(unwritten, Unwritten::Nothing) && target.filter.is_none();
            if is_first && let Some(farthest) = triangle.farthest_as_cover(target.last) {
                target.buffer.unwritten = Some(Unwritten::Cover {
                    corners,
                    identity,
                    farthest,
                });
                target.drawn = true;
                return;
            }
            write_out::<S, SAMPLES>(simd, target.buffer, target.slots, target.last);
        }
        if target.filter.is_none() {
            let met_a_tie = triangle.draw::<S, QUICKLY>(simd, target);
            if !met_a_tie {
                return;
            }
        }
        if let Some(Filter::Collect { writes_depths, .. }) = target.filter {
            triangle.collect(simd, target);
            if !writes_depths {
                return;
            }
        }
        triangle.draw_carefully(simd, target);
    });
}
