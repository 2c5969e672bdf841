//! Runs a program's own shader, and works out what it asks for with the routines that the built-in shadings use.
//!
//! Those do not go through [`Shader`](crate::shader::Shader) themselves. The fast paths must know their formulas to
//! light a whole face at once, and they keep sums from one short loop to the next that a shader keeps in registers.

use armillary_core::asset::{Map, ShaderHandle};
use armillary_core::light::Emitter;
use glam::Vec3;

use super::context::ShadingContext;
use super::illumination::Illumination;
use super::layered::irradiance;
use crate::scene::draw::Draw;
use crate::shader::fragments::{Input, InputMemory, Inputs, LightList, Source, vectors};
use crate::shader::program::{Program, ShaderBatch};
use crate::shader::{self, Rgba, Vec2s};
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::Corners;

/// A batch keeps what it has read of this many maps.
const MOST_MAPS: usize = 8;

/// The memory that running a shader needs.
#[derive(Default)]
pub(super) struct ShaderScratch {
    inputs: InputMemory,
    maps: Vec<ReadMap>,
    colors: Vec3Row,
    alphas: Row,
}

/// One map, at a whole batch.
struct ReadMap {
    map: Map,
    colors: Vec3Row,
    alphas: Vec3Row,
}

impl ShaderScratch {
    /// Fills the illumination's `light`, not yet exposed, and the surface's `alpha`.
    #[inline(never)]
    pub fn shade<S: Simd>(
        &mut self,
        simd: S,
        shader: &ShaderHandle,
        (context, draw): (&ShadingContext, &Draw),
        (illumination, surface): (&mut Illumination, &mut Surface),
    ) {
        let Some(Program(shade)) = shader.contents() else {
            return;
        };
        let runs = surface.points.runs().end;
        let mut source = BatchSource {
            simd,
            context,
            draw,
            illumination,
            surface,
            maps: &mut self.maps,
            has_positions: false,
            has_normals: false,
        };
        let inputs = Inputs::new(draw.material, context.time, &mut source, &mut self.inputs);
        shade(
            context.simd,
            ShaderBatch {
                inputs: &inputs,
                runs,
                colors: &mut self.colors,
                alphas: &mut self.alphas,
            },
        );
        self.maps.clear();
        vectorized!(simd, {
            for run in 0..runs {
                illumination.light.set(run, self.colors.get(simd, run));
                surface.alpha.set(run, self.alphas.get(simd, run));
            }
        });
    }
}

/// The batch that is being shaded.
struct BatchSource<'a, S: Simd> {
    simd: S,
    context: &'a ShadingContext<'a>,
    draw: &'a Draw<'a>,
    illumination: &'a mut Illumination,
    surface: &'a mut Surface,
    maps: &'a mut Vec<ReadMap>,
    has_positions: bool,
    has_normals: bool,
}

impl<S: Simd> BatchSource<'_, S> {
    fn find_positions(&mut self) {
        if !std::mem::replace(&mut self.has_positions, true) {
            let points = &self.surface.points;
            points.interpolate_vec3(self.simd, &points.vertices.positions, &mut self.illumination.position);
        }
    }

    fn find_normals(&mut self) {
        if std::mem::replace(&mut self.has_normals, true) {
            return;
        }
        if self.draw.material.detail.is_some() {
            // Its slopes are found along with its colour.
            self.surface.find_base(self.simd, self.draw.material);
        }
        vectorized!(
            self.simd,
            self.illumination.find_normals(self.simd, self.draw, self.surface)
        );
    }

    /// All that the light at a point depends on.
    fn find_lighting_inputs(&mut self) {
        self.find_normals();
        if self.context.light_needs_positions() {
            self.find_positions();
        }
    }

    /// Reads the colours and the alphas of a map, at the points that the sampler has located.
    fn read_located(&mut self, map: &Map, runs: usize, has_footprints: bool) -> [Vec3Row; 2] {
        let mut rows = [Vec3Row::filled(Vec3::ONE); 2];
        let sampler = &mut self.surface.sampler;
        for (pyramid, row) in [Some(&map.texture.color), map.texture.alpha.as_ref()]
            .into_iter()
            .zip(&mut rows)
        {
            match pyramid {
                Some(pyramid) if has_footprints => sampler.read(self.simd, map, pyramid, Vec3::ONE, 0..runs, row),
                Some(pyramid) => sampler.read_trilinear(self.simd, map, pyramid, Vec3::ONE, 0..runs, row),
                None => {}
            }
        }
        rows
    }

    /// How far the position, in x, and the texture coordinates, in y, move from one pixel to the next.
    #[inline(always)]
    fn footprint(&self, run: usize) -> Vec3x16<S> {
        let points = &self.surface.points;
        let corners = Corners::AmongMany(points.packed(self.simd, run));
        let [a, b, c] = corners.vec3s(&points.vertices.positions);
        let [uv_a, uv_b, uv_c] = corners.vec3s(&points.vertices.uvs[0]);
        let mut widest = Vec3x16::splat(self.simd, Vec3::ZERO);
        for [second, third] in points.weight_slopes(self.simd, run, corners) {
            let uv_step = (uv_b - uv_a) * second + (uv_c - uv_a) * third;
            widest.x = ((b - a) * second + (c - a) * third).length().at_least(widest.x);
            widest.y = (uv_step.x * uv_step.x + uv_step.y * uv_step.y)
                .sqrt()
                .at_least(widest.y);
        }
        widest
    }
}

