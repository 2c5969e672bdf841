//! The classic pipeline of one tile.

use std::cell::RefCell;
use std::ops::Range;

use armillary_core::asset::Alpha;

use super::canvas::{Canvas, Destination, Veil, with_alpha};
use super::paint::{Painter, Subject};
use super::shadows::Waiting;
use super::stage::{Stage, StageView};
use crate::frame::buffers::TileRows;
use crate::frame::outputs::Output;
use crate::grid::{BLOCKS, Blocks, Footprint, Pixels};
use crate::output::blocks::copy_to_rows;
use crate::placement::job::Job;
use crate::scene::view::Samples;
use crate::simd::rows::RUNS;
use crate::simd::*;
use crate::surface::vertices::Attributes;
use crate::visibility::batch::Remaining;
use crate::visibility::buffer::Visibility;
use crate::visibility::fragments::{Fragments, Label};
use crate::visibility::meshlet_queue::MeshletQueue;
use crate::visibility::target::Covered;
use crate::visibility::traverse::{Pass, Walker};

/// In a pass that is added to the picture, what is less solid than this is left out, as by OpenGL's alpha test.
const LEAST_ADDED_ALPHA: f32 = 0.99;

/// What a tile sees, directly or in the mirror.
#[derive(Default)]
struct Layer {
    buffer: Visibility,
    canvas: Canvas,
}

/// The memory that drawing a layer needs.
#[derive(Default)]
struct Tools {
    walker: Walker,
    fragments: Fragments,
    queue: MeshletQueue,
    painter: Painter,
    waiting: Waiting,
    covered: RefCell<Vec<Covered>>,
    veils: Vec<Veil>,
    /// The number of each blended draw that touches the tile, in their order, and its part of `veils`.
    veils_by_draw: Vec<(u32, Range<usize>)>,
}

/// The buffers that a thread uses for one tile after another.
#[derive(Default)]
struct Workspace {
    tools: Tools,
    direct: Layer,
    mirrored: Layer,
    finished: Vec<Lanes<i32>>,
}

thread_local! {
    static WORKSPACE: RefCell<Box<Workspace>> = RefCell::default();
}

