//! Rasterizes one triangle, a 4x4 block at a time, with exact integer edge functions and the top-left rule.

use std::cell::RefCell;

use super::lanes::*;
use super::setup::Facing;
use super::surface::Surface;
use super::visibility::{BLOCKS_ACROSS, Cell, SUBPIXEL_BITS, SUBPIXELS, Slot, Visibility, precedes, sample_offsets};
use crate::asset::Material;

/// No edge function changes by this much across a tile, so clamping to it keeps every sign.
const FAR_FROM_EDGE: i64 = 1_070_000_000;

/// A vertex in subpixels from the tile's corner.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub x: i32,
    pub y: i32,
    pub depth: f32,
}

/// A triangle's id, and its three vertices packed into bytes.
pub(super) type Identity = (i32, i32);

/// A further test that a sample must pass.
#[derive(Clone, Copy)]
pub(super) enum Filter<'a> {
    Behind(Option<&'a Visibility>),
    Cutout { surface: &'a RefCell<Surface>, material: &'a Material, cutoff: f32 },
}

pub(super) struct Target<'a> {
    pub cells: &'a mut [Cell],
    pub slots: &'a [Slot],
    /// The last column and row of the tile that lie in the image.
    pub last: [i32; 2],
    pub filter: Option<Filter<'a>>,
    pub drawn: bool,
}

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
        let (across, down) = (from.y - to.y, to.x - from.x);
        let owns_its_samples = (across > 0) | ((across == 0) & (down > 0));
        let mut at = [0; SAMPLES];
        for (at, [x, y]) in at.iter_mut().zip(sample_offsets(SAMPLES)) {
            let exact = i64::from(across) * i64::from(x - from.x) + i64::from(down) * i64::from(y - from.y);
            // Whole pixels add multiples of 256, so rounding down here changes no sign.
            *at = ((exact - i64::from(!owns_its_samples)) >> SUBPIXEL_BITS).clamp(-FAR_FROM_EDGE, FAR_FROM_EDGE) as i32;
        }
        Self { across, down, at }
    }

    /// Narrows `columns`, in pixels, to those that can be inside on the row of blocks at pixel row `y`.
    #[inline(always)]
    fn narrow(&self, y: i32, columns: &mut [f32; 2]) {
        let mut best = self.at[0];
        for at in self.at {
            best = best.max(at);
        }
        let best = best + self.down * y + (self.down * 3).max(0);
        let crossing = -(best as f32) / self.across as f32;
        if self.across > 0 {
            columns[0] = columns[0].max(crossing - 0.01);
        } else if self.across < 0 {
            columns[1] = columns[1].min(crossing + 0.01);
        } else if best < 0 {
            columns[1] = -1.0;
        }
    }
}

