//! What is laid over a surface's finished colour: fog, and the picture in a mirror.

use glam::{Vec3, Vec4};

use super::illumination::Illumination;
use super::prepasses::Reflection;
use crate::frame::target::Target;
use crate::lighting::fog::Fog;
use crate::placement::job::Job;
use crate::shader::LANES;
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::Points;

impl Illumination {
    pub(super) fn lay_fog<S: Simd>(&mut self, simd: S, fog: &Fog, eye: Vec3, surface: &mut Surface) {
        // The maps have been read by now, so their row is free.
        let Surface {
            points,
            texel: positions,
            ..
        } = surface;
        points.interpolate_vec3(simd, &points.vertices.positions, positions);
        vectorized!(simd, {
            for run in points.runs() {
                let clearness = fog.clearness((positions.get(simd, run) - eye).length());
                let own = self.light.get(simd, run).saturated();
                self.light
                    .set(run, Vec3x16::splat(simd, fog.color.rgb()).mix(own, clearness));
                self.excess.set(run, self.excess.get(simd, run) * clearness);
            }
        });
    }

    pub(super) fn lay_reflection<S: Simd>(
        &mut self,
        simd: S,
        reflection: &Reflection,
        reflectance: f32,
        (job, points): (&Job, &Points),
    ) {
        let Target { colors, excess, .. } = &reflection.picture;
        vectorized!(simd, {
            let reflectance = floats(simd, reflectance);
            for run in points.runs() {
                let places = reflection.places(points.pixels(simd, run), job.origin);
                let (image, alpha) = read(places, &colors.values);
                let own_share = 1.0 - alpha * reflectance;
                self.light.set(
                    run,
                    self.light.get(simd, run).saturated() * own_share + image * reflectance,
                );
                if reflection.picture.has_excess() {
                    let (image, _) = read(places, &excess.values);
                    self.excess
                        .set(run, self.excess.get(simd, run) * own_share + image * reflectance);
                }
            }
        });
    }
}

#[inline(always)]
fn read<S: Simd>(places: Ints<S>, image: &[Vec4]) -> (Vec3x16<S>, Floats<S>) {
    let mut found = [Vec4::ZERO; LANES];
    for (pixel, place) in found.iter_mut().zip(places.to_array()) {
        *pixel = image.get(place as usize).copied().unwrap_or_default();
    }
    Vec3x16::transposed(places.simd, &found)
}
