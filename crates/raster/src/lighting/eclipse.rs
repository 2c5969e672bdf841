//! The shadows of worlds and rings, which no shadow map could hold.
//!
//! From each point, the sun and a world are two discs in the sky. The share of the sun's that the other covers is 1 in
//! the umbra, between 0 and 1 in the penumbra, and less than 1 all through an annular eclipse.

use std::f32::consts::PI;

use armillary_core::light::Emitter;
use glam::{Vec3, Vec4};

use super::lamp::Lamp;
use crate::scene::draw::Ball;
use crate::simd::shuffle::interpolated;
use crate::simd::*;

/// A ring's opacity is read at this many radii.
#[doc(hidden)]
pub const RING_SAMPLES: usize = 256;
/// A disc this many times as wide as the sun has as good as a straight edge, and a wider one would cost f32 its digits.
const WIDEST_DISC: f32 = 32.0;
/// An atmosphere bends light into the umbra from this many of its world's radii on.
const LEAST_UMBRA_DISTANCE: f32 = 5.0;
/// That light is this share as bright in the middle of the umbra as at the edge of the world's disc.
const UMBRA_MIDDLE: f32 = 0.25;

#[derive(Clone)]
#[doc(hidden)]
pub struct Occluder {
    pub ball: Ball,
    pub shape: OccluderShape,
    /// It shades only what is centred within this distance.
    pub reach: f64,
    /// A shadow's edge is no sharper than a pixel, which is this wide for each unit from the eye, and this much more.
    pub pixel: [f64; 2],
}

#[derive(Clone)]
#[doc(hidden)]
pub enum OccluderShape {
    /// `umbra` is the share of each colour that its atmosphere bends into its shadow.
    Globe { umbra: Vec3 },
    /// In the plane y = 0, from `inner` to 1. `sums` holds the opacities before each sample, added up.
    Ring { inner: f32, sums: Vec<f32> },
}

#[doc(hidden)]
impl OccluderShape {
    pub fn ring(inner: f32, opacity: impl Fn(usize) -> f32) -> Self {
        let mut sums = vec![0.0];
        for sample in 0..RING_SAMPLES {
            sums.push(sums[sample] + opacity(sample));
        }
        Self::Ring { inner, sums }
    }
}

/// One occluder between one lamp and something that it may shade.
pub(crate) struct Eclipse<'a> {
    shape: &'a OccluderShape,
    unit_from_scene: [Vec4; 3],
    /// In the occluder's unit space.
    lamp: Vec3,
    lamp_radius: f32,
    pixel: [f32; 2],
}

