//! Lines and rays.

use glam::{DAffine3, DVec3};

use super::Plane;

/// The infinite line through two points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line(pub DVec3, pub DVec3);

impl Line {
    /// Where two planes meet. `None` when they are parallel.
    pub fn from_planes(a: &Plane, b: &Plane) -> Option<Self> {
        let along = a.normal().cross(b.normal());
        let nearest_origin = (a.normal() * b.0.w - b.normal() * a.0.w).cross(along) / along.length_squared();
        Some(Self(nearest_origin, nearest_origin + along.try_normalize()?))
    }

    /// Two perpendicular planes that meet in this line. `None` when its points coincide.
    pub fn to_planes(&self) -> Option<[Plane; 2]> {
        let (u, v) = (self.1 - self.0).try_normalize()?.any_orthonormal_pair();
        Some([Plane::new(u, self.0), Plane::new(v, self.0)])
    }

    /// The line through the moved points.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        Self(transform.transform_point3(self.0), transform.transform_point3(self.1))
    }
}

/// The points `origin + t * direction` for t ≥ 0. The `hit` methods give the least such t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where it starts.
    pub origin: DVec3,
    /// Of any length but zero.
    pub direction: DVec3,
}

impl Ray {
    /// The point at parameter `t`.
    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + t * self.direction
    }

    /// The moved ray. Each point keeps its parameter.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        Self {
            origin: transform.transform_point3(self.origin),
            direction: transform.transform_vector3(self.direction),
        }
    }

    /// Where it meets a plane, from either side.
    pub fn hit_plane(&self, plane: &Plane) -> Option<f64> {
        let t = -plane.0.dot(self.origin.extend(1.0)) / plane.normal().dot(self.direction);
        (t >= 0.0 && t.is_finite()).then_some(t)
    }

    /// Where it meets a sphere's surface, from outside or inside.
    pub fn hit_sphere(&self, centre: DVec3, radius: f64) -> Option<f64> {
        // Going by the closest approach stays accurate for a small sphere far away.
        let closest = (centre - self.origin).dot(self.direction) / self.direction.length_squared();
        let miss_squared = self.at(closest).distance_squared(centre);
        let half_chord = ((radius * radius - miss_squared) / self.direction.length_squared()).sqrt();
        [closest - half_chord, closest + half_chord]
            .into_iter()
            .find(|t| *t >= 0.0)
    }
}
