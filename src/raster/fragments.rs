//! Sorts a tile's visible samples by cluster, so that each is shaded in full vectors with one material.

use super::job::Job;
use super::lanes::*;
use super::visibility::{BLOCKS, BLOCKS_ACROSS, Cell, SLOT_SHIFT, SMOOTH, TRIANGLE_BITS, Visibility};

/// A fragment is a triangle's number, then a lane and a block, then how many samples it stands for.
pub(super) const PIXEL_SHIFT: u32 = 7;
pub(super) const WEIGHT_SHIFT: u32 = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Coverage {
    #[default]
    Empty,
    /// Each pixel shows one surface, and all are of one cluster.
    Whole,
    Mixed,
}

/// What shows of one cluster.
#[derive(Default)]
pub(super) struct Visible {
    /// Whole blocks on one triangle, and whole blocks on several.
    pub blocks: [Vec<u16>; 2],
    pub fragments: Vec<i32>,
}

#[derive(Default)]
pub(super) struct Fragments {
    pub by_slot: Vec<Visible>,
    pub coverage: Vec<Coverage>,
}

impl Fragments {
    /// Fills the lists, which shading empties again.
    pub fn sort<S: Simd>(&mut self, simd: S, job: &Job, buffer: &Visibility, slots: usize) {
        if self.by_slot.len() < slots {
            self.by_slot.resize_with(slots, Visible::default);
        }
        self.coverage.clear();
        self.coverage.resize(BLOCKS, Coverage::Empty);
        let [columns, rows] = job.last_pixel().map(|last| last as usize / 4 + 1);
        vectorized!(simd, {
            for row in 0..rows {
                for block in row * BLOCKS_ACROSS..row * BLOCKS_ACROSS + columns {
                    self.coverage[block] = match buffer.samples {
                        1 => self.sort_block(simd, block, &buffer.cells[block]),
                        _ => self.sort_multisampled(simd, block, &buffer.cells[block * 4..][..4]),
                    };
                }
            }
        });
    }

    #[inline(always)]
    fn sort_block<S: Simd>(&mut self, simd: S, block: usize, cell: &Cell) -> Coverage {
        let (ids, first) = (ints(simd, cell.ids), cell.ids[0] >> SLOT_SHIFT);
        if (ids >> SLOT_SHIFT).simd_eq(first).all_true() {
            return self.whole(simd, block, cell);
        }
        self.append(block, cell, ids.simd_gt(0), ints(simd, 1));
        Coverage::Mixed
    }

    #[inline(always)]
    fn sort_multisampled<S: Simd>(&mut self, simd: S, block: usize, cells: &[Cell]) -> Coverage {
        // The triangles of a smooth cluster count as one surface, and share one shading.
        let mut surfaces = [ints(simd, 0); 4];
        for (surface, cell) in surfaces.iter_mut().zip(cells) {
            let ids = ints(simd, cell.ids);
            *surface = (ids & SMOOTH).simd_eq(0).select(ids, ids | TRIANGLE_BITS);
        }
        let [a, b, c, d] = surfaces;
        let first = cells[0].ids[0] >> SLOT_SHIFT;
        if ((a ^ b) | (a ^ c) | (a ^ d) | ((a >> SLOT_SHIFT) ^ first)).simd_eq(0).all_true() {
            return self.whole(simd, block, &cells[0]);
        }
        for sample in 0..4 {
            let (mut new, mut weights) = (surfaces[sample].simd_gt(0), ints(simd, 1));
            for other in 0..4 {
                let same = surfaces[other].simd_eq(surfaces[sample]);
                if other < sample {
                    new &= !same;
                } else if other > sample {
                    weights = same.select(weights + 1, weights);
                }
            }
            self.append(block, &cells[sample], new, weights);
        }
        Coverage::Mixed
    }

    #[inline(always)]
    fn whole<S: Simd>(&mut self, simd: S, block: usize, cell: &Cell) -> Coverage {
        let (slot, is_varied) = (cell.ids[0] >> SLOT_SHIFT, !ints(simd, cell.ids).simd_eq(cell.ids[0]).all_true());
        if slot == 0 {
            return Coverage::Empty;
        }
        self.by_slot[slot as usize].blocks[usize::from(is_varied)].push(block as u16);
        Coverage::Whole
    }

    #[inline(always)]
    fn append<S: Simd>(&mut self, block: usize, cell: &Cell, lanes: Mask<S>, weights: Ints<S>) {
        let (simd, mut remaining) = (weights.simd, lanes.to_bitmask());
        let ids = ints(simd, cell.ids);
        let pixels = (ints(simd, NUMBERS) + (block * LANES) as i32) << PIXEL_SHIFT;
        let fragments = ids & TRIANGLE_BITS | pixels | weights << WEIGHT_SHIFT;
        while remaining != 0 {
            let slot = cell.ids[remaining.trailing_zeros() as usize % LANES] >> SLOT_SHIFT;
            let same = (ids >> SLOT_SHIFT).simd_eq(slot) & lanes;
            let list = &mut self.by_slot[slot as usize].fragments;
            let length = list.len() + same.to_bitmask().count_ones() as usize;
            list.extend_from_slice(&fragments.compress(same).to_array());
            list.truncate(length);
            remaining &= !same.to_bitmask();
        }
    }
}
