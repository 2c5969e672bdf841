//! Shadow maps: drawing one, and reading it with a soft edge.

use glam::{Mat4, Vec4};

use super::lanes::*;
use super::shuffle::gather_pairs;
use super::{Draw, View, draw_depth};

/// The filter reads this many texels to each side of a point.
const FILTER_REACH: f32 = 2.0;

/// Depths as a lamp sees them.
#[derive(Default)]
pub(crate) struct ShadowMap {
    /// The rows of the matrix from scene space to homogeneous texels and depth.
    rows: [Vec4; 4],
    /// A texel's width in the scene, where w is 1.
    texel_size: f32,
    side: u32,
    depths: Vec<f32>,
}

impl ShadowMap {
    /// Draws the map for a square view, in the memory that it had before.
    pub(crate) fn redraw(&mut self, view: &View, casters: &[Draw]) {
        let Mat4 { x_axis, y_axis, z_axis, w_axis } = view.screen_from_scene().transpose().as_mat4();
        (self.rows, self.side) = ([x_axis, y_axis, z_axis, w_axis], view.size[0]);
        self.texel_size = (2.0 / (view.clip_from_view.x_axis.x * f64::from(self.side))) as f32;
        self.depths.resize((self.side * self.side) as usize, 0.0);
        draw_depth(view, casters, &mut self.depths);
    }

    /// Puts all that the map covers in shadow.
    pub(crate) fn black_out(&mut self) {
        self.depths.fill(f32::MAX);
    }
}

/// From 0 in full shadow to 1 in full light. `cosine` is between the normal and the way to the lamp.
#[inline(always)]
pub(super) fn lit_share<S: Simd>(
    maps: &[ShadowMap],
    position: Triple<S>,
    normal: Triple<S>,
    cosine: Floats<S>,
) -> Floats<S> {
    let simd = cosine.simd;
    // Lifting a point off its surface, by more where the light grazes, keeps the filter clear of that surface.
    let lift = (1.0 - cosine * cosine).max(0.0).sqrt() * 2.4 + 0.7;
    let (mut share, mut undecided) = (floats(simd, 1.0), Mask::splat(simd, true));
    for map in maps {
        let lifted = position + normal * (affine(map.rows[3], position).abs() * lift * map.texel_size);
        let w = affine(map.rows[3], lifted);
        let inverse = 1.0 / w;
        let (x, y) = (affine(map.rows[0], lifted) * inverse, affine(map.rows[1], lifted) * inverse);
        let inside = x.min(y).simd_ge(FILTER_REACH)
            & x.max(y).simd_lt(map.side as f32 - FILTER_REACH)
            & w.simd_gt(0.0)
            & undecided;
        if inside.any_true() {
            let depth = (affine(map.rows[2], lifted) * inverse).max(0.0);
            let reach = floats(simd, FILTER_REACH);
            share = inside.select(filtered(map, inside.select(x, reach), inside.select(y, reach), depth), share);
            undecided &= !inside;
            if undecided.all_false() {
                break;
            }
        }
    }
    share
}

/// The lit share of a square three texels wide, eased so that the edge has no corners.
#[inline(always)]
fn filtered<S: Simd>(map: &ShadowMap, x: Floats<S>, y: Floats<S>, depth: Floats<S>) -> Floats<S> {
    let (simd, depth): (S, Ints<S>) = (x.simd, depth.bitcast());
    let (column, row) = (to_ints(x - 1.5), to_ints(y - 1.5));
    let (right, lower) = (x - 1.5 - to_floats(column), y - 1.5 - to_floats(row));
    let (zero, one) = (floats(simd, 0.0), floats(simd, 1.0));
    let depths: &[i32] = bytemuck::cast_slice(&map.depths);
    let (mut first, mut sum) = (row * map.side as i32 + column, zero);
    for row_weight in [1.0 - lower, one, one, lower] {
        let ((a, b), (c, d)) = (gather_pairs(depths, first), gather_pairs(depths, first + 2));
        let outer = a.simd_le(depth).select(1.0 - right, zero) + d.simd_le(depth).select(right, zero);
        sum += (outer + b.simd_le(depth).select(one, zero) + c.simd_le(depth).select(one, zero)) * row_weight;
        first += map.side as i32;
    }
    let share = sum * (1.0 / 9.0);
    share * share * (3.0 - share * 2.0)
}