impl<S: Simd> Source for BatchSource<'_, S> {
    fn fill(&mut self, input: Input, into: &mut Vec3Row) {
        let Self {
            simd, context, draw, ..
        } = *self;
        let points = &self.surface.points;
        match input {
            Input::LocalPosition => return points.interpolate_vec3(simd, &points.vertices.own_positions, into),
            Input::Uv => return points.interpolate_vec3(simd, &points.vertices.uvs[0], into),
            Input::SecondUv => return points.interpolate_vec3(simd, &points.vertices.uvs[1], into),
            Input::Position | Input::ToViewer => self.find_positions(),
            Input::Normal => self.find_normals(),
            Input::Ambient => self.find_lighting_inputs(),
            Input::Alpha => self.surface.find_alpha(simd, draw.material),
            Input::Color | Input::Footprint => {}
        }
        let runs = self.surface.points.runs();
        macro_rules! each_run {
            (|$run:ident| $value:expr) => {
                for $run in runs.clone() {
                    into.set($run, $value);
                }
            };
        }
        vectorized!(
            simd,
            match input {
                Input::Position => each_run!(|run| self.illumination.position.get(simd, run) + context.world_origin),
                Input::ToViewer => each_run!(|run| context.way_to_viewer(self.illumination.position.get(simd, run))),
                Input::Normal => each_run!(|run| self.surface.normal.get(simd, run)),
                Input::Alpha => each_run!(|run| Vec3x16::all(self.surface.alpha.get(simd, run))),
                Input::Footprint => each_run!(|run| self.footprint(run)),
                Input::Color => {
                    self.surface.find_base(simd, draw.material);
                    each_run!(|run| self.surface.base.get(simd, run));
                }
                Input::Ambient => {
                    each_run!(|run| irradiance(context.lighting, self.surface.normal.get(simd, run)));
                    if context.prepasses.ssao.is_some() || draw.material.occlusion_map.is_some() {
                        self.illumination.light = *into;
                        self.illumination.occlude(simd, context, draw.material, self.surface);
                        *into = self.illumination.light;
                    }
                }
                Input::LocalPosition | Input::Uv | Input::SecondUv => {}
            }
        );
    }

    fn lights(&mut self, into: &mut LightList) {
        self.find_lighting_inputs();
        let Self {
            simd, context, draw, ..
        } = *self;
        let illumination = &mut *self.illumination;
        into.clear();
        vectorized!(simd, {
            for lamp in context.lighting.lamps {
                if lamp.features().is_empty()
                    && let Emitter::Directional { towards } = lamp.emitter
                {
                    into.push_even(towards, lamp.color);
                } else if illumination.receive(simd, (context, lamp), draw, self.surface) {
                    let light = into.push();
                    for run in self.surface.points.runs() {
                        light.direction.set(run, illumination.towards.get(simd, run));
                        light
                            .color
                            .set(run, Vec3x16::all(illumination.falloff.get(simd, run)) * lamp.color);
                        light.shadow.set(run, illumination.strength.get(simd, run));
                    }
                }
            }
        });
    }

    fn texture(&mut self, map: &Map, run: usize) -> Rgba {
        let place = self
            .maps
            .iter()
            .position(|read| read.map.is_same_as(map))
            .unwrap_or_else(|| {
                self.surface.sampler.locate(self.simd, map, &self.surface.points);
                let [colors, alphas] = self.read_located(map, self.surface.points.runs().end, true);
                self.maps.truncate(MOST_MAPS - 1);
                self.maps.push(ReadMap {
                    map: map.clone(),
                    colors,
                    alphas,
                });
                self.maps.len() - 1
            });
        let ReadMap { colors, alphas, .. } = &self.maps[place];
        vectors(colors, run).with_alpha(vectors(alphas, run).x)
    }

    fn texture_at(&mut self, map: &Map, uv: Vec2s, blur: shader::Floats) -> Rgba {
        let simd = self.simd;
        let (width, height) = map.texture.size();
        let texels_in_a_unit = if map.mipmaps { width.max(height) as f32 } else { 0.0 };
        vectorized!(simd, {
            let places = [floats(simd, uv.x.0), floats(simd, uv.y.0)];
            self.surface
                .sampler
                .point_at(map, 0, places, floats(simd, blur.0) * texels_in_a_unit);
        });
        let [colors, alphas] = self.read_located(map, 1, false);
        vectors(&colors, 0).with_alpha(vectors(&alphas, 0).x)
    }
}
