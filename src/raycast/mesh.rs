//! A ray against one mesh, through the bounding volume hierarchy (BVH) that the rasterizer uses too.

use std::cell::Cell;

use armillary_core::asset::meshlet::BvhNode;
use glam::{DAffine3, DVec3};

use crate::asset::Mesh;
use crate::geometry::{Ray, passive};

/// Where a ray from the origin passes through a triangle.
pub(super) struct Crossing {
    pub distance: f64,
    /// Of unit length, and facing the origin.
    pub normal: DVec3,
}

/// The nearest crossing that is no further than `reach`, for a ray from the origin along a unit `direction`.
pub(super) fn nearest_crossing(mesh: &Mesh, placement: &DAffine3, direction: DVec3, reach: f64) -> Option<Crossing> {
    // A flattened mesh has no inverse to take the ray into its boxes, so all of its triangles are tried.
    let ray = Ray {
        origin: DVec3::ZERO,
        direction,
    };
    let ray_in_model = passive::try_inverse(placement).map(|inverse| ray.transformed(&inverse));
    let reach = Cell::new(reach);
    let may_meet = |branch: &BvhNode| ray_in_model.is_none_or(|ray| meets_box(&ray, branch, reach.get()));

    let mut nearest = None;
    mesh.meshlets.for_each_triangle(mesh.data(), may_meet, |triangle| {
        let corners = mesh.data().corners(triangle);
        let corners = corners.map(|corner| placement.transform_point3(corner.as_dvec3()));
        if let Some(crossing) = cross_triangle(corners, direction)
            && crossing.distance <= reach.get()
        {
            reach.set(crossing.distance);
            nearest = Some(crossing);
        }
    });
    nearest
}

/// The slab test: a ray meets a box if the stretches in which it is between each pair of faces overlap.
fn meets_box(ray: &Ray, branch: &BvhNode, reach: f64) -> bool {
    let centre = branch.centre.as_dvec3();
    let half_size = branch.safe_reach();
    let mut enters: f64 = 0.0;
    let mut leaves = reach;
    for axis in 0..3 {
        let to_centre = centre[axis] - ray.origin[axis];
        if ray.direction[axis] == 0.0 {
            if to_centre.abs() > half_size[axis] {
                return false;
            }
            continue;
        }
        let middle = to_centre / ray.direction[axis];
        let half_stretch = half_size[axis] / ray.direction[axis].abs();
        enters = enters.max(middle - half_stretch);
        leaves = leaves.min(middle + half_stretch);
    }
    enters <= leaves
}

/// The ray is inside if it passes all three edges on the same side. Two triangles work out the very same number for
/// the edge that they share, but for its sign, so no ray slips between them.
fn cross_triangle([a, b, c]: [DVec3; 3], direction: DVec3) -> Option<Crossing> {
    let sides = [b.cross(c), c.cross(a), a.cross(b)].map(|edge| edge.dot(direction));
    let is_inside = sides.iter().all(|side| *side >= 0.0) || sides.iter().all(|side| *side <= 0.0);
    if !is_inside {
        return None;
    }
    let normal = (b - a).cross(c - a).try_normalize()?;
    let approach = normal.dot(direction);
    let distance = normal.dot(a) / approach;
    // A ray in the triangle's plane gives a distance that is not finite.
    let is_ahead = distance >= 0.0 && distance.is_finite();
    is_ahead.then_some(Crossing {
        distance,
        normal: if approach > 0.0 { -normal } else { normal },
    })
}
