//! A ball around an instance. Half of the rays that cross the box of a rounded mesh pass by this.

use glam::{DVec3, Vec3};

use super::doubles::DVec3s;
use super::slabs::ROUNDING;
use crate::simd::*;

/// It is small, so that those of a whole scene stay in the cache.
#[derive(Clone, Copy)]
pub(super) struct Ball {
    centre: Vec3,
    radius: f32,
}

impl Ball {
    /// It is widened to cover the rounding to f32.
    pub fn new(centre: DVec3, radius: f64) -> Self {
        let slack = (centre.abs().element_sum() + radius) * ROUNDING;
        Self {
            centre: centre.as_vec3(),
            radius: ((radius + slack) as f32).next_up(),
        }
    }

    /// A bit for each ray whose line surely passes by. Numbers that overflow leave no such bit.
    #[inline(always)]
    pub fn is_missed<S: Simd>(&self, origin: DVec3s<S>, direction: DVec3s<S>) -> u64 {
        let from_centre = origin.moved(-self.centre.as_dvec3());
        let reach = from_centre.manhattan_length() * ROUNDING + f64::from(self.radius);
        let apart = from_centre.cross(direction).length_squared();
        (apart.simd_gt(reach * reach) & apart.is_finite()).to_bitmask()
    }
}
