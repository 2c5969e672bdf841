//! Finds the nearest two convex pieces of two shapes. A piece is a triangle, or a whole shape that is convex.

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::{Pose, Vector};
use parry3d_f64::partitioning::{BvhLeafCost, BvhNode};
use parry3d_f64::query::details::closest_points_support_map_support_map;
use parry3d_f64::query::{ClosestPoints, Ray, RayCast};
use parry3d_f64::shape::{Shape, SupportMap, TriMesh, Triangle};

/// Two pieces, and how far apart they are. Each is a triangle, or `None` for the whole of its shape.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    /// 0 where they touch or overlap.
    pub width: f64,
    pub triangles: [Option<Triangle>; 2],
}

impl BvhLeafCost for Gap {
    fn cost(&self) -> f64 {
        self.width
    }
}

/// `None` if they are further apart than `within`. The pose is that of the second in the frame of the first.
pub(crate) fn gap(first: &dyn Shape, second: &dyn Shape, pose: &Pose, within: f64) -> Option<Gap> {
    let Some(mesh) = first.as_trimesh() else {
        return convex_gap(first, second, pose, within);
    };
    let around_second = Around::new(second, pose);
    let inverse = pose.inverse();
    let of_triangle = |number: u32, within: f64| {
        let triangle = mesh.triangle(number);
        // The search goes on in the second's frame, since only the first can be a triangle of a mesh there.
        let found = match second.as_trimesh() {
            Some(_) => gap(second, &triangle, &inverse, within)?,
            None => convex_gap(&triangle, second, pose, within)?,
        };
        Some(Gap {
            width: found.width,
            triangles: [Some(triangle), found.triangles[0]],
        })
    };
    let bound = |node: &BvhNode, _| around_second.distance_at_least(node.aabb());
    let (_, nearest) = mesh
        .bvh()
        .find_best(within.next_up().min(f64::MAX), bound, of_triangle)?;
    Some(nearest)
}

/// The first is convex.
fn convex_gap(first: &dyn Shape, second: &dyn Shape, pose: &Pose, within: f64) -> Option<Gap> {
    let Some(convex) = second.as_support_map() else {
        let mut found = gap(second.as_trimesh()?, first, &pose.inverse(), within)?;
        found.triangles.reverse();
        return Some(found);
    };
    let width = width_between(first.as_support_map()?, convex, pose, within)?;
    Some(Gap {
        width,
        triangles: [None; 2],
    })
}

/// By the algorithm of Gilbert, Johnson and Keerthi (GJK).
fn width_between(first: &dyn SupportMap, second: &dyn SupportMap, pose: &Pose, within: f64) -> Option<f64> {
    match closest_points_support_map_support_map(pose, first, second, within.min(f64::MAX)) {
        ClosestPoints::Intersecting => Some(0.0),
        ClosestPoints::WithinMargin(one, other) => {
            Some(one.distance(pose.transform_point(other))).filter(|width| *width <= within)
        }
        ClosestPoints::Disjoint => None,
    }
}

/// Two boxes around a shape: one along the axes of the frame that it is seen from, and one along its own.
struct Around {
    aligned: Aabb,
    own: Aabb,
    to_own: Pose,
}

impl Around {
    fn new(shape: &dyn Shape, pose: &Pose) -> Self {
        Self {
            aligned: shape.compute_aabb(pose),
            own: shape.compute_local_aabb(),
            to_own: pose.inverse(),
        }
    }

    fn distance_at_least(&self, other: Aabb) -> f64 {
        let between = |a: &Aabb, b: &Aabb| (a.mins - b.maxs).max(b.mins - a.maxs).max(Vector::ZERO).length();
        between(&self.aligned, &other).max(between(&self.own, &other.transform_by(&self.to_own)))
    }
}

/// A point is inside a closed mesh if a ray from it crosses an odd number of triangles.
pub(crate) fn encloses(mesh: &TriMesh, point: Vector) -> bool {
    /// Along no edge that a modeller would make.
    const ASKEW: Vector = Vector::new(0.371_390_676, 0.557_086_014, 0.742_817_353);
    let ray = Ray::new(point, ASKEW);
    let may_cross = mesh.bvh().leaves(|node| node.cast_ray(&ray, f64::MAX) < f64::MAX);
    let crossed = may_cross.filter(|number| mesh.triangle(*number).intersects_local_ray(&ray, f64::MAX));
    crossed.count() % 2 == 1
}

/// Any point of a shape, in its own frame.
pub(crate) fn a_point_of(shape: &dyn Shape) -> Vector {
    match (shape.as_support_map(), shape.as_trimesh()) {
        (Some(convex), _) => convex.local_support_point(Vector::X),
        (_, Some(mesh)) => mesh.triangle(0).a,
        _ => Vector::ZERO,
    }
}