#[inline(always)]
pub(super) fn fill<S: Simd, const SAMPLES: usize>(
    simd: S,
    [a, b, c]: [Corner; 3],
    facing: Facing,
    identity: Identity,
    target: &mut Target,
) {
    let area = i64::from(b.x - a.x) * i64::from(c.y - a.y) - i64::from(c.x - a.x) * i64::from(b.y - a.y);
    let [near, far] = if SAMPLES == 1 { [128, 128] } else { [32, 224] };
    let left = ((a.x.min(b.x).min(c.x) + SUBPIXELS - 1 - far) >> SUBPIXEL_BITS).max(0);
    let top = ((a.y.min(b.y).min(c.y) + SUBPIXELS - 1 - far) >> SUBPIXEL_BITS).max(0);
    let right = ((a.x.max(b.x).max(c.x) - near) >> SUBPIXEL_BITS).min(target.last[0]);
    let bottom = ((a.y.max(b.y).max(c.y) - near) >> SUBPIXEL_BITS).min(target.last[1]);
    if !facing.shows(area) || left > right || top > bottom {
        return;
    }
    let (b, c) = if area < 0 { (c, b) } else { (b, c) };
    let edges = [Edge::<SAMPLES>::new(b, c), Edge::new(c, a), Edge::new(a, b)];

    // Depth is a plane, measured from the first pixel so that f32 keeps its digits.
    let (rise_b, rise_c) = (f64::from(b.depth) - f64::from(a.depth), f64::from(c.depth) - f64::from(a.depth));
    let per_area = 1.0 / area.abs() as f64;
    let slope_x = (f64::from(edges[1].across) * rise_b + f64::from(edges[2].across) * rise_c) * per_area;
    let slope_y = (f64::from(edges[1].down) * rise_b + f64::from(edges[2].down) * rise_c) * per_area;
    let (columns, rows) = (ints(simd, COLUMNS), ints(simd, ROWS));
    let mut first_depths = [0.0; SAMPLES];
    for (depth, [x, y]) in first_depths.iter_mut().zip(sample_offsets(SAMPLES)) {
        let (x, y) = (f64::from(left * SUBPIXELS + x - a.x), f64::from(top * SUBPIXELS + y - a.y));
        *depth = (f64::from(a.depth) + slope_x * x + slope_y * y) as f32;
    }
    let (slope_x, slope_y) = ((slope_x * f64::from(SUBPIXELS)) as f32, (slope_y * f64::from(SUBPIXELS)) as f32);
    let nearest = a.depth.max(b.depth).max(c.depth);
    let lane_depths = to_floats(columns - left) * slope_x + to_floats(rows - top) * slope_y;
    let mut lane_edges = [columns; 3];
    for (lanes, edge) in lane_edges.iter_mut().zip(&edges) {
        *lanes = columns * edge.across + rows * edge.down;
    }

    let mut drawn = Mask::splat(simd, false);
    for row in top / 4..bottom / 4 + 1 {
        let (mut first, mut last) = (left, right);
        if right - left >= 16 {
            let mut span = [left as f32, right as f32];
            for edge in &edges {
                edge.narrow(row * 4, &mut span);
            }
            if span[0] > span[1] {
                continue;
            }
            (first, last) = (span[0] as i32, span[1] as i32);
        }
        let (first, last) = (first as usize / 4, last as usize / 4);
        let mut inside = lane_edges;
        for (inside, edge) in inside.iter_mut().zip(&edges) {
            *inside += edge.across * first as i32 * 4 + edge.down * row * 4;
        }
        let mut depths = lane_depths + (slope_x * (first * 4) as f32 + slope_y * (row * 4) as f32);
        for block in row as usize * BLOCKS_ACROSS + first..row as usize * BLOCKS_ACROSS + last + 1 {
            let mut kept = None;
            for (sample, cell) in target.cells[block * SAMPLES..][..SAMPLES].iter_mut().enumerate() {
                let signs = (inside[0] + edges[0].at[sample])
                    | (inside[1] + edges[1].at[sample])
                    | (inside[2] + edges[2].at[sample]);
                let (depth, old): (Ints<S>, _) =
                    ((depths + first_depths[sample]).min(nearest).bitcast(), ints(simd, cell.depths));
                let mut wins = signs.simd_ge(0) & depth.simd_ge(old);
                if target.filter.is_some() || (wins & depth.simd_eq(old)).any_true() {
                    let place = (block, block * SAMPLES + sample);
                    let test = Contest { filter: target.filter, slots: target.slots, identity, place };
                    wins = Mask::from_bitmask(
                        simd,
                        test.winners(simd, wins.to_bitmask(), depth.to_array(), cell, &mut kept),
                    );
                }
                cell.depths = wins.select(depth, old).to_array();
                cell.ids = wins.select(ints(simd, identity.0), ints(simd, cell.ids)).to_array();
                drawn |= wins;
            }
            for (inside, edge) in inside.iter_mut().zip(&edges) {
                *inside += edge.across * 4;
            }
            depths += slope_x * 4.0;
        }
    }
    target.drawn |= drawn.any_true();
}

/// The rare part of the depth test: ties, layers and cut-outs.
struct Contest<'a> {
    filter: Option<Filter<'a>>,
    slots: &'a [Slot],
    identity: Identity,
    /// The block, and the cell.
    place: (usize, usize),
}

impl Contest<'_> {
    /// `kept` holds a block's cut-out from one sample to the next.
    #[inline(never)]
    fn winners<S: Simd>(
        &self,
        simd: S,
        mut lanes: u64,
        depths: [i32; LANES],
        cell: &Cell,
        kept: &mut Option<u64>,
    ) -> u64 {
        vectorized!(simd, {
            let (id, depths) = (self.identity.0, ints(simd, depths));
            for lane in each_lane(lanes & depths.simd_eq(cell.depths).to_bitmask()) {
                lanes ^= u64::from(!precedes(self.slots, id, cell.ids[lane])) << lane;
            }
            match self.filter {
                Some(Filter::Behind(Some(previous))) => {
                    let before = &previous.cells[self.place.1];
                    lanes &= depths.simd_le(before.depths).to_bitmask();
                    for lane in each_lane(lanes & depths.simd_eq(before.depths).to_bitmask()) {
                        lanes ^= u64::from(!precedes(self.slots, before.ids[lane], id)) << lane;
                    }
                }
                Some(Filter::Cutout { surface, material, cutoff }) if lanes != 0 => {
                    let solid = || surface.borrow_mut().solid_lanes(simd, material, cutoff, self.place.0, self.identity.1);
                    lanes &= *kept.get_or_insert_with(solid);
                }
                _ => {}
            }
            lanes
        })
    }
}
