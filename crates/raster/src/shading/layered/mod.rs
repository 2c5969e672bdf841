//! The light from a material with glTF's [`Extensions`], layered as their specifications say.
//!
//! | From the top | Takes |
//! | --- | --- |
//! | Clearcoat | Its weight times its Fresnel term |
//! | Sheen | Its colour times its albedo |
//! | Metal, or a dielectric's specular | The Fresnel term, from the index of refraction and the specular values |
//! | Transmission | Its share of what enters the dielectric |
//! | Diffuse | The rest |
//!
//! None of this is inlined into the shading of other materials, which it would slow down.

mod sheen;
mod through;
pub(super) mod values;

use armillary_core::asset::{Extensions, Material};
use values::{Layers, Viewed};

use super::context::ShadingContext;
use super::illumination::Illumination;
use crate::frame::Lighting;
use crate::lighting::brdf::Brdf;
use crate::lighting::environment;
use crate::lighting::environment::levelled;
use crate::lighting::lamp::Lamp;
use crate::scene::draw::Draw;
use crate::simd::rows::Vec3Row;
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::Points;

/// The light that reaches each part of the base, before the Fresnel term shares it out.
struct Arriving<S: Simd> {
    diffuse: Vec3x16<S>,
    specular: Vec3x16<S>,
    transmitted: Vec3x16<S>,
    fresnel_weight: Floats<S>,
}

impl Illumination {
    /// Reads the layers, and starts `light`. The normals, the way to the viewer and the base's lobe are known by now.
    #[inline(never)]
    pub(super) fn begin_layers<S: Simd>(
        &mut self,
        simd: S,
        context: &ShadingContext,
        (draw, extensions): (&Draw, &Extensions),
        surface: &mut Surface,
    ) {
        let material = draw.material;
        self.layers.read_metallic(material, surface);
        if !material.tilts_normals() {
            self.untilted = surface.normal;
        }
        let viewed = Viewed {
            view: &self.view,
            view_cosine: &self.brdf.view_cosine,
            untilted: &self.untilted,
            scale: draw.mean_scale() as f32,
        };
        self.layers.read(simd, extensions, surface, &viewed);

        self.surroundings(simd, context, (draw, extensions), surface);
    }

    #[inline(never)]
    pub(super) fn add_glow_under_coat<S: Simd>(&mut self, simd: S, material: &Material, surface: &mut Surface) {
        let emission = values::color(simd, surface, material.emissive, &material.emissive_map);
        vectorized!(simd, {
            for run in surface.points.runs() {
                self.add(
                    run,
                    emission.get(simd, run) * (1.0 - self.layers.coat_share.get(simd, run)),
                );
            }
        });
    }

    /// Starts `light` with the ambient light, the sky and the panorama.
    #[inline(never)]
    fn surroundings<S: Simd>(
        &mut self,
        simd: S,
        context: &ShadingContext,
        (draw, extensions): (&Draw, &Extensions),
        surface: &mut Surface,
    ) {
        let lighting = context.lighting;
        let runs = surface.points.runs().end;
        let mirrored_in_base = mirrored(
            simd,
            lighting,
            &self.brdf,
            [&surface.normal, &self.view],
            &surface.points,
        );
        let mut mirrored_in_coat = Vec3Row::default();
        if extensions.has_clearcoat() {
            let layers = &self.layers;
            mirrored_in_coat = mirrored(
                simd,
                lighting,
                &layers.coat,
                [&layers.coat_normal, &self.view],
                &surface.points,
            );
        }
        vectorized!(simd, {
            for run in 0..runs {
                let irradiance = irradiance(lighting, surface.normal.get(simd, run));
                let arriving = Arriving {
                    diffuse: irradiance,
                    specular: mirrored_in_base.get(simd, run),
                    transmitted: Vec3x16::all(floats(simd, 0.0)),
                    fresnel_weight: environment::fresnel_weight(simd, &self.brdf, run),
                };
                let base = self.layers.base(run, surface.base.get(simd, run), &arriving);
                let sheen = irradiance * self.layers.sheen_albedo.get(simd, run);
                let coat = mirrored_in_coat.get(simd, run);
                self.light
                    .set(run, self.layers.stacked(run, extensions, [base, sheen, coat]));
            }
            self.occlude(simd, context, draw.material, surface);
        });
    }