/// `listed` has the draws that touch the tile, and those whose images in the mirror do.
pub(super) fn run(stage: &Stage, origin: [i32; 2], listed: [&[(u32, Footprint)]; 2], rows: TileRows) {
    struct Tile<'a, 'b>(&'a Stage<'a>, Job<'a>, &'a [(u32, Footprint)], TileRows<'b>);
    impl Kernel for Tile<'_, '_> {
        fn run<S: Simd>(self, simd: S) {
            let Self(stage, job, reflected, rows) = self;
            WORKSPACE.with_borrow_mut(|workspace| workspace.run(simd, stage, &job, reflected, rows));
        }
    }
    let job = stage.direct.job(origin, listed[0]);
    stage.scene.simd.dispatch(Tile(stage, job, listed[1], rows));
}

impl Workspace {
    fn run<S: Simd>(&mut self, simd: S, stage: &Stage, job: &Job, reflected: &[(u32, Footprint)], mut rows: TileRows) {
        let Self {
            tools,
            direct,
            mirrored,
            finished,
        } = self;
        let blocks = job.blocks();
        tools.walker.begin();
        tools.walker.shades_curves_apart = true;
        tools.painter.surface.points.extrapolates = true;
        direct.buffer.clear(job.view.samples.count());
        tools.opaque(simd, stage, &stage.direct, job, blocks, direct);

        if let Some((mirror, stage_view)) = stage.scene.mirror.zip(stage.mirrored.as_ref())
            && let Some(slots) = tools.walker.slots_of(mirror.surface as u32)
            && let Some(blocks) = Blocks::around(reflected, job.origin)
            && mirrored.buffer.open_at(simd, &direct.buffer, slots, blocks)
        {
            let job = stage_view.job(job.origin, reflected);
            tools.opaque(simd, stage, stage_view, &job, blocks, mirrored);
            tools.blended(simd, stage, stage_view, &job, mirrored);
            direct.canvas.add(simd, &mirrored.canvas);
        }
        tools.blended(simd, stage, &stage.direct, job, direct);

        finished.resize(BLOCKS, Lanes::default());
        direct.canvas.resolve(simd, blocks, finished);
        copy_to_rows(simd, finished, &mut rows.rgb);
        vectorized!(simd, {
            for block in blocks.iter() {
                finished[block].0 = direct.buffer.cells[block * direct.buffer.samples].depths;
            }
        });
        copy_to_rows(simd, finished, &mut rows.outputs[Output::Depths as usize]);
    }
}

impl Tools {
    /// Draws the opaque surfaces, all of which lie within `blocks`.
    fn opaque<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        stage_view: &StageView,
        job: &Job,
        blocks: Blocks,
        layer: &mut Layer,
    ) {
        let Self {
            walker,
            fragments,
            queue,
            painter,
            waiting,
            ..
        } = self;
        let Layer { buffer, canvas } = layer;
        walker.rasterize(simd, job, Pass::Opaque, buffer);
        fragments.sort_within(simd, blocks, buffer, walker.slots.len(), Label::FirstSample);
        let by_slot = &mut fragments.by_slot[..walker.slots.len()];
        queue.begin(by_slot);
        waiting.begin(stage.casters.len());
        let is_direct = std::ptr::eq(stage_view, &stage.direct);
        vectorized!(simd, {
            while let Some(draw) = queue.next(
                simd,
                (job, &walker.slots),
                by_slot,
                true,
                (&mut painter.surface.points.vertices, &mut painter.triangles),
            ) {
                let surface = &stage.scene.surfaces[draw as usize];
                let material = &surface.material;
                let subject = Subject {
                    stage,
                    stage_view,
                    material,
                    takes_shadows: is_direct && !surface.is_backdrop,
                    twins: &surface.twins,
                };
                let has_holes = material.texture.as_ref().is_some_and(|map| map.texture.alpha.is_some());
                painter.light_vertices(simd, &subject);
                let mut remaining = Remaining::all_of(&mut queue.visible);
                while let Some(batch) =
                    painter
                        .triangles
                        .next(simd, &mut remaining, buffer, &mut painter.surface.points)
                {
                    if has_holes {
                        painter.surface.find_alpha(simd, material);
                    }
                    painter.paint(simd, &subject);
                    for run in painter.surface.points.runs() {
                        let destination = match run.checked_sub(batch.block_count) {
                            None => Destination::Block(batch.blocks[run]),
                            Some(index) => Destination::Fragments(batch.fragments[index]),
                        };
                        let is_clear =
                            has_holes.then_some(painter.surface.alpha.get(simd, run).simd_lt(LEAST_ADDED_ALPHA));
                        if let Some(pixels) =
                            waiting.settle_or_keep(simd, &subject, (painter, run), is_clear, &destination)
                        {
                            canvas.write(&destination, pixels);
                        }
                    }
                }
            }
        });
        waiting.finish(simd, &stage.casters, canvas);
        canvas.spread(simd, &fragments.coverage, buffer);
    }

    /// Lays the blended surfaces over a layer. Each is painted once, however often it is laid on.
    fn blended<S: Simd>(&mut self, simd: S, stage: &Stage, stage_view: &StageView, job: &Job, layer: &mut Layer) {
        self.veils.clear();
        self.veils_by_draw.clear();
        for listed in job.listed {
            let surface = &stage.scene.surfaces[listed.0 as usize];
            if surface.material.alpha != Alpha::Blend || surface.material.color.alpha() <= 0.0 {
                continue;
            }
            let job = Job {
                listed: std::slice::from_ref(listed),
                ..*job
            };
            let pass = Pass::Collect {
                covered: &self.covered,
                writes_depths: surface.is_backdrop,
            };
            self.walker.rasterize(simd, &job, pass, &mut layer.buffer);
            let subject = Subject {
                stage,
                stage_view,
                material: &surface.material,
                takes_shadows: false,
                twins: &[],
            };
            let start = self.veils.len();
            self.paint_covered(simd, &subject, &job);
            self.veils[start..].sort_by_key(|veil| veil.order);
            self.veils_by_draw.push((listed.0, start..self.veils.len()));
        }
        if self.veils.is_empty() {
            return;
        }
        self.veils_by_draw.sort_unstable_by_key(|(draw, _)| *draw);
        for &number in &stage.scene.blend_order {
            if let Ok(found) = self
                .veils_by_draw
                .binary_search_by_key(&(number as u32), |(draw, _)| *draw)
            {
                let veils = &self.veils[self.veils_by_draw[found].1.clone()];
                layer
                    .canvas
                    .blend(simd, veils, stage.scene.surfaces[number].is_additive);
            }
        }
    }

    /// Turns what one blended draw has covered into veils.
    fn paint_covered<S: Simd>(&mut self, simd: S, subject: &Subject, job: &Job) {
        let Self { painter, veils, .. } = self;
        let covered = self.covered.get_mut();
        // With one sample, the canvas's four all stand for it.
        let copies = if job.view.samples == Samples::One {
            [0; 4]
        } else {
            [0, 1, 2, 3]
        };
        vectorized!(simd, {
            for of_meshlet in covered.chunk_by(|one, next| one.slot == next.slot) {
                let slot = of_meshlet[0].slot;
                let meshlets = &job.draws[slot.draw as usize].mesh.meshlets;
                let meshlet = &meshlets.list[slot.meshlet as usize];
                let vertices = &mut painter.surface.points.vertices;
                vertices.prepare(simd, job, slot.draw, &Attributes::of(job, slot), true);
                painter.triangles.load(meshlet.corners(&meshlets.layout));
                painter.light_vertices(simd, subject);
                for batch in of_meshlet.chunks(RUNS) {
                    let points = &mut painter.surface.points;
                    points.clear();
                    for covered in batch {
                        points.push(Pixels::of_block(simd, covered.block), ints(simd, covered.corners), true);
                    }
                    points.find_barycentrics(simd);
                    painter.surface.find_alpha(simd, subject.material);
                    painter.paint(simd, subject);
                    for (run, covered) in batch.iter().enumerate() {
                        let pixels = with_alpha(painter.pixels(simd, 0, run), painter.surface.alpha.get(simd, run));
                        veils.push(Veil {
                            order: meshlet.last_vertex(&meshlets.layout, covered.corners),
                            block: covered.block,
                            lanes: copies.map(|sample| covered.lanes[sample]),
                            pixels: pixels.to_array(),
                        });
                    }
                }
            }
        });
        covered.clear();
    }
}
