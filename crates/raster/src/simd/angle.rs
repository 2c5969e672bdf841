//! Angles, from a polynomial, so that every CPU gives the same bits.

use std::f32::consts::{FRAC_PI_2, PI};

use crate::simd::*;

/// atan(x) / x for x within ±1, in powers of x², from the highest: Abramowitz and Stegun's formula 4.4.49.
const ARCTANGENT: [f32; 9] = [
    0.002_866_225_7,
    -0.016_165_737,
    0.042_909_615,
    -0.075_289_64,
    0.106_562_64,
    -0.142_089,
    0.199_935_51,
    -0.333_331_44,
    1.0,
];

/// The angle of the point (x, y) from the x axis, from -π to π. That of the origin is 0.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Floats<S>, x: Floats<S>) -> Floats<S> {
    let ratio = x.abs().at_most(y.abs()) / x.abs().at_least(y.abs()).at_least(f32::MIN_POSITIVE);
    let mut series = floats(x.simd, 0.0);
    for coefficient in ARCTANGENT {
        series = series * (ratio * ratio) + coefficient;
    }
    let in_octant = series * ratio;
    let in_quadrant = y.abs().simd_gt(x.abs()).select(FRAC_PI_2 - in_octant, in_octant);
    x.simd_lt(0.0).select(PI - in_quadrant, in_quadrant).copysign(y)
}
