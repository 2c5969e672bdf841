//! Three values for each vertex of a meshlet, and the quickest way to look them up on each CPU.
//!
//! AVX-512 looks up sixteen values in a few registers. Other CPUs must load each lane by itself, so for them the table
//! also keeps a vertex's three values side by side, where one load gets them all.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use armillary_core::asset::meshlet::{CORNER_SHIFTS, MOST_VERTICES};
use fearless_simd::f32x4;

use super::shuffle::Table;
use crate::simd::*;

/// Values in a record. The last is unused.
const RECORD: usize = 4;
/// Leaves a vertex's number in each byte.
const FOUR_VERTICES: i32 = i32::from_le_bytes([MOST_VERTICES as u8 - 1; 4]);

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Vec3Table {
    /// The spare record lets any byte say where one starts, with no check.
    records: [f32; (MOST_VERTICES + 1) * RECORD],
    columns: [Table; 3],
}

impl Default for Vec3Table {
    fn default() -> Self {
        Self {
            records: [0.0; _],
            columns: Default::default(),
        }
    }
}

impl Vec3Table {
    /// The x, the y and the z of every vertex.
    #[inline(always)]
    pub fn columns(&self) -> &[Table; 3] {
        &self.columns
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, block: usize, values: Vec3x16<S>) {
        let simd = values.x.simd;
        self.columns[0].set(block, values.x);
        self.columns[1].set(block, values.y);
        self.columns[2].set(block, values.z);
        if has_whole_vectors(simd) {
            return;
        }
        let records = &mut self.records[block % 4 * LANES * RECORD..][..LANES * RECORD];
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = simd.level().as_avx2() {
            return write_in_halves(
                cpu,
                [values.x.to_array(), values.y.to_array(), values.z.to_array()],
                records,
            );
        }
        let [x, y, z]: [[[f32; 4]; 4]; 3] = bytemuck::cast(values.to_lanes().map(|lanes| lanes.0));
        for (quarter, records) in records.chunks_exact_mut(4 * RECORD).enumerate() {
            let z = z[quarter].simd_into(simd);
            let four = transposed([x[quarter].simd_into(simd), y[quarter].simd_into(simd), z, z]);
            for (record, place) in four.into_iter().zip(records.chunks_exact_mut(RECORD)) {
                record.store_slice(place);
            }
        }
    }

