//! Reads two neighbouring texels for each lane, with one load.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use super::words::Words;
use crate::simd::*;

/// Sixteen places in a list, at each of which a pair starts.
///
/// They are found in one loop and read in a later one. By then they come from memory, which is far cheaper than
/// taking them out of a vector one by one.
#[derive(Clone, Copy, Default)]
pub(crate) struct PairPlaces {
    places: Lanes<i32>,
    /// None is greater, and none is negative.
    last: u32,
}

impl PairPlaces {
    /// Clamps the places to a list of this length.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, places: Ints<S>, length: usize) {
        self.last = length.saturating_sub(2).min(i32::MAX as usize) as u32;
        self.places.0 = places.cast_unsigned().min(self.last).cast_signed().to_array();
    }

    /// The low words of each pair, and its high words.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, values: &[u32]) -> (Words<S>, Words<S>) {
        assert!(self.last as usize + 1 < values.len());
        #[cfg(target_arch = "x86_64")]
        if simd.level().as_avx2().is_some() {
            // SAFETY: the CPU has AVX2, no place is over `last`, and the value after that was just seen to exist.
            return unsafe { self.read_with_avx2(simd, values) };
        }
        let mut pairs = [[0; 2]; LANES];
        for (pair, place) in pairs.iter_mut().zip(self.places.0) {
            // SAFETY: as above. Checking each place would double the cost of a pair.
            *pair = unsafe { values.as_ptr().add(place as u32 as usize).cast::<[u32; 2]>().read() };
        }
        let [first, second]: [[i16; 2 * LANES]; 2] = bytemuck::cast(pairs);
        Words::simd_from(simd, first).deinterleave(Words::simd_from(simd, second))
    }

    /// The CPU must have AVX2, and each pair must lie within `values`.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    unsafe fn read_with_avx2<S: Simd>(&self, simd: S, values: &[u32]) -> (Words<S>, Words<S>) {
        const EVEN: i32 = 0b10_00_10_00;
        const ODD: i32 = 0b11_01_11_01;
        let places = self.places.0.as_chunks::<2>().0;
        // SAFETY: the caller vouches for the instructions and for the places.
        unsafe {
            if has_whole_vectors(simd) {
                let mut halves = [Words::splat(simd, 0); 2];
                for (half, places) in halves.iter_mut().zip(places.as_chunks::<4>().0) {
                    let low = _mm512_castsi256_si512(four_pairs(values, &places[0], &places[1]));
                    let whole = _mm512_inserti64x4::<1>(low, four_pairs(values, &places[2], &places[3]));
                    *half = bytemuck::cast::<_, [i16; 2 * LANES]>(whole).simd_into(simd);
                }
                return halves[0].deinterleave(halves[1]);
            }
            let low_words_first = _mm_setr_epi8(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);
            let low_words_first = _mm256_broadcastsi128_si256(low_words_first);
            let mut low = [_mm256_setzero_ps(); 2];
            let mut high = low;
            for (half, places) in places.as_chunks::<4>().0.iter().enumerate() {
                // They are loaded in such an order that no later step has to cross the middle of a register.
                let first = _mm256_shuffle_epi8(four_pairs(values, &places[0], &places[2]), low_words_first);
                let second = _mm256_shuffle_epi8(four_pairs(values, &places[1], &places[3]), low_words_first);
                low[half] = _mm256_shuffle_ps::<EVEN>(_mm256_castsi256_ps(first), _mm256_castsi256_ps(second));
                high[half] = _mm256_shuffle_ps::<ODD>(_mm256_castsi256_ps(first), _mm256_castsi256_ps(second));
            }
            (
                bytemuck::cast::<_, [i16; 2 * LANES]>(low).simd_into(simd),
                bytemuck::cast::<_, [i16; 2 * LANES]>(high).simd_into(simd),
            )
        }
    }
}

/// Each pair must lie within `values`.
///
/// Written in Rust, these loads become a gather or go by way of the stack, and a textured frame takes half as long again.
#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn four_pairs(values: &[u32], first: &[i32; 2], second: &[i32; 2]) -> __m256i {
    let pairs;
    // SAFETY: it reads only the four places, and the pairs for which the caller vouches.
    unsafe {
        std::arch::asm!(
            "vmovq {pairs:x}, [{values} + 4 * {a}]",
            "vmovhps {pairs:x}, {pairs:x}, [{values} + 4 * {b}]",
            "vmovq {upper:x}, [{values} + 4 * {c}]",
            "vmovhps {upper:x}, {upper:x}, [{values} + 4 * {d}]",
            "vinserti128 {pairs}, {pairs}, {upper:x}, 1",
            values = in(reg) values.as_ptr(),
            a = in(reg) first[0] as u32 as usize,
            b = in(reg) first[1] as u32 as usize,
            c = in(reg) second[0] as u32 as usize,
            d = in(reg) second[1] as u32 as usize,
            pairs = out(ymm_reg) pairs,
            upper = out(ymm_reg) _,
            options(pure, readonly, nostack, preserves_flags),
        );
    }
    pairs
}