    #[inline(never)]
    pub(super) fn reflect_layers<S: Simd>(&mut self, simd: S, lamp: &Lamp, extensions: &Extensions, surface: &Surface) {
        let runs = surface.points.runs();
        let layers = &self.layers;
        vectorized!(simd, {
            let nothing = Vec3x16::all(floats(simd, 0.0));
            for run in runs {
                let towards = self.towards.get(simd, run);
                let view_cosine = self.brdf.view_cosine.get(simd, run);
                let cosine = self.cosine.get(simd, run);
                let light_dot_view = towards.dot(self.view.get(simd, run));
                let lit = cosine.at_least(0.0);

                // A lamp behind the surface shines through it as its mirror image in front would be reflected.
                let lit_from_behind = (-cosine).at_least(0.0);
                let mirrored_dot_view = light_dot_view + lit_from_behind * view_cosine * 2.0;
                let highlight = self.brdf.highlight(run, cosine.abs(), mirrored_dot_view);
                let arriving = Arriving {
                    diffuse: Vec3x16::all(lit),
                    specular: Vec3x16::all(highlight.specular * lit),
                    transmitted: Vec3x16::all(highlight.specular * lit_from_behind),
                    fresnel_weight: highlight.fresnel_weight,
                };
                let base = layers.base(run, surface.base.get(simd, run), &arriving);

                let mut sheen = nothing;
                if extensions.has_sheen() {
                    let roughness = layers.sheen_roughness.get(simd, run);
                    sheen = Vec3x16::all(sheen::highlight([lit, view_cosine.abs()], light_dot_view, roughness) * lit);
                }
                let mut coat = nothing;
                if extensions.has_clearcoat() {
                    let cosine = layers.coat_normal.get(simd, run).dot(towards);
                    coat = Vec3x16::all(
                        layers.coat.highlight(run, cosine, light_dot_view).specular * cosine.at_least(0.0),
                    );
                }
                let added = layers.stacked(run, extensions, [base, sheen, coat]) * lamp.color;
                self.light
                    .set(run, self.light.get(simd, run) + added * self.strength.get(simd, run));
            }
        });
    }
}

impl Layers {
    /// The mix of a metal and a dielectric, under the sheen and the coat.
    #[inline(always)]
    fn base<S: Simd>(&self, run: usize, color: Vec3x16<S>, arriving: &Arriving<S>) -> Vec3x16<S> {
        let weight = arriving.fresnel_weight;
        let simd = weight.simd;
        let fresnel = self.dielectric_fresnel(run, weight);
        let transmitted = self.transmittance.get(simd, run) * arriving.transmitted;
        let entered = (color * arriving.diffuse).mix(transmitted, self.transmission.get(simd, run));
        let dielectric = arriving.specular * fresnel + entered * (1.0 - fresnel.max_element());
        let metal = arriving.specular * (color * (1.0 - weight) + weight);
        dielectric.mix(metal, self.metallic.get(simd, run))
    }

    #[inline(always)]
    fn dielectric_fresnel<S: Simd>(&self, run: usize, weight: Floats<S>) -> Vec3x16<S> {
        let simd = weight.simd;
        self.f0
            .get(simd, run)
            .mix(Vec3x16::all(self.f90.get(simd, run)), weight)
    }

    /// Lays white sheen and the coat over the base.
    #[inline(always)]
    fn stacked<S: Simd>(
        &self,
        run: usize,
        extensions: &Extensions,
        [base, sheen, coat]: [Vec3x16<S>; 3],
    ) -> Vec3x16<S> {
        let simd = base.x.simd;
        let coat_share = self.coat_share.get(simd, run);
        let mut light = base * self.base_share.get(simd, run) + coat * coat_share;
        if extensions.has_sheen() {
            light = light + sheen * self.sheen_color.get(simd, run) * (1.0 - coat_share);
        }
        light
    }
}

/// What a white matt surface sends back of all the light around it.
#[inline(always)]
pub(super) fn irradiance<S: Simd>(lighting: &Lighting, normal: Vec3x16<S>) -> Vec3x16<S> {
    let mut light = Vec3x16::splat(normal.x.simd, lighting.ambient);
    if let Some(sky) = &lighting.environment {
        light = light + environment::irradiance(sky, levelled(lighting.up, normal));
    }
    if let Some(panorama) = &lighting.panorama {
        light = light + panorama.irradiance(normal);
    }
    light
}

/// What a lobe mirrors of all the light around it.
#[inline(never)]
fn mirrored<S: Simd>(
    simd: S,
    lighting: &Lighting,
    lobe: &Brdf,
    [normals, views]: [&Vec3Row; 2],
    points: &Points,
) -> Vec3Row {
    let mut all = Vec3Row::default();
    let panorama = lighting
        .panorama
        .map(|panorama| (panorama, points.reflection_spread(simd)));
    vectorized!(simd, {
        for run in points.runs() {
            let direction = environment::lobe_direction(lobe, run, normals.get(simd, run), views.get(simd, run));
            let roughness = lobe.roughness.get(simd, run);
            let mut light = Vec3x16::splat(simd, lighting.ambient);
            if let Some(sky) = &lighting.environment {
                light = light + environment::radiance(sky, levelled(lighting.up, direction), roughness);
            }
            if let Some((panorama, spreads)) = &panorama {
                light = light + panorama.mirrored(direction, roughness, spreads.get(simd, run));
            }
            all.set(run, light);
        }
    });
    all
}
