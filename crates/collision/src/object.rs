//! A shape in its place, and how far it is from another.

use std::sync::Arc;

use armillary_core::asset::Solid;
use armillary_core::geometry::Bounds;
use glam::{DAffine3, DVec3};
use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::math::{Pose, Vector};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query;
use parry3d_f64::shape::{Shape, Triangle};

use crate::build::Built;
use crate::convert::{from_parry, pose_from_parry, pose_to_parry, to_parry};
use crate::geometry::{Geometries, Geometry, rigid_part};
use crate::pieces::{Gap, a_point_of, encloses, gap};

/// Shapes that are nearer than this many metres touch. It covers the rounding of those that are placed just so.
const TOUCHING: f64 = 1e-9;

/// A shape in its place.
#[derive(Clone)]
pub struct Object {
    /// The shape, at its true size.
    pub geometry: Arc<Geometry>,
    pub(crate) pose: Pose,
    groups: u32,
    meets: u32,
}

/// Where two objects come nearest.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    /// 0 or less where they touch. For two convex shapes, that is how far one must move to be clear of the other.
    pub distance: f64,
    /// A point of each.
    pub points: [DVec3; 2],
    /// The direction in which the second must move to get away from the first.
    pub normal: DVec3,
}

impl Geometries {
    /// Places a solid whose node has this matrix. `None` if it is empty, or its numbers are not finite.
    pub fn place(&mut self, solid: &Solid, node: DAffine3) -> Option<Object> {
        let matrix = Some(node * solid.placement).filter(DAffine3::is_finite)?;
        let (rigid, stretch) = rigid_part(&matrix);
        Some(Object {
            geometry: self.get(&solid.shape, stretch)?,
            pose: pose_to_parry(&rigid),
            groups: solid.groups,
            meets: solid.meets,
        })
    }
}

impl Object {
    /// From its geometry's frame to the world. It is rigid.
    pub fn pose(&self) -> DAffine3 {
        pose_from_parry(&self.pose)
    }

    /// The same, after a rigid motion.
    pub fn moved(&self, by: &DAffine3) -> Self {
        Self {
            pose: pose_to_parry(by) * self.pose,
            ..self.clone()
        }
    }

    /// Whether the groups of the two let them collide.
    pub fn meets(&self, other: &Self) -> bool {
        self.groups & other.meets != 0 || other.groups & self.meets != 0
    }

    /// Whether the two touch or overlap.
    pub fn touches(&self, other: &Self) -> bool {
        self.at_rest().is_within(other.at_rest(), 0.0)
    }

    /// `None` if they are further apart than `within`.
    pub fn nearest(&self, other: &Self, within: f64) -> Option<Nearest> {
        let within = within.max(TOUCHING);
        let pair = self.at_rest().with(other.at_rest(), within)?;
        let found = pair.gap(within)?;
        let pieces = [0, 1].map(|side| piece(pair.built[side], &found.triangles[side]));
        let reach = 2.0 * found.width + TOUCHING;
        let contact = query::contact(&self.pose, pieces[0], &other.pose, pieces[1], reach);
        let mut nearest = match contact.ok().flatten() {
            Some(contact) => Nearest {
                distance: contact.dist,
                points: [contact.point1, contact.point2].map(from_parry),
                normal: from_parry(contact.normal1),
            },
            // Flat pieces that cross have no depth, and nor has a shape that lies within a mesh.
            None => Nearest {
                distance: found.width,
                points: [from_parry(self.pose.transform_point(a_point_of(pieces[0]))); 2],
                normal: from_parry(other.at_rest().centre() - self.at_rest().centre()).normalize_or(DVec3::Y),
            },
        };
        if found.width <= TOUCHING {
            nearest.distance = nearest.distance.min(0.0);
        }
        Some(nearest)
    }

    /// A distance that they are at least apart. It is quick to find.
    pub fn distance_at_least(&self, other: &Self) -> f64 {
        self.at_rest().rough_distance(other.at_rest())
    }

    /// Its box in the world.
    pub fn bounds(&self) -> Bounds {
        self.geometry.bounds.transformed(&self.pose())
    }

    pub(crate) fn at_rest(&self) -> Posed<'_> {
        Posed {
            geometry: &self.geometry,
            pose: self.pose,
        }
    }
}

fn piece<'a>(built: &'a Built, triangle: &'a Option<Triangle>) -> &'a dyn Shape {
    match triangle {
        Some(triangle) => triangle,
        None => &*built.exact,
    }
}

