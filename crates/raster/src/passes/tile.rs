//! The pipeline of one tile, from its list of draws to its rows of the image.

use std::cell::Cell;
use std::sync::Arc;

use armillary_core::asset::Alpha;

use crate::frame::Frame;
use crate::frame::buffers::{TileRows, fill};
use crate::grid::{BLOCK_SIDE, BLOCKS_ACROSS};
use crate::output::backdrop::{BackdropView, Painting};
use crate::output::canvas::Canvas;
use crate::output::clouds::ProjectedClouds;
use crate::output::halos::HaloView;
use crate::output::strokes::{Occluders, Segment};
use crate::placement::job::Job;
use crate::scene::view::Samples;
use crate::shading::context::ShadingContext;
use crate::shading::outputs::OutputScratch;
use crate::shading::prepasses::Prepasses;
use crate::shading::scratch::{Batcher, Seen};
use crate::shading::shade::{ShadingScratch, Sink};
use crate::simd::*;
use crate::visibility::buffer::{Unwritten, Visibility};
use crate::visibility::traverse::{Pass, Walker};

/// Transparent surfaces behind this many others are left out.
const MOST_LAYERS: usize = 64;

/// A tile's rows of the images being drawn.
pub(super) enum TileImages<'a> {
    Picture {
        frame: &'a Frame<'a>,
        prepasses: &'a Prepasses<'a>,
        marks: Marks<'a>,
        rows: TileRows<'a>,
    },
    /// Reversed depth, for a shadow map.
    Depth {
        rows: Vec<&'a mut [f32]>,
        /// Whether the rows may hold anything but 0.
        is_used: &'a mut bool,
    },
}

/// What is drawn over the surfaces, and is not lit.
pub(super) struct Marks<'a> {
    pub segments: Arc<[Segment]>,
    pub points: Option<&'a ProjectedClouds<'a>>,
}

/// The buffers that a thread uses for one tile after another.
#[derive(Default)]
struct Workspace {
    walker: Walker,
    batcher: Batcher,
    shading: ShadingScratch,
    outputs: OutputScratch,
    canvas: Canvas,
    painting: Painting,
    opaque: Visibility,
    /// The nearest transparent layer, and two that take turns behind it.
    layers: [Visibility; 3],
}

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

