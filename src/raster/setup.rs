//! Sorts a cluster's triangles, sixteen at a time, into culled, small, large and clipped.

use super::clip;
use super::fill_large::{self, Facing, Target};
use super::fill_small::{self, Batch, Queue};
use super::job::Job;
use super::lanes::*;
use super::project::Projected;
use crate::asset::cluster::MOST_TRIANGLES;

/// Within this many subpixels, edge functions fit 32 bits.
const NARROW: i32 = 1 << 14;

/// Triangles, each as its vertices packed into three bytes below its number.
struct Sorted {
    triangles: [i32; MOST_TRIANGLES + LANES],
    count: usize,
}

impl Sorted {
    #[inline(always)]
    fn push<S: Simd>(&mut self, triangles: Ints<S>, chosen: Mask<S>) {
        triangles.compress(chosen).store_slice(&mut self.triangles[self.count.min(MOST_TRIANGLES)..][..LANES]);
        self.count += chosen.to_bitmask().count_ones() as usize;
    }
}

/// What is left of a cluster after culling, packed so that the lanes of the next stage are full.
pub(super) struct Survivors {
    small: Sorted,
    large: Sorted,
    clipped: Sorted,
}

impl Default for Survivors {
    fn default() -> Self {
        let [small, large, clipped] = [(); 3].map(|()| Sorted { triangles: [0; _], count: 0 });
        Self { small, large, clipped }
    }
}

impl Survivors {
    /// With a filter, every triangle counts as large.
    #[inline(always)]
    pub fn sort<S: Simd, const SAMPLES: usize>(
        &mut self,
        simd: S,
        vertices: &Projected,
        corners: &[Lanes<i32>],
        facing: Facing,
        target: &Target,
    ) {
        (self.small.count, self.large.count, self.clipped.count) = (0, 0, 0);
        let small_side = if target.filter.is_none() { fill_small::longest_side(SAMPLES) } else { 0 };
        let offsets = if SAMPLES == 1 { [128, 128] } else { [32, 224] };
        for (block, packed) in corners.iter().enumerate() {
            let packed = ints(simd, packed.0);
            let (batch, numbered) =
                (Batch::new(vertices, packed), packed | (ints(simd, NUMBERS) + (block * LANES) as i32) << 24);
            let (more_columns, more_rows) =
                (batch.span(0, offsets, target.last[0]).1, batch.span(1, offsets, target.last[1]).1);
            let narrow = (batch.high[0] - batch.low[0]).max(batch.high[1] - batch.low[1]).simd_lt(NARROW);
            let shown = match facing {
                Facing { two_sided: true, .. } => batch.area.abs(),
                Facing { mirrored: true, .. } => batch.area,
                Facing { mirrored: false, .. } => -batch.area,
            };
            let mut alive = (more_columns | more_rows | narrow.select(shown - 1, ints(simd, 0))).simd_ge(0);
            if vertices.needs_clipping {
                let sides = [
                    vertices.outside.pick(packed),
                    vertices.outside.pick(packed >> 8),
                    vertices.outside.pick(packed >> 16),
                ];
                let crossing = ((sides[0] | sides[1] | sides[2]) & 1).simd_eq(1);
                self.clipped
                    .push(numbered, crossing & (sides[0] & sides[1] & sides[2] & !1).simd_eq(0) & packed.simd_gt(0));
                alive &= !crossing;
            }
            let small = narrow & more_columns.max(more_rows).simd_lt(small_side);
            self.small.push(numbered, alive & small);
            self.large.push(numbered, alive & !small);
        }
    }

    fn draw_small<S: Simd, const SAMPLES: usize>(
        &self,
        simd: S,
        vertices: &Projected,
        first_id: i32,
        queue: &mut Queue,
        target: &mut Target,
    ) {
        vectorized!(simd, {
            for start in (0..self.small.count).step_by(LANES) {
                let packed = Ints::from_slice(simd, &self.small.triangles[start..start + LANES]);
                let depths = [
                    vertices.depth.pick_floats(packed),
                    vertices.depth.pick_floats(packed >> 8),
                    vertices.depth.pick_floats(packed >> 16),
                ];
                let real = ints(simd, NUMBERS).simd_lt((self.small.count - start) as i32);
                queue.push::<S, SAMPLES>(&Batch::new(vertices, packed), depths, real, packed >> 24, first_id, target);
            }
        });
        queue.flush::<SAMPLES>(first_id, target);
    }

    #[inline(always)]
    pub fn draw<S: Simd, const SAMPLES: usize>(
        &self,
        simd: S,
        job: &Job,
        vertices: &Projected,
        (facing, first_id): (Facing, i32),
        queue: &mut Queue,
        target: &mut Target,
    ) {
        if self.small.count > 0 {
            self.draw_small::<S, SAMPLES>(simd, vertices, first_id, queue, target);
        }
        for &packed in &self.large.triangles[..self.large.count] {
            let triangle = [vertices.corner(packed), vertices.corner(packed >> 8), vertices.corner(packed >> 16)];
            fill_large::fill::<S, SAMPLES>(simd, triangle, facing, (first_id + (packed >> 24), packed), target);
        }
        for &packed in &self.clipped.triangles[..self.clipped.count] {
            let triangle = [0, 8, 16].map(|shift| vertices.unclipped(packed >> shift));
            clip::fill::<S, SAMPLES>(simd, job, triangle, facing, (first_id + (packed >> 24), packed), target);
        }
    }
}
