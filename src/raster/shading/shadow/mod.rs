//! Shadow maps. A point is in shadow when the lamp sees something nearer in its direction.
//!
//! This file draws a map, `pcf` reads it with a soft edge, and `extremes` settles most points without that.

mod contents;
mod extremes;
mod pcf;

use contents::Contents;
use extremes::Extremes;
pub(crate) use extremes::is_even_within;
use glam::{Mat4, Vec3, Vec4};
pub(crate) use pcf::darken;
use pcf::{FILTER, FILTER_REACH, ROW_LOAD};

use crate::raster::simd::*;
use crate::raster::visibility::buffer::{TILE_HEIGHT, TILE_WIDTH};
use crate::raster::{Draw, Placement, ScreenView, draw_depth};

/// Texels by which even a surface that faces the lamp is lifted, so that it does not shade itself.
const LEAST_NORMAL_OFFSET: f32 = 0.6;

/// Depths as a lamp sees them. Its side is a multiple of eight.
#[derive(Default)]
pub(crate) struct ShadowMap {
    /// The rows of the matrix from scene space to homogeneous texels and depth.
    rows: [Vec4; 4],
    /// A texel's width in the scene, where w is 1.
    texel_size: f32,
    /// The ways in which its columns and rows run.
    axes: [Vec3; 2],
    side: usize,
    /// A few spare ones follow the last row, for the filter's wide loads.
    depths: Vec<f32>,
    /// For each tile, whether its depths may be other than 0. Most of a map stays empty from frame to frame.
    used_tiles: Vec<bool>,
    extremes: Extremes,
    /// What `depths` shows.
    contents: Contents,
    /// Whether `extremes` says that all is in shadow, whatever `depths` shows.
    is_blacked_out: bool,
}

/// Sixteen points as a lamp sees them: in texels, and by the bits of their reversed depth.
#[derive(Clone, Copy)]
struct InMap<S: Simd> {
    x: Floats<S>,
    y: Floats<S>,
    depth: Ints<S>,
    /// Positive in front of the lamp.
    w: Floats<S>,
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
        let side = view.size[0] as usize;
        if std::mem::replace(&mut self.side, side) != side {
            self.depths.resize(side * side + ROW_LOAD - FILTER, 0.0);
            self.used_tiles = vec![true; side.div_ceil(TILE_WIDTH) * side.div_ceil(TILE_HEIGHT)];
        }
        self.texel_size = (2.0 / (view.clip_from_view.x_axis.x * side as f64)) as f32;
        self.axes = [0, 1].map(|row| view.view_from_scene.matrix3.row(row).as_vec3());
        let placement = Placement::new(view, casters);
        let is_stale = !self.contents.are(view.size[0], casters, &placement.placed);
        if is_stale {
            self.contents.set(view.size[0], casters, &placement.placed);
            let depths = &mut self.depths[..side * side];
            draw_depth(view, casters, &placement, depths, &mut self.used_tiles);
        }
        if is_stale || self.is_blacked_out {
            self.extremes.find(&self.depths, side, &self.used_tiles);
            self.is_blacked_out = false;
        }
        is_stale
    }

    /// Reversed, row by row, with 0 where nothing is.
    pub(crate) fn depths(&self) -> &[f32] {
        &self.depths[..self.side * self.side]
    }

    /// Puts all that the map covers in shadow.
    pub(crate) fn black_out(&mut self) {
        self.extremes.black_out();
        self.is_blacked_out = true;
    }

    /// Where points on a surface fall in the map.
    #[inline(always)]
    fn project<S: Simd>(&self, position: Vec3x16<S>, normal: Vec3x16<S>) -> InMap<S> {
        let simd = position.x.simd;
        // Lifting a point off its surface, by more where that slopes in the map, keeps the filter clear of it.
        let slope =
            normal.dot(Vec3x16::splat(simd, self.axes[0])).abs() + normal.dot(Vec3x16::splat(simd, self.axes[1])).abs();
        let lift = slope * FILTER_REACH + LEAST_NORMAL_OFFSET;
        let lifted = position + normal * (affine(self.rows[3], position).abs() * lift * self.texel_size);
        let w = affine(self.rows[3], lifted);
        let inverse = 1.0 / w;
        InMap {
            x: affine(self.rows[0], lifted) * inverse,
            y: affine(self.rows[1], lifted) * inverse,
            depth: (affine(self.rows[2], lifted) * inverse).at_least(0.0).bitcast(),
            w,
        }
    }

    /// Whether the filter of every point within some bounds lies in the map.
    #[inline(always)]
    fn holds<S: Simd>(&self, low: &InMap<S>, high: &InMap<S>) -> Mask<S> {
        let far_edge = self.side as f32 - FILTER_REACH;
        low.x.at_most(low.y).simd_ge(FILTER_REACH) & high.x.at_least(high.y).simd_lt(far_edge) & low.w.simd_gt(0.0)
    }
}
