//! Planes, as the four coefficients of their equation.

use glam::{DAffine3, DMat3, DVec3, DVec4};

use super::{active, homogeneous};

/// The points with ax + by + cz + d = 0, held as (a, b, c, d). The front is where that sum is positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane(pub DVec4);

impl Plane {
    /// The plane through a point, facing along `normal`.
    pub fn new(normal: DVec3, through: DVec3) -> Self {
        Self(normal.extend(-normal.dot(through)))
    }

    /// The plane from whose front three points run counter-clockwise. `None` when they are in line.
    pub fn from_points(a: DVec3, b: DVec3, c: DVec3) -> Option<Self> {
        Some(Self::new((b - a).cross(c - a).try_normalize()?, a))
    }

    /// (a, b, c), of any length.
    pub fn normal(&self) -> DVec3 {
        self.0.truncate()
    }

    /// The distance to a point, positive in front.
    pub fn signed_distance(&self, point: DVec3) -> f64 {
        self.0.dot(homogeneous::point(point)) / self.normal().length()
    }

    /// The map that takes each point to its mirror image. `None` if the normal is zero.
    pub fn reflection(&self) -> Option<DAffine3> {
        let nearest_to_origin = self.normal() * (-self.0.w / self.normal().length_squared());
        active::reflect(self.normal(), nearest_to_origin)
    }

    /// The plane that holds the moved points: the inverse transpose, up to a positive scale.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        let normal = normal_matrix(&transform.matrix3) * self.normal();
        Self(normal.extend(self.0.w * transform.matrix3.determinant().abs() - normal.dot(transform.translation)))
    }
}

/// The determinant times the inverse transpose. Unlike the inverse, it exists for every matrix.
pub fn cofactors(m: &DMat3) -> DMat3 {
    DMat3::from_cols(
        m.y_axis.cross(m.z_axis),
        m.z_axis.cross(m.x_axis),
        m.x_axis.cross(m.y_axis),
    )
}

/// Moves normals as `m` moves points: the inverse transpose up to a positive scale, and defined when `m` is singular.
#[inline]
pub fn normal_matrix(m: &DMat3) -> DMat3 {
    let cofactors = cofactors(m);
    if cofactors.x_axis.dot(m.x_axis) < 0.0 {
        -cofactors
    } else {
        cofactors
    }
}
