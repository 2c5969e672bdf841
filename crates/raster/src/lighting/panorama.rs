//! Reads a panorama by direction, as blurred as a surface is rough.

use std::f32::consts::{PI, TAU};

use armillary_core::asset::{EnvironmentMap, PANORAMA_BIAS, PANORAMA_MANTISSA_BITS};
use armillary_core::geometry::Up;
use glam::{Mat3, Vec4};

use super::environment::rough_share;
use crate::simd::shuffle::{gather_pairs, pick_16, pick_16_floats};
use crate::simd::*;
use crate::surface::sample::level_of_length;

/// A perfect mirror reads this many levels before the first rough one.
const MIRROR_LEVELS: f32 = 3.0;

/// A panorama as it stands in a scene.
#[derive(Clone, Copy)]
pub struct PlacedPanorama<'a> {
    /// Its picture, prefiltered.
    pub map: &'a EnvironmentMap,
    /// Multiplies its light.
    pub intensity: f32,
    /// Whether it is drawn in place of the background.
    pub visible: bool,
    /// From 0 to 1: it shows as blurred as in a mirror of this roughness.
    pub blur: f32,
    own_from_scene: [Vec4; 3],
}

impl<'a> PlacedPanorama<'a> {
    /// Visible, sharp and at full strength. `rotation` is about the vertical, counter-clockwise from above.
    pub fn new(map: &'a EnvironmentMap, rotation: f32, up: Up) -> Self {
        let matrix = Mat3::from_rotation_y(-rotation) * up.level_from_world().as_mat3();
        Self {
            map,
            intensity: 1.0,
            visible: true,
            blur: 0.0,
            own_from_scene: linear_rows(matrix),
        }
    }

    /// What a rough mirror shows in some directions, which change by `pixel_angle` radians from pixel to pixel.
    #[inline(always)]
    pub(crate) fn mirrored<S: Simd>(
        &self,
        direction: Vec3x16<S>,
        roughness: Floats<S>,
        pixel_angle: Floats<S>,
    ) -> Vec3x16<S> {
        let EnvironmentMap {
            first_rough,
            last,
            widths,
            ..
        } = *self.map;
        let beyond_first = roughness * (last + 1 - first_rough) as f32 - 1.0;
        let level = beyond_first.at_most(beyond_first * MIRROR_LEVELS) + first_rough as f32;
        // A curved mirror shrinks what it shows, which would sparkle if it were read too finely.
        let texels = pixel_angle * (widths[0] / TAU);
        self.radiance(direction, level.at_least(level_of_length(texels * texels))) * rough_share(roughness)
    }

    /// The level of the background, where a pixel is this many radians wide.
    pub(crate) fn background_level(&self, pixel_angle: f32) -> f32 {
        let levels = self.map;
        let sharp = libm::log2f(pixel_angle * levels.widths[0] / TAU).min((levels.first_rough - 1) as f32);
        if self.blur > 0.0 {
            let steps = self.blur * (levels.last + 1 - levels.first_rough) as f32;
            return (levels.first_rough - 1) as f32 + steps;
        }
        sharp
    }

    /// The irradiance over π, which is what a white matt surface sends back.
    #[inline(always)]
    pub(crate) fn irradiance<S: Simd>(&self, normal: Vec3x16<S>) -> Vec3x16<S> {
        self.radiance(normal, floats(normal.x.simd, self.map.last as f32))
    }

    /// The light from some directions of the scene, which may be of any length.
    #[inline(never)]
    pub(crate) fn radiance<S: Simd>(&self, direction: Vec3x16<S>, level: Floats<S>) -> Vec3x16<S> {
        let simd = level.simd;
        let levels = self.map;
        vectorized!(simd, {
            let Vec3x16 { x, y, z } = direction.transformed(&self.own_from_scene);
            let u = saturate(atan2(x, -z) * (1.0 / TAU) + 0.5);
            let v = saturate(atan2((x * x + z * z).sqrt(), y) * (1.0 / PI));
            let level = level.at_least(0.0).at_most(levels.last as f32);
            let finer = to_ints(level);
            let coarser_share = level - to_floats(finer);
            let mut light = bilinear(levels, finer, u, v);
            if any_positive(coarser_share) {
                light = light.mix(
                    bilinear(levels, (finer + 1).min(levels.last as i32), u, v),
                    coarser_share,
                );
            }
            light * floats(simd, self.intensity)
        })
    }
}

#[inline(always)]
fn bilinear<S: Simd>(levels: &EnvironmentMap, level: Ints<S>, u: Floats<S>, v: Floats<S>) -> Vec3x16<S> {
    let width = pick_16_floats(&levels.widths, level);
    let last_row = width * 0.5 - 1.0;
    let x = u * width - 0.5;
    let x = x.simd_lt(0.0).select(x + width, x);
    let y = (v * width * 0.5 - 0.5).at_least(0.0).at_most(last_row);
    let column = x.floor().at_most(width - 1.0);
    let row = y.floor().at_most(last_row - 1.0);

    let stride = to_ints(width) + 1;
    let first = pick_16(ints(u.simd, levels.starts), level) + to_ints(row) * stride + to_ints(column);
    let (a, b) = gather_pairs(&levels.texels, first);
    let (c, d) = gather_pairs(&levels.texels, first + stride);
    let upper = unpacked(a).mix(unpacked(b), x - column);
    let lower = unpacked(c).mix(unpacked(d), x - column);
    upper.mix(lower, y - row)
}

#[inline(always)]
fn unpacked<S: Simd>(texels: Ints<S>) -> Vec3x16<S> {
    const SHIFT: u32 = PANORAMA_MANTISSA_BITS;
    const MANTISSA: i32 = (1 << SHIFT) - 1;
    const EXPONENT: i32 = (1 << (i32::BITS - 3 * SHIFT)) - 1;
    let mantissas = Vec3x16 {
        x: to_floats(texels & MANTISSA),
        y: to_floats(texels >> SHIFT & MANTISSA),
        z: to_floats(texels >> (2 * SHIFT) & MANTISSA),
    };
    mantissas * power_of_two((texels >> (3 * SHIFT) & EXPONENT) - PANORAMA_BIAS)
}
