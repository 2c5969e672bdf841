//! Exposure, and Khronos's PBR Neutral tone map.

use crate::raster::frame::{Lighting, ToneMap};
use crate::raster::simd::*;

/// Below this, twice a dielectric's F0 of 0.04, less than the whole F0 is taken off, so that nothing goes negative.
const TOE: f32 = 0.08;
/// 1 / (4 F0), which makes the toe's parabola meet F0 smoothly.
const TOE_BEND: f32 = 6.25;
/// Light is compressed from here on.
const KNEE: f32 = 0.76;
/// (1 - knee)² and 2 knee - 1, which make the hyperbola leave the knee smoothly and tend to 1.
const SHOULDER_SCALE: f32 = 0.0576;
const SHOULDER_OFFSET: f32 = 0.52;
/// How fast compressed light turns white.
const DESATURATION: f32 = 0.15;

/// Applies the exposure and the tone map.
#[inline(always)]
pub(crate) fn exposed<S: Simd>(lighting: &Lighting, light: Vec3x16<S>) -> Vec3x16<S> {
    let simd = light.x.simd;
    let light = if lighting.exposure == 1.0 {
        light
    } else {
        light * floats(simd, lighting.exposure)
    };
    if lighting.tone_map == ToneMap::Clamp {
        return light;
    }
    // Taking off what any dielectric reflects leaves its base colour true.
    let least = light.x.at_most(light.y).at_most(light.z).at_most(TOE);
    let light = light - (least - least * least * TOE_BEND);

    let peak = light.x.at_least(light.y).at_least(light.z);
    if peak.simd_le(KNEE).all_true() {
        return light;
    }
    let peak = peak.at_least(KNEE);
    let new_peak = 1.0 - SHOULDER_SCALE / (peak - SHOULDER_OFFSET);
    let whiteness = 1.0 - 1.0 / ((peak - new_peak) * DESATURATION + 1.0);
    (light * (new_peak / peak)).mix(Vec3x16::all(new_peak), whiteness)
}
