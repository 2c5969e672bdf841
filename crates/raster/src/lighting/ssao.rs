//! Reads the map of screen-space ambient occlusion (SSAO), which is drawn before the frame.

use glam::Vec4;

use crate::simd::rows::Vec3Row;
use crate::simd::shuffle::gather_pairs;
use crate::simd::*;

/// A texel is the bits of its depth, but for these, which hold how open it is.
pub(crate) const OPENNESS_MASK: i32 = 0xff;

/// Screen-space ambient occlusion.
#[derive(Clone, Copy, Debug)]
pub struct Ssao {
    /// Surfaces further apart than this do not dim each other.
    pub radius: f32,
    /// At 1, a point loses about the share of the light that is hidden from it.
    pub strength: f32,
}

/// How open each point in view is to the light around it.
pub(crate) struct SsaoMap {
    pub size: [usize; 2],
    pub texels: Vec<i32>,
    /// The rows of the matrix from scene space to its homogeneous pixels, and that which gives depth.
    pub rows: [Vec4; 3],
    pub depth_row: Vec4,
    pub tolerance: f32,
}

impl SsaoMap {
    /// Multiplies the light at some points by how open they are. Of the four texels around each, only those count that
    /// show its own surface.
    #[inline(never)]
    pub(crate) fn dim<S: Simd>(&self, simd: S, positions: &Vec3Row, runs: usize, light: &mut Vec3Row) {
        /// Open light of this weight is always mixed in, for a point that no texel shows.
        const FALLBACK: f32 = 1e-3;
        let [width, height] = self.size.map(|side| side as f32);
        vectorized!(simd, {
            for run in 0..runs {
                let position = positions.get(simd, run);
                let depth = affine(self.depth_row, position);
                let on_screen = position.transformed(&self.rows);
                let x = (on_screen.x / on_screen.z - 0.5).at_least(0.0).at_most(width - 1.0);
                let y = (on_screen.y / on_screen.z - 0.5).at_least(0.0).at_most(height - 1.0);
                let column = x.floor().at_most(width - 2.0);
                let row = y.floor().at_most(height - 2.0);
                let mut index = to_ints(row) * self.size[0] as i32 + to_ints(column);
                let mut sum = floats(simd, FALLBACK);
                let mut weights = sum;
                for row_weight in [1.0 - (y - row), y - row] {
                    let (left, right) = gather_pairs(&self.texels, index);
                    for (texel, column_weight) in [(left, 1.0 - (x - column)), (right, x - column)] {
                        let apart = (texel.bitcast::<Floats<S>>() - depth).abs();
                        let weight = row_weight * column_weight * saturate(1.0 - apart * (1.0 / self.tolerance));
                        sum += weight * to_floats(texel & OPENNESS_MASK) * (1.0 / OPENNESS_MASK as f32);
                        weights += weight;
                    }
                    index += self.size[0] as i32;
                }
                light.set(run, light.get(simd, run) * (sum / weights));
            }
        });
    }
}
