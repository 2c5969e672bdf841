//! Cuts what shows of one meshlet into batches, and finds each batch's points on the triangles.

use armillary_core::asset::meshlet::MOST_VERTICES;

use super::fragments::{PIXEL_MASK, PIXEL_SHIFT, Visible, WITHOUT_WEIGHT};
use crate::grid::Pixels;
use crate::simd::rows::RUNS;
use crate::simd::shuffle::{Table, gather};
use crate::simd::*;
use crate::surface::interpolate::Points;
use crate::visibility::buffer::{TRIANGLE_MASK, Visibility};

/// A [`Table`] holds this many values, so a meshlet's triangles take two.
const TABLE_LENGTH: usize = MOST_VERTICES;
const TABLE_VECTORS: usize = TABLE_LENGTH / LANES;

/// Up to [`RUNS`] runs of sixteen pixels: whole blocks, then fragments, the last of which may be padding.
pub(crate) struct Batch<'a> {
    pub blocks: [u16; RUNS],
    pub block_count: usize,
    pub fragments: &'a [[i32; LANES]],
}

impl Batch<'_> {
    /// The pixel of the tile in a lane of a run, as a block number above a lane number.
    #[inline(always)]
    pub fn place(&self, run: usize, lane: usize) -> usize {
        match run.checked_sub(self.block_count) {
            None => usize::from(self.blocks[run]) * LANES + lane,
            Some(index) => (self.fragments[index][lane] >> PIXEL_SHIFT & PIXEL_MASK) as usize,
        }
    }
}

/// What is left to shade of one meshlet.
pub(crate) struct Remaining<'a> {
    /// As in [`Visible::blocks`].
    blocks: [&'a [u16]; 2],
    fragments: &'a [[i32; LANES]],
}

impl<'a> Remaining<'a> {
    /// Pads the fragments to whole vectors with weightless copies of the last.
    #[inline(always)]
    pub fn all_of(visible: &'a mut Visible) -> Self {
        if let Some(&last) = visible.fragments.last() {
            visible.fragments.extend_from_slice(&[last & WITHOUT_WEIGHT; LANES - 1]);
        }
        Self {
            blocks: [&visible.blocks[0], &visible.blocks[1]],
            fragments: visible.fragments.as_chunks().0,
        }
    }
}

/// The current meshlet's triangles, each with its vertices packed into bytes.
#[derive(Default)]
pub(crate) struct Triangles([Table; 2]);

impl Triangles {
    #[inline(always)]
    pub fn load(&mut self, triangles: &[Lanes<i32>]) {
        for (block, corners) in triangles.iter().enumerate() {
            self.0[block / TABLE_VECTORS % 2].0[block % TABLE_VECTORS] = corners.0;
        }
    }

    /// The triangle of an id.
    #[inline(always)]
    pub fn one(&self, id: i32) -> i32 {
        self.0[id as usize / TABLE_LENGTH % 2].int(id)
    }

    /// Sixteen of the first 64.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, block: usize) -> Ints<S> {
        self.0[0].get(simd, block).bitcast()
    }

    #[inline(always)]
    fn corners<S: Simd>(&self, ids: Ints<S>) -> Ints<S> {
        if !has_whole_vectors(ids.simd) {
            return gather(bytemuck::cast_slice(&self.0), ids & TRIANGLE_MASK);
        }
        let is_in_first_table = (ids & TRIANGLE_MASK).simd_lt(TABLE_LENGTH as i32);
        is_in_first_table.select(self.0[0].pick(ids), self.0[1].pick(ids))
    }

    /// Takes the next batch, and finds its points.
    #[inline(always)]
    pub fn next<'a, S: Simd>(
        &self,
        simd: S,
        from: &mut Remaining<'a>,
        buffer: &Visibility,
        points: &mut Points,
    ) -> Option<Batch<'a>> {
        let mut batch = Batch {
            blocks: [0; RUNS],
            block_count: 0,
            fragments: &[],
        };
        points.clear();
        for (kind, list) in from.blocks.iter_mut().enumerate() {
            let is_one_triangle = kind == 0;
            let room = RUNS - batch.block_count;
            for &block in list.split_off(..list.len().min(room))? {
                let corners = if is_one_triangle {
                    ints(simd, self.one(buffer.first_id(block)))
                } else {
                    self.corners(ints(simd, buffer.cells[usize::from(block) * buffer.samples].ids))
                };
                points.push(Pixels::of_block(simd, block.into()), corners, is_one_triangle);
                batch.blocks[batch.block_count % RUNS] = block;
                batch.block_count += 1;
            }
        }
        let room = RUNS - batch.block_count;
        batch.fragments = from.fragments.split_off(..from.fragments.len().min(room))?;
        for fragments in batch.fragments {
            let fragments = ints(simd, *fragments);
            points.push(
                Pixels::at(fragments >> PIXEL_SHIFT & PIXEL_MASK),
                self.corners(fragments),
                false,
            );
        }
        points.find_barycentrics(simd);
        (!points.runs().is_empty()).then_some(batch)
    }
}
