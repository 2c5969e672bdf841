//! Trilinear sampling of whole blocks, each of which has one mip level for all its pixels.
//!
//! What depends on the level is then worked out for sixteen blocks at once, with one in each lane. And each lower pair
//! of texels lies one stride after the upper.

use armillary_core::asset::Map;
use glam::Vec3;

use super::bilinear::{Quad, TO_RIM, WHITE};
use super::{Levels, Sampler, settled, within_edges, wrapped};
use crate::simd::*;

/// The red, green and blue of each of sixteen blocks.
pub(crate) type BlockColors = [[Lanes<f32>; 3]; LANES];

#[derive(Default)]
pub(crate) struct BlockSampler {
    /// The u and v of each block's pixels, once [`wrapped`].
    coordinates: [[Lanes<f32>; 2]; LANES],
    /// The finer level and the coarser.
    levels: [BlockLevels; 2],
    quads: [Quad; LANES],
}

/// One mip level for each block.
#[derive(Default)]
struct BlockLevels {
    sizes: [Lanes<f32>; 2],
    strides: Lanes<i32>,
    starts: Lanes<i32>,
    /// What each channel is multiplied by.
    factors: [Lanes<f32>; 3],
}

impl BlockSampler {
    /// Whether it reads a map as the usual sampler would.
    pub fn stands_in_for(usual: &Sampler, map: &Map) -> bool {
        let texture = &map.texture;
        !(usual.takes_taps(map) || map.nearest || texture.is_cube() || texture.color.strips.is_some())
    }

    /// Takes each block's level, and a factor for all. Returns those that lie between two levels, as bits.
    #[inline(always)]
    pub fn set_levels<S: Simd>(&mut self, map: &Map, levels: Floats<S>, factor: Vec3) -> u64 {
        let levels = settled(levels);
        let finer = to_ints(levels);
        let coarser_share = levels - to_floats(finer);
        for (side, share) in [1.0 - coarser_share, coarser_share].into_iter().enumerate() {
            let Levels { sizes, stride, start } = Levels::of(&map.texture.color, finer + side as i32);
            self.levels[side] = BlockLevels {
                sizes: [Lanes(sizes[0].to_array()), Lanes(sizes[1].to_array())],
                strides: Lanes(stride.to_array()),
                starts: Lanes(start.to_array()),
                factors: (Vec3x16::all(share) * (factor * WHITE.recip())).to_lanes(),
            };
        }
        coarser_share.simd_gt(0.0).to_bitmask()
    }

    /// Finds a block on a map by its pixels' coordinates.
    #[inline(always)]
    pub fn point_at<S: Simd>(&mut self, map: &Map, block: usize, [u, v]: [Floats<S>; 2]) {
        self.coordinates[block % LANES] = [
            Lanes(wrapped(u, map.wrap[0]).to_array()),
            Lanes(wrapped(v, map.wrap[1]).to_array()),
        ];
    }

    /// Reads some blocks, given as bits, and blends in the coarser level of those that lie between two.
    #[inline(always)]
    pub fn read<S: Simd>(&mut self, simd: S, map: &Map, blocks: u64, between_levels: u64, into: &mut BlockColors) {
        for (side, blocks) in [blocks, blocks & between_levels].into_iter().enumerate() {
            if blocks != 0 {
                self.place(simd, map, side, blocks);
                self.add(simd, &map.texture.color.texels, side, blocks, into);
            }
        }
    }

    #[inline(never)]
    fn place<S: Simd>(&mut self, simd: S, map: &Map, side: usize, blocks: u64) {
        let Self {
            coordinates,
            levels,
            quads,
        } = self;
        let levels = &levels[side];
        let wrap = map.wrap;
        let length = map.texture.color.texels.len();
        vectorized!(simd, {
            for block in each_lane(blocks) {
                let [u, v] = &coordinates[block];
                let width = floats(simd, levels.sizes[0].0[block]);
                let height = floats(simd, levels.sizes[1].0[block]);
                let places = [
                    within_edges(floats(simd, u.0) * width + TO_RIM, width, wrap[0]),
                    within_edges(floats(simd, v.0) * height + TO_RIM, height, wrap[1]),
                ];
                let stride = levels.strides.0[block];
                let upper = quads[block].weigh(places, ints(simd, stride)) + levels.starts.0[block];
                quads[block].rows[0].set(upper, length - stride as usize);
            }
        });
    }

    #[inline(never)]
    fn add<S: Simd>(&self, simd: S, texels: &[u32], side: usize, blocks: u64, into: &mut BlockColors) {
        let levels = &self.levels[side];
        vectorized!(simd, {
            for block in each_lane(blocks) {
                let quad = &self.quads[block];
                let upper = quad.rows[0].read(simd, texels);
                // Reading the places again is cheaper than keeping sixteen of them in registers.
                let lower = std::hint::black_box(&quad.rows[0]).read(simd, &texels[levels.strides.0[block] as usize..]);
                let [red, green, blue] = &levels.factors;
                let mut color = quad.mean(simd, upper, lower) * Vec3::new(red.0[block], green.0[block], blue.0[block]);
                if side > 0 {
                    color = color + Vec3x16::load(simd, &into[block]);
                }
                into[block] = color.to_lanes();
            }
        });
    }
}
