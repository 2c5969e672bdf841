//! Powers, from polynomials, so that every CPU gives the same bits.

use crate::simd::*;

/// What is added to an f32's exponent where it is stored.
const EXPONENT_BIAS: i32 = 127;
/// A power of two below this counts as this, which is too small to show.
const LEAST_EXPONENT: f32 = -60.0;

/// `base` to the power of `exponent`, for a base from 0 to 1 and an exponent that is not negative.
///
/// Up to an exponent of 128 it is within 0.0001 of the truth.
#[inline(always)]
pub(crate) fn power<S: Simd>(base: Floats<S>, exponent: f32) -> Floats<S> {
    powers(base, floats(base.simd, exponent))
}

/// [`power`], with an exponent for each lane.
#[inline(always)]
pub(crate) fn powers<S: Simd>(base: Floats<S>, exponent: Floats<S>) -> Floats<S> {
    exp2((log2(base.at_least(f32::MIN_POSITIVE)) * exponent).at_least(LEAST_EXPONENT))
}

/// eˣ, kept within about 10⁻¹⁸ to 10¹⁸.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Floats<S>) -> Floats<S> {
    exp2(
        (x * std::f32::consts::LOG2_E)
            .at_least(LEAST_EXPONENT)
            .at_most(-LEAST_EXPONENT),
    )
}

#[inline(always)]
pub(crate) fn power_of_two<S: Simd>(exponent: Ints<S>) -> Floats<S> {
    ((exponent + EXPONENT_BIAS) << MANTISSA_BITS).bitcast()
}

#[inline(always)]
fn log2<S: Simd>(value: Floats<S>) -> Floats<S> {
    // Take out the nearest power of two, which leaves a number between √½ and √2.
    let bits = value.bitcast::<Ints<S>>();
    let octave = (bits - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
    let rest: Floats<S> = (bits - (octave << MANTISSA_BITS)).bitcast();
    // ln(x) = 2 (t + t³/3 + t⁵/5 + ...), where t = (x - 1) / (x + 1).
    let t = (rest - 1.0) / (rest + 1.0);
    let squared = t * t;
    let scale = 2.0 * std::f32::consts::LOG2_E;
    to_floats(octave) + t * ((squared * (scale / 5.0) + scale / 3.0) * squared + scale)
}

#[inline(always)]
fn exp2<S: Simd>(value: Floats<S>) -> Floats<S> {
    let whole = (value + 0.5).floor();
    // Taylor's series for eˣ, with x within ±0.35.
    let x = (value - whole) * std::f32::consts::LN_2;
    let series = (((x * (1.0 / 24.0) + 1.0 / 6.0) * x + 0.5) * x + 1.0) * x + 1.0;
    series * power_of_two(to_ints(whole))
}
