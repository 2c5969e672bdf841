//! From linear light to the bytes of a pixel, and back.

use std::sync::LazyLock;

use super::frame::{Lighting, ToneMap};
use super::lanes::*;
use super::shuffle::{gather, pick_16_floats};
use crate::asset::{linear_from_srgb, srgb_from_linear};

/// The bottom of the sixteenth octave below 2, which encodes as 0.
const DARKEST: f32 = 1.0 / 32768.0;

pub(super) struct Srgb {
    /// For each octave, a parabola that is within a quarter of a level of the curve, plus a half for rounding.
    parabolas: [[f32; LANES]; 3],
    decoded: [i32; 256],
}

pub(super) static SRGB: LazyLock<Srgb> = LazyLock::new(|| {
    let octaves: [[f64; 3]; LANES] = std::array::from_fn(|octave| {
        // Chebyshev's nodes; the last octave is only ever asked for 1 itself.
        let nodes = if octave == 15 { [1.0, 1.5, 2.0] } else { [1.067, 1.5, 1.933] };
        let [a, b, c] = nodes.map(|node| node * f64::from(DARKEST) * f64::from(1 << octave));
        let [at_a, at_b, at_c] = [a, b, c].map(|linear| srgb_from_linear(linear) * 255.0 + 0.5);
        let slope = (at_b - at_a) / (b - a);
        let bend = ((at_c - at_b) / (c - b) - slope) / (c - a);
        [at_a - slope * a + bend * a * b, slope - bend * (a + b), bend]
    });
    Srgb {
        parabolas: [0, 1, 2].map(|power| octaves.map(|terms| terms[power] as f32)),
        decoded: std::array::from_fn(|byte| linear_from_srgb(byte as u8).to_bits() as i32),
    }
});

impl Srgb {
    #[inline(always)]
    fn level<S: Simd>(&self, linear: Floats<S>) -> Ints<S> {
        let linear = linear.max(DARKEST).min(1.0);
        let octave = linear.bitcast::<Ints<S>>() >> 23;
        let [constant, slope, bend] = &self.parabolas;
        to_ints(
            (pick_16_floats(bend, octave) * linear + pick_16_floats(slope, octave)) * linear
                + pick_16_floats(constant, octave),
        )
    }

    /// Red is the lowest byte, and alpha the highest.
    #[inline(always)]
    pub fn opaque<S: Simd>(&self, color: Triple<S>) -> Ints<S> {
        self.level(color.x) | self.level(color.y) << 8 | self.level(color.z) << 16 | 255 << 24
    }

    /// A pixel with straight alpha, from a colour that is multiplied by it.
    #[inline(always)]
    pub fn translucent<S: Simd>(&self, premultiplied: Triple<S>, alpha: Floats<S>) -> Ints<S> {
        let color = self.opaque(premultiplied * (1.0 / alpha.max(1e-6)));
        color & 0xff_ffff | to_ints(saturate(alpha) * 255.0 + 0.5) << 24
    }

    /// The inverse of [`translucent`](Self::translucent).
    #[inline(always)]
    pub fn decode<S: Simd>(&self, pixels: Ints<S>) -> (Triple<S>, Floats<S>) {
        let alpha = to_floats(pixels >> 24 & 255) * (1.0 / 255.0);
        let color = Triple {
            x: gather(&self.decoded, pixels & 255).bitcast(),
            y: gather(&self.decoded, pixels >> 8 & 255).bitcast(),
            z: gather(&self.decoded, pixels >> 16 & 255).bitcast(),
        };
        (color * alpha, alpha)
    }
}

/// Applies exposure and the tone map.
#[inline(always)]
pub(super) fn exposed<S: Simd>(lighting: &Lighting, light: Triple<S>) -> Triple<S> {
    let simd = light.x.simd;
    let light = if lighting.exposure == 1.0 { light } else { light * floats(simd, lighting.exposure) };
    if lighting.tone_map == ToneMap::Clamp {
        return light;
    }
    // Khronos PBR Neutral: take off the 4% that any dielectric reflects, then compress above 0.76.
    let least = light.x.min(light.y).min(light.z).min(0.08);
    let light = light - (least - least * least * 6.25);
    let peak = light.x.max(light.y).max(light.z);
    if peak.simd_le(0.76).all_true() {
        return light;
    }
    let peak = peak.max(0.76);
    let new_peak = 1.0 - 0.0576 / (peak - 0.52);
    (light * (new_peak / peak)).mix(Triple::all(new_peak), 1.0 - 1.0 / ((peak - new_peak) * 0.15 + 1.0))
}
