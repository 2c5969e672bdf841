//! A drag along an arrow, round a ring or of a link has one number to find, such as an angle. It is the one that brings
//! the point which was grabbed nearest to the pointer on the screen, which works from any side and in any projection.

use glam::DVec2;

/// The search starts with strides of this many radians, or pixels, and ends when they are this share of that.
pub(super) const STRIDE_RADIANS: f64 = 0.1;
pub(super) const STRIDE_PIXELS: f64 = 20.0;
const FINEST_SHARE: f64 = 1e-6;
const MOST_STRIDES: u32 = 300;

/// Walks from `start` to the nearest number at which a point comes closest to the pointer.
pub(super) fn closest(start: f64, first_stride: f64, pointer: DVec2, pixel_at: impl Fn(f64) -> Option<DVec2>) -> f64 {
    let miss = |amount: f64| pixel_at(amount).map_or(f64::INFINITY, |pixel| pixel.distance_squared(pointer));
    let mut best = start;
    let mut stride = first_stride;
    for _ in 0..MOST_STRIDES {
        let better = [best + stride, best - stride]
            .into_iter()
            .find(|other| miss(*other) < miss(best));
        match better {
            Some(better) => best = better,
            None if stride < first_stride * FINEST_SHARE => break,
            None => stride /= 2.0,
        }
    }
    best
}
