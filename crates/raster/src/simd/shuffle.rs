//! Table lookups for sixteen lanes, which the portable SIMD layer lacks. Every path gives the same values.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use crate::simd::*;

/// `table[index % 16]`.
#[inline(always)]
pub(crate) fn pick_16<S: Simd>(table: Ints<S>, index: Ints<S>) -> Ints<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = index.simd.level().as_avx512() {
        return ints(index.simd, permute_16(cpu, table.to_array(), index.to_array()));
    } else if let Some(cpu) = index.simd.level().as_avx2() {
        return ints(
            index.simd,
            permute_16_in_halves(cpu, table.to_array(), index.to_array()),
        );
    }
    one_by_one(table.as_array(), index & 15)
}

#[inline(always)]
pub(crate) fn pick_16_floats<S: Simd>(table: &[f32; LANES], index: Ints<S>) -> Floats<S> {
    pick_16(floats(index.simd, *table).bitcast(), index).bitcast()
}

/// The same for a table whose second half repeats its first, which takes AVX2 a third of the work.
#[inline(always)]
pub(crate) fn pick_8_floats<S: Simd>(table: &[f32; LANES], index: Ints<S>) -> Floats<S> {
    #[cfg(target_arch = "x86_64")]
    if !has_whole_vectors(index.simd)
        && let Some(cpu) = index.simd.level().as_avx2()
    {
        return floats(index.simd, permute_8(cpu, table.as_chunks().0[0], index.to_array()));
    }
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    if index.simd.level().as_wasm_simd128().is_some() {
        return floats(
            index.simd,
            super::wasm::pick_8(table.as_chunks().0[0], index.to_array()),
        );
    }
    pick_16_floats(table, index)
}

/// Sixty-four values, one for each vertex of a meshlet. Floats are held as their bits.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Table(pub [[i32; LANES]; 4]);

impl Default for Table {
    fn default() -> Self {
        Self([[0; LANES]; 4])
    }
}

impl Table {
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, block: usize, values: Floats<S>) {
        self.0[block % 4] = values.bitcast::<Ints<S>>().to_array();
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, block: usize) -> Floats<S> {
        ints(simd, self.0[block % 4]).bitcast()
    }

    #[inline(always)]
    pub fn int(&self, index: i32) -> i32 {
        self.0.as_flattened()[index as usize % 64]
    }

    #[inline(always)]
    pub fn float(&self, index: i32) -> f32 {
        f32::from_bits(self.int(index) as u32)
    }

    /// `self[index % 64]`.
    #[inline(always)]
    pub fn pick<S: Simd>(&self, index: Ints<S>) -> Ints<S> {
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = index.simd.level().as_avx512() {
            let low = ints(index.simd, permute_32(cpu, self.0[0], self.0[1], index.to_array()));
            let high = ints(index.simd, permute_32(cpu, self.0[2], self.0[3], index.to_array()));
            return (index & 32).simd_eq(0).select(low, high);
        }
        gather(self.0.as_flattened(), index & 63)
    }

    /// `self[index % 32]`.
    #[inline(always)]
    pub fn pick_low<S: Simd>(&self, index: Ints<S>) -> Ints<S> {
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = index.simd.level().as_avx512() {
            return ints(index.simd, permute_32(cpu, self.0[0], self.0[1], index.to_array()));
        }
        let low = pick_16(ints(index.simd, self.0[0]), index);
        let high = pick_16(ints(index.simd, self.0[1]), index);
        (index & 16).simd_eq(0).select(low, high)
    }

    #[inline(always)]
    pub fn pick_floats<S: Simd>(&self, index: Ints<S>) -> Floats<S> {
        self.pick(index).bitcast()
    }
}

/// `values[index]`, with each index clamped to the slice.
#[inline(always)]
pub(crate) fn gather<S: Simd>(values: &[i32], index: Ints<S>) -> Ints<S> {
    let index = clamped(index, values.len(), 1);
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = index.simd.level().as_avx2() {
        return ints(index.simd, gather_in_halves(cpu, values, index.to_array()));
    }
    one_by_one(values, index)
}

/// `values[index]` and `values[index + 1]`, with each index clamped so that both exist.
#[inline(always)]
pub(crate) fn gather_pairs<S: Simd>(values: &[i32], index: Ints<S>) -> (Ints<S>, Ints<S>) {
    let simd = index.simd;
    let index = clamped(index, values.len(), 2);
    let mut pairs = [[0; 2]; LANES];
    for (pair, index) in pairs.iter_mut().zip(index.to_array()) {
        // SAFETY: `clamped` keeps `index + 1` within `values`.
        *pair = unsafe { values.as_ptr().add(index as u32 as usize).cast::<[i32; 2]>().read() };
    }
    let [low, high]: [[i32; LANES]; 2] = bytemuck::cast(pairs);
    ints(simd, low).deinterleave(ints(simd, high))
}

