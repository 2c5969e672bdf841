//! Three channels in 32 bits.
//!
//! A channel is the square root of its linear value in ten bits: finer than any sRGB step, and one multiplication from
//! linear light. The sampler works on 16-bit words, so red and green each lie in one, where squaring needs no shift.
//! Blue is cut in two to fill the rest.
//!
//! ```text
//!     31  30       21 20      16   15  14        5 4        0
//!   +----+-----------+----------+ +----+----------+----------+
//!   |    |   green   | blue low | |    |   red    | blue top |
//!   +----+-----------+----------+ +----+----------+----------+
//! ```

pub const CHANNEL_BITS: u32 = 10;
/// Red and green lie this far up their words, over half of blue.
pub const HALF_BITS: u32 = CHANNEL_BITS / 2;
/// The stored value of full intensity.
pub const ONE: u32 = (1 << CHANNEL_BITS) - 1;
pub const HALF_MASK: u32 = (1 << HALF_BITS) - 1;

#[inline(always)]
pub(super) fn packed([red, green, blue]: [u32; 3]) -> u32 {
    let low_word = red << HALF_BITS | blue >> HALF_BITS;
    let high_word = green << HALF_BITS | blue & HALF_MASK;
    high_word << u16::BITS | low_word
}

/// The channels in linear light, in which full intensity is the square of [`ONE`].
#[inline(always)]
pub(super) fn squares(texel: u32) -> [f32; 3] {
    let high_word = texel >> u16::BITS;
    let red = texel >> HALF_BITS & ONE;
    let green = high_word >> HALF_BITS;
    let blue = (texel & HALF_MASK) << HALF_BITS | high_word & HALF_MASK;
    let square = |root: u32| (root as i32 as f32).powi(2);
    [square(red), square(green), square(blue)]
}

/// The texel that is nearest to some [`squares`].
#[inline(always)]
pub(super) fn from_squares([red, green, blue]: [f32; 3]) -> u32 {
    /// 2²³. Adding it to a small float leaves the nearest whole number in the low bits.
    const ROUNDER: f32 = 8_388_608.0;
    let root = |square: f32| (square.sqrt() + ROUNDER).to_bits() & ONE;
    packed([root(red), root(green), root(blue)])
}
