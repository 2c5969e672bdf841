//! Lights a meshlet's vertices, and colours the pixels between them.
//!
//! The light comes in *passes*, each clamped by itself. The first has the glow and the lamps with no shadows. Each lamp
//! that casts shadows has a pass of its own, which counts only where it reaches.

use armillary_core::asset::meshlet::CORNER_SHIFTS;
use armillary_core::asset::{Material, Shading};
use glam::Vec3;

use super::canvas::{added, pixels_of};
use super::lighting::Spots;
use super::stage::{Stage, StageView};
use crate::simd::rows::{IntRow, Row, Vec3Row};
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::for_each_run;
use crate::visibility::batch::Triangles;

/// What is being painted.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub stage: &'a Stage<'a>,
    pub stage_view: &'a StageView<'a>,
    pub material: &'a Material,
    /// Without shadows, all lamps are in the first pass.
    pub takes_shadows: bool,
    /// Each has passes of its own, after those of the surface. All but its first are added to the surface's.
    pub twins: &'a [Material],
}

impl<'a> Subject<'a> {
    #[inline(always)]
    pub fn passes(&self) -> usize {
        if self.takes_shadows {
            1 + self.stage.casters.len()
        } else {
            1
        }
    }

    /// The surface itself and then each twin, with the number of its first pass.
    #[inline(always)]
    fn coats(&self) -> impl Iterator<Item = (usize, Self)> {
        let twins = if self.passes() > 1 { self.twins } else { &[] };
        let materials = std::iter::once(self.material).chain(twins);
        materials
            .enumerate()
            .map(|(number, material)| (number * self.passes(), Self { material, ..*self }))
    }
}

#[derive(Default)]
struct Pass {
    /// The first holds each vertex's colour. In a welded mesh, each holds that of one corner of each triangle.
    lit: [Vec3Table; 3],
    pixels: IntRow,
}

#[derive(Default)]
pub(super) struct Painter {
    pub surface: Surface,
    pub triangles: Triangles,
    /// Of the current batch, if it takes shadows or is in fog.
    pub positions: Vec3Row,
    passes: Vec<Pass>,
    color: Vec3Row,
    /// The share of each point's own colour that the fog leaves.
    clearness: Row,
}

impl Painter {
    /// Starts on the meshlet whose vertices and triangles have just been laid out.
    pub fn light_vertices<S: Simd>(&mut self, simd: S, subject: &Subject) {
        for (first, coat) in subject.coats() {
            self.light_coat(simd, &coat, first);
        }
    }

    fn light_coat<S: Simd>(&mut self, simd: S, subject: &Subject, first: usize) {
        let end = first + subject.passes();
        if self.passes.len() < end {
            self.passes.resize_with(end, Pass::default);
        }
        let passes = &mut self.passes[first..end];
        let vertices = &self.surface.points.vertices;
        let tint = subject.material.color.rgb() * subject.stage_view.brightness;
        let corners = if vertices.has_face_normals {
            CORNER_SHIFTS.len()
        } else {
            1
        };
        vectorized!(simd, {
            for (corner, shift) in CORNER_SHIFTS.into_iter().enumerate().take(corners) {
                for block in 0..vertices.blocks {
                    let picked = vertices
                        .has_face_normals
                        .then_some(self.triangles.block(simd, block) >> shift);
                    let position = at_vertices(simd, &vertices.positions, block, picked);
                    let mut color = Vec3x16::splat(simd, tint);
                    if vertices.has_colors {
                        color = color * at_vertices(simd, &vertices.colors, block, picked);
                    }
                    let spots = Spots {
                        position,
                        normal: at_vertices(simd, &vertices.normals, block, None).normalized(),
                        view: (Vec3x16::splat(simd, subject.stage_view.eye) - position).normalized(),
                        color,
                    };
                    light_spots(subject, &spots, passes, corner, block);
                }
            }
        });
    }

    /// Colours the current batch of points, in every pass.
    pub fn paint<S: Simd>(&mut self, simd: S, subject: &Subject) {
        for (first, coat) in subject.coats() {
            self.paint_coat(simd, &coat, first);
            if first > 0 {
                self.add_twin(simd, first, subject.passes());
            }
        }
    }