/// The value at a place between those of a list. The place must be from 0 to the last index.
#[inline(always)]
pub(crate) fn interpolated<S: Simd>(values: &[f32], place: Floats<S>) -> Floats<S> {
    let first = place.floor().at_most((values.len() - 2) as f32);
    between_pair(values, to_ints(first), place - first)
}

/// The same, in a square table with rows of `side` values.
#[inline(always)]
pub(crate) fn interpolated_in_square<S: Simd>(values: &[f32], side: usize, x: Floats<S>, y: Floats<S>) -> Floats<S> {
    let column = x.floor().at_most((side - 2) as f32);
    let row = y.floor().at_most((side - 2) as f32);
    let first = to_ints(row * side as f32 + column);
    let upper = between_pair(values, first, x - column);
    let lower = between_pair(values, first + side as i32, x - column);
    upper + (lower - upper) * (y - row)
}

#[inline(always)]
fn between_pair<S: Simd>(values: &[f32], index: Ints<S>, share: Floats<S>) -> Floats<S> {
    let (first, second) = gather_pairs(bytemuck::cast_slice(values), index);
    let first: Floats<S> = first.bitcast();
    first + (second.bitcast::<Floats<S>>() - first) * share
}

/// Indices from which `count` values can be read.
#[inline(always)]
fn clamped<S: Simd>(index: Ints<S>, length: usize, count: usize) -> Ints<S> {
    assert!(length >= count && length <= i32::MAX as usize);
    index.cast_unsigned().min((length - count) as u32).cast_signed()
}

#[inline(always)]
fn one_by_one<S: Simd>(values: &[i32], index: Ints<S>) -> Ints<S> {
    let mut picked = index.to_array();
    for lane in &mut picked {
        *lane = values[*lane as usize];
    }
    ints(index.simd, picked)
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn permute_16(cpu: Avx512, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        bytemuck::cast(_mm512_permutexvar_epi32(bytemuck::cast(index), bytemuck::cast(table)))
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn permute_32(cpu: Avx512, low: [i32; 16], high: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        bytemuck::cast(_mm512_permutex2var_epi32(
            bytemuck::cast(low),
            bytemuck::cast(index),
            bytemuck::cast(high),
        ))
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn permute_8(cpu: Avx2, table: [f32; 8], index: [i32; 16]) -> [f32; 16] {
        let table = bytemuck::cast(table);
        let [first, second]: [__m256i; 2] = bytemuck::cast(index);
        bytemuck::cast([
            _mm256_permutevar8x32_ps(table, first),
            _mm256_permutevar8x32_ps(table, second),
        ])
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn permute_16_in_halves(cpu: Avx2, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        let [low, high]: [__m256; 2] = bytemuck::cast(table);
        let [first, second]: [__m256i; 2] = bytemuck::cast(index);
        let half = |index| {
            // Bit 3 of an index chooses the half of the table, and the blend reads it as the sign.
            let from_high = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(index));
            _mm256_blendv_ps(
                _mm256_permutevar8x32_ps(low, index),
                _mm256_permutevar8x32_ps(high, index),
                from_high,
            )
        };
        bytemuck::cast([half(first), half(second)])
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn gather_in_halves(cpu: Avx2, values: &[i32], index: [i32; 16]) -> [i32; 16] {
        let [first, second]: [__m256i; 2] = bytemuck::cast(index);
        // SAFETY: `gather`, the only caller, has clamped every index to `values`.
        bytemuck::cast(unsafe {
            [
                _mm256_i32gather_epi32::<4>(values.as_ptr(), first),
                _mm256_i32gather_epi32::<4>(values.as_ptr(), second),
            ]
        })
    }
);

/// Starts loading a value that will soon be read.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T: ?Sized>(simd: S, value: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = simd.level().as_sse2() {
        const CACHE_LINE: usize = 64;
        // A value that is not aligned to a line may start late in its first one.
        let latest_start = CACHE_LINE - align_of_val(value).min(CACHE_LINE);
        let address = std::ptr::from_ref(value).cast::<i8>();
        for line in 0..(size_of_val(value) + latest_start).div_ceil(CACHE_LINE) {
            prefetch_line(cpu, address.wrapping_add(CACHE_LINE * line));
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, value);
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn prefetch_line(cpu: Sse2, address: *const i8) {
        _mm_prefetch::<_MM_HINT_T0>(address)
    }
);
