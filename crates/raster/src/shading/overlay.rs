//! What is laid over a surface's finished colour: fog, and the picture in a mirror.

use glam::Vec3;

use super::prepasses::Reflection;
use crate::lighting::fog::Fog;
use crate::placement::job::Job;
use crate::simd::rows::Vec3Row;
use crate::simd::*;
use crate::surface::Surface;
use crate::surface::interpolate::Points;

pub(super) fn in_fog<S: Simd>(simd: S, fog: &Fog, eye: Vec3, surface: &mut Surface, light: &mut Vec3Row) {
    // The maps have been read by now, so their row is free.
    let Surface {
        points,
        texel: positions,
        ..
    } = surface;
    points.interpolate_vec3(simd, &points.vertices.positions, positions);
    vectorized!(simd, {
        for run in points.runs() {
            let offset = positions.get(simd, run) - eye;
            let clearness = fog.clearness(offset.dot(offset).sqrt());
            light.set(
                run,
                Vec3x16::splat(simd, fog.color.rgb()).mix(light.get(simd, run).saturated(), clearness),
            );
        }
    });
}

pub(super) fn in_reflection<S: Simd>(
    simd: S,
    reflection: &Reflection,
    reflectance: f32,
    (job, points): (&Job, &Points),
    light: &mut Vec3Row,
) {
    vectorized!(simd, {
        for run in points.runs() {
            let (image, alpha) = reflection.at(points.pixels(simd, run), job.origin);
            let own = light.get(simd, run).saturated() * (1.0 - alpha * reflectance);
            light.set(run, own + image * floats(simd, reflectance));
        }
    });
}
