//! From a tile's 4x4 blocks to the rows of an image.

use bytemuck::Pod;
use fearless_simd::u8x16;
use glam::{Mat4, Vec4};

use crate::grid::{BLOCK_SIDE, BLOCKS_ACROSS};
use crate::simd::shuffle::prefetch;
use crate::simd::*;

/// So many rows are on their way while one is written.
const ROWS_AHEAD: usize = 4;
/// The red, green and blue of four pixels. The last four bytes are spare.
const WITHOUT_ALPHA: [u8; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0];

/// How a pixel of an image is made from the bits of a lane.
pub(crate) trait Pixel: Pod {
    /// One row of a block.
    #[inline(always)]
    fn quad<S: Simd>(_simd: S, lanes: [i32; BLOCK_SIDE]) -> [Self; BLOCK_SIDE] {
        bytemuck::cast(lanes)
    }
}

impl Pixel for [u8; 4] {}

impl Pixel for u32 {}

impl Pixel for [u8; 3] {
    #[inline(always)]
    fn quad<S: Simd>(simd: S, lanes: [i32; BLOCK_SIDE]) -> [Self; BLOCK_SIDE] {
        let bytes = u8x16::simd_from(simd, bytemuck::cast::<_, [u8; 16]>(lanes));
        let packed: [u8; 16] = bytes.swizzle_dyn_within_blocks(WITHOUT_ALPHA).into();
        let [first, second, third, _] = bytemuck::cast::<_, [u32; 4]>(packed);
        bytemuck::cast([first, second, third])
    }
}

/// Copies each lane to its pixel.
pub(crate) fn copy_to_rows<S: Simd, T: Pixel>(simd: S, blocks: &[Lanes<i32>], rows: &mut [&mut [T]]) {
    vectorized!(simd, {
        for y in 0..rows.len() {
            // The image is not in the cache, and a tile's rows are too short for the CPU to see what is coming.
            if let Some(later) = rows.get(y + ROWS_AHEAD) {
                prefetch(simd, &**later);
            }
            let row = &mut *rows[y];
            let blocks = &blocks[y / BLOCK_SIDE * BLOCKS_ACROSS..][..BLOCKS_ACROSS];
            // Each goes straight to its place. Gathering four into a vector first stalls on the way through memory.
            let (quads, rest) = row.as_chunks_mut::<BLOCK_SIDE>();
            for (quad, block) in quads.iter_mut().zip(blocks) {
                *quad = T::quad(simd, row_of(block, y));
            }
            if let Some(block) = blocks.get(quads.len()) {
                rest.copy_from_slice(&T::quad(simd, row_of(block, y))[..rest.len()]);
            }
        }
    });
}

#[inline(always)]
fn row_of(block: &Lanes<i32>, y: usize) -> [i32; BLOCK_SIDE] {
    block.0.as_chunks().0[y % BLOCK_SIDE]
}

/// Copies each lane of three or four channels to its pixel.
#[inline(never)]
pub(crate) fn copy_floats_to_rows<S: Simd, const CHANNELS: usize>(
    simd: S,
    blocks: &[[Lanes<f32>; CHANNELS]],
    rows: &mut [&mut [Vec4]],
) {
    vectorized!(simd, {
        for y in 0..rows.len() {
            if let Some(next) = rows.get(y + 1) {
                prefetch(simd, &**next);
            }
            let blocks = &blocks[y / BLOCK_SIDE * BLOCKS_ACROSS..][..BLOCKS_ACROSS];
            let (quads, rest) = rows[y].as_chunks_mut::<BLOCK_SIDE>();
            for (quad, block) in quads.iter_mut().zip(blocks) {
                *quad = float_row_of(block, y);
            }
            if let Some(block) = blocks.get(quads.len()) {
                rest.copy_from_slice(&float_row_of(block, y)[..rest.len()]);
            }
        }
    });
}

#[inline(always)]
fn float_row_of<const CHANNELS: usize>(block: &[Lanes<f32>; CHANNELS], y: usize) -> [Vec4; BLOCK_SIDE] {
    let channel = |channel: usize| {
        let quad = |lanes: &Lanes<f32>| Vec4::from_array(lanes.0.as_chunks().0[y % BLOCK_SIDE]);
        block.get(channel).map_or(Vec4::ZERO, quad)
    };
    // Four channels of four pixels are a matrix, and its transpose is the pixels.
    let pixels = Mat4::from_cols(channel(0), channel(1), channel(2), channel(3)).transpose();
    [pixels.x_axis, pixels.y_axis, pixels.z_axis, pixels.w_axis]
}
