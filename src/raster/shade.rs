//! Runs through the visible pixels cluster by cluster, to colour them or to take sensor readings.

use super::canvas::Canvas;
use super::fragments::{Fragments, PIXEL_SHIFT, Visible, WEIGHT_SHIFT};
use super::frame::Reading;
use super::interpolate::{Pixels, Points};
use super::job::Job;
use super::lanes::*;
use super::lighting::{Lighter, Stage};
use super::rows::{RUNS, TripleRow};
use super::shuffle::Table;
use super::surface::Surface;
use super::visibility::{BLOCKS, Slot, TRIANGLE_BITS, Visibility, pixel_at};

/// Where shaded colours go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sink {
    /// Straight to the pixels.
    Pixels,
    /// Whole blocks to the pixels, and the rest to the sums.
    Multisampled,
    /// All to the sums, with alpha.
    Layer,
}

/// What a pass left visible.
pub(super) struct Seen<'a> {
    pub job: &'a Job<'a>,
    pub slots: &'a [Slot],
    pub buffer: &'a Visibility,
}

/// Up to [`RUNS`] runs of sixteen pixels: whole blocks, then fragments, the last of which may be padding.
struct Batch<'a> {
    blocks: [u16; RUNS],
    block_count: usize,
    fragments: &'a [[i32; LANES]],
}

/// What is left to shade of one cluster.
struct Remaining<'a> {
    blocks: [&'a [u16]; 2],
    fragments: &'a [[i32; LANES]],
}

impl Visible {
    /// Pads the fragments to whole vectors with weightless copies of the last.
    #[inline(always)]
    fn remaining(&mut self) -> Remaining<'_> {
        if let Some(&last) = self.fragments.last() {
            self.fragments.extend_from_slice(&[last & ((1 << WEIGHT_SHIFT) - 1); LANES - 1]);
        }
        Remaining { blocks: [&self.blocks[0], &self.blocks[1]], fragments: self.fragments.as_chunks().0 }
    }

    fn is_empty(&self) -> bool {
        self.blocks[0].is_empty() && self.blocks[1].is_empty() && self.fragments.is_empty()
    }

    fn clear(&mut self) {
        self.blocks.iter_mut().for_each(Vec::clear);
        self.fragments.clear();
    }
}

/// The current cluster's triangles, each with its vertices packed into bytes.
#[derive(Default)]
struct Triangles([Table; 2]);

impl Triangles {
    #[inline(always)]
    fn load(&mut self, job: &Job, slot: Slot) {
        let clusters = &job.draws[slot.draw as usize].mesh.clusters;
        for (block, corners) in clusters.list[slot.cluster as usize].corners(&clusters.layout).iter().enumerate() {
            self.0[block / 4 % 2].0[block % 4] = corners.0;
        }
    }

    #[inline(always)]
    fn corners<S: Simd>(&self, ids: Ints<S>) -> Ints<S> {
        (ids & TRIANGLE_BITS).simd_lt(64).select(self.0[0].pick(ids), self.0[1].pick(ids))
    }

    /// Takes the next batch, and finds its points.
    #[inline(always)]
    fn next<'a, S: Simd>(
        &self,
        simd: S,
        from: &mut Remaining<'a>,
        buffer: &Visibility,
        points: &mut Points,
    ) -> Option<Batch<'a>> {
        let mut batch = Batch { blocks: [0; RUNS], block_count: 0, fragments: &[] };
        points.clear();
        for (kind, list) in from.blocks.iter_mut().enumerate() {
            for &block in list.split_off(..list.len().min(RUNS - batch.block_count))? {
                let ids = buffer.cells[usize::from(block) * buffer.samples].ids;
                let corners = if kind == 0 {
                    ints(simd, self.0[ids[0] as usize / 64 % 2].int(ids[0]))
                } else {
                    self.corners(ints(simd, ids))
                };
                points.push(Pixels::of_block(simd, block.into()), corners, kind == 0);
                batch.blocks[batch.block_count % RUNS] = block;
                batch.block_count += 1;
            }
        }
        batch.fragments = from.fragments.split_off(..from.fragments.len().min(RUNS - batch.block_count))?;
        for fragments in batch.fragments {
            let words = ints(simd, *fragments);
            points.push(Pixels::at(words >> PIXEL_SHIFT & (BLOCKS * LANES - 1) as i32), self.corners(words), false);
        }
        points.weigh(simd);
        (!points.runs().is_empty()).then_some(batch)
    }
}

