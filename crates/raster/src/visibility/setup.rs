//! Sorts a meshlet's triangles, sixteen at a time, into culled, small, large and clipped.

use armillary_core::asset::meshlet::{CORNER_SHIFTS, MOST_TRIANGLES, NUMBER_SHIFT, SECOND_CORNER, THIRD_CORNER};

use super::buffer::{Identity, sample_extent};
use super::fill_small::{self, Batch, Queue};
use super::project::{NEEDS_CLIPPING, Projected};
use super::target::{Facing, Target};
use super::{clip, fill_large};
use crate::placement::job::Job;
use crate::simd::*;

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
        self.count += store_chosen(triangles, chosen, &mut self.triangles[self.count.min(MOST_TRIANGLES)..]);
    }
}

/// What is left of a meshlet after culling, packed so that the lanes of the next context are full.
pub(crate) struct Survivors {
    small: Sorted,
    large: Sorted,
    clipped: Sorted,
}

impl Default for Survivors {
    fn default() -> Self {
        let [small, large, clipped] = [(); 3].map(|()| Sorted {
            triangles: [0; _],
            count: 0,
        });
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
        self.small.count = 0;
        self.large.count = 0;
        self.clipped.count = 0;
        let small_side = if target.filter.is_none() {
            fill_small::longest_side(SAMPLES)
        } else {
            0
        };
        let offsets = sample_extent(SAMPLES);
        for (block, packed) in corners.iter().enumerate() {
            let packed = ints(simd, packed.0);
            let batch = Batch::new(vertices, packed);
            let numbers = ints(simd, NUMBERS) + (block * LANES) as i32;
            let numbered = packed | numbers << NUMBER_SHIFT;
            let more_columns = batch.span(0, offsets, target.last[0]).1;
            let more_rows = batch.span(1, offsets, target.last[1]).1;
            let narrow = (batch.high[0] - batch.low[0])
                .max(batch.high[1] - batch.low[1])
                .simd_lt(NARROW);
            let shown = match facing {
                Facing { two_sided: true, .. } => batch.area.abs(),
                Facing { mirrored: true, .. } => batch.area,
                Facing { mirrored: false, .. } => -batch.area,
            };
            // A triangle lives if its box holds a sample and it shows its front. The area of a wide one may have
            // overflowed, so its facing is left for later.
            let mut alive = (more_columns | more_rows | narrow.select(shown - 1, ints(simd, 0))).simd_ge(0);
            if SAMPLES > 1 {
                alive &= batch.holds_a_sample::<SAMPLES>();
            }
            if vertices.needs_clipping {
                let sides = [
                    vertices.outside.pick(packed),
                    vertices.outside.pick(packed >> SECOND_CORNER),
                    vertices.outside.pick(packed >> THIRD_CORNER),
                ];
                let crossing = ((sides[0] | sides[1] | sides[2]) & NEEDS_CLIPPING).simd_eq(NEEDS_CLIPPING);
                let not_all_beyond_one_side = (sides[0] & sides[1] & sides[2] & !NEEDS_CLIPPING).simd_eq(0);
                let not_padding = packed.simd_gt(0);
                self.clipped
                    .push(numbered, crossing & not_all_beyond_one_side & not_padding);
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
                let real = ints(simd, NUMBERS).simd_lt((self.small.count - start) as i32);
                queue.push::<S, SAMPLES>(
                    &Batch::new(vertices, packed),
                    real,
                    packed >> NUMBER_SHIFT,
                    first_id,
                    target,
                );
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
            if target.buffer.unwritten.is_some() {
                fill_large::write_out::<S, SAMPLES>(simd, target.buffer, target.slots, target.last);
            }
            self.draw_small::<S, SAMPLES>(simd, vertices, first_id, queue, target);
        }
        for &packed in &self.large.triangles[..self.large.count] {
            let triangle = [
                vertices.corner(packed),
                vertices.corner(packed >> SECOND_CORNER),
                vertices.corner(packed >> THIRD_CORNER),
            ];
            let identity = Identity {
                id: first_id + (packed >> NUMBER_SHIFT),
                corners: packed,
            };
            fill_large::fill::<S, SAMPLES>(simd, triangle, facing, identity, target);
        }
        for &packed in &self.clipped.triangles[..self.clipped.count] {
            let triangle = CORNER_SHIFTS.map(|shift| vertices.unclipped(packed >> shift));
            let identity = Identity {
                id: first_id + (packed >> NUMBER_SHIFT),
                corners: packed,
            };
            clip::fill::<S, SAMPLES>(simd, job, triangle, facing, identity, target);
        }
    }
}
