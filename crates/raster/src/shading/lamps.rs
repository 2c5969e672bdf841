//! The one routine for lights: each is received, darkened by what stands in its way, and reflected by the surface.

use std::ops::Range;

use armillary_core::asset::Material;
use armillary_core::asset::features::Model;
use armillary_core::light::Emitter;

use super::context::ShadingContext;
use super::gouraud;
use super::illumination::Illumination;
use crate::lighting::lamp::{Lamp, incidence};
use crate::scene::draw::Draw;
use crate::simd::*;
use crate::surface::Surface;

impl Illumination {
    /// Adds what a surface sends to the eye of one lamp's light.
    #[inline(always)]
    pub(super) fn add_lamp<S: Simd>(
        &mut self,
        simd: S,
        (context, lamp): (&ShadingContext, &Lamp),
        draw: &Draw,
        surface: &Surface,
    ) {
        let model = draw.material.model();
        let runs = surface.points.runs();
        // The commonest case needs only Lambert's cosine.
        if let (Model::Lambert, Emitter::Directional { towards }, []) = (model, lamp.emitter, lamp.shadows) {
            for run in runs {
                let cosine = surface.normal.get(simd, run).dot(Vec3x16::splat(simd, towards));
                self.add(run, surface.base.get(simd, run) * lamp.color * cosine.at_least(0.0));
            }
            return;
        }
        if !self.receive(simd, (context, lamp), draw, surface) {
            return;
        }
        match model {
            Model::Unlit | Model::Shader(_) => {}
            Model::Lambert | Model::Scattering => {
                for run in runs {
                    self.add(
                        run,
                        surface.base.get(simd, run) * lamp.color * self.strength.get(simd, run),
                    );
                }
            }
            Model::Pbr => self.reflect_pbr(simd, lamp, runs),
            Model::Layered(extensions) => self.reflect_layers(simd, lamp, extensions, surface),
            Model::Classic => self.reflect_classic(simd, (context, lamp), draw.material, surface),
        }
    }

    /// Fills `towards`, `cosine` and `strength`. Returns whether the lamp reaches any point, shadows apart.
    #[inline(always)]
    pub(super) fn receive<S: Simd>(
        &mut self,
        simd: S,
        (context, lamp): (&ShadingContext, &Lamp),
        draw: &Draw,
        surface: &Surface,
    ) -> bool {
        let model = draw.material.model();
        let mut reached = Mask::splat(simd, false);
        for run in surface.points.runs() {
            let (towards, falloff) = incidence(&lamp.emitter, self.position.get(simd, run));
            let cosine = surface.normal.get(simd, run).dot(towards);
            let strength = match model {
                Model::Unlit | Model::Lambert | Model::Pbr => cosine.at_least(0.0) * falloff,
                // These are lit from behind too.
                Model::Layered(_) | Model::Scattering => falloff,
                // Its cosine and its falloff are those at the vertices.
                Model::Classic => floats(simd, 1.0),
                Model::Shader(_) => {
                    self.falloff.set(run, falloff);
                    reached |= falloff.simd_gt(0.0);
                    // No shadow map is read where it would only show a surface in its own shadow.
                    let facing = if lamp.shadows.is_empty() {
                        floats(simd, 1.0)
                    } else {
                        cosine
                    };
                    (facing * falloff)
                        .simd_gt(0.0)
                        .select(floats(simd, 1.0), floats(simd, 0.0))
                }
            };
            reached |= strength.simd_gt(0.0);
            self.towards.set(run, towards);
            self.cosine.set(run, cosine);
            self.strength.set(run, strength);
        }
        if reached.all_false() {
            return false;
        }
        self.darken(simd, (context.lighting, lamp), draw, surface);
        true
    }

    #[inline(always)]
    fn reflect_pbr<S: Simd>(&mut self, simd: S, lamp: &Lamp, runs: Range<usize>) {
        for run in runs.clone() {
            // Where the lamp does not reach, any highlight is multiplied by 0.
            if !any_positive(self.strength.get(simd, run)) {
                self.specular.set(run, floats(simd, 0.0));
                self.fresnel_weight.set(run, floats(simd, 0.0));
                continue;
            }
            let light_dot_view = self.towards.get(simd, run).dot(self.view.get(simd, run));
            let highlight = self.brdf.highlight(run, self.cosine.get(simd, run), light_dot_view);
            self.specular.set(run, highlight.specular);
            self.fresnel_weight.set(run, highlight.fresnel_weight);
        }
        for run in runs {
            let diffuse = self.brdf.diffuse.get(simd, run);
            let specular = Vec3x16::all(self.specular.get(simd, run));
            let reflected = self
                .brdf
                .fresnel_mix(run, diffuse, specular, self.fresnel_weight.get(simd, run));
            self.add(run, reflected * lamp.color * self.strength.get(simd, run));
        }
    }

    #[inline(never)]
    fn reflect_classic<S: Simd>(
        &mut self,
        simd: S,
        (context, lamp): (&ShadingContext, &Lamp),
        material: &Material,
        surface: &Surface,
    ) {
        let shares = [&mut self.cosine, &mut self.specular];
        gouraud::shares(simd, (context, &lamp.emitter), material, &surface.points, shares);
        vectorized!(simd, {
            for run in surface.points.runs() {
                let matt = surface.base.get(simd, run) * self.cosine.get(simd, run);
                let gloss = Vec3x16::all(self.specular.get(simd, run)) * material.specular.rgb();
                self.add(run, (matt + gloss) * lamp.color * self.strength.get(simd, run));
            }
        });
    }
}
