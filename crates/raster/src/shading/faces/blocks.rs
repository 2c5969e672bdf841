//! Lists of blocks, taken sixteen at a time with one in each lane.

use fearless_simd::u16x16;

use crate::grid::{BLOCK_SIDE, BLOCKS_ACROSS, Pixels};
use crate::shader::LANES;
use crate::simd::*;

/// A face's blocks, in the tile's order, and the list that takes those which the usual shading must do.
pub(super) struct Candidates<'a> {
    pub own: &'a mut Vec<u16>,
    pub others: &'a mut Vec<u16>,
}

/// Keeps the candidates that pass a test, which gives a mask for their [`columns_and_rows`].
///
/// It is a macro, since a closure would be compiled without the CPU's wider instructions.
macro_rules! retain {
    ($simd:expr, $candidates:expr, |$places:ident| $test:expr) => {{
        let mut kept = 0;
        for start in (0..$candidates.own.len()).step_by(LANES) {
            let $places = $crate::shading::faces::blocks::columns_and_rows($simd, &$candidates.own[start..]);
            let passed = $test;
            kept = $candidates.keep(start, passed.to_bitmask(), kept);
        }
        $candidates.own.truncate(kept);
    }};
}
pub(super) use retain;

impl Candidates<'_> {
    /// Sorts out the sixteen from `start` on, after so many have been kept. Returns how many have been kept by then.
    #[inline(always)]
    pub fn keep(&mut self, start: usize, passed: u64, mut kept: usize) -> usize {
        let end = self.own.len().min(start + LANES);
        if kept == start && passed.trailing_ones() as usize >= end - start {
            return end;
        }
        for index in start..end {
            let block = self.own[index];
            if passed >> (index - start) & 1 == 0 {
                self.others.push(block);
            } else {
                self.own[kept] = block;
                kept += 1;
            }
        }
        kept
    }
}

/// The column and the row of the first sixteen blocks. Spare lanes repeat the first.
#[inline(always)]
pub(super) fn columns_and_rows<S: Simd>(simd: S, blocks: &[u16]) -> [Ints<S>; 2] {
    let numbers = match blocks.first_chunk::<LANES>() {
        Some(full) => u16x16::simd_from(simd, *full),
        None => {
            let mut padded = [blocks[0]; LANES];
            padded[..blocks.len()].copy_from_slice(blocks);
            padded.simd_into(simd)
        }
    };
    let (first, last) = numbers.widen();
    let numbers: Ints<S> = first.combine(last).bitcast();
    [numbers & (BLOCKS_ACROSS as i32 - 1), numbers >> BLOCKS_ACROSS.ilog2()]
}

/// The point of each block that lies so many blocks across and down from its first corner.
#[inline(always)]
pub(super) fn within_blocks<S: Simd>([columns, rows]: [Ints<S>; 2], [across, down]: [f32; 2]) -> Pixels<S> {
    Pixels {
        x: (to_floats(columns) + across) * BLOCK_SIDE as f32,
        y: (to_floats(rows) + down) * BLOCK_SIDE as f32,
    }
}
