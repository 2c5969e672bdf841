//! Projects a cluster's vertices, and sorts its triangles sixteen at a time into culled, small, large and clipped.

use glam::{DVec4, dvec4};

use super::clip::{self, GUARD_BAND};
use super::cull::Placed;
use super::fill_large::{self, Corner, Target};
use super::fill_small::{self, Queue};
use super::lanes::*;
use super::shuffle::Table;
use super::tile::Job;
use super::visibility::{SUBPIXEL_BITS, SUBPIXELS};
use crate::asset::cluster::MOST_TRIANGLES;

/// Adding this to a float in the guard band leaves its nearest whole number in the low bits.
const ROUNDER: f32 = 12_582_912.0;
/// Within this many subpixels, edge functions fit 32 bits.
const NARROW: i32 = 1 << 14;

#[derive(Clone, Copy)]
pub(super) struct Facing {
    pub two_sided: bool,
    pub mirrored: bool,
}

impl Facing {
    /// With y down, a counter-clockwise triangle has a negative area.
    #[inline(always)]
    pub fn shows(self, area: i64) -> bool {
        area != 0 && (self.two_sided || (area < 0) != self.mirrored)
    }
}

/// A cluster's vertices on the screen.
#[derive(Default)]
pub(super) struct Projected {
    /// Subpixels from the tile's corner.
    x: Table,
    y: Table,
    depth: Table,
    /// Before the divide.
    homogeneous: [Table; 4],
    /// Bit 0 is set when a vertex needs clipping. The others say which side of the tile or near plane it is beyond.
    outside: Table,
    needs_clipping: bool,
}

impl Projected {
    /// Snapping happens in the whole image's coordinates, so every tile sees a vertex at the very same place.
    #[inline(always)]
    pub fn project<S: Simd>(&mut self, simd: S, job: &Job, placed: &Placed, positions: &[[Lanes<f32>; 3]]) {
        let rows = placed.screen_from_model.transpose();
        let middle = [job.view.size[0] as f32 / 2.0, job.view.size[1] as f32 / 2.0];
        self.needs_clipping = false;
        for (block, position) in positions.iter().enumerate() {
            let position = Triple::load(simd, position);
            let (x, y) = (affine(rows.x_axis, position), affine(rows.y_axis, position));
            let (z, w) = (affine(rows.z_axis, position), affine(rows.w_axis, position));
            let inverse = 1.0 / w;
            let (across, down) = (x * inverse - middle[0], y * inverse - middle[1]);
            let safe = across.abs().simd_le(middle[0] + GUARD_BAND - 8.0)
                & down.abs().simd_le(middle[1] + GUARD_BAND - 8.0)
                & z.simd_le(w)
                & w.simd_gt(0.0);
            self.x.0[block % 4] = (snap_lanes(across) + job.centre_offset(0)).to_array();
            self.y.0[block % 4] = (snap_lanes(down) + job.centre_offset(1)).to_array();
            self.depth.set(block, z * inverse);
            self.outside.0[block % 4] = safe.select(ints(simd, 0), ints(simd, 1)).to_array();
            self.needs_clipping |= !safe.all_true();
            for (table, values) in self.homogeneous.iter_mut().zip([x, y, z, w]) {
                table.set(block, values);
            }
        }
        if self.needs_clipping {
            self.mark_sides(simd, job, positions.len());
        }
    }

    #[inline(always)]
    fn mark_sides<S: Simd>(&mut self, simd: S, job: &Job, blocks: usize) {
        let tile = job.rect();
        for block in 0..blocks {
            let mut values = [floats(simd, 0.0); 4];
            for (value, table) in values.iter_mut().zip(&self.homogeneous) {
                *value = ints(simd, table.0[block]).bitcast();
            }
            let [x, y, z, w] = values;
            let beyond = [
                x.simd_lt(w * (tile.min[0] - 1) as f32),
                x.simd_gt(w * (tile.max[0] + 2) as f32),
                y.simd_lt(w * (tile.min[1] - 1) as f32),
                y.simd_gt(w * (tile.max[1] + 2) as f32),
                z.simd_gt(w),
            ];
            let mut sides = ints(simd, self.outside.0[block]);
            for (side, beyond) in beyond.into_iter().enumerate() {
                sides = beyond.select(sides | 2 << side, sides);
            }
            self.outside.0[block] = sides.to_array();
        }
    }

    #[inline(always)]
    fn corner(&self, vertex: i32) -> Corner {
        Corner { x: self.x.int(vertex), y: self.y.int(vertex), depth: self.depth.float(vertex) }
    }

    fn unclipped(&self, vertex: i32) -> DVec4 {
        let [x, y, z, w] = self.homogeneous.each_ref().map(|table| f64::from(table.float(vertex)));
        dvec4(x, y, z, w)
    }
}

#[inline(always)]
fn snap_lanes<S: Simd>(from_centre: Floats<S>) -> Ints<S> {
    (from_centre * SUBPIXELS as f32 + ROUNDER).bitcast::<Ints<S>>() - ROUNDER.to_bits() as i32
}

/// What [`Projected::project`] does, to the bit, for one vertex that clipping made or kept.
pub(super) fn snap(vertex: DVec4, job: &Job) -> Corner {
    let vertex = vertex.as_vec4();
    let inverse = 1.0 / vertex.w;
    let [x, y] = [0, 1].map(|axis| {
        let middle = job.view.size[axis] as f32 / 2.0;
        let from_centre = (vertex[axis] * inverse - middle).max(-middle - GUARD_BAND).min(middle + GUARD_BAND);
        (from_centre * SUBPIXELS as f32 + ROUNDER).to_bits() as i32 - ROUNDER.to_bits() as i32 + job.centre_offset(axis)
    });
    Corner { x, y, depth: vertex.z * inverse }
}

/// Sixteen triangles on the screen.
pub(super) struct Batch<S: Simd> {
    pub x: [Ints<S>; 3],
    pub y: [Ints<S>; 3],
    /// Twice the signed area.
    pub area: Ints<S>,
    /// The corners of their bounding boxes, in subpixels.
    pub low: [Ints<S>; 2],
    pub high: [Ints<S>; 2],
}

impl<S: Simd> Batch<S> {
    #[inline(always)]
    fn new(vertices: &Projected, packed: Ints<S>) -> Self {
        let (a, b, c) = (packed, packed >> 8, packed >> 16);
        let x = [vertices.x.pick(a), vertices.x.pick(b), vertices.x.pick(c)];
        let y = [vertices.y.pick(a), vertices.y.pick(b), vertices.y.pick(c)];
        let area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
        let low = [x[0].min(x[1]).min(x[2]), y[0].min(y[1]).min(y[2])];
        Self { x, y, area, low, high: [x[0].max(x[1]).max(x[2]), y[0].max(y[1]).max(y[2])] }
    }

    /// The first pixel along an axis whose sample at `high_offset` is in the box, and how many more there are in the
    /// tile up to the last whose sample at `low_offset` is.
    #[inline(always)]
    pub fn span(&self, axis: usize, [low_offset, high_offset]: [i32; 2], last: i32) -> (Ints<S>, Ints<S>) {
        let first = ((self.low[axis] + (SUBPIXELS - 1 - high_offset)) >> SUBPIXEL_BITS).max(0);
        (first, ((self.high[axis] - low_offset) >> SUBPIXEL_BITS).min(last) - first)
    }
}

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
