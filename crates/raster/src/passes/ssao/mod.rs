//! Draws the map for screen-space ambient occlusion (SSAO), from a depth image.
//!
//! From each pixel, a few walks go outwards over that image, and each finds the highest *horizon* above the surface's
//! own plane. Under a horizon at an angle h lies sin² h of the light, by Lambert's cosine. The image is of the whole
//! view, at half its size, so a poster's sectors all read the very same one.

mod horizons;

use horizons::HorizonSearch;
use rayon::prelude::*;

use crate::frame::Frame;
use crate::lighting::ssao::{OPENNESS_MASK, Ssao, SsaoMap};

/// The depth image has no more pixels than this along a side.
const MOST_SIDE: f64 = 2048.0;
const BLUR: [f32; 5] = [0.5, 1.0, 1.0, 1.0, 0.5];
/// Pixels count as of one surface while their depths differ by less than this share of the radius.
const SAME_SURFACE: f32 = 0.4;
/// The depth of a pixel that sees nothing.
const NOTHING: f32 = 1e18;

impl SsaoMap {
    pub(crate) fn new(frame: &Frame, ssao: Ssao) -> Self {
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