impl<'a> Eclipse<'a> {
    /// Those whose penumbra reaches a ball. A lamp with no radius has none.
    pub fn all_on(receiver: &Ball, lamp: &Lamp, occluders: &'a [Occluder]) -> Vec<Self> {
        let (position, lamp_radius) = match (lamp.emitter, lamp.radius) {
            (Emitter::Positional { position, .. }, Some(radius)) => (position, radius),
            (Emitter::Positional { .. }, None) | (Emitter::Directional { .. }, _) => return Vec::new(),
        };
        let position = position.as_dvec3();
        let reaches = |Occluder { ball, reach, .. }: &&Occluder| {
            let (axis, from_lamp) = (ball.centre() - position).normalize_and_length();
            let offset = receiver.centre() - ball.centre();
            let behind = offset.dot(axis) + receiver.radius + ball.radius;
            let penumbra = ball.radius + behind * 2.0 * (lamp_radius + ball.radius) / from_lamp;
            let is_in_line = behind > 0.0 && offset.reject_from_normalized(axis).length() < penumbra + receiver.radius;
            is_in_line && ball.id != receiver.id && from_lamp > ball.radius && offset.length() <= *reach
        };
        let eclipse = |occluder: &'a Occluder| {
            let unit_from_scene = occluder.ball.scene_from_unit.inverse();
            Self {
                shape: &occluder.shape,
                unit_from_scene: affine_rows(unit_from_scene.matrix3, unit_from_scene.translation),
                lamp: unit_from_scene.transform_point3(position).as_vec3(),
                lamp_radius: (lamp_radius / occluder.ball.radius) as f32,
                pixel: occluder.pixel.map(|width| (width / occluder.ball.radius) as f32),
            }
        };
        occluders.iter().filter(reaches).map(eclipse).collect()
    }

    /// The share of the lamp that some points see, and the share of each colour that reaches them by a bent path.
    #[inline(never)]
    pub fn at<S: Simd>(&self, position: Vec3x16<S>) -> (Floats<S>, Vec3x16<S>) {
        let simd = position.x.simd;
        vectorized!(simd, {
            let point = position.transformed(&self.unit_from_scene);
            let to_lamp = Vec3x16::splat(simd, self.lamp) - point;
            let lamp_distance = to_lamp.length();
            let to_lamp = to_lamp * (1.0 / lamp_distance);
            let sine = saturate(self.lamp_radius / lamp_distance);
            let sun = atan2(sine, (1.0 - sine * sine).sqrt()).at_least(1e-7);
            let pixel = position.length() * self.pixel[0] + self.pixel[1];
            let nothing = floats(simd, 0.0);
            match self.shape {
                OccluderShape::Ring { inner, sums } => (
                    1.0 - ring_opacity(*inner, sums, pixel, [point, to_lamp], sun),
                    Vec3x16::all(nothing),
                ),
                OccluderShape::Globe { umbra } => {
                    let squared = point.dot(point);
                    let disc = atan2(floats(simd, 1.0), (squared - 1.0).at_least(0.0).sqrt());
                    let apart = atan2(point.cross(to_lamp).length(), -point.dot(to_lamp));
                    let edge = (apart - disc) / sun.at_least(pixel / squared.sqrt());
                    let is_before_lamp = squared.simd_lt(lamp_distance * lamp_distance);
                    let hidden = is_before_lamp.select(covered_share(disc / sun, edge), nothing);

                    let outwards = saturate(apart / disc);
                    let bent = hidden * (outwards * outwards * (1.0 - UMBRA_MIDDLE) + UMBRA_MIDDLE);
                    let bent = squared.simd_gt(LEAST_UMBRA_DISTANCE.powi(2)).select(bent, nothing);
                    (1.0 - hidden, Vec3x16::all(bent) * *umbra)
                }
            }
        })
    }
}

/// The share of a unit disc that another covers, given that one's radius and how far its edge is from the centre.
#[inline(always)]
fn covered_share<S: Simd>(radius: Floats<S>, edge: Floats<S>) -> Floats<S> {
    let radius = radius.at_most(WIDEST_DISC);
    // Nothing changes once the edge is beyond the disc, to either side.
    let apart = (radius + edge.at_least(-1.0).at_most(1.0)).at_least(1e-6);
    // The circles cross on a chord, which cuts a segment off each.
    let to_chord = ((apart - radius) * (apart + radius) + 1.0) / (apart * 2.0);
    let half_chord = (1.0 - to_chord * to_chord).at_least(0.0).sqrt();
    let sectors = atan2(half_chord, to_chord) + radius * radius * atan2(half_chord, apart - to_chord);
    saturate((sectors - apart * half_chord) * (1.0 / PI))
}

/// The mean opacity where the rays to the lamp's disc cross a ring's plane.
#[inline(always)]
fn ring_opacity<S: Simd>(
    inner: f32,
    sums: &[f32],
    pixel: Floats<S>,
    [point, to_lamp]: [Vec3x16<S>; 2],
    sun: Floats<S>,
) -> Floats<S> {
    /// Beyond this, a ray that grazes the plane has missed the ring.
    const FURTHEST: f32 = 1e4;
    const SAMPLES: f32 = RING_SAMPLES as f32;
    let way = (-point.y / to_lamp.y).at_least(-1.0).at_most(FURTHEST);
    let crossing = point + to_lamp * way;
    let radius = crossing.length();
    // The footprint of the disc, or of a pixel, is drawn out along the rays by as much as they slant.
    let outwards = crossing.dot(to_lamp) / (radius * to_lamp.y).abs().at_least(1e-9);
    let half_width = (way * sun).at_least(pixel / 2.0) * (outwards * outwards + 1.0).sqrt();

    let per_radius = SAMPLES / (1.0 - inner);
    let middle = (radius - inner) * per_radius;
    let half_width = (half_width * per_radius).at_least(0.5);
    let before = interpolated(sums, (middle - half_width).at_least(0.0).at_most(SAMPLES));
    let after = interpolated(sums, (middle + half_width).at_least(0.0).at_most(SAMPLES));
    let opacity = saturate((after - before) / (half_width * 2.0));
    way.simd_gt(0.0).select(opacity, floats(way.simd, 0.0))
}
