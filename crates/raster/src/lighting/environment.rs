//! Light from the built-in sky.
//!
//! The sky is a formula and not a picture, so it can be blurred for a rough surface by changing the formula. The
//! constants were chosen by eye.

use armillary_core::asset::Color;
use armillary_core::geometry::Up;
use glam::{Vec3, vec3};

use super::brdf::{Brdf, fifth_power};
use crate::simd::*;

/// How much of the zenith's colour is in the mean of the upper half of the sky.
const MEAN_ZENITH_SHARE: f32 = 0.7;
/// The height of the band in which ground turns to sky: when sharp, and what full blur adds to make it the whole 2.
const SHARP_HORIZON: f32 = 0.08;
const HORIZON_BLUR: f32 = 1.92;
/// How much less the roughest surface mirrors, for the light that its facets hide from one another.
const ROUGH_LOSS: f32 = 0.3;

/// Light from all around: a graded sky over a plain ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Environment {
    /// The colour of the sky straight overhead.
    pub zenith: Color,
    /// Level with the eye.
    pub horizon: Color,
    /// The colour of what lies below the horizon.
    pub ground: Color,
    /// Multiplies the light that it gives.
    pub intensity: f32,
    /// Whether it is drawn in place of the background.
    pub visible: bool,
}

impl Default for Environment {
    fn default() -> Self {
        let zenith = Color::linear(0.5, 0.6, 0.8);
        let horizon = Color::linear(0.95, 0.93, 0.9);
        Self {
            zenith,
            horizon,
            ground: Color::linear(0.2, 0.18, 0.16),
            intensity: 1.0,
            visible: false,
        }
    }
}

/// A bright patch that only reflections show, as a photographer's soft box. Without them a metal under a plain sky
/// has no shape.
struct SoftBox {
    direction: Vec3,
    brightness: f32,
}

const SOFT_BOXES: [SoftBox; 2] = [
    SoftBox {
        direction: vec3(-0.53, 0.6, 0.6),
        brightness: 2.2,
    },
    SoftBox {
        direction: vec3(0.9, 0.3, -0.316),
        brightness: 1.3,
    },
];
/// The cosine of a soft box's angular radius, and the width of its edge in a mirror.
const SOFT_BOX_COSINE: f32 = 0.93;
const SOFT_BOX_EDGE: f32 = 0.03;

/// A direction of the scene in the level frame, where the sky's formulas have +Y for the zenith.
#[inline(always)]
pub(crate) fn levelled<S: Simd>(up: Up, direction: Vec3x16<S>) -> Vec3x16<S> {
    match up {
        Up::Y => direction,
        Up::Z => Vec3x16 {
            x: direction.x,
            y: direction.z,
            z: -direction.y,
        },
    }
}

/// The environment in a direction whose height is `up`, from sharp at a `blur` of 0 to half the sphere's mean at 1.
#[inline(always)]
pub(crate) fn sky<S: Simd>(environment: &Environment, up: Floats<S>, blur: Floats<S>) -> Vec3x16<S> {
    let simd = up.simd;
    let lowness = 1.0 - saturate(up);
    let sharp_share = 1.0 - lowness * lowness * lowness;
    let zenith_share = sharp_share + (MEAN_ZENITH_SHARE - sharp_share) * blur;
    let horizon = Vec3x16::splat(simd, environment.horizon.rgb());
    let above = horizon.mix(Vec3x16::splat(simd, environment.zenith.rgb()), zenith_share);
    let sky_share = saturate(up / (blur * HORIZON_BLUR + SHARP_HORIZON) + 0.5);
    Vec3x16::splat(simd, environment.ground.rgb()).mix(above, sky_share)
}

/// The irradiance over π, which is what a white matt surface sends back: [`sky`] at its most blurred.
#[inline(always)]
pub(crate) fn irradiance<S: Simd>(environment: &Environment, normal: Vec3x16<S>) -> Vec3x16<S> {
    let above = environment
        .horizon
        .rgb()
        .lerp(environment.zenith.rgb(), MEAN_ZENITH_SHARE);
    let below = environment.ground.rgb();
    let mean = (above + below) * 0.5 * environment.intensity;
    let swing = (above - below) * 0.5 * environment.intensity;
    Vec3x16::all(normal.y) * swing + mean
}

/// The light from the whole sky that a PBR surface sends to the viewer. Both directions must be [`levelled`].
#[inline(always)]
pub(crate) fn reflected<S: Simd>(
    environment: &Environment,
    brdf: &Brdf,
    run: usize,
    normal: Vec3x16<S>,
    view: Vec3x16<S>,
) -> Vec3x16<S> {
    let simd = normal.x.simd;
    let specular = radiance(
        environment,
        lobe_direction(brdf, run, normal, view),
        brdf.roughness.get(simd, run),
    );
    let diffuse = brdf.diffuse.get(simd, run) * irradiance(environment, normal);
    brdf.fresnel_mix(run, diffuse, specular, fresnel_weight(simd, brdf, run))
}

/// The middle of what a surface reflects. The rougher that is, the nearer this lies to its normal.
#[inline(always)]
pub(crate) fn lobe_direction<S: Simd>(brdf: &Brdf, run: usize, normal: Vec3x16<S>, view: Vec3x16<S>) -> Vec3x16<S> {
    let simd = normal.x.simd;
    let roughness = brdf.roughness.get(simd, run);
    let mirror_direction = normal * (brdf.view_cosine.get(simd, run) * 2.0) - view;
    mirror_direction.mix(normal, roughness * roughness)
}

/// Schlick's weight for light from all around. Its rise at the outline fades as the surface roughens.
#[inline(always)]
pub(crate) fn fresnel_weight<S: Simd>(simd: S, brdf: &Brdf, run: usize) -> Floats<S> {
    fifth_power(1.0 - saturate(brdf.view_cosine.get(simd, run).abs())) * (1.0 - brdf.roughness.get(simd, run))
}

/// The share of the light around it that a rough mirror sends on.
#[inline(always)]
pub(crate) fn rough_share<S: Simd>(roughness: Floats<S>) -> Floats<S> {
    1.0 - roughness * roughness * ROUGH_LOSS
}

/// What a rough mirror shows of the sky and its soft boxes, in a [`levelled`] direction.
#[inline(always)]
pub(crate) fn radiance<S: Simd>(environment: &Environment, direction: Vec3x16<S>, roughness: Floats<S>) -> Vec3x16<S> {
    let simd = roughness.simd;
    let blur = roughness * roughness;
    let sharpness = 1.0 / (blur * 2.0 + SOFT_BOX_EDGE);
    let mut glare = floats(simd, 0.0);
    for soft_box in SOFT_BOXES {
        let cosine = direction.dot(Vec3x16::splat(simd, soft_box.direction));
        let within = saturate((cosine - SOFT_BOX_COSINE) * sharpness + 0.5);
        glare += within * within * soft_box.brightness;
    }
    let radiance =
        sky(environment, direction.y, blur) + Vec3x16::all(glare * (1.0 - roughness)) * environment.horizon.rgb();
    radiance * (rough_share(roughness) * environment.intensity)
}
