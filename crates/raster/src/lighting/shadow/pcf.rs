//! Percentage-closer filtering (PCF): the share of a square of texels that leave a point lit, which softens a shadow's edge.

use fearless_simd::{f32x8, i32x8};

use super::{InMap, ShadowMap};
use crate::simd::rows::{IntRow, RUNS, Row, Vec3Row};
use crate::simd::*;

/// The filter reads a square of this many texels a side.
pub(crate) const FILTER: usize = 6;
pub(super) const FILTER_REACH: f32 = FILTER as f32 / 2.0;
/// From a point to the corner of its filter, counted from the centre of the first texel.
pub(super) const TO_FILTER_START: f32 = FILTER_REACH - 0.5;
/// Its outermost texels count only in part, so its weights add up to this.
const FILTER_AREA: f32 = ((FILTER - 1) * (FILTER - 1)) as f32;
/// A row of the filter is read as this many texels.
pub(crate) const ROW_LOAD: usize = 8;

/// Where the filter of each point of a batch lies in one map.
#[derive(Default)]
struct Filters {
    /// The number of its first texel, and how far into that it starts.
    firsts: IntRow,
    offsets: [Row; 2],
    depths: IntRow,
}

/// Multiplies each strength by the share of the lamp that its point sees.
pub(crate) fn darken<S: Simd>(
    simd: S,
    maps: &[ShadowMap],
    positions: &Vec3Row,
    normals: &Vec3Row,
    runs: usize,
    strengths: &mut Row,
) {
    let runs = runs.min(RUNS);
    vectorized!(simd, {
        let mut undecided = [Mask::splat(simd, false); RUNS];
        for (run, undecided) in undecided[..runs].iter_mut().enumerate() {
            *undecided = strengths.get(simd, run).simd_gt(0.0);
        }
        let mut filters = Filters::default();
        for map in maps {
            // The points that the extremes do not settle, each as its run above its lane.
            let mut in_doubt = [0; (RUNS + 1) * LANES];
            let mut count = 0;
            for (run, undecided) in undecided[..runs].iter_mut().enumerate() {
                if undecided.all_false() {
                    continue;
                }
                let points = map.project(positions.get(simd, run), normals.get(simd, run));
                let inside = map.holds(&points, &points) & *undecided;
                if inside.all_false() {
                    continue;
                }
                *undecided &= !inside;
                let [column, row] = filters.set(run, &points, map.side);
                let (least, most) = map.extremes.around(column, row);
                let is_dark = inside & points.depth.simd_lt(least);
                strengths.set(run, is_dark.select(floats(simd, 0.0), strengths.get(simd, run)));
                let is_in_doubt = inside & !is_dark & points.depth.simd_lt(most);
                let numbers = ints(simd, NUMBERS) + (run * LANES) as i32;
                count += store_chosen(numbers, is_in_doubt, &mut in_doubt[count..]);
            }
            for number in &in_doubt[..count] {
                let (run, lane) = (*number as usize / LANES % RUNS, *number as usize % LANES);
                let texels = filters.texels(simd, map, run, lane);
                // Most are on the lit side of a curved caster, where the extremes cover too much to tell.
                if filters.any_shade(texels, run, lane) {
                    strengths.0[run].0[lane] *= filters.lit_share(texels, run, lane);
                }
            }
        }
    });
}

impl Filters {
    /// Returns the column and the row of each first texel.
    #[inline(always)]
    fn set<S: Simd>(&mut self, run: usize, points: &InMap<S>, side: usize) -> [Ints<S>; 2] {
        let x = points.x - TO_FILTER_START;
        let y = points.y - TO_FILTER_START;
        let (column, row) = (to_ints(x), to_ints(y));
        self.firsts.set(run, row * side as i32 + column);
        self.offsets[0].set(run, x - to_floats(column));
        self.offsets[1].set(run, y - to_floats(row));
        self.depths.set(run, points.depth);
        [column, row]
    }

    /// The rows of one point's filter. Here the lanes are a row of texels, which one load gets.
    #[inline(always)]
    fn texels<S: Simd>(&self, simd: S, map: &ShadowMap, run: usize, lane: usize) -> [i32x8<S>; FILTER] {
        // As 32-bit numbers their sums cannot overflow, which spares a check for each row.
        let first = self.firsts.0[run].0[lane] as u32 as usize;
        let side = map.side as u32 as usize;
        let depths: &[i32] = bytemuck::cast_slice(&map.depths);
        let mut rows = [i32x8::splat(simd, 0); FILTER];
        for row in (0..FILTER).rev() {
            let start = first + row * side;
            rows[row] = i32x8::from_slice(simd, &depths[start..start + ROW_LOAD]);
        }
        rows
    }

    #[inline(always)]
    fn any_shade<S: Simd>(&self, [a, b, c, d, e, f]: [i32x8<S>; FILTER], run: usize, lane: usize) -> bool {
        let nearest = a.max(b).max(c.max(d)).max(e.max(f));
        nearest.simd_gt(self.depths.0[run].0[lane]).to_bitmask() & ((1 << FILTER) - 1) != 0
    }

    #[inline(always)]
    fn lit_share<S: Simd>(&self, texels: [i32x8<S>; FILTER], run: usize, lane: usize) -> f32 {
        /// The share of each column that a filter covers, and what each gains as it moves a texel to the right.
        const COVERED: [f32; ROW_LOAD] = [1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];
        const GAINED: [f32; ROW_LOAD] = [-1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0];
        let simd = texels[0].simd;
        // -1 where a texel shades the point, and else 0.
        let mut shaded = texels;
        for row in &mut shaded {
            *row = simd.to_vector_mask32x8(row.simd_gt(self.depths.0[run].0[lane]));
        }
        let [top, a, b, c, d, bottom] = shaded;
        let whole_rows: f32x8<S> = (top + a + b + c + d + (FILTER as i32 - 1)).to_float();
        let gained_row: f32x8<S> = (bottom - top).to_float();
        let by_column = whole_rows + gained_row * self.offsets[1].0[run].0[lane];
        let weights = f32x8::simd_from(simd, GAINED) * self.offsets[0].0[run].0[lane] + f32x8::simd_from(simd, COVERED);
        (by_column * weights).reduce_sum() * (1.0 / FILTER_AREA)
    }
}
