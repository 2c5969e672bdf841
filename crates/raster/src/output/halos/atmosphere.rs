//! Air that thins with height, and scatters a sun's light.

use std::f32::consts::FRAC_PI_2;

use armillary_core::light::Emitter;
use glam::{Vec3, Vec4};

use super::{Layer, Ray};
use crate::frame::Frame;
use crate::lighting::eclipse::Eclipse;
use crate::scene::draw::Ball;
use crate::simd::*;

/// An atmosphere's height holds this many scale heights, in each of which it thins by e.
const SCALE_HEIGHTS: f32 = 5.0;
/// e to the minus that.
const DENSITY_AT_THE_TOP: f32 = 0.006_737_947;
const MARCH_STEPS: usize = 8;
/// Air that scatters all the light sends a quarter of what a white surface does to the eye, and light that is scattered
/// more than once adds to that.
const SCATTERED_SHARE: f32 = 0.5;
/// Air scatters this much more of the light straight on or straight back: Rayleigh's 1 + cos².
const FORWARD_SCATTERING: f32 = 0.5;
/// An eye on the ground adapts to the sky, which then seems this many times as bright.
const ADAPTATION: f32 = 6.0;
/// In an umbra, the sky keeps this share of its light. It comes from the air beyond, which also rings the horizon with
/// the colour of a sunset. That air is looked for at this share of a ray's way out.
const SKY_IN_AN_UMBRA: f32 = 0.035;
const SUNSET: Vec3 = Vec3::new(3.2, 0.75, 0.08);
const FAR_AIR: f32 = 0.3;

/// The lamp that lights an atmosphere.
pub(super) struct Sunlight<'a> {
    /// In unit space.
    towards: Vec3,
    color: Vec3,
    eclipses: Vec<Eclipse<'a>>,
    scene_from_unit: [Vec4; 3],
}

impl<'a> Sunlight<'a> {
    /// From the first lamp that has a radius, or else the first of all.
    pub fn on(ball: &Ball, frame: &Frame<'a>) -> Option<Self> {
        let lighting = &frame.lighting;
        let lamps = lighting.lamps;
        let lamp = lamps.iter().find(|lamp| lamp.radius.is_some()).or(lamps.first())?;
        let (towards, falloff) = match lamp.emitter {
            Emitter::Directional { towards } => (towards.as_dvec3(), 1.0),
            Emitter::Positional { position, fades, .. } => {
                let offset = position.as_dvec3() - ball.centre();
                (offset, if fades { 1.0 / offset.length_squared() } else { 1.0 })
            }
        };
        Some(Self {
            towards: (ball.scene_from_unit.matrix3.inverse() * towards)
                .normalize_or_zero()
                .as_vec3(),
            color: lamp.color * frame.exposure.factor * falloff as f32,
            eclipses: Eclipse::all_on(ball, lamp, lighting.occluders),
            scene_from_unit: affine_rows(ball.scene_from_unit.matrix3, ball.scene_from_unit.translation),
        })
    }

    /// The share of the sun that is not eclipsed, at points of unit space.
    #[inline(always)]
    fn share_at<S: Simd>(&self, point: Vec3x16<S>) -> Floats<S> {
        let mut share = floats(point.x.simd, 1.0);
        for eclipse in &self.eclipses {
            share *= eclipse.at(point.transformed(&self.scene_from_unit)).0;
        }
        share
    }
}

