//! Two 16-bit words in each lane, which halves the work where fifteen bits are enough.
//!
//! It is all integer arithmetic, so every CPU gives the same bits.

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

#[cfg(target_arch = "aarch64")]
use fearless_simd::i16x8;
use fearless_simd::i16x32;

use crate::simd::*;

pub(crate) type Words<S> = i16x32<S>;

/// As a fraction, a word has this many bits after the point.
pub(crate) const FRACTION_BITS: u32 = 15;

/// Each lane's value, which must fit, in both its words.
#[inline(always)]
pub(crate) fn in_both_words<S: Simd>(values: Ints<S>) -> Ints<S> {
    values << u16::BITS | values
}

/// The products of fractions that are not negative, rounded to the nearest.
#[inline(always)]
pub(crate) fn product<S: Simd>(a: Words<S>, b: Words<S>) -> Words<S> {
    let simd = a.simd;
    let (a, b) = (a.to_array(), b.to_array());
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = simd.level().as_avx512() {
        return product_at_once(cpu, a, b).simd_into(simd);
    } else if let Some(cpu) = simd.level().as_avx2() {
        return product_in_halves(cpu, a, b).simd_into(simd);
    } else if let Some(cpu) = simd.level().as_sse2() {
        return product_in_quarters(cpu, a, b).simd_into(simd);
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(cpu) = simd.level().as_neon() {
        return product_in_quarters(cpu, a, b).simd_into(simd);
    }
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    if simd.level().as_wasm_simd128().is_some() {
        return super::wasm::product(a, b).simd_into(simd);
    }
    let half = 1 << (FRACTION_BITS - 1);
    let word = |index: usize| ((i32::from(a[index]) * i32::from(b[index]) + half) >> FRACTION_BITS) as i16;
    std::array::from_fn::<_, 32, _>(word).simd_into(simd)
}

/// In each lane, the product of the first words plus that of the second.
#[inline(always)]
pub(crate) fn dot<S: Simd>(a: Words<S>, b: Words<S>) -> Ints<S> {
    a.simd.pairwise_dot_product_i16x32(a, b)
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn product_at_once(cpu: Avx512, a: [i16; 32], b: [i16; 32]) -> [i16; 32] {
        bytemuck::cast(_mm512_mulhrs_epi16(bytemuck::cast(a), bytemuck::cast(b)))
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn product_in_halves(cpu: Avx2, a: [i16; 32], b: [i16; 32]) -> [i16; 32] {
        let [a, b]: [[__m256i; 2]; 2] = bytemuck::cast([a, b]);
        bytemuck::cast([_mm256_mulhrs_epi16(a[0], b[0]), _mm256_mulhrs_epi16(a[1], b[1])])
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn product_in_quarters(cpu: Sse2, a: [i16; 32], b: [i16; 32]) -> [i16; 32] {
        let [a, b]: [[__m128i; 4]; 2] = bytemuck::cast([a, b]);
        // Doubling both gives one bit more, which an average with zero then rounds away.
        let quarter = |a, b| {
            let finer = _mm_mulhi_epu16(_mm_add_epi16(a, a), _mm_add_epi16(b, b));
            _mm_avg_epu16(finer, _mm_setzero_si128())
        };
        bytemuck::cast([
            quarter(a[0], b[0]),
            quarter(a[1], b[1]),
            quarter(a[2], b[2]),
            quarter(a[3], b[3]),
        ])
    }
);

#[cfg(target_arch = "aarch64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn product_in_quarters(cpu: Neon, a: [i16; 32], b: [i16; 32]) -> [i16; 32] {
        let [a, b]: [[[i16; 8]; 4]; 2] = bytemuck::cast([a, b]);
        let quarter = |index: usize| {
            let product = vqrdmulhq_s16(
                i16x8::simd_from(cpu, a[index]).into(),
                i16x8::simd_from(cpu, b[index]).into(),
            );
            i16x8::simd_from(cpu, product).to_array()
        };
        bytemuck::cast([quarter(0), quarter(1), quarter(2), quarter(3)])
    }
);
