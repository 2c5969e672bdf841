//! WebAssembly's own instructions, where the portable layer would take several times as many. The values are the same.

use std::arch::wasm32::*;

use bytemuck::cast;

use super::LANES;

/// Sixteen lanes are four registers.
type Quarters = [v128; 4];

#[inline(always)]
fn for_each_quarter(a: Quarters, b: Quarters, operation: impl Fn(v128, v128) -> v128) -> Quarters {
    [
        operation(a[0], b[0]),
        operation(a[1], b[1]),
        operation(a[2], b[2]),
        operation(a[3], b[3]),
    ]
}

/// `if values > bounds { values } else { bounds }`.
#[inline(always)]
pub(super) fn at_least(values: [f32; LANES], bounds: [f32; LANES]) -> [f32; LANES] {
    cast(for_each_quarter(cast(bounds), cast(values), |a, b| f32x4_pmax(a, b)))
}

/// `if values < bounds { values } else { bounds }`.
#[inline(always)]
pub(super) fn at_most(values: [f32; LANES], bounds: [f32; LANES]) -> [f32; LANES] {
    cast(for_each_quarter(cast(bounds), cast(values), |a, b| f32x4_pmin(a, b)))
}

/// The products of fractions of fifteen bits, rounded to the nearest.
#[inline(always)]
pub(super) fn product(a: [i16; 2 * LANES], b: [i16; 2 * LANES]) -> [i16; 2 * LANES] {
    cast(for_each_quarter(cast(a), cast(b), |a, b| i16x8_q15mulr_sat(a, b)))
}

/// `table[index % 8]`, by picking its bytes.
#[inline(always)]
pub(super) fn pick_8(table: [f32; 8], index: [i32; LANES]) -> [f32; LANES] {
    const BYTES_OF_A_VALUE: v128 = u32x4(0x0302_0100, 0x0302_0100, 0x0302_0100, 0x0302_0100);
    const BYTES_OF_A_REGISTER: u8 = 16;
    let [low, high]: [v128; 2] = cast(table);
    let index: Quarters = cast(index);
    cast(for_each_quarter(index, index, |index, _| {
        let first_bytes = i32x4_shl(v128_and(index, i32x4_splat(7)), 2);
        let repeated = i8x16_shuffle::<0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12>(first_bytes, first_bytes);
        let bytes = v128_or(repeated, BYTES_OF_A_VALUE);
        // A byte that is beyond a register gives zero, so each value comes from just one of the two.
        let in_high = v128_xor(bytes, u8x16_splat(BYTES_OF_A_REGISTER));
        v128_or(i8x16_swizzle(low, bytes), i8x16_swizzle(high, in_high))
    }))
}
