//! Depth of field, as a blur of the finished picture.
//!
//! A lens spreads each point over its circle of confusion. Here each pixel gathers in its turn: it looks along a spiral
//! for the neighbours whose own circles reach it.

use glam::{IVec2, Vec2, Vec4};
use rayon::prelude::*;

use super::channels::Readings;
use crate::asset::Color;
use crate::render::{DrawRequest, Focus};

const TAPS: usize = 64;
/// Turning by this from one tap to the next spreads them evenly.
const GOLDEN_ANGLE: f32 = 2.399_963;
/// What the pixel itself weighs, as a tap half a pixel out would.
const OWN_WEIGHT: f32 = 0.5;

#[derive(Clone, Copy)]
struct Point {
    /// Linear light, already multiplied by its alpha.
    color: Vec4,
    /// The radius of its circle of confusion in pixels, which is negative in front of the focus.
    confusion: f32,
}

struct Tap {
    offset: IVec2,
    radius: f32,
}

/// Needs depths and ids.
pub(in crate::render) fn blur(focus: &Focus, request: &DrawRequest, readings: &Readings, pixels: &mut [[u8; 4]]) {
    let reach = focus.reach(request.size.height);
    let [width, height] = request.drawn_part().size.map(|side| side as i32);
    let point = |index: usize| {
        let color = Color::from_srgb8(pixels[index]);
        let is_sky = readings.ids[index] == 0;
        let behind = if is_sky {
            1.0
        } else {
            (1.0 - focus.distance / readings.depths[index]).clamp(-1.0, 1.0)
        };
        Point {
            color: (color.rgb() * color.alpha()).extend(color.alpha()),
            confusion: behind * reach,
        }
    };
    let points: Vec<Point> = (0..pixels.len()).into_par_iter().map(point).collect();
    let taps: [Tap; TAPS] = std::array::from_fn(|tap| {
        let radius = reach * (tap as f32 + 0.5) / TAPS as f32;
        Tap {
            offset: (Vec2::from_angle(tap as f32 * GOLDEN_ANGLE) * radius)
                .round()
                .as_ivec2(),
            radius,
        }
    });

    pixels.par_iter_mut().enumerate().for_each(|(index, pixel)| {
        let own = points[index];
        let place = IVec2::new(index as i32 % width, index as i32 / width);
        let mut sum = own.color * OWN_WEIGHT;
        let mut weight = OWN_WEIGHT;
        for Tap { offset, radius } in &taps {
            let beside = place
                .saturating_add(*offset)
                .clamp(IVec2::ZERO, IVec2::new(width - 1, height - 1));
            let other = points[(beside.y * width + beside.x) as usize];
            let mut confusion = other.confusion.abs();
            if other.confusion > own.confusion {
                // A blurred background must not spread over something sharp in front of it.
                confusion = confusion.min(own.confusion.abs() * 2.0);
            }
            let reaches = (confusion - radius + 0.5).clamp(0.0, 1.0);
            // An outer tap stands for a longer ring, and one that does not reach counts as the mean so far.
            sum += (sum / weight).lerp(other.color, reaches) * *radius;
            weight += radius;
        }
        *pixel = Color((sum.truncate() / sum.w.max(1e-6)).extend(sum.w / weight)).to_srgb8();
    });
}
