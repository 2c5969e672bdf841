//! Sorts a tile's visible samples by meshlet, so that each is shaded in full vectors with one material.

use std::ops::Range;

use crate::grid::{BLOCKS, Blocks};
use crate::placement::job::Job;
use crate::simd::*;
use crate::visibility::buffer::{Cell, SLOT_SHIFT, SMOOTH, TRIANGLE_BITS, TRIANGLE_MASK, Visibility};

// A fragment. Its weight is the number of samples that it stands for.
//
//    22    20 19       11 10     7 6          0
//   +--------+-----------+--------+------------+
//   | weight |   block   |  lane  |  triangle  |
//   +--------+-----------+--------+------------+
//             \______ pixel _____/
pub(crate) const PIXEL_SHIFT: u32 = TRIANGLE_BITS;
pub(crate) const PIXEL_MASK: i32 = (BLOCKS * LANES - 1) as i32;
pub(crate) const WEIGHT_SHIFT: u32 = PIXEL_SHIFT + (BLOCKS * LANES).ilog2();
pub(crate) const WITHOUT_WEIGHT: i32 = (1 << WEIGHT_SHIFT) - 1;

/// What a fragment holds in the bits of its weight. Padding holds 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Label {
    Weight,
    /// The first sample that it stands for, counted from 1.
    FirstSample,
}

/// What a block shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Coverage {
    #[default]
    Empty,
    /// Each pixel shows one surface, and all are of one meshlet.
    Whole,
    Mixed,
}

/// The ids of a block's four samples, such that the triangles of a smooth meshlet count as one, and share one shading.
#[inline(always)]
pub(crate) fn surfaces_of<S: Simd>(simd: S, cells: &[Cell]) -> [Ints<S>; 4] {
    let mut surfaces = [ints(simd, 0); 4];
    for (surface, cell) in surfaces.iter_mut().zip(cells) {
        let ids = ints(simd, cell.ids);
        *surface = (ids & SMOOTH).simd_eq(0).select(ids, ids | TRIANGLE_MASK);
    }
    surfaces
}

/// What shows of one meshlet.
#[derive(Default)]
pub(crate) struct Visible {
    /// Whole blocks on one triangle, and whole blocks on several.
    pub blocks: [Vec<u16>; 2],
    pub fragments: Vec<i32>,
}

impl Visible {
    pub fn is_empty(&self) -> bool {
        self.blocks[0].is_empty() && self.blocks[1].is_empty() && self.fragments.is_empty()
    }

    /// How many fragments it has, unless it has whole blocks too.
    pub fn count_if_scattered(&self) -> Option<usize> {
        (self.blocks[0].is_empty() && self.blocks[1].is_empty()).then_some(self.fragments.len())
    }

    pub fn clear(&mut self) {
        self.blocks[0].clear();
        self.blocks[1].clear();
        self.fragments.clear();
    }
}

/// All that shows in a tile.
#[derive(Default)]
pub(crate) struct Fragments {
    pub by_slot: Vec<Visible>,
    /// One for each block.
    pub coverage: Vec<Coverage>,
}

impl Fragments {
    /// Fills the lists, which shading empties again.
    pub fn sort<S: Simd>(&mut self, simd: S, job: &Job, buffer: &Visibility, slots: usize) {
        self.sort_within(simd, job.blocks(), buffer, slots, Label::Weight);
    }

    /// The same for some blocks only. The others count as empty.
    pub fn sort_within<S: Simd>(&mut self, simd: S, blocks: Blocks, buffer: &Visibility, slots: usize, label: Label) {
        if self.by_slot.len() < slots {
            self.by_slot.resize_with(slots, Visible::default);
        }
        self.coverage.clear();
        self.coverage.resize(BLOCKS, Coverage::Empty);
        if buffer.unwritten.is_some() {
            return blocks.rows().for_each(|row| self.add_stretch(buffer.first_id(0), row));
        }
        vectorized!(simd, {
            for row in blocks.rows() {
                let mut next = row.start;
                while next < row.end {
                    let block = next;
                    next += self.take_stretch(simd, block..row.end, buffer);
                    if next > block {
                        continue;
                    }
                    next += 1;
                    self.coverage[block] = match buffer.samples {
                        1 => self.sort_block(simd, block, &buffer.cells[block]),
                        _ => self.sort_msaa(simd, block, &buffer.cells[block * 4..][..4], label),
                    };
                }
            }
        });
    }

