//! Exposure, and Khronos's PBR Neutral tone map.

use crate::simd::*;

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

/// What becomes of light brighter than white.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
#[non_exhaustive]
pub enum ToneMap {
    /// Each channel stops at 1.
    #[default]
    Clamp,
    /// Khronos's PBR Neutral curve: highlights roll off to white, and base colours stay true.
    Neutral,
}

/// How light becomes a colour that a screen can show. Unlit surfaces and a plain background are left as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exposure {
    /// Multiplies the light.
    pub factor: f32,
    /// Applies after that.
    pub tone_map: ToneMap,
}

impl Default for Exposure {
    fn default() -> Self {
        Self {
            factor: 1.0,
            tone_map: ToneMap::Clamp,
        }
    }
}

impl Exposure {
    /// What is lost of some light, once it is exposed, if it shows as these colours.
    #[inline(always)]
    pub(crate) fn excess<S: Simd>(&self, light: Vec3x16<S>, shown: Vec3x16<S>) -> Vec3x16<S> {
        light * floats(light.x.simd, self.factor) - shown.saturated()
    }

    #[inline(always)]
    pub(crate) fn leaves_light_as_it_is(&self) -> bool {
        self.factor == 1.0 && self.tone_map == ToneMap::Clamp
    }
}

/// Applies the exposure and the tone map.
#[inline(always)]
pub(crate) fn exposed<S: Simd>(exposure: &Exposure, light: Vec3x16<S>) -> Vec3x16<S> {
    let simd = light.x.simd;
    let light = if exposure.factor == 1.0 {
        light
    } else {
        light * floats(simd, exposure.factor)
    };
    if exposure.tone_map == ToneMap::Clamp {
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
