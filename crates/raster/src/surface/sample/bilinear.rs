//! The mean of the 2x2 texels around a point, in 16-bit integers.
//!
//! A lane holds one channel of a texel and of its right neighbour. One instruction then weighs and adds the two.

use armillary_core::asset::texel::{self, CHANNEL_BITS, HALF_BITS, HALF_MASK};

use crate::simd::pairs::PairPlaces;
use crate::simd::words::{FRACTION_BITS, Words, dot, in_both_words, product};
use crate::simd::*;

/// Places on a level are counted in this many steps to a texel.
pub(super) const STEPS: f32 = (1 << FRACTION_BITS) as f32;
/// From the edge of a level to the centre of its rim's texel, where places start.
pub(super) const TO_RIM: f32 = STEPS / 2.0;

/// The bits of a place within its texel. The four weights of a footprint add up to exactly this.
const FRACTION_MASK: i32 = (1 << FRACTION_BITS) - 1;
/// What [`Quad::mean`] gives for white.
pub(super) const WHITE: f32 = {
    let root = (texel::ONE << HALF_BITS) as i32;
    let square = (root * root + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
    (square * FRACTION_MASK) as f32
};

/// The four texels around each of sixteen points, in one mip level.
#[derive(Clone, Copy, Default)]
pub(super) struct Quad {
    /// Where the upper pair is, and the lower one.
    pub rows: [PairPlaces; 2],
    /// For each pair, the weights of its two texels.
    weights: [Lanes<i32>; 2],
}

impl Quad {
    /// Takes the points' places along x and along y, and returns the number of each first texel in its level.
    #[inline(always)]
    pub fn weigh<S: Simd>(&mut self, places: [Floats<S>; 2], stride: Ints<S>) -> Ints<S> {
        let x = to_ints(places[0]);
        let y = to_ints(places[1]);
        // Flipping the bits of a fraction takes it from one.
        let across: Words<S> = (in_both_words(x & FRACTION_MASK) ^ FRACTION_MASK).bitcast();
        let lower = product(across, in_both_words(y & FRACTION_MASK).bitcast());
        self.weights[0].0 = (across - lower).bitcast::<Ints<S>>().to_array();
        self.weights[1].0 = lower.bitcast::<Ints<S>>().to_array();
        (y >> FRACTION_BITS) * stride + (x >> FRACTION_BITS)
    }

    /// Weighs the two pairs, as [`PairPlaces::read`] gave them. The result is in linear light, up to [`WHITE`].
    #[inline(always)]
    pub fn mean<S: Simd>(&self, simd: S, upper: (Words<S>, Words<S>), lower: (Words<S>, Words<S>)) -> Vec3x16<S> {
        let upper = weighed(upper, ints(simd, self.weights[0].0).bitcast());
        let lower = weighed(lower, ints(simd, self.weights[1].0).bitcast());
        Vec3x16 {
            x: to_floats(upper[0] + lower[0]),
            y: to_floats(upper[1] + lower[1]),
            z: to_floats(upper[2] + lower[2]),
        }
    }
}

/// Each channel of a pair: taken out of its [words](texel), squared into linear light, and summed by weight.
#[inline(always)]
fn weighed<S: Simd>((low, high): (Words<S>, Words<S>), weights: Words<S>) -> [Ints<S>; 3] {
    const CHANNEL: i16 = (texel::ONE << HALF_BITS) as i16;
    const BLUE_TOP: i16 = (HALF_MASK << CHANNEL_BITS) as i16;
    const BLUE_LOW: i16 = (HALF_MASK << HALF_BITS) as i16;
    let red = low & CHANNEL;
    let green = high & CHANNEL;
    let blue = low << CHANNEL_BITS & BLUE_TOP | high << HALF_BITS & BLUE_LOW;
    [
        dot(product(red, red), weights),
        dot(product(green, green), weights),
        dot(product(blue, blue), weights),
    ]
}
