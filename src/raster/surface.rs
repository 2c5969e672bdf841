//! A material's values at sixteen points: its factors times its maps.

use super::interpolate::Points;
use super::lanes::*;
use super::sample::{Footprint, coordinate_steps};
use crate::asset::{Map, Material};

#[inline(always)]
pub(super) fn base_color<S: Simd>(material: &Material, points: &Points<S>) -> Triple<S> {
    let mut color = Triple::splat(points.simd(), material.color.rgb());
    if let Some(map) = &material.texture {
        color = color * Footprint::new(map, points).sample(&map.texture.color);
    }
    if points.vertices.has_colors {
        color = color * points.triple(&points.vertices.colors);
    }
    color
}

#[inline(always)]
pub(super) fn alpha<S: Simd>(material: &Material, points: &Points<S>) -> Floats<S> {
    let mut alpha = floats(points.simd(), material.color.alpha());
    if let Some(map) = &material.texture
        && let Some(pyramid) = &map.texture.alpha
    {
        alpha *= read_pyramid(map, pyramid, points).x;
    }
    if points.vertices.has_colors {
        alpha *= points.value(&points.vertices.colors[3]);
    }
    saturate(alpha)
}

/// A unit normal on the side that shows.
#[inline(always)]
pub(super) fn normal<S: Simd>(material: &Material, points: &Points<S>) -> Triple<S> {
    let normal = points.triple(&points.vertices.normals).normalized();
    if material.double_sided { normal * points.side() } else { normal }
}

#[inline(always)]
pub(super) fn read<S: Simd>(map: &Map, points: &Points<S>) -> Triple<S> {
    read_pyramid(map, &map.texture.color, points)
}

/// One copy of the sampler serves every map but the base colour's.
#[inline(never)]
fn read_pyramid<S: Simd>(map: &Map, pyramid: &crate::asset::Pyramid, points: &Points<S>) -> Triple<S> {
    vectorized!(points.simd(), Footprint::new(map, points).sample(pyramid))
}

/// The normal as a normal map tilts it.
#[inline(always)]
pub(super) fn tilted<S: Simd>(material: &Material, map: &Map, points: &Points<S>, normal: Triple<S>) -> Triple<S> {
    let vertices = points.vertices;
    let (right, up) = if vertices.has_tangents {
        let tangent = points.triple(&vertices.tangents).normalized();
        let side = if material.double_sided { points.side() } else { floats(points.simd(), 1.0) };
        (tangent * side, normal.cross(tangent) * points.value(&vertices.tangents[3]))
    } else {
        let [u, v] = coordinate_steps(map, points);
        let [x, y, z] = &vertices.positions;
        let (x, y, z) = (points.steps(x), points.steps(y), points.steps(z));
        let (second, third) = (Triple { x: x[1], y: y[1], z: z[1] }, Triple { x: x[2], y: y[2], z: z[2] });
        let winding = floats(points.simd(), 1.0).copysign(u[1] * v[2] - u[2] * v[1]);
        let winding = if material.double_sided { winding * points.side() } else { winding };
        // v runs down the picture, and the map's green runs up it.
        let (right, up) = ((second * v[2] - third * v[1]) * winding, (second * u[2] - third * u[1]) * winding);
        ((right - normal * normal.dot(right)).normalized(), (up - normal * normal.dot(up)).normalized())
    };
    let tilt = read(map, points) * glam::Vec3::splat(2.0) - glam::Vec3::ONE;
    ((right * tilt.x + up * tilt.y) * floats(points.simd(), material.normal_scale) + normal * tilt.z).normalized()
}
