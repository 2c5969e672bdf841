//! The light that leaves sixteen points towards the eye.

use glam::Vec3;

use super::frame::{Environment, LampShape, Lighting};
use super::interpolate::Points;
use super::lanes::*;
use super::{shadow, surface};
use crate::asset::{Material, Shading};

/// Any smoother, and a highlight would fall between the pixels.
const LEAST_ROUGHNESS: f32 = 0.045;

/// What shading needs to know of a frame.
pub(super) struct Stage<'a> {
    pub lighting: &'a Lighting<'a>,
    /// The way to the viewer under a parallel projection. In perspective the eye is the origin.
    pub parallel_view: Option<Vec3>,
    /// Whether any lamp needs to know where a point is.
    pub lamps_need_position: bool,
}

#[inline(always)]
pub(super) fn radiance<S: Simd>(stage: &Stage, material: &Material, points: &Points<S>) -> Triple<S> {
    let (simd, lighting) = (points.simd(), stage.lighting);
    let mut base = surface::base_color(material, points);
    if material.shading == Shading::Unlit {
        return base;
    }
    let smooth_normal = surface::normal(material, points);
    let normal = match &material.normal_map {
        Some(map) => surface::tilted(material, map, points, smooth_normal),
        None => smooth_normal,
    };
    let (is_pbr, nothing) = (material.shading == Shading::Pbr, Triple::splat(simd, Vec3::ZERO));
    let needs_view = is_pbr || material.haze.is_some();
    let position =
        if needs_view || stage.lamps_need_position { points.triple(&points.vertices.positions) } else { nothing };
    let view = match stage.parallel_view {
        Some(view) => Triple::splat(simd, view),
        None if needs_view => (nothing - position).normalized(),
        None => nothing,
    };
    if let Some(haze) = material.haze {
        let grazing = 1.0 - saturate(normal.dot(view));
        base = base.mix(Triple::splat(simd, haze.rgb()), (grazing * grazing * 0.93 + 0.07) * haze.alpha());
    }
    let lobe = if is_pbr { Some(Lobe::new(material, points, base, normal.dot(view))) } else { None };

    let mut light = base * lighting.ambient;
    if let Some(environment) = &lighting.environment {
        light = light + environment_light(environment, lobe.as_ref(), base, normal, view);
    }
    if let Some(map) = &material.occlusion_map {
        light = light * ((surface::read(map, points).x - 1.0) * material.occlusion_strength + 1.0);
    }
    for lamp in &lighting.lamps {
        let (towards, falloff) = incidence(&lamp.shape, position);
        let cosine = normal.dot(towards);
        let mut strength = cosine.max(0.0) * falloff;
        if !lamp.shadows.is_empty() && strength.simd_gt(0.0).any_true() {
            strength *= shadow::lit_share(lamp.shadows, position, smooth_normal, smooth_normal.dot(towards));
        }
        let reflected = match &lobe {
            Some(lobe) => lobe.reflectance(cosine, towards.dot(view)),
            None => base,
        };
        light = light + reflected * lamp.color * strength;
    }
    match &material.emissive_map {
        Some(map) => light + surface::read(map, points) * material.emissive.rgb(),
        None => light + material.emissive.rgb(),
    }
}

/// The way to a lamp, and the share of its light that arrives.
#[inline(always)]
fn incidence<S: Simd>(shape: &LampShape, at: Triple<S>) -> (Triple<S>, Floats<S>) {
    let simd = at.x.simd;
    match *shape {
        LampShape::Directional { towards } => (Triple::splat(simd, towards), floats(simd, 1.0)),
        LampShape::Positional { position, fades, range, cone } => {
            let offset = Triple::splat(simd, position) - at;
            let squared = offset.dot(offset).max(1e-30);
            let inverse = 1.0 / squared.sqrt();
            let (towards, mut falloff) = (offset * inverse, if fades { inverse * inverse } else { floats(simd, 1.0) });
            if let Some(range) = range {
                let share = squared * (1.0 / (range * range));
                falloff *= saturate(1.0 - share * share);
            }
            if let Some((axis, scale, offset)) = cone {
                let within = saturate(towards.dot(Triple::splat(simd, -axis)) * scale + offset);
                falloff *= within * within;
            }
            (towards, falloff)
        }
    }
}

