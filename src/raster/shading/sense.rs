//! Takes the sensor readings of the visible pixels.

use super::batch::Remaining;
use super::shade::{Seen, Shader};
use crate::geometry::normal_matrix;
use crate::raster::frame::Reading;
use crate::raster::simd::rows::TripleRow;
use crate::raster::simd::*;
use crate::raster::visibility::buffer::pixel_at;

impl Shader {
    /// Writes the readings of the pixels that see something.
    pub fn read<S: Simd>(&mut self, simd: S, seen: Seen, rows: &mut [&mut [Reading]]) {
        let Self { fragments, triangles, surface, .. } = self;
        let Seen { job, slots, buffer } = seen;
        let view_from_scene = job.view.view_from_scene;
        // The camera faces -Z, so distance is minus the view matrix's third row.
        let distance_row = -view_from_scene.matrix3.row(2).extend(view_from_scene.translation.z).as_vec4();
        let turn = normal_matrix(&view_from_scene.matrix3);
        let normal_rows = [0, 1, 2].map(|row| turn.row(row).as_vec3().extend(0.0));
        let mut positions = TripleRow::default();
        vectorized!(simd, {
            for (slot, visible) in slots.iter().zip(&mut fragments.by_slot) {
                if visible.is_empty() {
                    continue;
                }
                let draw = &job.draws[slot.draw as usize];
                surface.points.vertices.prepare(simd, job, *slot, true);
                triangles.load(job, *slot);
                let mut remaining = Remaining::all_of(visible);
                while let Some(batch) = triangles.next(simd, &mut remaining, buffer, &mut surface.points) {
                    surface.find_normal(simd, draw.material);
                    surface.points.triple(simd, &surface.points.vertices.positions, &mut positions);
                    for run in surface.points.runs() {
                        let distances = affine(distance_row, positions.get(simd, run)).to_array();
                        let normals = surface.normal.get(simd, run).transformed(&normal_rows).normalized();
                        let [x, y, z] = [normals.x.to_array(), normals.y.to_array(), normals.z.to_array()];
                        for lane in 0..LANES {
                            let (column, row) = pixel_at(batch.place(run, lane));
                            if let Some(reading) = rows.get_mut(row).and_then(|row| row.get_mut(column)) {
                                let normal = [x[lane], y[lane], z[lane]];
                                *reading = Reading { distance: distances[lane], id: draw.id, normal };
                            }
                        }
                    }
                }
                visible.clear();
            }
        });
    }
}
