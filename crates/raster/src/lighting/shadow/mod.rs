//! Shadow maps. A point is in shadow when the lamp sees something nearer in its direction.
//!
//! `pcf` reads a map with a soft edge, and `extremes` settles most points without that.

mod contents;
mod extremes;
pub(crate) mod pcf;

use contents::Contents;
use extremes::Extremes;
pub(crate) use extremes::is_even_within;
use glam::{Vec3, Vec4};
use pcf::FILTER_REACH;
pub(crate) use pcf::darken;

use crate::simd::*;

/// Texels by which even a surface that faces the lamp is lifted, so that it does not shade itself.
const LEAST_NORMAL_OFFSET: f32 = 0.6;

/// Depths as a lamp sees them. Its side is a multiple of eight.
#[derive(Default)]
pub(crate) struct ShadowMap {
    /// The rows of the matrix from scene space to homogeneous texels and depth.
    pub(crate) rows: [Vec4; 4],
    /// A texel's width in the scene, where w is 1.
    pub(crate) texel_size: f32,
    /// The ways in which its columns and rows run.
    pub(crate) axes: [Vec3; 2],
    pub(crate) side: usize,
    /// A few spare ones follow the last row, for the filter's wide loads.
    pub(crate) depths: Vec<f32>,
    /// For each tile, whether its depths may be other than 0. Most of a map stays empty from frame to frame.
    pub(crate) used_tiles: Vec<bool>,
    pub(crate) extremes: Extremes,
    /// What `depths` shows.
    pub(crate) contents: Contents,
    /// Whether `extremes` says that all is in shadow, whatever `depths` shows.
    pub(crate) is_blacked_out: bool,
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
