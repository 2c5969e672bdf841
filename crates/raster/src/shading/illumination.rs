//! The light that leaves a batch of points towards the eye.

use std::ops::Range;

use armillary_core::asset::features::{Features, Model};
use armillary_core::asset::{Map, Material, Shading};
use glam::Vec3;

use super::context::ShadingContext;
use super::layered::values::Layers;
use crate::frame::Lighting;
use crate::frame::exposure::{Exposure, exposed};
use crate::lighting::brdf::Brdf;
use crate::lighting::environment;
use crate::lighting::lamp::incidence;
use crate::lighting::panorama::PlacedPanorama;
use crate::scene::draw::Draw;
use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::for_each_run;
use crate::surface::vertices::Vertices;

/// How much of its haze a surface shows face on, and how much more at its outline.
const HAZE_FACE_ON: f32 = 0.07;
const HAZE_AT_OUTLINE: f32 = 0.93;
/// A night map has faded out where a surface gets this share of the light that would show its own colour.
const DUSK: f32 = 0.15;

/// A draw with no other features than these is lit once for each triangle, and not at each pixel.
const BY_FACET: Features = Features::of(&[
    Features::LAMBERT,
    Features::TEXTURE,
    Features::METALLIC_ROUGHNESS_MAP,
    Features::EMISSIVE_MAP,
    Features::VERTEX_COLORS,
    Features::BLENDED,
    Features::MIRROR,
    Features::ECLIPSES,
    Features::FOG,
]);

/// Adds up the light at a batch of points, one lamp after another.
#[derive(Default)]
pub(crate) struct Illumination {
    /// The light that leaves each point towards the eye.
    pub light: Vec3Row,
    /// What that has lost to the tone map and the limit of white, if the frame keeps it.
    pub excess: Vec3Row,
    /// Whether the light is the same all over each triangle, and then what a white surface sends back from each vertex.
    pub(super) is_by_facet: bool,
    pub(super) by_facet: Vec3Table,
    pub(super) position: Vec3Row,
    pub(super) view: Vec3Row,
    /// The normal before any normal map or detail.
    pub(super) untilted: Vec3Row,
    pub(super) brdf: Brdf,
    /// Of one lamp: the way to it, the cosine of that, and the share of its light that a point takes.
    pub(super) towards: Vec3Row,
    pub(super) cosine: Row,
    pub(super) strength: Row,
    /// For a program's shader, `strength` is the shadow alone, and this is the rest of that share.
    pub(super) falloff: Row,
    /// That lamp's [`Highlight`](super::brdf::Highlight).
    pub(super) specular: Row,
    pub(super) fresnel_weight: Row,
    pub(super) layers: Box<Layers>,
}

