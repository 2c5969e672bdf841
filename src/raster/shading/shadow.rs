//! Shadow maps: drawing one, and reading it with a soft edge.
//!
//! A point is in shadow when the lamp sees something nearer in its direction. Percentage-closer filtering asks that of
//! a square of texels and takes the share that say no, which softens the edge.

use glam::{Mat4, Vec3, Vec4};
use rayon::prelude::*;

use super::shadow_contents::Contents;
use crate::raster::simd::rows::{Row, TripleRow};
use crate::raster::simd::shuffle::gather_pairs;
use crate::raster::simd::*;
use crate::raster::{Draw, Placement, ScreenView, draw_depth};

/// The filter reads a square of this many texels a side.
const FILTER: usize = 6;
const FILTER_REACH: f32 = FILTER as f32 / 2.0;
/// Its outermost texels count only in part, so its weights add up to this.
const FILTER_AREA: f32 = ((FILTER - 1) * (FILTER - 1)) as f32;
/// Texels by which even a surface that faces the lamp is lifted, so that it does not shade itself.
const LEAST_NORMAL_OFFSET: f32 = 0.6;
/// Texels along a side of a patch. Two patches hold any filter that starts in the first.
const PATCH: usize = 8;

/// Depths as a lamp sees them. Its side is a multiple of the patch's.
#[derive(Default)]
pub(crate) struct ShadowMap {
    /// The rows of the matrix from scene space to homogeneous texels and depth.
    rows: [Vec4; 4],
    /// A texel's width in the scene, where w is 1.
    texel_size: f32,
    /// The ways in which its columns and rows run.
    axes: [Vec3; 2],
    side: usize,
    depths: Vec<f32>,
    /// The least and greatest depth from each patch on, which settle most points without the filter.
    extremes: Vec<[f32; 2]>,
    /// What `depths` shows.
    contents: Contents,
    /// Whether `extremes` says that all is in shadow, whatever `depths` shows.
    is_blacked_out: bool,
}

impl ShadowMap {
    /// Makes this the map of a square view. Returns whether it had to be drawn, or held those very depths already.
    pub(crate) fn update(&mut self, view: &ScreenView, casters: &[Draw]) -> bool {
        let Mat4 {
            x_axis,
            y_axis,
            z_axis,
            w_axis,
        } = view.screen_from_scene().transpose().as_mat4();
        self.rows = [x_axis, y_axis, z_axis, w_axis];
        self.side = view.size[0] as usize;
        self.texel_size = (2.0 / (view.clip_from_view.x_axis.x * self.side as f64)) as f32;
        self.axes = [0, 1].map(|row| view.view_from_scene.matrix3.row(row).as_vec3());
        let placement = Placement::new(view, casters);
        let is_stale = !self.contents.are(view.size[0], casters, &placement.placed);
        if is_stale {
            self.contents.set(view.size[0], casters, &placement.placed);
            self.depths.resize(self.side * self.side, 0.0);
            draw_depth(view, casters, &placement, &mut self.depths);
        }
        if is_stale || self.is_blacked_out {
            self.summarise();
            self.is_blacked_out = false;
        }
        is_stale
    }

    /// Reversed, row by row, with 0 where nothing is.
    pub(crate) fn depths(&self) -> &[f32] {
        &self.depths
    }

    fn summarise(&mut self) {
        let side = self.side;
        let across = self.side / PATCH;
        self.extremes.resize(across * across, [0.0; 2]);
        self.extremes
            .par_chunks_mut(across)
            .zip(self.depths.par_chunks(side * PATCH))
            .for_each(|(patches, band)| {
                for (column, patch) in patches.iter_mut().enumerate() {
                    let halves = || {
                        band.chunks(side)
                            .flat_map(|row| row[column * PATCH..][..PATCH].chunks(4))
                            .map(Vec4::from_slice)
                    };
                    *patch = [
                        halves().fold(Vec4::MAX, Vec4::min).min_element(),
                        halves().fold(Vec4::ZERO, Vec4::max).max_element(),
                    ];
                }
            });
        // Each patch takes in its neighbours to the right and below, into which a filter may reach.
        for step in [1, across] {
            for patch in 0..self.extremes.len() - step {
                let [least, most] = self.extremes[patch];
                let next = self.extremes[patch + step];
                let least = if next[0] < least { next[0] } else { least };
                let most = if next[1] > most { next[1] } else { most };
                self.extremes[patch] = [least, most];
            }
        }
    }

