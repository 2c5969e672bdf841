//! Depth of field, as a blur of the finished picture.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::{Focus, Framebuffer};
use crate::asset::Color;

const TAPS: usize = 64;
const GOLDEN_ANGLE: f32 = 2.399_963;

impl Focus {
    /// The widest blur, in pixels. What is nearer than half the focus distance blurs no further.
    pub(crate) fn reach(&self, picture_height: u32) -> f32 {
        self.blur * picture_height as f32
    }

    /// Each pixel gathers the neighbours whose own circles of confusion reach it.
    pub(super) fn apply(&self, picture_height: u32, frame: &mut Framebuffer) {
        let (reach, [width, height]) = (self.reach(picture_height), frame.size.map(|side| side as i32));
        let points: Vec<(Vec4, f32)> = (frame.pixels.par_iter().zip(&frame.readings))
            .map(|(pixel, reading)| {
                let color = Color::from_srgb8(*pixel);
                let behind =
                    if reading.id == 0 { 1.0 } else { (1.0 - self.distance / reading.distance).clamp(-1.0, 1.0) };
                ((color.rgb() * color.alpha()).extend(color.alpha()), behind * reach)
            })
            .collect();
        let taps: [_; TAPS] = std::array::from_fn(|tap| {
            let radius = reach * (tap as f32 + 0.5) / TAPS as f32;
            ((Vec2::from_angle(tap as f32 * GOLDEN_ANGLE) * radius).round().as_ivec2(), radius)
        });
        frame.pixels.par_iter_mut().enumerate().for_each(|(index, pixel)| {
            let ((own, own_blur), x, y) = (points[index], index as i32 % width, index as i32 / width);
            let (mut sum, mut weight) = (own * 0.5, 0.5);
            for (offset, radius) in taps {
                let (color, blur) =
                    points[((y + offset.y).clamp(0, height - 1) * width + (x + offset.x).clamp(0, width - 1)) as usize];
                // A blurred background must not spread over something sharp in front of it.
                let spread = if blur > own_blur { blur.abs().min(own_blur.abs() * 2.0) } else { blur.abs() };
                sum += (sum / weight).lerp(color, (spread - radius + 0.5).clamp(0.0, 1.0)) * radius;
                weight += radius;
            }
            *pixel = Color((sum.truncate() / sum.w.max(1e-6)).extend(sum.w / weight)).to_srgb8();
        });
    }
}