    /// Sixteen vertices in a row.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, block: usize) -> Vec3x16<S> {
        let [x, y, z] = &self.columns;
        Vec3x16 {
            x: x.get(simd, block),
            y: y.get(simd, block),
            z: z.get(simd, block),
        }
    }

    /// One vertex, in every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(&self, simd: S, vertex: i32) -> Vec3x16<S> {
        let [x, y, z] = &self.columns;
        Vec3x16::splat(simd, glam::vec3(x.float(vertex), y.float(vertex), z.float(vertex)))
    }

    /// `self[vertex % 64]`. It is quicker if it is told that none is over 31.
    #[inline(always)]
    pub fn pick<S: Simd>(&self, vertices: Ints<S>, are_few: bool) -> Vec3x16<S> {
        let [x, y, z] = &self.columns;
        if !has_whole_vectors(vertices.simd) {
            self.read_records::<S, 0>(vertices.simd, &starts_of(vertices))
        } else if are_few {
            Vec3x16 {
                x: x.pick_low(vertices).bitcast(),
                y: y.pick_low(vertices).bitcast(),
                z: z.pick_low(vertices).bitcast(),
            }
        } else {
            Vec3x16 {
                x: x.pick_floats(vertices),
                y: y.pick_floats(vertices),
                z: z.pick_floats(vertices),
            }
        }
    }

    /// The same for the corners of triangles, whose vertices are packed into bytes.
    #[inline(always)]
    pub fn pick_corners<S: Simd>(&self, packed: Ints<S>, are_few: bool) -> [Vec3x16<S>; 3] {
        let simd = packed.simd;
        let [_, second, third] = CORNER_SHIFTS;
        if has_whole_vectors(simd) {
            return [
                self.pick(packed, are_few),
                self.pick(packed >> second, are_few),
                self.pick(packed >> third, are_few),
            ];
        }
        let starts = starts_of(packed);
        [
            self.read_records::<S, 0>(simd, &starts),
            self.read_records::<S, 1>(simd, &starts),
            self.read_records::<S, 2>(simd, &starts),
        ]
    }

    /// Reads the records that start at one byte of each lane.
    #[inline(always)]
    fn read_records<S: Simd, const BYTE: usize>(&self, simd: S, starts: &[i32; LANES]) -> Vec3x16<S> {
        #[cfg(target_arch = "x86_64")]
        if simd.level().as_avx2().is_some() {
            let halves = starts.as_chunks().0;
            // SAFETY: the CPU has AVX2.
            let [low, high] = unsafe { [self.read_eight::<BYTE>(&halves[0]), self.read_eight::<BYTE>(&halves[1])] };
            return Vec3x16 {
                x: floats(simd, bytemuck::cast::<_, [f32; LANES]>([low[0], high[0]])),
                y: floats(simd, bytemuck::cast::<_, [f32; LANES]>([low[1], high[1]])),
                z: floats(simd, bytemuck::cast::<_, [f32; LANES]>([low[2], high[2]])),
            };
        }
        let mut quarters = [[f32x4::splat(simd, 0.0); 4]; 4];
        for (number, quarter) in quarters.iter_mut().enumerate() {
            for (lane, record) in quarter.iter_mut().enumerate() {
                let start = usize::from(starts[number * 4 + lane].to_le_bytes()[BYTE]);
                *record = f32x4::from_slice(simd, &self.records[start..start + RECORD]);
            }
            *quarter = transposed(*quarter);
        }
        let [a, b, c, d] = quarters;
        Vec3x16 {
            x: a[0].combine(b[0]).combine(c[0].combine(d[0])),
            y: a[1].combine(b[1]).combine(c[1].combine(d[1])),
            z: a[2].combine(b[2]).combine(c[2].combine(d[2])),
        }
    }

    /// The same for eight lanes. Left to itself, the compiler loads all 48 records of a run first, and spills them.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    #[target_feature(enable = "avx2")]
    fn read_eight<const BYTE: usize>(&self, starts: &[i32; LANES / 2]) -> [__m256; 3] {
        /// The records of a lane, and of the fourth after it.
        macro_rules! two_records {
            ($lane:literal) => {{
                let records: __m256;
                // SAFETY: it reads two bytes of `starts`, and a whole record follows whatever place a byte gives.
                unsafe {
                    std::arch::asm!(
                        "movzx {start:e}, byte ptr [{starts} + {first}]",
                        "vmovups {records:x}, [{table} + 4 * {start}]",
                        "movzx {start:e}, byte ptr [{starts} + {second}]",
                        "vinsertf128 {records}, {records}, [{table} + 4 * {start}], 1",
                        starts = in(reg) starts.as_ptr(),
                        table = in(reg) self.records.as_ptr(),
                        first = const $lane * size_of::<i32>() + BYTE,
                        second = const ($lane + 4) * size_of::<i32>() + BYTE,
                        start = out(reg) _,
                        records = out(ymm_reg) records,
                        options(pure, readonly, nostack, preserves_flags),
                    );
                }
                records
            }};
        }
        const { assert!(BYTE < size_of::<i32>()) };
        let [a, b, c, d] = [two_records!(0), two_records!(1), two_records!(2), two_records!(3)];
        let (ac_first, ac_last) = (_mm256_unpacklo_ps(a, c), _mm256_unpackhi_ps(a, c));
        let (bd_first, bd_last) = (_mm256_unpacklo_ps(b, d), _mm256_unpackhi_ps(b, d));
        [
            _mm256_unpacklo_ps(ac_first, bd_first),
            _mm256_unpackhi_ps(ac_first, bd_first),
            _mm256_unpacklo_ps(ac_last, bd_last),
        ]
    }
}

/// In each byte, where the record of that byte's vertex starts.
#[inline(always)]
fn starts_of<S: Simd>(packed: Ints<S>) -> [i32; LANES] {
    ((packed & FOUR_VERTICES) << RECORD.ilog2()).to_array()
}

#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let (ac_first, ac_last) = a.interleave(c);
    let (bd_first, bd_last) = b.interleave(d);
    let (first, second) = ac_first.interleave(bd_first);
    let (third, fourth) = ac_last.interleave(bd_last);
    [first, second, third, fourth]
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn write_in_halves(cpu: Avx2, values: [[f32; 16]; 3], records: &mut [f32]) {
        let [x, y, z]: [[__m256; 2]; 3] = bytemuck::cast(values);
        let records = records.as_chunks_mut::<8>().0;
        for half in 0..2 {
            let (xy_first, xy_last) = (
                _mm256_unpacklo_ps(x[half], y[half]),
                _mm256_unpackhi_ps(x[half], y[half]),
            );
            // Each holds the record of a lane, and that of the fourth after it.
            let a = _mm256_shuffle_ps::<0b00_00_01_00>(xy_first, z[half]);
            let b = _mm256_shuffle_ps::<0b01_01_11_10>(xy_first, z[half]);
            let c = _mm256_shuffle_ps::<0b10_10_01_00>(xy_last, z[half]);
            let d = _mm256_shuffle_ps::<0b11_11_11_10>(xy_last, z[half]);
            const LOW_HALVES: i32 = 0x20;
            const HIGH_HALVES: i32 = 0x31;
            records[4 * half] = bytemuck::cast(_mm256_permute2f128_ps::<LOW_HALVES>(a, b));
            records[4 * half + 1] = bytemuck::cast(_mm256_permute2f128_ps::<LOW_HALVES>(c, d));
            records[4 * half + 2] = bytemuck::cast(_mm256_permute2f128_ps::<HIGH_HALVES>(a, b));
            records[4 * half + 3] = bytemuck::cast(_mm256_permute2f128_ps::<HIGH_HALVES>(c, d));
        }
    }
);