    /// Puts all that the map covers in shadow.
    pub(crate) fn black_out(&mut self) {
        self.extremes.fill([f32::MAX; 2]);
        self.is_blacked_out = true;
    }

    /// The lit share of a square five texels wide, for the lanes that are `wanted`.
    #[inline(always)]
    fn filtered<S: Simd>(&self, x: Floats<S>, y: Floats<S>, depth: Ints<S>, wanted: Mask<S>) -> Floats<S> {
        let simd = x.simd;
        let x = x - (FILTER_REACH - 0.5);
        let y = y - (FILTER_REACH - 0.5);
        let zero = floats(simd, 0.0);
        let one = floats(simd, 1.0);
        let column = to_ints(wanted.select(x, zero));
        let row = to_ints(wanted.select(y, zero));
        let patch = (row >> PATCH.ilog2()) * (self.side / PATCH) as i32 + (column >> PATCH.ilog2());
        let (least, most) = gather_pairs(bytemuck::cast_slice(&self.extremes), patch << 1);
        if (wanted & depth.simd_ge(least) & depth.simd_lt(most)).all_false() {
            return depth.simd_ge(most).select(one, zero);
        }
        let right = x - to_floats(column);
        let lower = y - to_floats(row);
        let mut first = row * self.side as i32 + column;
        let mut sum = zero;
        for row_weight in [1.0 - lower, one, one, one, one, lower] {
            let mut lit = zero;
            for (pair, weights) in [[1.0 - right, one], [one, one], [one, right]].into_iter().enumerate() {
                let (a, b) = gather_pairs(bytemuck::cast_slice(&self.depths), first + 2 * pair as i32);
                lit += a.simd_le(depth).select(weights[0], zero) + b.simd_le(depth).select(weights[1], zero);
            }
            sum += lit * row_weight;
            first += self.side as i32;
        }
        sum * (1.0 / FILTER_AREA)
    }
}

/// Multiplies each strength by the share of the lamp that its point sees.
pub(crate) fn darken<S: Simd>(
    simd: S,
    maps: &[ShadowMap],
    positions: &TripleRow,
    normals: &TripleRow,
    runs: usize,
    strengths: &mut Row,
) {
    vectorized!(simd, {
        for run in 0..runs {
            let position = positions.get(simd, run);
            let normal = normals.get(simd, run);
            let mut strength = strengths.get(simd, run);
            let mut undecided = strength.simd_gt(0.0);
            for map in maps {
                // Lifting a point off its surface, by more where that slopes in the map, keeps the filter clear of it.
                let slope = normal.dot(Triple::splat(simd, map.axes[0])).abs()
                    + normal.dot(Triple::splat(simd, map.axes[1])).abs();
                let lift = slope * FILTER_REACH + LEAST_NORMAL_OFFSET;
                let lifted = position + normal * (affine(map.rows[3], position).abs() * lift * map.texel_size);
                let w = affine(map.rows[3], lifted);
                let inverse = 1.0 / w;
                let x = affine(map.rows[0], lifted) * inverse;
                let y = affine(map.rows[1], lifted) * inverse;
                let inside = x.min(y).simd_ge(FILTER_REACH)
                    & x.max(y).simd_lt(map.side as f32 - FILTER_REACH)
                    & w.simd_gt(0.0)
                    & undecided;
                if inside.any_true() {
                    let depth = (affine(map.rows[2], lifted) * inverse).max(0.0).bitcast();
                    strength = inside.select(strength * map.filtered(x, y, depth, inside), strength);
                    undecided &= !inside;
                    if undecided.all_false() {
                        break;
                    }
                }
            }
            strengths.set(run, strength);
        }
    });
}
