//! Classic lighting: a lamp is worked out at the corners of each triangle, and interpolated between them.

use armillary_core::asset::Material;
use armillary_core::light::Emitter;

use super::context::ShadingContext;
use crate::lighting::blinn_phong::highlight;
use crate::lighting::lamp::incidence;
use crate::simd::rows::Row;
use crate::simd::*;
use crate::surface::interpolate::{Corners, Points};

/// Finds the shares of a lamp's light that each point takes as a matt surface, and as a highlight.
pub(super) fn shares<S: Simd>(
    simd: S,
    (context, lamp): (&ShadingContext, &Emitter),
    material: &Material,
    points: &Points,
    [matt, gloss]: [&mut Row; 2],
) {
    let vertices = &points.vertices;
    vectorized!(simd, {
        for run in points.runs() {
            let corners = Corners::AmongMany(points.packed(simd, run));
            let positions = corners.vec3s(&vertices.positions);
            let normals = if vertices.has_face_normals {
                [corners.of_facet(&vertices.normals, vertices); 3]
            } else {
                corners.vec3s(&vertices.normals)
            };
            let side = if points.vertices.two_sided {
                points.side(simd, run)
            } else {
                floats(simd, 1.0)
            };
            // Both shares are interpolated at once, as an x and a y.
            let mut at_corners = positions;
            for ((shares, position), normal) in at_corners.iter_mut().zip(positions).zip(normals) {
                let normal = normal.normalized() * side;
                let (towards, falloff) = incidence(lamp, position);
                let cosine = normal.dot(towards);
                let highlight = highlight(normal, towards, context.way_to_viewer(position), material.shininess);
                shares.x = cosine.at_least(0.0) * falloff;
                shares.y = cosine.simd_gt(0.0).select(highlight * falloff, floats(simd, 0.0));
            }
            let shares = points.between(run, at_corners);
            matt.set(run, shares.x.at_least(0.0));
            gloss.set(run, shares.y.at_least(0.0));
        }
    });
}
