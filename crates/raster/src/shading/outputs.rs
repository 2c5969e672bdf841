//! Works out each [`Output`] at the visible pixels of a tile.

use armillary_core::geometry::normal_matrix;
use glam::{DAffine3, Vec4};

use super::scratch::{Batcher, Seen};
use crate::frame::buffers::TileRows;
use crate::frame::outputs::{OUTPUTS, Output};
use crate::grid::{BLOCKS, locate};
use crate::output::blocks::copy_to_rows;
use crate::scene::view::ScreenView;
use crate::shader::LANES;
use crate::simd::rows::Vec3Row;
use crate::simd::*;
use crate::surface::Surface;
use crate::visibility::batch::{Batch, Remaining};
use crate::visibility::buffer::SLOT_SHIFT;

/// One channel of one tile's image, in blocks, as the bits of its numbers.
type Channel = Vec<Lanes<i32>>;

/// What the formulas need to know of the view.
struct Camera {
    /// Gives a point's distance along the view axis.
    distance_row: Vec4,
    /// Turn a normal into view space.
    normal_rows: [Vec4; 3],
}

impl Camera {
    fn new(view: &ScreenView) -> Self {
        let DAffine3 { matrix3, translation } = view.view_from_scene;
        Self {
            // The camera faces -Z, so distance is minus the view matrix's third row.
            distance_row: -matrix3.row(2).extend(translation.z).as_vec4(),
            normal_rows: linear_rows(normal_matrix(&matrix3).as_mat3()),
        }
    }

    /// An output at a batch of points. Its channels are the x, y and z of the values, as far as it has any.
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, output: Output, surface: &mut Surface, values: &mut Vec3Row) {
        match output {
            Output::Depths => {
                surface
                    .points
                    .interpolate_vec3(simd, &surface.points.vertices.positions, values);
                for run in surface.points.runs() {
                    values.set(run, Vec3x16::all(affine(self.distance_row, values.get(simd, run))));
                }
            }
            Output::Normals => {
                surface.find_normal(simd);
                for run in surface.points.runs() {
                    values.set(
                        run,
                        surface
                            .normal
                            .get(simd, run)
                            .transformed(&self.normal_rows)
                            .normalized(),
                    );
                }
            }
            Output::Ids => unreachable!("ids are read with no interpolation"),
        }
    }
}

/// The memory for one tile of each output.
#[derive(Default)]
pub(crate) struct OutputScratch {
    channels: [[Channel; 3]; OUTPUTS],
    interpolated: Vec<Output>,
}

impl OutputScratch {
    /// Writes the outputs that `rows` has, from a buffer of one sample in each pixel.
    pub fn write<S: Simd>(&mut self, simd: S, seen: Seen, batcher: &mut Batcher, rows: &mut TileRows) {
        self.interpolated.clear();
        for &output in Output::ALL
            .iter()
            .filter(|output| !rows.outputs[**output as usize].is_empty())
        {
            let channels = &mut self.channels[output as usize][..output.channels()];
            if output == Output::Ids {
                read_ids(simd, &seen, &mut channels[0]);
                continue;
            }
            for blocks in channels {
                blocks.clear();
                blocks.resize(BLOCKS, Lanes::default());
            }
            self.interpolated.push(output);
        }
        if !self.interpolated.is_empty() {
            self.interpolate(simd, &seen, batcher);
        }
        for (&output, rows) in Output::ALL.iter().zip(&mut rows.outputs) {
            match &self.channels[output as usize][..output.channels()] {
                [only] => copy_to_rows(simd, only, rows),
                several => interleave(several, rows),
            }
        }
    }

    fn interpolate<S: Simd>(&mut self, simd: S, seen: &Seen, batcher: &mut Batcher) {
        let Batcher {
            fragments,
            queue,
            triangles,
            surface,
        } = batcher;
        let Seen { job, slots, buffer } = *seen;
        let camera = Camera::new(job.view);
        let with_positions = self.interpolated != [Output::Normals];
        let mut values = Vec3Row::default();

        fragments.sort(simd, job, buffer, slots.len());
        let by_slot = &mut fragments.by_slot[..slots.len()];
        queue.begin(by_slot);
        vectorized!(simd, {
            while queue
                .next(
                    simd,
                    (job, slots),
                    by_slot,
                    with_positions,
                    (&mut surface.points.vertices, triangles),
                )
                .is_some()
            {
                let mut remaining = Remaining::all_of(&mut queue.visible);
                while let Some(batch) = triangles.next(simd, &mut remaining, buffer, &mut surface.points) {
                    for &output in &self.interpolated {
                        camera.measure(simd, output, surface, &mut values);
                        let channels = &mut self.channels[output as usize][..output.channels()];
                        for (channel, blocks) in channels.iter_mut().enumerate() {
                            for run in surface.points.runs() {
                                store(blocks, &batch, run, floats(simd, values.component(run, channel).0));
                            }
                        }
                    }
                }
            }
        });
    }
}

/// Ids need no interpolation: the visibility buffer knows each pixel's slot, and the slot its node.
fn read_ids<S: Simd>(simd: S, seen: &Seen, ids: &mut Channel) {
    let node_in = |slot: i32| {
        if slot == 0 {
            0
        } else {
            seen.slots[slot as usize].node as i32
        }
    };
    ids.resize(BLOCKS, Lanes::default());
    vectorized!(simd, {
        for (block, cell) in ids.iter_mut().zip(&seen.buffer.cells) {
            let slots = ints(simd, cell.ids) >> SLOT_SHIFT;
            let first = cell.ids[0] >> SLOT_SHIFT;
            if slots.simd_eq(first).all_true() {
                block.0 = [node_in(first); LANES];
            } else {
                block.0 = slots.to_array().map(node_in);
            }
        }
    });
}

/// Writes the values of one run of a batch to their pixels.
#[inline(always)]
fn store<S: Simd>(blocks: &mut [Lanes<i32>], batch: &Batch, run: usize, values: Floats<S>) {
    let bits = values.bitcast::<Ints<S>>().to_array();
    if run < batch.block_count {
        blocks[usize::from(batch.blocks[run])].0 = bits;
        return;
    }
    for (lane, value) in bits.into_iter().enumerate() {
        let place = batch.place(run, lane);
        blocks[place / LANES].0[place % LANES] = value;
    }
}

/// Copies each pixel's channels to its place, one after another.
fn interleave(channels: &[Channel], rows: &mut [&mut [u32]]) {
    for (y, row) in rows.iter_mut().enumerate() {
        for (channel, blocks) in channels.iter().enumerate() {
            for (x, pixel) in row.chunks_exact_mut(channels.len()).enumerate() {
                let (block, lane) = locate(x, y);
                pixel[channel] = blocks[block].0[lane].cast_unsigned();
            }
        }
    }
}
