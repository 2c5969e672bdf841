//! Takes a meshlet's vertices to the screen, and snaps them to subpixels.

use glam::{DVec4, dvec4};

use super::buffer::Corner;
use crate::grid::SUBPIXELS;
use crate::placement::cull::Placed;
use crate::placement::job::Job;
use crate::simd::shuffle::Table;
use crate::simd::*;

/// 1.5 · 2²³. Adding this to a float in the guard band leaves its nearest whole number in the low bits.
const ROUNDER: f32 = 12_582_912.0;
/// How many pixels beyond the image a vertex may lie. With the largest image, edge functions then just fit 32 bits.
pub(crate) const GUARD_BAND: f32 = 2048.0;

/// Vertices this near the guard band's edge are clipped too, so that rounding cannot take one beyond it.
const GUARD_MARGIN: f32 = 8.0;

// What `Projected::outside` holds for a vertex.
//
//      5       4       3      2      1          0
//   +------+-------+-------+-------+------+----------------+
//   | near | below | above | right | left | needs clipping |
//   +------+-------+-------+-------+------+----------------+
pub(crate) const NEEDS_CLIPPING: i32 = 1;
const FIRST_SIDE: i32 = 2;

/// A meshlet's vertices on the screen.
#[derive(Default)]
pub(crate) struct Projected {
    /// Each one's x and y, which are the bits of whole subpixels from the tile's corner, and its depth.
    pub on_screen: Vec3Table,
    /// Each vertex's x, y, z and w, before the perspective divide. Only a meshlet that needs clipping has them.
    homogeneous: [Table; 4],
    /// Cohen and Sutherland's outcodes, against the tile's sides and the near plane.
    pub outside: Table,
    pub needs_clipping: bool,
}

impl Projected {
    /// Snapping happens in the whole image's coordinates, so every tile sees a vertex at the very same place.
    #[inline(always)]
    pub fn project<S: Simd>(&mut self, simd: S, job: &Job, placed: &Placed, positions: &[[Lanes<f32>; 3]]) {
        let rows = placed.screen_from_model.transpose();
        let middle = [job.view.size[0] as f32 / 2.0, job.view.size[1] as f32 / 2.0];
        self.needs_clipping = false;
        for (block, position) in positions.iter().enumerate() {
            let position = Vec3x16::load(simd, position);
            let x = affine(rows.x_axis, position);
            let y = affine(rows.y_axis, position);
            let z = affine(rows.z_axis, position);
            let w = affine(rows.w_axis, position);
            let inverse = 1.0 / w;
            let across = x * inverse - middle[0];
            let down = y * inverse - middle[1];
            let safe = across.abs().simd_le(middle[0] + GUARD_BAND - GUARD_MARGIN)
                & down.abs().simd_le(middle[1] + GUARD_BAND - GUARD_MARGIN)
                & z.simd_le(w)
                & w.simd_gt(0.0);
            let on_screen = Vec3x16 {
                x: (snap_lanes(across) + job.centre_offset(0)).bitcast(),
                y: (snap_lanes(down) + job.centre_offset(1)).bitcast(),
                z: z * inverse,
            };
            self.on_screen.set(block, on_screen);
            self.outside.0[block % 4] = safe.select(ints(simd, 0), ints(simd, NEEDS_CLIPPING)).to_array();
            self.needs_clipping |= !safe.all_true();
        }
        if self.needs_clipping {
            for (table, row) in self
                .homogeneous
                .iter_mut()
                .zip([rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis])
            {
                for (block, position) in positions.iter().enumerate() {
                    table.set(block, affine(row, Vec3x16::load(simd, position)));
                }
            }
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
                sides = beyond.select(sides | FIRST_SIDE << side, sides);
            }
            self.outside.0[block] = sides.to_array();
        }
    }

    #[inline(always)]
    pub fn corner(&self, vertex: i32) -> Corner {
        let [x, y, depth] = self.on_screen.columns();
        Corner {
            x: x.int(vertex),
            y: y.int(vertex),
            depth: depth.float(vertex),
        }
    }

    pub fn unclipped(&self, vertex: i32) -> DVec4 {
        let [x, y, z, w] = self.homogeneous.each_ref().map(|table| f64::from(table.float(vertex)));
        dvec4(x, y, z, w)
    }
}

#[inline(always)]
fn snap_lanes<S: Simd>(from_centre: Floats<S>) -> Ints<S> {
    (from_centre * SUBPIXELS as f32 + ROUNDER).bitcast::<Ints<S>>() - ROUNDER.to_bits() as i32
}

/// What [`Projected::project`] does, to the bit, for one vertex that clipping made or kept.
pub(crate) fn snap(vertex: DVec4, job: &Job) -> Corner {
    let vertex = vertex.as_vec4();
    let inverse = 1.0 / vertex.w;
    let [x, y] = [0, 1].map(|axis| {
        let middle = job.view.size[axis] as f32 / 2.0;
        let from_centre = (vertex[axis] * inverse - middle)
            .max(-middle - GUARD_BAND)
            .min(middle + GUARD_BAND);
        (from_centre * SUBPIXELS as f32 + ROUNDER).to_bits() as i32 - ROUNDER.to_bits() as i32 + job.centre_offset(axis)
    });
    Corner {
        x,
        y,
        depth: vertex.z * inverse,
    }
}
