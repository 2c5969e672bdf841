//! OpenGL's lighting equation, at sixteen vertices.

use armillary_core::asset::Material;
use glam::{DAffine3, Vec3};

use super::Light;
use crate::lighting::blinn_phong::highlight;
use crate::simd::*;

/// A [`Light`] in scene space.
pub(super) struct Lamp {
    pub casts_shadows: bool,
    position: Option<Vec3>,
    /// The opposite of the way in which it shines.
    backwards: Vec3,
    /// The cosine of its cutoff.
    least_cosine: Option<f32>,
    light: Light,
}

/// Sixteen vertices, and what they are seen from.
#[derive(Clone, Copy)]
pub(super) struct Spots<S: Simd> {
    pub position: Vec3x16<S>,
    /// Both of unit length.
    pub normal: Vec3x16<S>,
    pub view: Vec3x16<S>,
    pub color: Vec3x16<S>,
}

impl Lamp {
    pub fn new(light: &Light, scene_from_world: &DAffine3) -> Self {
        Self {
            casts_shadows: light.shadow.is_some(),
            position: light
                .position
                .map(|position| scene_from_world.transform_point3(position).as_vec3()),
            backwards: -light.direction.normalize_or_zero().as_vec3(),
            least_cosine: light.cutoff.map(|cutoff| libm::cos(cutoff) as f32),
            light: *light,
        }
    }

    /// What this lamp adds to the colour of each vertex.
    #[inline(always)]
    pub fn reflected<S: Simd>(&self, spots: &Spots<S>, material: &Material) -> Vec3x16<S> {
        let simd = spots.normal.x.simd;
        let (towards, strength) = self.incidence(spots.position);
        let cosine = spots.normal.dot(towards);
        let matt = Vec3x16::all(cosine.at_least(0.0)) * self.light.diffuse + self.light.ambient;
        let mut light = spots.color * matt;
        let gloss = self.light.specular * material.specular.rgb();
        if gloss != Vec3::ZERO && (cosine * strength).simd_gt(0.0).any_true() {
            let highlight = highlight(spots.normal, towards, spots.view, material.shininess);
            light = light + Vec3x16::all(cosine.simd_gt(0.0).select(highlight, floats(simd, 0.0))) * gloss;
        }
        light * strength
    }

    /// The way to the lamp, and the share of its light that arrives.
    #[inline(always)]
    fn incidence<S: Simd>(&self, at: Vec3x16<S>) -> (Vec3x16<S>, Floats<S>) {
        let simd = at.x.simd;
        let backwards = Vec3x16::splat(simd, self.backwards);
        let Some(position) = self.position else {
            return (backwards, floats(simd, 1.0));
        };
        let offset = Vec3x16::splat(simd, position) - at;
        let squared = offset.dot(offset).at_least(1e-30);
        let distance = squared.sqrt();
        let towards = offset * (1.0 / distance);
        let [constant, linear, quadratic] = self.light.attenuation;
        let mut strength = 1.0 / (distance * linear + squared * quadratic + constant);
        if let Some(least_cosine) = self.least_cosine {
            let cosine = towards.dot(backwards);
            let in_beam = strength * power(cosine, self.light.exponent);
            strength = cosine.simd_ge(least_cosine).select(in_beam, floats(simd, 0.0));
        }
        (towards, strength)
    }
}
