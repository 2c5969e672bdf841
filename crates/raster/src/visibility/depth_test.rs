//! The rare part of the depth test: ties, transparent layers and cut-outs.

use glam::{IVec2, Vec2};

use super::buffer::{Cell, Identity, precedes, sample_offsets};
use super::target::Filter;
use crate::grid::SUBPIXELS;
use crate::placement::job::Slot;
use crate::simd::*;

/// One triangle against one cell of the visibility buffer.
pub(super) struct DepthTest<'a> {
    pub filter: Option<Filter<'a>>,
    pub slots: &'a [Slot],
    pub identity: Identity,
    /// The number of the block in its tile.
    pub block: usize,
    /// The number of the cell in its buffer.
    pub cell: usize,
}

impl DepthTest<'_> {
    /// How far the cell's sample lies from the centre of its pixel, in a buffer with four.
    fn sample_from_centre(&self) -> Vec2 {
        let offsets = sample_offsets(4);
        IVec2::from(offsets[self.cell % offsets.len()]).as_vec2() / SUBPIXELS as f32 - 0.5
    }

    /// Of the `lanes` in which the triangle is at least as near as the cell, those in which it is drawn.
    ///
    /// `solid` holds a block's cut-out from one sample to the next, where all of them share it.
    #[inline(never)]
    pub fn winners<S: Simd>(
        &self,
        simd: S,
        mut lanes: u64,
        depths: [i32; LANES],
        cell: &Cell,
        solid: &mut Option<u64>,
    ) -> u64 {
        vectorized!(simd, {
            let Identity { id, corners } = self.identity;
            let depths = ints(simd, depths);
            for lane in each_lane(lanes & depths.simd_eq(cell.depths).to_bitmask()) {
                let loses_the_tie = !precedes(self.slots, id, cell.ids[lane]);
                lanes ^= u64::from(loses_the_tie) << lane;
            }
            match self.filter {
                Some(Filter::Behind(Some(previous))) => {
                    let peeled = &previous.cells[self.cell];
                    lanes &= depths.simd_le(peeled.depths).to_bitmask();
                    for lane in each_lane(lanes & depths.simd_eq(peeled.depths).to_bitmask()) {
                        let was_peeled_already = !precedes(self.slots, peeled.ids[lane], id);
                        lanes ^= u64::from(was_peeled_already) << lane;
                    }
                }
                Some(Filter::Cutout {
                    surface,
                    material,
                    cutoff,
                    at_each_sample,
                }) if lanes != 0 => {
                    let mut offset = Vec2::ZERO;
                    if at_each_sample {
                        offset = self.sample_from_centre();
                        *solid = None;
                    }
                    let test_alpha = || {
                        surface
                            .borrow_mut()
                            .solid_lanes(simd, material, cutoff, (self.block, offset), corners)
                    };
                    lanes &= *solid.get_or_insert_with(test_alpha);
                }
                _ => {}
            }
            lanes
        })
    }
}
