//! Screen-space ambient occlusion (SSAO), from a depth image that is drawn before the frame.
//!
//! From each pixel, a few walks go outwards over that image, and each finds the highest *horizon* above the surface's
//! own plane. Under a horizon at an angle h lies sin² h of the light, by Lambert's cosine. The image is of the whole
//! view, at half its size, so a poster's sectors all read the very same one.

mod horizons;

use glam::Vec4;
use horizons::HorizonSearch;
use rayon::prelude::*;

use super::Frame;
use super::simd::rows::Vec3Row;
use super::simd::shuffle::gather_pairs;
use super::simd::*;

/// The depth image has no more pixels than this along a side.
const MOST_SIDE: f64 = 2048.0;
const BLUR: [f32; 5] = [0.5, 1.0, 1.0, 1.0, 0.5];
/// Pixels count as of one surface while their depths differ by less than this share of the radius.
const SAME_SURFACE: f32 = 0.4;
/// The depth of a pixel that sees nothing.
const NOTHING: f32 = 1e18;
/// A texel is the bits of its depth, but for these, which hold how open it is.
const OPENNESS_MASK: i32 = 0xff;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ssao {
    pub radius: f32,
    pub strength: f32,
}

/// How open each point in view is to the light around it.
pub(crate) struct SsaoMap {
    size: [usize; 2],
    texels: Vec<i32>,
    /// The rows of the matrix from scene space to its homogeneous pixels, and that which gives depth.
    rows: [Vec4; 3],
    depth_row: Vec4,
    tolerance: f32,
}

impl SsaoMap {
    pub(super) fn new(frame: &Frame, ssao: Ssao) -> Self {
        let size = frame.whole.half_size(MOST_SIDE).map(|side| side.max(2));
        let view = frame.whole.resized(size);
        let size = size.map(|side| side as usize);
        let search = HorizonSearch::new(frame, view, ssao);

        let mut hidden = search.all_hidden();
        let tolerance = ssao.radius * SAME_SURFACE;
        for stride in [1, size[0]] {
            hidden = blurred(&hidden, &search.depths, size[0], stride, tolerance);
        }
        let texel = |(depth, hidden): (&f32, &f32)| {
            let openness = (1.0 - hidden * ssao.strength).clamp(0.0, 1.0);
            depth.to_bits() as i32 & !OPENNESS_MASK | (openness * OPENNESS_MASK as f32 + 0.5) as i32
        };
        let matrix = view.screen_from_scene();
        Self {
            size,
            texels: search.depths.iter().zip(&hidden).map(texel).collect(),
            rows: [0, 1, 3].map(|row| matrix.row(row).as_vec4()),
            depth_row: -glam::DMat4::from(view.view_from_scene).row(2).as_vec4(),
            tolerance,
        }
    }

    /// Multiplies the light at some points by how open they are. Of the four texels around each, only those count that
    /// show its own surface.
    #[inline(never)]
    pub(super) fn dim<S: Simd>(&self, simd: S, positions: &Vec3Row, runs: usize, light: &mut Vec3Row) {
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

/// Blurs along rows or along columns, as `stride` says, but not from one surface to another.
fn blurred(values: &[f32], depths: &[f32], width: usize, stride: usize, tolerance: f32) -> Vec<f32> {
    let mut result = vec![0.0; values.len()];
    result.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        let first = y * width;
        // A tap stays in its own row, or else anywhere in the image.
        let allowed = if stride == 1 {
            first..first + width
        } else {
            0..values.len()
        };
        for (index, blurred) in (first..).zip(row).filter(|(index, _)| depths[*index] != NOTHING) {
            let mut sum = 0.0;
            let mut weights = 0.0;
            for (tap, weight) in BLUR.into_iter().enumerate() {
                let other = (index + tap * stride).wrapping_sub(BLUR.len() / 2 * stride);
                if allowed.contains(&other) && (depths[other] - depths[index]).abs() <= tolerance {
                    sum += values[other] * weight;
                    weights += weight;
                }
            }
            *blurred = sum / f32::max(weights, f32::MIN_POSITIVE);
        }
    });
    result
}
