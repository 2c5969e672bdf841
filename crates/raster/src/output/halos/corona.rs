//! A sun's corona, as it shows in a total eclipse. Its streamers are made up, and the constants were chosen by eye.

use glam::Vec3;

use super::{Layer, Ray};
use crate::simd::*;

/// A corona ends this many radii from the surface.
pub(super) const CORONA_REACH: f32 = 5.0;
const PEARL: Vec3 = Vec3::new(0.92, 0.96, 1.0);
/// It is this bright at the limb, and falls off with the fourth power of the distance, which counts this many times.
const AT_THE_LIMB: f32 = 1.3;
const FALL_BETWEEN_STREAMERS: f32 = 3.0;
const FALL_IN_A_STREAMER: f32 = 0.75;
/// The streamers are a sum of waves over the sphere. Each has its direction times its frequency, and its share.
const WAVES: [(Vec3, f32); 4] = [
    (Vec3::new(0.5, 1.1, 0.7), 0.46),
    (Vec3::new(-2.1, 1.3, 1.6), 0.26),
    (Vec3::new(3.7, 4.3, -4.9), 0.17),
    (Vec3::new(-9.1, 11.9, -7.3), 0.11),
];
/// They are this much shorter at the poles.
const POLAR_LOSS: f32 = 0.5;

#[inline(always)]
pub(super) fn corona<S: Simd>(ray: &Ray<S>, strength: f32) -> Option<Layer<S>> {
    let simd = ray.miss_squared.simd;
    let radii = ray.miss_squared.sqrt().at_least(1.0);
    let out = radii - 1.0;
    let window = ray
        .way_to_nearest
        .simd_gt(0.0)
        .select(saturate(1.0 - out * (1.0 / CORONA_REACH)), floats(simd, 0.0));
    if !any_positive(window) {
        return None;
    }

    let outwards = ray.nearest * (1.0 / radii);
    let mut streamer = floats(simd, 0.0);
    for (wave, share) in WAVES {
        streamer += ripple(outwards.dot(Vec3x16::splat(simd, wave))) * share;
    }
    let streamer = streamer * (1.0 - outwards.y * outwards.y * POLAR_LOSS);
    let fall = streamer * (FALL_IN_A_STREAMER - FALL_BETWEEN_STREAMERS) + FALL_BETWEEN_STREAMERS;
    let dimming = 1.0 / (out * fall + 1.0);
    let brightness = dimming * dimming * dimming * dimming * window * (AT_THE_LIMB * strength);
    Some(Layer {
        light: Vec3x16::all(brightness) * PEARL,
        kept: Vec3x16::all(floats(simd, 1.0)),
        way: ray.way_to_nearest,
    })
}

/// A smooth wave from 0 to 1, whose period is 1.
#[inline(always)]
fn ripple<S: Simd>(phase: Floats<S>) -> Floats<S> {
    let zigzag = ((phase - phase.floor()) * 2.0 - 1.0).abs();
    zigzag * zigzag * (3.0 - zigzag * 2.0)
}
