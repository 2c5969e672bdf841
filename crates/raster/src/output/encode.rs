//! From linear light to the bytes of a pixel, and back.
//!
//! A power is slow, and differs from one CPU to the next. So the sRGB curve is fitted by one parabola in each octave,
//! and a float's exponent chooses among them. Eight fit one register on most CPUs, so the octaves are those of the
//! light plus [`LIFT`], of which the first takes in all the darkest values.

use std::sync::LazyLock;

use armillary_core::asset::{linear_from_srgb, srgb_from_linear};

use crate::simd::shuffle::{gather, pick_8_floats};
use crate::simd::*;

const OCTAVES: usize = 8;
/// The bottom of the eighth octave below 1.
const LIFT: f32 = 1.0 / (1 << OCTAVES) as f32;
/// Any value in the last octave, which also takes what the lift raises over 1.
const IN_LAST_OCTAVE: f32 = 0.75;

// A pixel.
//
//    31     24 23     16 15      8 7       0
//   +---------+---------+---------+---------+
//   |  alpha  |  blue   |  green  |   red   |
//   +---------+---------+---------+---------+
const GREEN_SHIFT: u32 = 8;
const BLUE_SHIFT: u32 = 16;
const ALPHA_SHIFT: u32 = 24;
const BYTE: i32 = 0xff;
const WITHOUT_ALPHA: i32 = 0xff_ffff;

/// The tables for both ways.
pub(crate) struct Srgb {
    /// For each octave, a parabola that is within a quarter of a level of the curve, plus a half for rounding.
    parabolas: [[f32; LANES]; 3],
    /// The bits of each byte's linear value.
    decoded: [i32; 256],
}

pub(crate) static SRGB: LazyLock<Srgb> = LazyLock::new(|| {
    let octaves: [[f64; 3]; LANES] = std::array::from_fn(|exponent| {
        let first_exponent = (LIFT.to_bits() >> MANTISSA_BITS) as usize;
        let octave = exponent.wrapping_sub(first_exponent) % OCTAVES;
        let chebyshevs_nodes = [1.067, 1.5, 1.933];
        let [a, b, c] = chebyshevs_nodes.map(|node| (node * f64::from(1 << octave) - 1.0) * f64::from(LIFT));
        let [at_a, at_b, at_c] = [a, b, c].map(|linear| srgb_from_linear(linear) * 255.0 + 0.5);
        // Newton's divided differences, multiplied out into a constant, a linear and a square term.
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
        let linear = saturate(linear);
        let octave = (linear + LIFT).at_most(IN_LAST_OCTAVE).bitcast::<Ints<S>>() >> MANTISSA_BITS;
        let constant = pick_8_floats(&self.parabolas[0], octave);
        let slope = pick_8_floats(&self.parabolas[1], octave);
        let bend = pick_8_floats(&self.parabolas[2], octave);
        to_ints((bend * linear + slope) * linear + constant)
    }

    /// Pixels with full alpha.
    #[inline(always)]
    pub fn opaque<S: Simd>(&self, color: Vec3x16<S>) -> Ints<S> {
        self.level(color.x)
            | self.level(color.y) << GREEN_SHIFT
            | self.level(color.z) << BLUE_SHIFT
            | BYTE << ALPHA_SHIFT
    }

    /// A pixel with straight alpha, from a colour that is multiplied by it.
    #[inline(always)]
    pub fn translucent<S: Simd>(&self, premultiplied: Vec3x16<S>, alpha: Floats<S>) -> Ints<S> {
        let color = self.opaque(premultiplied * (1.0 / alpha.at_least(1e-6)));
        color & WITHOUT_ALPHA | to_ints(saturate(alpha) * 255.0 + 0.5) << ALPHA_SHIFT
    }

    /// The inverse of [`translucent`](Self::translucent).
    #[inline(always)]
    pub fn decode<S: Simd>(&self, pixels: Ints<S>) -> (Vec3x16<S>, Floats<S>) {
        let alpha = to_floats(pixels >> ALPHA_SHIFT & BYTE) * (1.0 / 255.0);
        let color = Vec3x16 {
            x: gather(&self.decoded, pixels & BYTE).bitcast(),
            y: gather(&self.decoded, pixels >> GREEN_SHIFT & BYTE).bitcast(),
            z: gather(&self.decoded, pixels >> BLUE_SHIFT & BYTE).bitcast(),
        };
        (color * alpha, alpha)
    }
}
