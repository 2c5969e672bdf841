//! Light from the built-in sky.

use glam::{Vec3, vec3};

use super::brdf::{Lobes, fifth_power};
use super::frame::Environment;
use super::lanes::*;

/// Bright patches that only reflections show, as a photographer's soft boxes: a direction, and a brightness. Without
/// them a metal under a plain sky has no shape.
const SOFT_BOXES: [(Vec3, f32); 2] = [(vec3(-0.53, 0.6, 0.6), 2.2), (vec3(0.9, 0.3, -0.316), 1.3)];

/// The environment in a direction whose height is `up`, from sharp at a `blur` of 0 to half the sphere's mean at 1.
#[inline(always)]
pub(super) fn sky<S: Simd>(environment: &Environment, up: Floats<S>, blur: Floats<S>) -> Triple<S> {
    let (simd, low) = (up.simd, 1.0 - saturate(up));
    let zenith_share = 1.0 - low * low * low;
    let above = Triple::splat(simd, environment.horizon.rgb())
        .mix(Triple::splat(simd, environment.zenith.rgb()), zenith_share + (0.7 - zenith_share) * blur);
    Triple::splat(simd, environment.ground.rgb()).mix(above, saturate(up / (blur * 1.92 + 0.08) + 0.5))
}

/// What a white matt surface sends back: [`sky`] at its most blurred.
#[inline(always)]
pub(super) fn all_round<S: Simd>(environment: &Environment, normal: Triple<S>) -> Triple<S> {
    let (above, below) = (environment.horizon.rgb().lerp(environment.zenith.rgb(), 0.7), environment.ground.rgb());
    Triple::all(normal.y) * ((above - below) * 0.5 * environment.intensity)
        + (above + below) * 0.5 * environment.intensity
}

#[inline(always)]
pub(super) fn reflected<S: Simd>(
    environment: &Environment,
    lobes: &Lobes,
    run: usize,
    normal: Triple<S>,
    view: Triple<S>,
) -> Triple<S> {
    let simd = normal.x.simd;
    let (roughness, view_cosine) = (lobes.roughness.get(simd, run), lobes.view_cosine.get(simd, run));
    let blur = roughness * roughness;
    let direction = (normal * (view_cosine * 2.0) - view).mix(normal, blur);
    let (sharpness, mut glare) = (1.0 / (blur * 2.0 + 0.03), floats(simd, 0.0));
    for (towards, brightness) in SOFT_BOXES {
        let within = saturate((direction.dot(Triple::splat(simd, towards)) - 0.93) * sharpness + 0.5);
        glare += within * within * brightness;
    }
    let mirrored =
        sky(environment, direction.y, blur) + Triple::all(glare * (1.0 - roughness)) * environment.horizon.rgb();
    // The rise of the Fresnel term at the outline fades as the surface roughens.
    let grazing = fifth_power(1.0 - saturate(view_cosine.abs())) * (1.0 - roughness);
    let scattered = lobes.diffuse.get(simd, run) * all_round(environment, normal);
    lobes.mixed(run, scattered, mirrored * ((1.0 - blur * 0.3) * environment.intensity), grazing)
}
