//! The light around a sun, and its disc's darker limb. The constants were chosen by eye.

use glam::Vec3;

use super::{Layer, Ray};
use crate::simd::*;

/// A glow ends this many radii from the surface.
pub(super) const GLOW_REACH: f32 = 9.0;
/// It is a bright core that halves within a small share of a radius, and a faint wide tail.
const CORE: f32 = 0.85;
const CORE_FALL: f32 = 3.5;
const TAIL: f32 = 0.075;
const TAIL_FALL: f32 = 0.7;
/// The disc's own colour counts by this share at its limb, and by this much more in its middle, where it also whitens.
const LIMB_SHARE: f32 = 0.45;
const MIDDLE_GAIN: f32 = 0.75;
const WHITE_HEAT: f32 = 0.22;
/// The brighter the glow is, the whiter it looks.
const GLOW_WHITENING: f32 = 0.2;

#[inline(always)]
pub(super) fn glow<S: Simd>(ray: &Ray<S>, color: Vec3, spread: f32) -> Option<Layer<S>> {
    /// The glow stands this far before the ball's centre, and a little more when f32 is coarse, so the ball is behind it.
    const FRONT: f32 = 1.05;
    const FRONT_SHARE: f32 = 0.999;
    let behind = ray.way_to_nearest.at_most(0.0);
    let squared = ray.miss_squared + behind * behind;
    let out = (squared.sqrt() - 1.0).at_least(0.0) * (1.0 / spread);
    let window = saturate(1.0 - out * (1.0 / GLOW_REACH));
    if !any_positive(window) {
        return None;
    }
    let core = 1.0 / (out * CORE_FALL + 1.0);
    let tail = 1.0 / (out * TAIL_FALL + 1.0);
    let strength = (core * core * core * CORE + tail * tail * TAIL) * window * window;
    // Over the disc, the glow gives way to the surface.
    let facing = saturate(1.0 - squared).sqrt();
    let strength = strength * (1.0 - facing);
    let white = facing * WHITE_HEAT + strength * strength * (GLOW_WHITENING * color.max_element());
    let kept = facing
        .simd_gt(0.0)
        .select(facing * MIDDLE_GAIN + LIMB_SHARE, floats(out.simd, 1.0));
    Some(Layer {
        light: Vec3x16::all(strength) * color + white,
        kept: Vec3x16::all(kept),
        way: (ray.way_to_nearest * FRONT_SHARE - FRONT).at_least(0.0),
    })
}