    /// Takes the first of some blocks, for as long as one and the same triangle fills them, or nothing is in them.
    /// Returns how many it took.
    #[inline(always)]
    fn take_stretch<S: Simd>(&mut self, simd: S, blocks: Range<usize>, buffer: &Visibility) -> usize {
        let cells = &buffer.cells[blocks.start * buffer.samples..blocks.end * buffer.samples];
        let id = cells[0].ids[0];
        let mut filled = 0;
        while filled < cells.len() && ints(simd, cells[filled].ids).simd_eq(id).all_true() {
            filled += 1;
        }
        let count = filled >> buffer.samples.trailing_zeros();
        self.add_stretch(id, blocks.start..blocks.start + count);
        count
    }

    #[inline(always)]
    fn add_stretch(&mut self, id: i32, blocks: Range<usize>) {
        if id != 0 && !blocks.is_empty() {
            let list = &mut self.by_slot[(id >> SLOT_SHIFT) as usize].blocks[0];
            list.extend(blocks.start as u16..blocks.end as u16);
            self.coverage[blocks].fill(Coverage::Whole);
        }
    }

    #[inline(always)]
    fn sort_block<S: Simd>(&mut self, simd: S, block: usize, cell: &Cell) -> Coverage {
        let ids = ints(simd, cell.ids);
        let first = cell.ids[0] >> SLOT_SHIFT;
        if (ids >> SLOT_SHIFT).simd_eq(first).all_true() {
            return self.whole(simd, block, cell);
        }
        self.append(block, cell, ids.simd_gt(0), ints(simd, 1));
        Coverage::Mixed
    }

    #[inline(always)]
    fn sort_msaa<S: Simd>(&mut self, simd: S, block: usize, cells: &[Cell], label: Label) -> Coverage {
        let surfaces = surfaces_of(simd, cells);
        let [a, b, c, d] = surfaces;
        let first = cells[0].ids[0] >> SLOT_SHIFT;
        let between_samples = (a ^ b) | (a ^ c) | (a ^ d);
        let between_pixels = (a >> SLOT_SHIFT) ^ first;
        if (between_samples | between_pixels).simd_eq(0).all_true() {
            return self.whole(simd, block, &cells[0]);
        }
        // The first sample of a surface in a pixel makes the fragment, and the later ones add to its weight.
        for sample in 0..4 {
            let mut new = surfaces[sample].simd_gt(0);
            let mut weights = ints(simd, 1);
            for other in 0..4 {
                let same = surfaces[other].simd_eq(surfaces[sample]);
                if other < sample {
                    new &= !same;
                } else if other > sample {
                    weights = same.select(weights + 1, weights);
                }
            }
            if label == Label::FirstSample {
                weights = ints(simd, sample as i32 + 1);
            }
            self.append(block, &cells[sample], new, weights);
        }
        Coverage::Mixed
    }

    #[inline(always)]
    fn whole<S: Simd>(&mut self, simd: S, block: usize, cell: &Cell) -> Coverage {
        let slot = cell.ids[0] >> SLOT_SHIFT;
        let is_varied = !ints(simd, cell.ids).simd_eq(cell.ids[0]).all_true();
        if slot == 0 {
            return Coverage::Empty;
        }
        self.by_slot[slot as usize].blocks[usize::from(is_varied)].push(block as u16);
        Coverage::Whole
    }

    /// Adds a fragment for each of these lanes to the list of its own slot.
    #[inline(always)]
    fn append<S: Simd>(&mut self, block: usize, cell: &Cell, lanes: Mask<S>, weights: Ints<S>) {
        let simd = weights.simd;
        let mut remaining = lanes.to_bitmask();
        let ids = ints(simd, cell.ids);
        let pixels = (ints(simd, NUMBERS) + (block * LANES) as i32) << PIXEL_SHIFT;
        let fragments = ids & TRIANGLE_MASK | pixels | weights << WEIGHT_SHIFT;
        while remaining != 0 {
            let slot = cell.ids[remaining.trailing_zeros() as usize % LANES] >> SLOT_SHIFT;
            let same = (ids >> SLOT_SHIFT).simd_eq(slot) & lanes;
            let list = &mut self.by_slot[slot as usize].fragments;
            let length = list.len();
            let added = if has_whole_vectors(simd) {
                list.extend_from_slice(&fragments.compress(same).to_array());
                same.to_bitmask().count_ones() as usize
            } else {
                list.extend_from_slice(&[0; LANES]);
                store_chosen(fragments, same, &mut list[length..])
            };
            list.truncate(length + added);
            remaining &= !same.to_bitmask();
        }
    }
}
