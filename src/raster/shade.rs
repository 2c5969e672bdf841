//! Runs through the visible pixels cluster by cluster, to colour them or to take sensor readings.

use super::canvas::Canvas;
use super::encode::exposed;
use super::fragments::{Fragments, PIXEL_SHIFT, Visible, WEIGHT_SHIFT};
use super::frame::Reading;
use super::interpolate::{Pixels, Points, Vertices};
use super::lanes::*;
use super::lighting::{Stage, radiance};
use super::shuffle::Table;
use super::surface;
use super::tile::Job;
use super::visibility::{BLOCKS, Slot, TRIANGLE_BITS, Visibility};
use crate::asset::Shading;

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

/// Sixteen visible pixels of one cluster.
#[derive(Clone, Copy)]
enum Run<'a> {
    Block(usize),
    /// Fewer than sixteen at the end of a list.
    Fragments(&'a [i32]),
}

#[derive(Default)]
pub(super) struct Shader {
    pub fragments: Fragments,
    current: Current,
}

/// The cluster being shaded.
#[derive(Default)]
struct Current {
    vertices: Vertices,
    corners: [Table; 2],
}

impl Current {
    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, job: &Job, slot: Slot) {
        self.vertices.prepare(simd, job, slot);
        let clusters = &job.draws[slot.draw as usize].mesh.clusters;
        for (block, corners) in clusters.list[slot.cluster as usize].corners(&clusters.layout).iter().enumerate() {
            self.corners[block / 4 % 2].0[block % 4] = corners.0;
        }
    }

    /// The points of a run, and its fragments' weights.
    #[inline(always)]
    fn points<S: Simd>(&self, simd: S, run: Run, buffer: &Visibility) -> (Points<'_, S>, Ints<S>) {
        let (pixels, words) = match run {
            Run::Block(block) => (Pixels::of_block(simd, block), ints(simd, buffer.cells[block * buffer.samples].ids)),
            Run::Fragments(fragments) => {
                let words = Ints::from_slice(simd, &fragments[..LANES]);
                (Pixels::at(words >> PIXEL_SHIFT & (BLOCKS * LANES - 1) as i32), words)
            }
        };
        let in_first_table = (words & TRIANGLE_BITS).simd_lt(64);
        let mut corners = self.corners[0].pick(words);
        if !in_first_table.all_true() {
            corners = in_first_table.select(corners, self.corners[1].pick(words));
        }
        (self.vertices.points(pixels, corners), words >> WEIGHT_SHIFT)
    }
}

impl Visible {
    /// Pads the fragments to whole vectors with copies of the last, and returns how many are real.
    #[inline(always)]
    fn pad(&mut self) -> usize {
        let real = self.fragments.len();
        if let Some(&last) = self.fragments.last() {
            self.fragments.extend_from_slice(&[last; LANES]);
            self.fragments.truncate(real.next_multiple_of(LANES));
        }
        real
    }

    /// Each run, with how many of its lanes are real.
    #[inline(always)]
    fn run(&self, index: usize, real: usize) -> Option<(Run<'_>, usize)> {
        match index.checked_sub(self.blocks.len()) {
            None => Some((Run::Block(self.blocks[index].into()), LANES)),
            Some(chunk) => {
                let fragments = self.fragments.get(chunk * LANES..(chunk + 1) * LANES)?;
                Some((Run::Fragments(fragments), (real - chunk * LANES).min(LANES)))
            }
        }
    }

    fn is_empty(&self) -> bool {
        self.blocks.is_empty() && self.fragments.is_empty()
    }

    fn clear(&mut self) {
        self.blocks.clear();
        self.fragments.clear();
    }
}

impl Shader {
    #[expect(clippy::too_many_arguments, reason = "bundling them would hide which are written")]
    pub fn color<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        stage: &Stage,
        slots: &[Slot],
        buffer: &Visibility,
        sink: Sink,
        canvas: &mut Canvas,
    ) {
        vectorized!(simd, {
            for (slot, visible) in
                slots.iter().zip(&mut self.fragments.by_slot).filter(|(_, visible)| !visible.is_empty())
            {
                self.current.load(simd, job, *slot);
                let (material, real, mut index) = (job.draws[slot.draw as usize].material, visible.pad(), 0);
                while let Some((run, count)) = visible.run(index, real) {
                    index += 1;
                    let (points, weights) = self.current.points(simd, run, buffer);
                    let mut color = radiance(stage, material, &points);
                    if material.shading != Shading::Unlit {
                        color = exposed(stage.lighting, color);
                    }
                    let alpha = if sink == Sink::Layer { surface::alpha(material, &points) } else { floats(simd, 1.0) };
                    match (run, sink) {
                        (Run::Block(block), Sink::Layer) => canvas.set_sums(block, color, alpha),
                        (Run::Block(block), _) => canvas.pixels[block].0 = canvas.srgb.opaque(color).to_array(),
                        (Run::Fragments(fragments), Sink::Pixels) => canvas.scatter(fragments, color),
                        (Run::Fragments(fragments), _) => {
                            let shares = if buffer.samples == 1 { weights << 2 } else { weights };
                            canvas.add(&fragments[..count], color, alpha, shares);
                        }
                    }
                }
                visible.clear();
            }
        });
    }

    /// Writes the readings of the pixels that see something.
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        slots: &[Slot],
        buffer: &Visibility,
        rows: &mut [&mut [Reading]],
    ) {
        let view_from_scene = job.view.view_from_scene;
        let ahead = -view_from_scene.matrix3.row(2).extend(view_from_scene.translation.z).as_vec4();
        let turn = crate::geometry::normal_matrix(&view_from_scene.matrix3);
        let turn = [0, 1, 2].map(|row| turn.row(row).as_vec3().extend(0.0));
        vectorized!(simd, {
            for (slot, visible) in
                slots.iter().zip(&mut self.fragments.by_slot).filter(|(_, visible)| !visible.is_empty())
            {
                self.current.load(simd, job, *slot);
                let (draw, real, mut index) = (&job.draws[slot.draw as usize], visible.pad(), 0);
                while let Some((run, _)) = visible.run(index, real) {
                    index += 1;
                    let points = self.current.points(simd, run, buffer).0;
                    let distances = affine(ahead, points.triple(&points.vertices.positions)).to_array();
                    let normals = surface::normal(draw.material, &points).transformed(&turn).normalized();
                    let [x, y, z] = [normals.x.to_array(), normals.y.to_array(), normals.z.to_array()];
                    for lane in 0..LANES {
                        let place = match run {
                            Run::Block(block) => block * LANES + lane,
                            Run::Fragments(fragments) => (fragments[lane] >> PIXEL_SHIFT) as usize % (BLOCKS * LANES),
                        };
                        let (column, row) = super::visibility::pixel_at(place);
                        if let Some(reading) = rows.get_mut(row).and_then(|row| row.get_mut(column)) {
                            *reading =
                                Reading { distance: distances[lane], id: draw.id, normal: [x[lane], y[lane], z[lane]] };
                        }
                    }
                }
                visible.clear();
            }
        });
    }
}
