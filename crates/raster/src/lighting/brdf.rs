//! glTF's metallic-roughness BRDF, as Appendix B of the glTF 2.0 specification gives it.
//!
//! The surface is taken as many tiny mirrors. The GGX distribution, D, says how many of them face the half vector
//! between the light and the view. Smith's term, V, says how many of those are not hidden by their neighbours. The
//! Fresnel term, in Schlick's approximation, shares the light between that highlight and a matt base.

use crate::simd::rows::{Row, Vec3Row};
use crate::simd::*;

/// Any smoother, and a highlight would fall between the pixels.
const LEAST_ROUGHNESS: f32 = 0.045;
/// What a dielectric of refractive index 1.5 reflects at normal incidence.
pub(crate) const DIELECTRIC_F0: f32 = 0.04;

/// The parts that are the same for every lamp, for a batch of points.
#[derive(Default)]
pub(crate) struct Brdf {
    pub diffuse: Vec3Row,
    /// F0: the reflectance at normal incidence.
    pub f0: Vec3Row,
    pub roughness: Row,
    /// n · v.
    pub view_cosine: Row,
    /// GGX's α is the square of the roughness.
    alpha_squared: Row,
    view_smith: Row,
}

/// One lamp's highlight at sixteen points.
pub(crate) struct Highlight<S: Simd> {
    /// π D V.
    pub specular: Floats<S>,
    /// Schlick's (1 - v · h)⁵, which takes the reflectance from F0 to 1 at grazing angles.
    pub fresnel_weight: Floats<S>,
}

impl Brdf {
    #[inline(always)]
    pub fn set<S: Simd>(
        &mut self,
        run: usize,
        base: Vec3x16<S>,
        metallic: Floats<S>,
        roughness: Floats<S>,
        view_cosine: Floats<S>,
    ) {
        self.diffuse.set(run, base * (1.0 - metallic));
        self.f0.set(run, base * metallic + (1.0 - metallic) * DIELECTRIC_F0);
        self.set_lobe(run, roughness, view_cosine);
    }

    /// Sets only what the shape of a highlight depends on.
    #[inline(always)]
    pub fn set_lobe<S: Simd>(&mut self, run: usize, roughness: Floats<S>, view_cosine: Floats<S>) {
        let roughness = roughness.at_least(LEAST_ROUGHNESS);
        let alpha_squared = (roughness * roughness) * (roughness * roughness);
        self.roughness.set(run, roughness);
        self.view_cosine.set(run, view_cosine);
        self.alpha_squared.set(run, alpha_squared);
        self.view_smith
            .set(run, smith_denominator(view_cosine.abs(), alpha_squared));
    }

    /// The half vector, h = (l + v) / |l + v|, is never formed: its cosines follow from n · l, n · v and l · v.
    #[inline(always)]
    pub fn highlight<S: Simd>(&self, run: usize, light_cosine: Floats<S>, light_dot_view: Floats<S>) -> Highlight<S> {
        let simd = light_cosine.simd;
        let alpha_squared = self.alpha_squared.get(simd, run);
        // |l + v|², and n · (l + v).
        let sum_squared = (light_dot_view * 2.0 + 2.0).at_least(1e-8);
        let sum_along_normal = (light_cosine + self.view_cosine.get(simd, run)).at_least(0.0);

        // π D = α² / (1 - (n · h)² (1 - α²))², with both parts multiplied by |l + v|⁴.
        let ggx_least = sum_squared * alpha_squared;
        let ggx_root = (sum_squared - sum_along_normal * sum_along_normal * (1.0 - alpha_squared)).at_least(ggx_least);
        let smith = smith_denominator(light_cosine.at_least(0.0), alpha_squared) * self.view_smith.get(simd, run);
        let specular = ggx_least * sum_squared / (ggx_root * ggx_root * smith).at_least(1e-36);

        let view_dot_half = sum_squared.sqrt() * 0.5;
        Highlight {
            specular,
            fresnel_weight: fifth_power(1.0 - view_dot_half),
        }
    }

    /// Mixes the diffuse light with the specular, by the Fresnel term.
    #[inline(always)]
    pub fn fresnel_mix<S: Simd>(
        &self,
        run: usize,
        diffuse: Vec3x16<S>,
        specular: Vec3x16<S>,
        fresnel_weight: Floats<S>,
    ) -> Vec3x16<S> {
        let fresnel = self.f0.get(fresnel_weight.simd, run) * (1.0 - fresnel_weight) + fresnel_weight;
        diffuse + (specular - diffuse) * fresnel
    }
}

#[inline(always)]
pub(crate) fn fifth_power<S: Simd>(value: Floats<S>) -> Floats<S> {
    (value * value) * (value * value) * value
}

/// V is one over the product of this for the light and for the view.
#[inline(always)]
fn smith_denominator<S: Simd>(cosine: Floats<S>, alpha_squared: Floats<S>) -> Floats<S> {
    cosine + (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt()
}