/// Single scattering, added up in a few steps along the part of each ray that is in the air.
#[inline(always)]
pub(super) fn atmosphere<S: Simd>(
    ray: &Ray<S>,
    (height, optical_depth): (f32, Vec3),
    immersion: f32,
    sunlight: &Sunlight,
) -> Option<Layer<S>> {
    let simd = ray.miss_squared.simd;
    // Ways along the ray are measured from its nearest point.
    let to_top = ((1.0 + height).powi(2) - ray.miss_squared).at_least(0.0).sqrt();
    let start = (-to_top).at_least(-ray.way_to_nearest);
    // The two tests are the same but for rounding. From the ground, the first would make a ragged horizon.
    let dips_under = if immersion == 0.0 {
        ray.miss_squared.simd_lt(1.0)
    } else {
        (ray.way_to_nearest * ray.way_to_nearest).simd_gt(ray.start_squared - 1.0)
    };
    let meets_ground = dips_under & ray.way_to_nearest.simd_gt(0.0);
    let end = meets_ground.select(-(1.0 - ray.miss_squared).at_least(0.0).sqrt(), to_top);
    let step = (end - start).at_least(0.0) * (1.0 / MARCH_STEPS as f32);
    if !any_positive(step) {
        return None;
    }

    let scale_height = height / SCALE_HEIGHTS;
    // How many times as much air lies towards the horizon as straight up: Chapman's function at 90°.
    let horizon_mass = (FRAC_PI_2 / scale_height).sqrt();
    let towards = Vec3x16::splat(simd, sunlight.towards);
    let mut light = Vec3x16::all(floats(simd, 0.0));
    let mut kept = Vec3x16::all(floats(simd, 1.0));
    for number in 0..MARCH_STEPS {
        let point = ray.nearest + ray.direction * (start + step * (number as f32 + 0.5));
        let radius = point.length();
        let density = (exp((1.0 - radius).at_most(0.0) * (1.0 / scale_height)) - DENSITY_AT_THE_TOP).at_least(0.0);

        // Once the sun has set, its light comes through the thicker air below, and then not at all.
        let sun_height = point.dot(towards) / radius;
        let depression = sun_height.at_most(0.0);
        let dip = depression * depression * (0.5 / scale_height);
        let air_mass = exp(dip) / (sun_height.at_least(0.0) + 1.0 / horizon_mass);
        let above_ground = saturate((radius - 1.0) * (1.0 / scale_height) - dip + 1.0);
        let arriving = transmittance(Vec3x16::all((density * air_mass).at_most(1e6)) * optical_depth) * above_ground;

        let passed = transmittance(Vec3x16::all(density * step * (1.0 / scale_height)) * optical_depth);
        light = light + (kept - kept * passed) * arriving;
        kept = kept * passed;
    }
    let cosine = ray.direction.dot(towards);
    let mut share = (cosine * cosine * FORWARD_SCATTERING + 1.0) * SCATTERED_SHARE;
    let lowest = end.at_most(0.0).at_least(start);
    let sunlit = sunlight.share_at(ray.nearest + ray.direction * lowest);
    let way = ray.way_to_nearest + (start + end) * 0.5;
    if immersion == 0.0 {
        share *= sunlit;
        let light = light * share * sunlight.color;
        return Some(Layer { light, kept, way });
    }

    let far_sunlit = sunlight.share_at(ray.nearest + ray.direction * (lowest + (end - lowest) * FAR_AIR));
    let from_afar = Vec3x16::all((far_sunlit - sunlit).at_least(0.0) * (1.0 - sunlit)) * SUNSET;
    let light = light * share * sunlight.color * (from_afar + (sunlit * (1.0 - SKY_IN_AN_UMBRA) + SKY_IN_AN_UMBRA));
    // It nears white and never clips, so the horizon keeps its colour.
    let adapted = Vec3x16::all(floats(simd, 1.0)) - transmittance(light * Vec3::splat(ADAPTATION));
    let light = light.mix(adapted, floats(simd, immersion));
    Some(Layer { light, kept, way })
}

/// About e to the minus this, by the first terms of its reciprocal's series.
#[inline(always)]
fn transmittance<S: Simd>(depth: Vec3x16<S>) -> Vec3x16<S> {
    let Vec3x16 { x, y, z } = (depth * Vec3::splat(0.5) + Vec3::ONE) * depth + Vec3::ONE;
    Vec3x16 {
        x: 1.0 / x,
        y: 1.0 / y,
        z: 1.0 / z,
    }
}
