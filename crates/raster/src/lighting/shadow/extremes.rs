//! The least and the greatest depth of each small patch of a map.
//!
//! A point that is nearer than all the texels around it is lit, and one that is behind them all is dark. That settles
//! most points, and whole blocks of them, without the filter.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::pcf::{FILTER_REACH, TO_FILTER_START};
use super::{InMap, ShadowMap};
use crate::grid::{TILE_HEIGHT, TILE_WIDTH};
use crate::simd::shuffle::gather_pairs;
use crate::simd::*;

/// Texels along a side of a patch. Two patches hold any filter that starts in the first.
const PATCH: usize = 8;
/// So many patches are worth looking through, to settle sixteen areas at once.
const MOST_SCANNED: i32 = 1024;

/// The bits of the two depths, which order as they do, over each patch and its neighbours to the right and below.
#[derive(Default)]
pub(crate) struct Extremes {
    patches: Vec<[i32; 2]>,
    across: usize,
}

impl Extremes {
    pub fn find(&mut self, depths: &[f32], side: usize, used_tiles: &[bool]) {
        let across = side / PATCH;
        self.across = across;
        self.patches.resize(across * across, [0; 2]);
        let rows = self.patches.par_chunks_mut(across).enumerate();
        rows.for_each(|(row, patches)| {
            let used_tiles = &used_tiles[row * PATCH / TILE_HEIGHT * side.div_ceil(TILE_WIDTH)..];
            for (column, patch) in patches.iter_mut().enumerate() {
                let is_used = used_tiles[column * PATCH / TILE_WIDTH];
                let first = (row * side + column) * PATCH;
                *patch = if is_used {
                    of_patch(&depths[first..], side)
                } else {
                    [0; 2]
                };
            }
            for column in 1..across {
                patches[column - 1] = joined(patches[column - 1], patches[column]);
            }
        });
        for row in 1..across {
            let (above, below) = self.patches[(row - 1) * across..].split_at_mut(across);
            for (patch, below) in above.iter_mut().zip(below) {
                *patch = joined(*patch, *below);
            }
        }
    }

    pub fn black_out(&mut self) {
        self.patches.fill([i32::MAX; 2]);
    }

    /// Those that hold for the filters that start at these texels.
    #[inline(always)]
    pub fn around<S: Simd>(&self, column: Ints<S>, row: Ints<S>) -> (Ints<S>, Ints<S>) {
        let patch = (row >> PATCH.ilog2()) * self.across as i32 + (column >> PATCH.ilog2());
        gather_pairs(self.patches.as_flattened(), patch << 1)
    }

    /// Whether all that lies within each lane's bounds is lit, or all is dark. Only the `wanted` lanes are in the map.
    #[inline(always)]
    fn are_even_between<S: Simd>(&self, low: &InMap<S>, high: &InMap<S>, wanted: Mask<S>) -> Mask<S> {
        let columns = [to_ints(low.x - TO_FILTER_START), to_ints(high.x - TO_FILTER_START)];
        let rows = [to_ints(low.y - TO_FILTER_START), to_ints(high.y - TO_FILTER_START)];
        if wanted.all_true() {
            let first = [columns[0].reduce_min(), rows[0].reduce_min()];
            let last = [columns[1].reduce_max(), rows[1].reduce_max()];
            if self.leave_lit(first, last, low.depth.reduce_min()) {
                return wanted;
            }
        }
        let is_in_four_patches = (columns[1] - columns[0]).max(rows[1] - rows[0]).simd_le(PATCH as i32);
        let mut is_lit = is_in_four_patches;
        let mut is_dark = is_in_four_patches;
        for row in rows {
            for column in columns {
                let (least, most) = self.around(column, row);
                is_lit &= low.depth.simd_ge(most);
                is_dark &= high.depth.simd_lt(least);
            }
        }
        wanted & (is_lit | is_dark)
    }

    /// Whether a depth is sure to be lit, for every filter that starts between two texels.
    #[inline(always)]
    fn leave_lit(&self, first: [i32; 2], last: [i32; 2], depth: i32) -> bool {
        let [left, top, right, bottom] = [first[0], first[1], last[0], last[1]].map(|texel| texel / PATCH as i32);
        if (right - left + 1) * (bottom - top + 1) > MOST_SCANNED {
            return false;
        }
        for row in top as usize..bottom as usize + 1 {
            let patches = &self.patches[row * self.across..][left as usize..right as usize + 1];
            if patches.iter().fold(0, |nearest, [_, most]| nearest.max(*most)) > depth {
                return false;
            }
        }
        true
    }
}

/// Those of the patch that starts a slice.
#[inline]
fn of_patch(depths: &[f32], side: usize) -> [i32; 2] {
    let mut least = Vec4::MAX;
    let mut most = Vec4::ZERO;
    for row in 0..PATCH {
        let texels = &depths[row * side..][..PATCH];
        let (left, right) = (Vec4::from_slice(texels), Vec4::from_slice(&texels[PATCH / 2..]));
        least = least.min(left.min(right));
        most = most.max(left.max(right));
    }
    bytemuck::cast([least.min_element(), most.max_element()])
}

#[inline]
fn joined(one: [i32; 2], other: [i32; 2]) -> [i32; 2] {
    [one[0].min(other[0]), one[1].max(other[1])]
}

/// Whether each of sixteen flat quadrilaterals is sure to be wholly lit, or wholly in shadow.
#[inline(always)]
pub(crate) fn is_even_within<S: Simd>(maps: &[ShadowMap], corners: &[Vec3x16<S>; 4], normal: Vec3) -> Mask<S> {
    let simd = corners[0].x.simd;
    let normal = Vec3x16::splat(simd, normal);
    let mut undecided = Mask::splat(simd, true);
    let mut is_even = Mask::splat(simd, false);
    for map in maps {
        let mut low = map.project(corners[0], normal);
        let mut high = low;
        for corner in &corners[1..] {
            let InMap { x, y, depth, w } = map.project(*corner, normal);
            (low.x, high.x) = (low.x.at_most(x), high.x.at_least(x));
            (low.y, high.y) = (low.y.at_most(y), high.y.at_least(y));
            (low.w, high.w) = (low.w.at_most(w), high.w.at_least(w));
            (low.depth, high.depth) = (low.depth.min(depth), high.depth.max(depth));
        }
        let inside = undecided & map.holds(&low, &high);
        if inside.any_true() {
            is_even |= map.extremes.are_even_between(&low, &high, inside);
        }
        let far_edge = map.side as f32 - FILTER_REACH;
        let is_past_an_edge = high.x.at_most(high.y).simd_lt(FILTER_REACH) | low.x.at_least(low.y).simd_ge(far_edge);
        undecided &= low.w.simd_gt(0.0) & is_past_an_edge | high.w.simd_le(0.0);
        if undecided.all_false() {
            break;
        }
    }
    // What no map holds is lit.
    is_even | undecided
}