    fn add_twin<S: Simd>(&mut self, simd: S, first: usize, passes: usize) {
        let (own, of_twin) = self.passes.split_at_mut(first);
        vectorized!(simd, {
            for (own, of_twin) in own[1..passes].iter_mut().zip(&of_twin[1..]) {
                for run in self.surface.points.runs() {
                    own.pixels
                        .set(run, added(own.pixels.get(simd, run), of_twin.pixels.get(simd, run)));
                }
            }
        });
    }

    fn paint_coat<S: Simd>(&mut self, simd: S, subject: &Subject, first: usize) {
        let Subject {
            material, stage_view, ..
        } = *subject;
        let fog = subject.stage.scene.fog;
        if let Some(map) = &material.texture {
            self.surface.sampler.always_blends = true;
            self.surface.read(simd, map, Vec3::ONE);
        }
        let Surface { points, texel, .. } = &self.surface;
        if fog.is_some() || subject.passes() > 1 {
            points.interpolate_vec3(simd, &points.vertices.positions, &mut self.positions);
        }
        let is_plain = material.shading == Shading::Unlit && !points.vertices.has_colors;
        vectorized!(simd, {
            if let Some(fog) = fog {
                for run in points.runs() {
                    let distance = affine(stage_view.distance_row, self.positions.get(simd, run));
                    self.clearness.set(run, fog.clearness(distance));
                }
            }
            for (number, pass) in self.passes[first..][..subject.passes()].iter_mut().enumerate() {
                if is_plain {
                    let color = Vec3x16::splat(simd, material.color.rgb() * stage_view.brightness);
                    for run in points.runs() {
                        self.color.set(run, color);
                    }
                } else if points.vertices.has_face_normals {
                    for_each_run!(simd, points, |run, corners| {
                        let first = corners.of_facet(&pass.lit[0], &points.vertices);
                        let second = corners.of_facet(&pass.lit[1], &points.vertices);
                        let third = corners.of_facet(&pass.lit[2], &points.vertices);
                        self.color.set(run, points.between(run, [first, second, third]));
                    });
                } else {
                    points.interpolate_vec3(simd, &pass.lit[0], &mut self.color);
                }
                for run in points.runs() {
                    let mut color = self.color.get(simd, run).saturated();
                    if material.texture.is_some() {
                        color = color * texel.get(simd, run);
                    }
                    if let Some(fog) = fog {
                        // The fog's own colour must be added only once.
                        let mist = if number == 0 { fog.color.rgb() } else { Vec3::ZERO };
                        color = Vec3x16::splat(simd, mist)
                            .mix(color, self.clearness.get(simd, run))
                            .saturated();
                    }
                    pass.pixels.set(run, pixels_of(color));
                }
            }
        });
    }

    /// What [`paint`](Self::paint) found.
    #[inline(always)]
    pub fn pixels<S: Simd>(&self, simd: S, pass: usize, run: usize) -> Ints<S> {
        self.passes[pass].pixels.get(simd, run)
    }
}

/// A block of vertices as they lie in their tables, or else the `picked` ones.
#[inline(always)]
fn at_vertices<S: Simd>(simd: S, table: &Vec3Table, block: usize, picked: Option<Ints<S>>) -> Vec3x16<S> {
    match picked {
        None => table.get(simd, block),
        Some(vertices) => table.pick(vertices, false),
    }
}

#[inline(always)]
fn light_spots<S: Simd>(subject: &Subject, spots: &Spots<S>, passes: &mut [Pass], corner: usize, block: usize) {
    let Subject { stage, material, .. } = *subject;
    if material.shading == Shading::Unlit {
        for pass in passes {
            pass.set(corner, block, spots.color);
        }
        return;
    }
    let Some((first, shadowed)) = passes.split_first_mut() else {
        return;
    };
    let mut shadowed = shadowed.iter_mut();
    let mut light = spots.color * stage.scene.ambient + material.emissive.rgb() * subject.stage_view.brightness;
    for lamp in &stage.lamps {
        let added = lamp.reflected(spots, material);
        match lamp.casts_shadows.then(|| shadowed.next()).flatten() {
            Some(own_pass) => own_pass.set(corner, block, added),
            None => light = light + added,
        }
    }
    first.set(corner, block, light);
}

impl Pass {
    #[inline(always)]
    fn set<S: Simd>(&mut self, corner: usize, block: usize, light: Vec3x16<S>) {
        self.lit[corner].set(block, light.saturated());
    }
}
