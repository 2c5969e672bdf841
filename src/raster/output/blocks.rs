//! From a tile's 4x4 blocks to the rows of an image.

use bytemuck::Pod;

use crate::raster::simd::*;
use crate::raster::visibility::buffer::{BLOCK_SIDE, BLOCKS_ACROSS};

/// This many blocks side by side fill a vector with one row of pixels.
const BLOCKS_IN_A_LINE: usize = LANES / BLOCK_SIDE;

/// Copies the bits of each lane to its pixel, whose type must take four bytes too.
pub(crate) fn copy_to_rows<S: Simd, T: Pod>(simd: S, blocks: &[Lanes<i32>], rows: &mut [&mut [T]]) {
    vectorized!(simd, {
        for (rows, blocks) in rows.chunks_mut(BLOCK_SIDE).zip(blocks.chunks(BLOCKS_ACROSS)) {
            for (group, blocks) in blocks.as_chunks::<BLOCKS_IN_A_LINE>().0.iter().enumerate() {
                for (y, row) in rows.iter_mut().enumerate() {
                    let mut line = [[0; BLOCK_SIDE]; BLOCKS_IN_A_LINE];
                    for (quad, block) in line.iter_mut().zip(blocks) {
                        *quad = block.0.as_chunks::<BLOCK_SIDE>().0[y % BLOCK_SIDE];
                    }
                    let line: [T; LANES] = bytemuck::cast(line);
                    let rest = row.get_mut(group * LANES..).unwrap_or_default();
                    match rest.first_chunk_mut() {
                        Some(whole) => *whole = line,
                        None => rest.copy_from_slice(&line[..rest.len()]),
                    }
                }
            }
        }
    });
}
