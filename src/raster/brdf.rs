//! glTF's metallic-roughness BRDF.

use super::lanes::*;
use super::rows::{Row, TripleRow};

/// Any smoother, and a highlight would fall between the pixels.
const LEAST_ROUGHNESS: f32 = 0.045;

/// The parts that are the same for every lamp.
#[derive(Default)]
pub(super) struct Lobes {
    pub diffuse: TripleRow,
    /// What is mirrored head on.
    pub head_on: TripleRow,
    pub roughness: Row,
    pub view_cosine: Row,
    alpha_squared: Row,
    view_masking: Row,
}

impl Lobes {
    #[inline(always)]
    pub fn set<S: Simd>(
        &mut self,
        run: usize,
        base: Triple<S>,
        metallic: Floats<S>,
        roughness: Floats<S>,
        view_cosine: Floats<S>,
    ) {
        let roughness = roughness.max(LEAST_ROUGHNESS);
        let alpha_squared = (roughness * roughness) * (roughness * roughness);
        self.diffuse.set(run, base * (1.0 - metallic));
        self.head_on.set(run, base * metallic + (1.0 - metallic) * 0.04);
        self.roughness.set(run, roughness);
        self.view_cosine.set(run, view_cosine);
        self.alpha_squared.set(run, alpha_squared);
        self.view_masking.set(run, masking(view_cosine.abs(), alpha_squared));
    }

    /// π times the specular term, and Schlick's weight. The half vector is never formed: its cosines follow from the
    /// other three.
    #[inline(always)]
    pub fn highlight<S: Simd>(&self, run: usize, light_cosine: Floats<S>, light_dot_view: Floats<S>) -> [Floats<S>; 2] {
        let (simd, half_squared) = (light_cosine.simd, (light_dot_view * 2.0 + 2.0).max(1e-8));
        let (alpha_squared, along_normal) =
            (self.alpha_squared.get(simd, run), (light_cosine + self.view_cosine.get(simd, run)).max(0.0));
        let narrowest = half_squared * alpha_squared;
        let spread = (half_squared - along_normal * along_normal * (1.0 - alpha_squared)).max(narrowest);
        let masked = masking(light_cosine.max(0.0), alpha_squared) * self.view_masking.get(simd, run);
        [narrowest * half_squared / (spread * spread * masked).max(1e-36), fifth_power(1.0 - half_squared.sqrt() * 0.5)]
    }

    /// Mixes what scatters with what is mirrored, by the Fresnel term.
    #[inline(always)]
    pub fn mixed<S: Simd>(
        &self,
        run: usize,
        scattered: Triple<S>,
        mirrored: Triple<S>,
        grazing: Floats<S>,
    ) -> Triple<S> {
        scattered + (mirrored - scattered) * (self.head_on.get(grazing.simd, run) * (1.0 - grazing) + grazing)
    }
}

#[inline(always)]
pub(super) fn fifth_power<S: Simd>(value: Floats<S>) -> Floats<S> {
    (value * value) * (value * value) * value
}

#[inline(always)]
fn masking<S: Simd>(cosine: Floats<S>, alpha_squared: Floats<S>) -> Floats<S> {
    cosine + (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt()
}