pub(super) fn run(job: &Job, output: TileImages) {
    struct Tile<'a, 'b>(&'a Job<'a>, TileImages<'b>);
    impl Kernel for Tile<'_, '_> {
        fn run<S: Simd>(self, simd: S) {
            // It is taken out, so that one which a panic has left half full is never used again.
            let mut workspace = WORKSPACE.take().unwrap_or_default();
            workspace.run(simd, self.0, self.1);
            WORKSPACE.set(Some(workspace));
        }
    }
    job.view.simd.dispatch(Tile(job, output));
}

impl Workspace {
    fn run<S: Simd>(&mut self, simd: S, job: &Job, output: TileImages) {
        self.walker.begin();
        match output {
            TileImages::Depth { mut rows, is_used } => self.depth(simd, job, &mut rows, is_used),
            TileImages::Picture {
                frame,
                prepasses,
                marks,
                mut rows,
            } => {
                let is_blended = |(draw, _): &(u32, _)| job.draws[*draw as usize].material.alpha == Alpha::Blend;
                let has_blends = job.listed.iter().any(is_blended);
                let has_color = rows.has_color();
                if has_color {
                    self.color(simd, job, (frame, prepasses), &marks, has_blends, &mut rows);
                }
                if rows.has_outputs() {
                    // With one sample and nothing blended, the colour pass has already found what the centres see.
                    let is_rasterized = has_color && job.view.samples == Samples::One && !has_blends;
                    self.outputs(simd, job, is_rasterized, &mut rows);
                }
            }
        }
    }

    fn color<S: Simd>(
        &mut self,
        simd: S,
        job: &Job,
        (frame, prepasses): (&Frame, &Prepasses),
        marks: &Marks,
        has_blends: bool,
        rows: &mut TileRows,
    ) {
        let backdrop = BackdropView::new(frame, job.origin);
        let mut segments = marks.segments.iter().filter(|segment| segment.touches(job)).peekable();
        let halos = frame.backdrop.halos.iter().filter_map(|halo| HaloView::new(halo, job));
        let halos: Vec<HaloView> = halos.collect();
        let has_marks = segments.peek().is_some() || marks.points.is_some() || !halos.is_empty();
        if job.listed.is_empty() && !has_marks && backdrop.is_plain() {
            vectorized!(simd, rows.fill_color(frame.backdrop.color));
            return;
        }
        self.canvas.begin(rows);
        let keeps_excess = self.canvas.excess.is_kept();
        let context = ShadingContext::new(frame, prepasses, keeps_excess);
        let samples = job.view.samples.count();
        let is_read_again = has_marks || has_blends || keeps_excess || (samples == 1 && rows.has_outputs());
        if has_marks && job.listed.is_empty() {
            // With no triangles there are no edges to smooth, so one sample gives the same for less.
            self.opaque.clear(1);
        } else if is_read_again {
            self.opaque.clear(samples);
        } else {
            self.opaque.clear_lazily(samples);
        }
        self.opaque(simd, job, &context, backdrop);
        for halo in halos {
            halo.draw(simd, job, frame, &self.opaque, &mut self.canvas);
        }
        let has_layers = has_blends && self.transparent(simd, job, &context);
        let occluders = Occluders {
            opaque: &self.opaque,
            nearest_layer: has_layers.then_some(&self.layers[0]),
        };
        if let Some(points) = marks.points {
            points.draw(job, &occluders, &mut self.canvas);
        }
        for segment in segments {
            segment.draw(job, &occluders, &mut self.canvas);
        }
        self.canvas.finish(simd, rows);
    }

    fn opaque<S: Simd>(&mut self, simd: S, job: &Job, context: &ShadingContext, backdrop: BackdropView) {
        let Self {
            walker,
            batcher,
            shading,
            canvas,
            painting,
            opaque,
            ..
        } = self;
        let samples = opaque.samples;
        let sink = if samples == 1 { Sink::Pixels } else { Sink::Msaa };
        walker.smooths_cutouts = context.sampling.smooth_cutouts;
        walker.rasterize(simd, job, Pass::Opaque, opaque);
        batcher.fragments.sort(simd, job, opaque, walker.slots.len());
        let backdrop = &backdrop.painted(simd, job, &batcher.fragments.coverage, painting);
        let is_covered = matches!(opaque.unwritten, Some(Unwritten::Cover { .. }));
        if !is_covered {
            canvas.lay_background(simd, backdrop, &batcher.fragments.coverage, samples > 1);
        }
        let seen = Seen {
            job,
            slots: &walker.slots,
            buffer: opaque,
        };
        shading.color(simd, (seen, batcher), context, sink, canvas);
        if samples > 1 && !is_covered {
            canvas.resolve(simd, backdrop, &batcher.fragments.coverage);
        }
        if context.keeps_excess {
            backdrop.add_excess(simd, job, opaque, &mut canvas.excess);
        }
    }

    /// Peels blended surfaces off from front to back, which sorts them at each sample. Returns whether any showed.
    fn transparent<S: Simd>(&mut self, simd: S, job: &Job, context: &ShadingContext) -> bool {
        let Self {
            walker,
            batcher,
            shading,
            canvas,
            opaque,
            layers: [nearest, current, previous],
            ..
        } = self;
        for layer in 0..MOST_LAYERS {
            let (buffer, before) = match layer {
                0 => (&mut *nearest, None),
                1 => (&mut *current, Some(&*nearest)),
                _ => (&mut *current, Some(&*previous)),
            };
            buffer.start_from(opaque);
            if !walker.rasterize(simd, job, Pass::Layer { previous: before }, buffer) {
                if layer == 0 {
                    return false;
                }
                break;
            }
            batcher.fragments.sort(simd, job, buffer, walker.slots.len());
            canvas.begin_layer(layer == 0);
            let seen = Seen {
                job,
                slots: &walker.slots,
                buffer,
            };
            shading.color(simd, (seen, batcher), context, Sink::Layer, canvas);
            if !canvas.end_layer(simd, &batcher.fragments.coverage) {
                break;
            }
            std::mem::swap(current, previous);
        }
        canvas.apply_layers(simd);
        true
    }

    /// Readings come from pixel centres, so they are the same with and without multisampling.
    fn outputs<S: Simd>(&mut self, simd: S, job: &Job, is_rasterized: bool, rows: &mut TileRows) {
        if job.listed.is_empty() {
            rows.clear_outputs();
            return;
        }
        let Self {
            walker,
            batcher,
            outputs,
            opaque,
            ..
        } = self;
        if !is_rasterized {
            opaque.clear(1);
            walker.rasterize(simd, job, Pass::Sensor, opaque);
        }
        let seen = Seen {
            job,
            slots: &walker.slots,
            buffer: opaque,
        };
        outputs.write(simd, seen, batcher, rows);
    }

    fn depth<S: Simd>(&mut self, simd: S, job: &Job, rows: &mut [&mut [f32]], is_used: &mut bool) {
        self.opaque.clear_lazily(1);
        let is_drawn_in = self.walker.rasterize(simd, job, Pass::Opaque, &mut self.opaque);
        let was_used = std::mem::replace(is_used, is_drawn_in);
        if !is_drawn_in {
            if was_used {
                fill(rows, 0.0);
            }
            return;
        }
        self.walker.write_out(simd, job, &mut self.opaque);
        for (y, row) in rows.iter_mut().enumerate() {
            let cells = &self.opaque.cells[y / BLOCK_SIDE * BLOCKS_ACROSS..];
            for (quad, cell) in row.as_chunks_mut::<BLOCK_SIDE>().0.iter_mut().zip(cells) {
                *quad = bytemuck::cast(cell.depths.as_chunks::<BLOCK_SIDE>().0[y % BLOCK_SIDE]);
            }
        }
    }
}
