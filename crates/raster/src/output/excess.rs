//! One tile of the light that the tone map and the limit of white take away, for the effects that read it.

use crate::grid::BLOCKS;
use crate::simd::*;

/// It is averaged and blended as the colours are. But it has no upper limit, so its sums are floats.
#[derive(Default)]
pub(crate) struct Excess {
    /// Block by block. It is empty for a frame that keeps none.
    pub blocks: Vec<[Lanes<f32>; 3]>,
    /// That of the opaque surfaces, while `blocks` takes that of the transparent layers in front of them.
    behind_layers: Vec<[Lanes<f32>; 3]>,
}

impl Excess {
    pub fn begin(&mut self, is_kept: bool) {
        self.blocks.clear();
        self.blocks.resize(if is_kept { BLOCKS } else { 0 }, Default::default());
    }

    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        !self.blocks.is_empty()
    }

    #[inline(always)]
    pub fn add_to_block<S: Simd>(&mut self, block: usize, excess: Vec3x16<S>) {
        self.blocks[block] = (Vec3x16::load(excess.x.simd, &self.blocks[block]) + excess).to_lanes();
    }

    /// Each lane has its own pixel, as a block number above a lane number.
    #[inline(always)]
    pub fn add_to_pixels<S: Simd>(&mut self, places: [i32; LANES], excess: Vec3x16<S>) {
        for (channel, values) in excess.to_lanes().iter().enumerate() {
            for (place, value) in places.iter().zip(values.0) {
                self.blocks[*place as usize / LANES][channel].0[*place as usize % LANES] += value;
            }
        }
    }

    pub fn begin_layers(&mut self) {
        let is_kept = self.is_kept();
        std::mem::swap(&mut self.blocks, &mut self.behind_layers);
        self.begin(is_kept);
    }

    /// Adds that of a block's opaque surfaces again, as far as it shows through the layers.
    #[inline(always)]
    pub fn end_layers<S: Simd>(&mut self, block: usize, clear: Floats<S>) {
        if self.is_kept() {
            self.add_to_block(block, Vec3x16::load(clear.simd, &self.behind_layers[block]) * clear);
        }
    }
}