/// The parts of glTF's metallic-roughness BRDF that are the same for every lamp.
struct Lobe<S: Simd> {
    diffuse: Triple<S>,
    head_on: Triple<S>,
    roughness: Floats<S>,
    alpha_squared: Floats<S>,
    view_cosine: Floats<S>,
    view_masking: Floats<S>,
}

impl<S: Simd> Lobe<S> {
    #[inline(always)]
    fn new(material: &Material, points: &Points<S>, base: Triple<S>, view_cosine: Floats<S>) -> Self {
        let simd = points.simd();
        let (mut metallic, mut roughness) = (floats(simd, material.metallic), floats(simd, material.roughness));
        if let Some(map) = &material.metallic_roughness_map {
            let texel = surface::read(map, points);
            (metallic, roughness) = (metallic * texel.z, roughness * texel.y);
        }
        let roughness = roughness.max(LEAST_ROUGHNESS);
        let alpha_squared = (roughness * roughness) * (roughness * roughness);
        let (diffuse, head_on) = (base * (1.0 - metallic), Triple::all(floats(simd, 0.04)).mix(base, metallic));
        let view_masking = masking(view_cosine.abs(), alpha_squared);
        Self { diffuse, head_on, roughness, alpha_squared, view_cosine, view_masking }
    }

    /// π times the BRDF. The half vector is never formed: its cosines follow from the other three.
    #[inline(always)]
    fn reflectance(&self, light_cosine: Floats<S>, light_dot_view: Floats<S>) -> Triple<S> {
        let half_squared = (light_dot_view * 2.0 + 2.0).max(1e-8);
        let along_normal = (light_cosine + self.view_cosine).max(0.0);
        let spread = (half_squared - along_normal * along_normal * (1.0 - self.alpha_squared))
            .max(half_squared * self.alpha_squared);
        let masked = masking(light_cosine.max(0.0), self.alpha_squared) * self.view_masking;
        let specular = self.alpha_squared * half_squared * half_squared / (spread * spread * masked).max(1e-36);
        let grazing = 1.0 - half_squared.sqrt() * 0.5;
        let grazing = (grazing * grazing) * (grazing * grazing) * grazing;
        let fresnel = self.head_on * (1.0 - grazing) + grazing;
        self.diffuse + (Triple::all(specular) - self.diffuse) * fresnel
    }
}

#[inline(always)]
fn masking<S: Simd>(cosine: Floats<S>, alpha_squared: Floats<S>) -> Floats<S> {
    cosine + (alpha_squared + (1.0 - alpha_squared) * cosine * cosine).sqrt()
}

/// The environment in a direction whose height is `up`, from sharp at a `blur` of 0 to half the sphere's mean at 1.
#[inline(always)]
pub(super) fn sky<S: Simd>(environment: &Environment, up: Floats<S>, blur: Floats<S>) -> Triple<S> {
    let simd = up.simd;
    let low = 1.0 - saturate(up);
    let zenith_share = 1.0 - low * low * low;
    let above = Triple::splat(simd, environment.horizon.rgb())
        .mix(Triple::splat(simd, environment.zenith.rgb()), zenith_share + (0.7 - zenith_share) * blur);
    Triple::splat(simd, environment.ground.rgb()).mix(above, saturate(up / (blur * 1.92 + 0.08) + 0.5))
}

#[inline(always)]
fn environment_light<S: Simd>(
    environment: &Environment,
    lobe: Option<&Lobe<S>>,
    base: Triple<S>,
    normal: Triple<S>,
    view: Triple<S>,
) -> Triple<S> {
    let simd = base.x.simd;
    let (all_round, intensity) = (sky(environment, normal.y, floats(simd, 1.0)), floats(simd, environment.intensity));
    let Some(lobe) = lobe else { return base * all_round * intensity };
    let mirrored_up = normal.y * lobe.view_cosine * 2.0 - view.y;
    let blur = lobe.roughness * lobe.roughness;
    let mirrored = sky(environment, mirrored_up + (normal.y - mirrored_up) * blur, blur);
    // Schlick's Fresnel term, whose rise at the outline fades as the surface roughens.
    let grazing = 1.0 - saturate(lobe.view_cosine.abs());
    let grazing = (grazing * grazing) * (grazing * grazing) * grazing * (1.0 - lobe.roughness);
    let fresnel = lobe.head_on * (1.0 - grazing) + grazing;
    let diffuse = lobe.diffuse * all_round;
    (diffuse + (mirrored * (1.0 - blur * 0.3) - diffuse) * fresnel) * intensity
}