#[derive(Default)]
pub(super) struct Shader {
    pub fragments: Fragments,
    triangles: Triangles,
    surface: Surface,
    lighter: Lighter,
}

impl Shader {
    pub fn color<S: Simd>(
        &mut self,
        simd: S,
        Seen { job, slots, buffer }: Seen,
        stage: &Stage,
        sink: Sink,
        canvas: &mut Canvas,
    ) {
        let Self { fragments, triangles, surface, lighter } = self;
        vectorized!(simd, {
            for (slot, visible) in slots.iter().zip(&mut fragments.by_slot).filter(|(_, visible)| !visible.is_empty()) {
                surface.points.vertices.prepare(simd, job, *slot, stage.lamps_need_position);
                triangles.load(job, *slot);
                let (material, mut remaining) = (job.draws[slot.draw as usize].material, visible.remaining());
                lighter.begin(simd, stage, material, &surface.points.vertices);
                while let Some(batch) = triangles.next(simd, &mut remaining, buffer, &mut surface.points) {
                    if sink == Sink::Layer {
                        surface.find_alpha(simd, material);
                    }
                    lighter.shade(simd, stage, material, surface);
                    for (run, block) in batch.blocks.into_iter().enumerate().take(batch.block_count) {
                        match sink {
                            Sink::Layer => canvas.set_sums(
                                block.into(),
                                lighter.light.get(simd, run),
                                surface.alpha.get(simd, run),
                            ),
                            _ => {
                                canvas.pixels[usize::from(block)].0 =
                                    canvas.srgb.opaque(lighter.light.get(simd, run)).to_array()
                            }
                        }
                    }
                    for (run, fragments) in (batch.block_count..).zip(batch.fragments) {
                        let (color, quarters) = (
                            lighter.light.get(simd, run),
                            (ints(simd, *fragments) >> WEIGHT_SHIFT) << if buffer.samples == 1 { 2 } else { 0 },
                        );
                        match sink {
                            Sink::Pixels => canvas.scatter(fragments, color),
                            Sink::Multisampled => canvas.add(fragments, color, floats(simd, 1.0), quarters),
                            Sink::Layer => canvas.add(fragments, color, surface.alpha.get(simd, run), quarters),
                        }
                    }
                }
                visible.clear();
            }
        });
    }

    /// Writes the readings of the pixels that see something.
    pub fn read<S: Simd>(&mut self, simd: S, Seen { job, slots, buffer }: Seen, rows: &mut [&mut [Reading]]) {
        let (Self { fragments, triangles, surface, .. }, view_from_scene) = (self, job.view.view_from_scene);
        let ahead = -view_from_scene.matrix3.row(2).extend(view_from_scene.translation.z).as_vec4();
        let turn = crate::geometry::normal_matrix(&view_from_scene.matrix3);
        let (turn, mut positions) = ([0, 1, 2].map(|row| turn.row(row).as_vec3().extend(0.0)), TripleRow::default());
        vectorized!(simd, {
            for (slot, visible) in slots.iter().zip(&mut fragments.by_slot).filter(|(_, visible)| !visible.is_empty()) {
                surface.points.vertices.prepare(simd, job, *slot, true);
                triangles.load(job, *slot);
                let (draw, mut remaining) = (&job.draws[slot.draw as usize], visible.remaining());
                while let Some(batch) = triangles.next(simd, &mut remaining, buffer, &mut surface.points) {
                    surface.find_normal(simd, draw.material);
                    surface.points.triple(simd, &surface.points.vertices.positions, &mut positions);
                    for run in surface.points.runs() {
                        let (distances, normals) = (
                            affine(ahead, positions.get(simd, run)),
                            surface.normal.get(simd, run).transformed(&turn).normalized(),
                        );
                        let [distance, x, y, z] =
                            [distances.to_array(), normals.x.to_array(), normals.y.to_array(), normals.z.to_array()];
                        for lane in 0..LANES {
                            let (column, row) = pixel_at(match run.checked_sub(batch.block_count) {
                                None => usize::from(batch.blocks[run]) * LANES + lane,
                                Some(index) => {
                                    (batch.fragments[index][lane] >> PIXEL_SHIFT) as usize % (BLOCKS * LANES)
                                }
                            });
                            if let Some(reading) = rows.get_mut(row).and_then(|row| row.get_mut(column)) {
                                *reading = Reading {
                                    distance: distance[lane],
                                    id: draw.id,
                                    normal: [x[lane], y[lane], z[lane]],
                                };
                            }
                        }
                    }
                }
                visible.clear();
            }
        });
    }
}