impl Illumination {
    /// Starts on a meshlet. Flat matt faces under plain directional lamps are lit once, and not at each pixel.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, simd: S, context: &ShadingContext, features: Features, vertices: &Vertices) {
        self.is_by_facet = BY_FACET.contains(features);
        if !self.is_by_facet {
            return;
        }
        for block in 0..vertices.blocks {
            let normal = vertices.normals.get(simd, block).normalized();
            let mut light = Vec3x16::splat(simd, context.lighting.ambient);
            if let Some(sky) = &context.lighting.environment {
                light = light + environment::irradiance(sky, environment::levelled(context.lighting.up, normal));
            }
            for lamp in context.lighting.lamps {
                // Every lamp is directional here, so any point will do.
                let (towards, _) = incidence(&lamp.emitter, normal);
                light = light + Vec3x16::all(normal.dot(towards).at_least(0.0)) * lamp.color;
            }
            self.by_facet.set(block, light);
        }
    }

    /// Fills `light`, exposed and tone mapped.
    #[inline(always)]
    pub fn shade<S: Simd>(&mut self, simd: S, context: &ShadingContext, draw: &Draw, surface: &mut Surface) {
        let material = draw.material;
        let runs = surface.points.runs();
        surface.find_base(simd, material);
        if material.shading == Shading::Unlit {
            self.light = surface.base;
            return self.expose(simd, context, material, runs);
        }
        if self.is_by_facet {
            for_each_run!(simd, surface.points, |run, corners| {
                let light = corners.of_facet(&self.by_facet, &surface.points.vertices);
                self.light.set(run, surface.base.get(simd, run) * light);
            });
        } else {
            self.reflect(simd, context, draw, surface);
        }
        if let Some(map) = &material.night_map {
            self.add_night_lights(simd, map, surface);
        }
        match material.model() {
            Model::Layered(_) => self.add_glow_under_coat(simd, material, surface),
            _ => self.add_glow(simd, material, surface),
        }
        self.expose(simd, context, material, runs);
        if let (Some(behind), Model::Layered(extensions)) = (context.prepasses.transmission, material.model())
            && material.transmits()
        {
            self.add_transmission(simd, behind, (draw, extensions), surface);
        }
    }

    /// Applies the exposure and the tone map to `light`.
    #[inline(always)]
    pub(super) fn expose<S: Simd>(
        &mut self,
        simd: S,
        context: &ShadingContext,
        material: &Material,
        runs: Range<usize>,
    ) {
        let exposure = context.exposure_of(material);
        if context.keeps_excess {
            return self.expose_with_excess(simd, &exposure, runs);
        }
        if !exposure.leaves_light_as_it_is() {
            for run in runs {
                self.light.set(run, exposed(&exposure, self.light.get(simd, run)));
            }
        }
    }

    #[inline(never)]
    fn expose_with_excess<S: Simd>(&mut self, simd: S, exposure: &Exposure, runs: Range<usize>) {
        vectorized!(simd, {
            for run in runs {
                let light = self.light.get(simd, run);
                let shown = exposed(exposure, light).saturated();
                self.light.set(run, shown);
                self.excess.set(run, exposure.excess(light, shown));
            }
        });
    }

    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, run: usize, light: Vec3x16<S>) {
        self.light.set(run, self.light.get(light.x.simd, run) + light);
    }

    #[inline(always)]
    fn add_glow<S: Simd>(&mut self, simd: S, material: &Material, surface: &mut Surface) {
        let glow = material.emissive.rgb();
        if glow == Vec3::ZERO {
            return;
        }
        match &material.emissive_map {
            Some(map) => surface.read(simd, map, glow),
            None => surface.texel = Vec3Row::filled(glow),
        }
        for run in surface.points.runs() {
            self.add(run, surface.texel.get(simd, run));
        }
    }

    #[inline(never)]
    fn add_night_lights<S: Simd>(&mut self, simd: S, map: &Map, surface: &mut Surface) {
        vectorized!(simd, {
            let mut darkness = Row::default();
            let mut is_night_anywhere = false;
            for run in surface.points.runs() {
                let at_dusk = surface.base.get(simd, run).max_element().at_least(1e-6) * DUSK;
                let share = saturate(1.0 - self.light.get(simd, run).max_element() / at_dusk);
                is_night_anywhere |= any_positive(share);
                darkness.set(run, share);
            }
            if is_night_anywhere {
                surface.read(simd, map, Vec3::ONE);
                for run in surface.points.runs() {
                    self.add(run, surface.texel.get(simd, run) * darkness.get(simd, run));
                }
            }
        });
    }

    /// Fills `light` with what a surface of known base colour sends back of all the light on it.
    pub(super) fn reflect<S: Simd>(&mut self, simd: S, context: &ShadingContext, draw: &Draw, surface: &mut Surface) {
        vectorized!(simd, {
            self.find_directions(simd, context, draw, surface);
            if let Model::Layered(extensions) = draw.material.model() {
                self.begin_layers(simd, context, (draw, extensions), surface);
            } else {
                self.ambient(simd, context.lighting, draw.material, surface);
                self.occlude(simd, context, draw.material, surface);
            }
            for lamp in context.lighting.lamps {
                self.add_lamp(simd, (context, lamp), draw, surface);
            }
        });
    }

    #[inline(always)]
    pub(super) fn find_normals<S: Simd>(&mut self, simd: S, draw: &Draw, surface: &mut Surface) {
        let material = draw.material;
        surface.find_normal(simd);
        if material.tilts_normals() {
            self.untilted = surface.normal;
        }
        if let Some(map) = &material.normal_map {
            surface.tilt(simd, map, material.normal_scale);
        }
        if material.detail.is_some() {
            surface.roughen(simd, draw);
        }
    }

    #[inline(always)]
    fn find_directions<S: Simd>(&mut self, simd: S, context: &ShadingContext, draw: &Draw, surface: &mut Surface) {
        let material = draw.material;
        self.find_normals(simd, draw, surface);

        let needs_view = material.shading == Shading::Pbr || material.haze.is_some();
        if needs_view || context.light_needs_positions() {
            surface
                .points
                .interpolate_vec3(simd, &surface.points.vertices.positions, &mut self.position);
        }
        if needs_view {
            self.face_viewer(simd, context, material, surface);
        }
    }

    /// All that depends on the way to the viewer but on no lamp.
    #[inline(always)]
    fn face_viewer<S: Simd>(&mut self, simd: S, context: &ShadingContext, material: &Material, surface: &mut Surface) {
        for run in surface.points.runs() {
            self.view.set(run, context.way_to_viewer(self.position.get(simd, run)));
        }
        if let Some(haze) = material.haze {
            for run in surface.points.runs() {
                let grazing = 1.0 - saturate(surface.normal.get(simd, run).dot(self.view.get(simd, run)));
                let share = (grazing * grazing * HAZE_AT_OUTLINE + HAZE_FACE_ON) * haze.alpha();
                surface.base.set(
                    run,
                    surface.base.get(simd, run).mix(Vec3x16::splat(simd, haze.rgb()), share),
                );
            }
        }
        if material.shading == Shading::Pbr {
            // As in glTF's map: roughness is green, and metallic is blue.
            let factors = Vec3::new(0.0, material.roughness, material.metallic);
            if let Some(map) = &material.metallic_roughness_map {
                surface.read(simd, map, factors);
            }
            for run in surface.points.runs() {
                let finish = if material.metallic_roughness_map.is_some() {
                    surface.texel.get(simd, run)
                } else {
                    Vec3x16::splat(simd, factors)
                };
                let view_cosine = surface.normal.get(simd, run).dot(self.view.get(simd, run));
                self.brdf
                    .set(run, surface.base.get(simd, run), finish.z, finish.y, view_cosine);
            }
        }
    }

    #[inline(always)]
    fn ambient<S: Simd>(&mut self, simd: S, lighting: &Lighting, material: &Material, surface: &mut Surface) {
        for run in surface.points.runs() {
            let base = surface.base.get(simd, run);
            let normal = environment::levelled(lighting.up, surface.normal.get(simd, run));
            let light = match &lighting.environment {
                None => base * lighting.ambient,
                Some(sky) if material.shading == Shading::Pbr => {
                    let view = environment::levelled(lighting.up, self.view.get(simd, run));
                    base * lighting.ambient + environment::reflected(sky, &self.brdf, run, normal, view)
                }
                Some(sky) => base * (environment::irradiance(sky, normal) + lighting.ambient),
            };
            self.light.set(run, light);
        }
        if let Some(panorama) = &lighting.panorama {
            self.panorama(simd, panorama, material, surface);
        }
    }

    /// Dims the light so far, which is all from the surroundings.
    #[inline(always)]
    pub(super) fn occlude<S: Simd>(
        &mut self,
        simd: S,
        context: &ShadingContext,
        material: &Material,
        surface: &mut Surface,
    ) {
        if let Some(ssao) = context.prepasses.ssao {
            ssao.dim(simd, &self.position, surface.points.runs().end, &mut self.light);
        }
        if let Some(map) = &material.occlusion_map {
            surface.read(simd, map, Vec3::splat(material.occlusion_strength));
            for run in surface.points.runs() {
                let unoccluded = surface.texel.get(simd, run).x + (1.0 - material.occlusion_strength);
                self.light.set(run, self.light.get(simd, run) * unoccluded);
            }
        }
    }

    #[inline(never)]
    fn panorama<S: Simd>(&mut self, simd: S, panorama: &PlacedPanorama, material: &Material, surface: &Surface) {
        let spreads = surface.points.reflection_spread(simd);
        vectorized!(simd, {
            for run in surface.points.runs() {
                let normal = surface.normal.get(simd, run);
                let irradiance = panorama.irradiance(normal);
                let mut added = surface.base.get(simd, run) * irradiance;
                if material.shading == Shading::Pbr {
                    let direction = environment::lobe_direction(&self.brdf, run, normal, self.view.get(simd, run));
                    let specular =
                        panorama.mirrored(direction, self.brdf.roughness.get(simd, run), spreads.get(simd, run));
                    let diffuse = self.brdf.diffuse.get(simd, run) * irradiance;
                    let fresnel_weight = environment::fresnel_weight(simd, &self.brdf, run);
                    added = self.brdf.fresnel_mix(run, diffuse, specular, fresnel_weight);
                }
                self.add(run, added);
            }
        });
    }
}
