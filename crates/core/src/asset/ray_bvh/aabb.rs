//! The boxes of a BVH, in f32.

use glam::{DVec3, Vec3};

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug)]
pub struct Aabb {
    pub low: Vec3,
    pub high: Vec3,
}

impl Aabb {
    /// No ray meets it.
    pub const EMPTY: Self = Self {
        low: Vec3::INFINITY,
        high: Vec3::NEG_INFINITY,
    };

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        let boxes = points.into_iter().map(|low| Self { low, high: low });
        boxes.fold(Self::EMPTY, Self::union)
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    pub fn centre(self) -> Vec3 {
        self.low / 2.0 + self.high / 2.0
    }

    pub fn half_size(self) -> Vec3 {
        self.high / 2.0 - self.low / 2.0
    }

    /// Half of its surface, which is in proportion to the chance that a random ray meets it.
    #[inline]
    pub fn area(self) -> f64 {
        let size = (self.high.as_dvec3() - self.low.as_dvec3()).max(DVec3::ZERO);
        size.x * size.y + size.y * size.z + size.z * size.x
    }
}
