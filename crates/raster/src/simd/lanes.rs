//! Vectors of sixteen numbers.

use armillary_core::asset::meshlet::LANES;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::Bounded;

pub(crate) type Floats<S> = f32x16<S>;
pub(crate) type Ints<S> = i32x16<S>;
pub(crate) type Mask<S> = mask32x16<S>;

/// An f32 has this many bits below its exponent.
pub(crate) const MANTISSA_BITS: u32 = 23;

/// Each lane's column and row within a 4x4 block.
pub(crate) const COLUMNS: [i32; LANES] = [0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3];
pub(crate) const ROWS: [i32; LANES] = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3];
pub(crate) const NUMBERS: [i32; LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

#[inline(always)]
pub(crate) fn floats<S: Simd>(simd: S, values: impl SimdInto<Floats<S>, S>) -> Floats<S> {
    values.simd_into(simd)
}

#[inline(always)]
pub(crate) fn ints<S: Simd>(simd: S, values: impl SimdInto<Ints<S>, S>) -> Ints<S> {
    values.simd_into(simd)
}

#[inline(always)]
pub(crate) fn to_floats<S: Simd>(values: Ints<S>) -> Floats<S> {
    values.to_float()
}

/// Rounds towards zero. What does not fit, or is not a number, gives `i32::MIN` on every CPU, as it does on x86.
#[inline(always)]
pub(crate) fn to_ints<S: Simd>(values: Floats<S>) -> Ints<S> {
    if cfg!(target_arch = "x86_64") {
        return values.to_int();
    }
    let fits = values.abs().simd_lt(-(i32::MIN as f32));
    fits.select(values.to_int(), ints(values.simd, i32::MIN))
}

/// Clamps to [0, 1], taking NaN to 0.
#[inline(always)]
pub(crate) fn saturate<S: Simd>(values: Floats<S>) -> Floats<S> {
    values.at_least(0.0).at_most(1.0)
}

/// Whether any value is above zero.
#[inline(always)]
pub(crate) fn any_positive<S: Simd>(values: Floats<S>) -> bool {
    values.simd_gt(0.0).any_true()
}

/// Writes the chosen values to the front of a list, and returns how many they are. The rest is overwritten too.
#[inline(always)]
pub(crate) fn store_chosen<S: Simd>(values: Ints<S>, chosen: Mask<S>, list: &mut [i32]) -> usize {
    const HALF: usize = LANES / 2;
    let list = &mut list[..LANES];
    let bits = chosen.to_bitmask();
    if has_whole_vectors(values.simd) {
        values.compress(chosen).store_slice(list);
    } else {
        // Two stores that overlap are cheaper than joining the halves.
        let (low, high) = values.split();
        let (low_chosen, high_chosen) = values.simd.split_mask32x16(chosen);
        low.compress(low_chosen).store_slice(&mut list[..HALF]);
        let low_count = (bits as u8).count_ones() as usize;
        high.compress(high_chosen).store_slice(&mut list[low_count..][..HALF]);
    }
    bits.count_ones() as usize
}

/// Whether sixteen lanes are one register.
#[inline(always)]
pub(crate) fn has_whole_vectors<S: Simd>(simd: S) -> bool {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        level if level.as_avx512().is_some() => true,
        _ => false,
    }
}

/// The lanes that a bit mask selects, lowest first.
#[inline(always)]
pub(crate) fn each_lane(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}
