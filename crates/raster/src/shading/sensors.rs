//! Takes the depths, ids and normals of the visible pixels.

use armillary_core::geometry::normal_matrix;

use super::shade::{Seen, ShadingScratch};
use crate::frame::buffers::TileRows;
use crate::grid::{BLOCKS, locate};
use crate::output::blocks::copy_to_rows;
use crate::simd::rows::Vec3Row;
use crate::simd::*;
use crate::visibility::batch::{Batch, Remaining};
use crate::visibility::buffer::SLOT_SHIFT;

/// The readings of one tile in blocks, as the bits of their values.
#[derive(Default)]
pub(crate) struct Readings {
    ids: Vec<Lanes<i32>>,
    depths: Vec<Lanes<i32>>,
    normals: [Vec<Lanes<i32>>; 3],
}

fn clear(blocks: &mut Vec<Lanes<i32>>) {
    blocks.clear();
    blocks.resize(BLOCKS, Lanes::default());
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

impl ShadingScratch {
    /// Writes the sensor images that `rows` has, from a buffer of one sample in each pixel.
    pub(crate) fn read_sensors<S: Simd>(&mut self, simd: S, seen: Seen, rows: &mut TileRows) {
        if !rows.ids.is_empty() {
            self.read_ids(simd, &seen);
            copy_to_rows(simd, &self.readings.ids, &mut rows.ids);
        }
        let wants_depths = !rows.depths.is_empty();
        let wants_normals = !rows.normals.is_empty();
        if wants_depths || wants_normals {
            self.fragments.sort(simd, seen.job, seen.buffer, seen.slots.len());
            self.read_surfaces(simd, &seen, wants_depths, wants_normals);
            copy_to_rows(simd, &self.readings.depths, &mut rows.depths);
            self.copy_normals(&mut rows.normals);
        }
    }

    /// Ids need no interpolation: the visibility buffer knows each pixel's slot, and the slot its node.
    fn read_ids<S: Simd>(&mut self, simd: S, seen: &Seen) {
        let node_in = |slot: i32| {
            if slot == 0 {
                0
            } else {
                seen.slots[slot as usize].node as i32
            }
        };
        self.readings.ids.resize(BLOCKS, Lanes::default());
        vectorized!(simd, {
            for (block, cell) in self.readings.ids.iter_mut().zip(&seen.buffer.cells) {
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

    fn read_surfaces<S: Simd>(&mut self, simd: S, seen: &Seen, wants_depths: bool, wants_normals: bool) {
        let Self {
            fragments,
            queue,
            triangles,
            surface,
            readings,
            ..
        } = self;
        let Seen { job, slots, buffer } = *seen;
        if wants_depths {
            clear(&mut readings.depths);
        }
        if wants_normals {
            for component in &mut readings.normals {
                clear(component);
            }
        }
        let view_from_scene = job.view.view_from_scene;
        // The camera faces -Z, so distance is minus the view matrix's third row.
        let distance_row = -view_from_scene
            .matrix3
            .row(2)
            .extend(view_from_scene.translation.z)
            .as_vec4();
        let turn = normal_matrix(&view_from_scene.matrix3);
        let normal_rows = linear_rows(turn.as_mat3());
        let mut positions = Vec3Row::default();
        let by_slot = &mut fragments.by_slot[..slots.len()];
        queue.begin(by_slot);
        vectorized!(simd, {
            while queue
                .next(
                    simd,
                    (job, slots),
                    by_slot,
                    wants_depths,
                    (&mut surface.points.vertices, triangles),
                )
                .is_some()
            {
                let mut remaining = Remaining::all_of(&mut queue.visible);
                while let Some(batch) = triangles.next(simd, &mut remaining, buffer, &mut surface.points) {
                    if wants_depths {
                        surface
                            .points
                            .interpolate_vec3(simd, &surface.points.vertices.positions, &mut positions);
                        for run in surface.points.runs() {
                            store(
                                &mut readings.depths,
                                &batch,
                                run,
                                affine(distance_row, positions.get(simd, run)),
                            );
                        }
                    }
                    if wants_normals {
                        surface.find_normal(simd);
                        for run in surface.points.runs() {
                            let normal = surface.normal.get(simd, run).transformed(&normal_rows).normalized();
                            store(&mut readings.normals[0], &batch, run, normal.x);
                            store(&mut readings.normals[1], &batch, run, normal.y);
                            store(&mut readings.normals[2], &batch, run, normal.z);
                        }
                    }
                }
            }
        });
    }

    fn copy_normals(&self, rows: &mut [&mut [[f32; 3]]]) {
        for (y, row) in rows.iter_mut().enumerate() {
            for (x, normal) in row.iter_mut().enumerate() {
                let (block, lane) = locate(x, y);
                *normal = self
                    .readings
                    .normals
                    .each_ref()
                    .map(|blocks| f32::from_bits(blocks[block].0[lane] as u32));
            }
        }
    }
}
