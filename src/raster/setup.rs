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
    /// The first pixel along an axis whose sample at `high_offset` is in the box, and how many more there are in the
    /// tile up to the last whose sample at `low_offset` is.
    #[inline(always)]
    pub fn span(&self, axis: usize, [low_offset, high_offset]: [i32; 2], last: i32) -> (Ints<S>, Ints<S>) {
        let first = ((self.low[axis] + (SUBPIXELS - 1 - high_offset)) >> SUBPIXEL_BITS).max(0);
        (first, ((self.high[axis] - low_offset) >> SUBPIXEL_BITS).min(last) - first)
    }
}

#[inline(always)]
#[expect(clippy::too_many_arguments, reason = "bundling them would hide which are written")]
pub(super) fn triangles<S: Simd, const SAMPLES: usize>(
    simd: S,
    job: &Job,
    vertices: &Projected,
    corners: &[Lanes<i32>],
    facing: Facing,
    first_id: i32,
    queue: &mut Queue,
    target: &mut Target,
) {
    for (block, packed) in corners.iter().enumerate() {
        let first_id = first_id + (block * LANES) as i32;
        let a = ints(simd, packed.0);
        let (b, c) = (a >> 8, a >> 16);
        let x = [vertices.x.pick(a), vertices.x.pick(b), vertices.x.pick(c)];
        let y = [vertices.y.pick(a), vertices.y.pick(b), vertices.y.pick(c)];
        let area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
        let low = [x[0].min(x[1]).min(x[2]), y[0].min(y[1]).min(y[2])];
        let high = [x[0].max(x[1]).max(x[2]), y[0].max(y[1]).max(y[2])];
        let batch = Batch { x, y, area, low, high };

        let offsets = if SAMPLES == 1 { [128, 128] } else { [32, 224] };
        let (more_columns, more_rows) =
            (batch.span(0, offsets, target.last[0]).1, batch.span(1, offsets, target.last[1]).1);
        let narrow = (high[0] - low[0]).max(high[1] - low[1]).simd_lt(NARROW);
        let shown = match facing {
            Facing { two_sided: true, .. } => !area.simd_eq(0),
            Facing { mirrored: true, .. } => area.simd_gt(0),
            Facing { mirrored: false, .. } => area.simd_lt(0),
        };
        let mut alive = (more_columns | more_rows).simd_ge(0) & (shown | !narrow);

        if vertices.needs_clipping {
            let sides = [vertices.outside.pick(a), vertices.outside.pick(b), vertices.outside.pick(c)];
            let crossing = ((sides[0] | sides[1] | sides[2]) & 1).simd_eq(1);
            let may_show = (sides[0] & sides[1] & sides[2] & !1).simd_eq(0) & a.simd_gt(0);
            alive &= !crossing;
            for lane in each_lane((crossing & may_show).to_bitmask()) {
                let triangle = [0, 8, 16].map(|shift| vertices.unclipped(packed.0[lane] >> shift));
                clip::fill::<S, SAMPLES>(simd, job, triangle, facing, (first_id + lane as i32, packed.0[lane]), target);
            }
        }
        if alive.all_false() {
            continue;
        }

        if target.filter.is_none() {
            let small = fill_small::choose::<S, SAMPLES>(alive & narrow, more_columns, more_rows);
            if small.any_true() {
                let depths =
                    [vertices.depth.pick_floats(a), vertices.depth.pick_floats(b), vertices.depth.pick_floats(c)];
                queue.push::<S, SAMPLES>(&batch, depths, small, first_id, target);
                alive &= !small;
            }
        }
        for lane in each_lane(alive.to_bitmask()) {
            let packed = packed.0[lane];
            let triangle = [vertices.corner(packed), vertices.corner(packed >> 8), vertices.corner(packed >> 16)];
            fill_large::fill::<S, SAMPLES>(simd, triangle, facing, (first_id + lane as i32, packed), target);
        }
    }
    queue.flush::<SAMPLES>(first_id, target);
}
