//! Colours the visible pixels, meshlet by meshlet.

use armillary_core::asset::features::Features;

use super::context::ShadingContext;
use super::custom::ShaderScratch;
use super::faces::{Faces, Tools};
use super::illumination::Illumination;
use super::scratch::{Batcher, Seen};
use crate::output::canvas::Canvas;
use crate::simd::*;
use crate::visibility::batch::Remaining;
use crate::visibility::fragments::WEIGHT_SHIFT;

/// Where shaded colours go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sink {
    /// Straight to the pixels.
    Pixels,
    /// Whole blocks to the pixels, and the rest to the sums.
    Msaa,
    /// All to the sums, with alpha.
    Layer,
}

/// The memory that shading a tile needs.
#[derive(Default)]
pub(crate) struct ShadingScratch {
    illumination: Illumination,
    faces: Faces,
    shader: Box<ShaderScratch>,
}

impl ShadingScratch {
    /// Shades the sorted fragments onto the canvas.
    pub fn color<S: Simd>(
        &mut self,
        simd: S,
        (seen, batcher): (Seen, &mut Batcher),
        context: &ShadingContext,
        sink: Sink,
        canvas: &mut Canvas,
    ) {
        let Self {
            illumination,
            faces,
            shader,
        } = self;
        let Batcher {
            fragments,
            queue,
            triangles,
            surface,
        } = batcher;
        let Seen { job, slots, buffer } = seen;
        // The sums count quarters of a pixel, and a pixel's only sample stands for all four.
        let quarters_shift = if buffer.samples == 1 { 2 } else { 0 };
        let by_slot = &mut fragments.by_slot[..slots.len()];
        queue.begin(by_slot);
        surface.sampler.anisotropy = context.sampling.anisotropy;
        vectorized!(simd, {
            while let Some(draw) = queue.next(
                simd,
                (job, slots),
                by_slot,
                !context.features.is_empty(),
                (&mut surface.points.vertices, triangles),
            ) {
                let reflection = context.prepasses.reflection_in(draw);
                let draw = &job.draws[draw as usize];
                let material = draw.material;
                let features = surface.points.vertices.features
                    | context.features
                    | Features::BLENDED.when(sink == Sink::Layer)
                    | Features::MIRROR.when(reflection.is_some());
                illumination.begin(simd, context, features, &surface.points.vertices);

                let on_one_triangle = &mut queue.visible.blocks[0];
                if Faces::takes(features, on_one_triangle) {
                    let tools = Tools {
                        context,
                        draw,
                        surface,
                        illumination,
                        canvas,
                    };
                    faces.shade(simd, (triangles, buffer), on_one_triangle, tools);
                }

                let mut remaining = Remaining::all_of(&mut queue.visible);
                while let Some(batch) = triangles.next(simd, &mut remaining, buffer, &mut surface.points) {
                    if let Some(handle) = &material.shader {
                        shader.shade(simd, handle, (context, draw), (illumination, surface));
                        illumination.expose(simd, context, material, surface.points.runs());
                    } else {
                        if sink == Sink::Layer {
                            surface.find_alpha(simd, material);
                        }
                        illumination.shade(simd, context, draw, surface);
                    }
                    if let Some(fog) = &context.lighting.fog {
                        illumination.lay_fog(simd, fog, context.prepasses.eye, surface);
                    }
                    if let Some(reflection) = reflection {
                        illumination.lay_reflection(simd, reflection, material.reflectance, (job, &surface.points));
                    }
                    if context.keeps_excess {
                        let alphas = (sink == Sink::Layer).then_some(&surface.alpha);
                        canvas.add_excess(simd, &batch, &illumination.excess, alphas, buffer.samples);
                    }
                    for (run, block) in batch.blocks.into_iter().enumerate().take(batch.block_count) {
                        let color = illumination.light.get(simd, run);
                        if sink == Sink::Layer {
                            canvas.set_sums(block.into(), color, surface.alpha.get(simd, run));
                        } else {
                            canvas.set_block(block.into(), color, None);
                        }
                    }
                    for (run, fragments) in (batch.block_count..).zip(batch.fragments) {
                        let color = illumination.light.get(simd, run);
                        let quarters = (ints(simd, *fragments) >> WEIGHT_SHIFT) << quarters_shift;
                        match sink {
                            Sink::Pixels => canvas.scatter(fragments, color),
                            Sink::Msaa => canvas.add(fragments, color, floats(simd, 1.0), quarters),
                            Sink::Layer => canvas.add(fragments, color, surface.alpha.get(simd, run), quarters),
                        }
                    }
                }
            }
        });
    }
}