/// Each pair of objects whose boxes come within `margin`, by their places in the list. The lower comes first.
pub fn near_pairs(objects: &[Object], margin: f64) -> Vec<[usize; 2]> {
    let to_aabb = |object: &Object| {
        let Bounds { min, max } = object.bounds();
        Aabb::new(to_parry(min), to_parry(max)).loosened((margin / 2.0).clamp(TOUCHING, f64::from(f32::MAX)))
    };
    let boxes: Vec<Aabb> = objects.iter().map(to_aabb).collect();
    let bvh = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
    let mut pairs = Vec::new();
    for (first, own) in boxes.iter().enumerate() {
        let later = bvh.intersect_aabb(own).filter(|second| *second as usize > first);
        pairs.extend(later.map(|second| [first, second as usize]));
    }
    pairs.sort_unstable();
    pairs
}

/// An object at any pose.
#[derive(Clone, Copy)]
pub(crate) struct Posed<'a> {
    pub geometry: &'a Geometry,
    pub pose: Pose,
}

impl<'a> Posed<'a> {
    pub fn centre(self) -> Vector {
        self.pose.transform_point(to_parry(self.geometry.bounds.centre()))
    }

    /// From the ball around the smaller to the box around the larger.
    pub fn rough_distance(self, other: Self) -> f64 {
        let is_smaller = self.geometry.radius < other.geometry.radius;
        let (small, large) = if is_smaller { (self, other) } else { (other, self) };
        large.distance_from_box(small.centre()) - small.geometry.radius
    }

    /// From the box around it to a point in the world.
    pub fn distance_from_box(self, point: Vector) -> f64 {
        let point = from_parry(self.pose.inverse_transform_point(point));
        let Bounds { min, max } = self.geometry.bounds;
        point.distance(point.max(min).min(max))
    }

    pub fn is_within(self, other: Self, within: f64) -> bool {
        let within = within.max(TOUCHING);
        self.with(other, within).and_then(|pair| pair.gap(within)).is_some()
    }

    /// A distance that they are at least apart. It is exact below `precise`, and above that only what is quick to find.
    pub fn clearance(self, other: Self, precise: f64) -> f64 {
        let Some(pair) = self.with(other, f64::INFINITY) else {
            return f64::INFINITY;
        };
        let outer = pair.outer_width(f64::INFINITY).unwrap_or(0.0);
        if outer >= precise {
            return outer;
        }
        pair.gap(precise).map_or(precise, |found| found.width)
    }

    /// `None` if they are surely further apart than `within`.
    fn with(self, other: Self, within: f64) -> Option<Pair<'a>> {
        (self.rough_distance(other) <= within).then_some(())?;
        Some(Pair {
            built: [self.geometry.built()?, other.geometry.built()?],
            pose: self.pose.inv_mul(&other.pose),
        })
    }
}

struct Pair<'a> {
    built: [&'a Built; 2],
    /// Of the second, in the frame of the first.
    pose: Pose,
}

impl Pair<'_> {
    /// How far apart their hulls are. It is 0 if a mesh has none, and `None` if it is beyond `within`.
    fn outer_width(&self, within: f64) -> Option<f64> {
        let [first, second] = self.built.map(|built| &**built.hull.as_ref().unwrap_or(&built.exact));
        if first.as_trimesh().is_some() || second.as_trimesh().is_some() {
            return Some(0.0);
        }
        Some(gap(first, second, &self.pose, within)?.width)
    }

    fn gap(&self, within: f64) -> Option<Gap> {
        let [first, second] = self.built;
        let has_a_hull = first.hull.is_some() || second.hull.is_some();
        let may_be_inside = !has_a_hull || self.outer_width(within)? == 0.0;
        let is_inside = |outer: &Built, inner: &Built, pose: Pose| {
            let mesh = outer.exact.as_trimesh().filter(|_| outer.is_closed);
            mesh.is_some_and(|mesh| encloses(mesh, pose.transform_point(a_point_of(&*inner.exact))))
        };
        let between_surfaces = |within| gap(&*first.exact, &*second.exact, &self.pose, within);
        if may_be_inside && (is_inside(first, second, self.pose) || is_inside(second, first, self.pose.inverse())) {
            let nearest = between_surfaces(f64::INFINITY)?;
            return Some(Gap { width: 0.0, ..nearest });
        }
        between_surfaces(within)
    }
}
