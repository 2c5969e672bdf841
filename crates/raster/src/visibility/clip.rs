//! Real clipping, for the few triangles that cross the near plane or leave the guard band.

use std::cell::RefCell;

use armillary_core::geometry::volume::clip_polygon;
use glam::DVec4;

use super::buffer::Identity;
use super::fill_large;
use super::project::{GUARD_BAND, snap};
use super::target::{Facing, Target};
use crate::placement::job::Job;
use crate::simd::*;

thread_local! {
    static POLYGON: RefCell<Vec<DVec4>> = const { RefCell::new(Vec::new()) };
}

/// The far plane needs no clipping: depths beyond it are negative, and fail the depth test.
#[inline(never)]
pub(crate) fn fill<S: Simd, const SAMPLES: usize>(
    simd: S,
    job: &Job,
    triangle: [DVec4; 3],
    facing: Facing,
    identity: Identity,
    target: &mut Target,
) {
    let planes = job.view.planes(GUARD_BAND.into());
    POLYGON.with_borrow_mut(|polygon| {
        polygon.clear();
        polygon.extend(triangle);
        clip_polygon(polygon, &planes[..planes.len() - 1]);
        // A fan of triangles covers what is left.
        for next in 2..polygon.len() {
            let corners = [0, next - 1, next].map(|index| snap(polygon[index], job));
            fill_large::fill::<S, SAMPLES>(simd, corners, facing, identity, target);
        }
    });
}
