//! What a ray has met, and which of two things it keeps.

use armillary_core::asset::ray_bvh::TrianglePack;
use glam::{DVec2, DVec3, Vec3};

/// Two surfaces whose distances differ by less than this share count as one. As in a picture, the lower id then wins.
pub(super) const TIE: f64 = 1e-11;

/// Where a ray meets a triangle.
#[derive(Clone, Copy)]
pub struct Crossing<'a> {
    pub instance: usize,
    pub distance: f64,
    /// Whether the ray has come to the back of the triangle.
    pub is_back: bool,
    pub(super) id: u32,
    /// Of the second and the third corner.
    pub(super) weights: DVec2,
    pub(super) pack: &'a TrianglePack,
    /// The triangle's place in its pack of sixteen.
    pub lane: usize,
}

impl Crossing<'_> {
    /// The numbers of the triangle's vertices.
    pub fn triangle(&self) -> [u32; 3] {
        self.pack.triangles[self.lane]
    }

    /// Their positions in the mesh.
    #[inline]
    pub fn corners(&self) -> [Vec3; 3] {
        self.pack.corners_at(self.lane)
    }

    /// Their barycentric weights.
    pub fn weights(&self) -> Vec3 {
        let DVec2 { x: second, y: third } = self.weights;
        DVec3::new(1.0 - second - third, second, third).as_vec3()
    }

    #[inline]
    pub fn shares_triangle_with(&self, other: &Self) -> bool {
        // One test is guessed wrong less often than three.
        (self.instance == other.instance) & std::ptr::eq(self.pack, other.pack) & (self.lane == other.lane)
    }

    /// Whether it takes the place of one that is no more than a tie nearer. It must not matter which was found first.
    #[inline(always)]
    pub(super) fn beats(&self, other: &Self) -> bool {
        if self.id != other.id {
            return self.id < other.id || self.distance < other.distance * (1.0 - TIE);
        }
        if self.distance != other.distance {
            return self.distance < other.distance;
        }
        (self.instance, self.triangle()) < (other.instance, other.triangle())
    }
}
