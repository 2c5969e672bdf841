//! Real clipping, for the few triangles that cross the near plane or leave the guard band.

use std::cell::RefCell;

use glam::{DVec4, dvec4};

use super::fill_large::{self, Identity, Target};
use super::lanes::*;
use super::setup::{Facing, snap};
use super::tile::Job;
use crate::geometry::volume::clip_polygon;

/// How many pixels beyond the image a vertex may lie. With the largest image, edge functions then just fit 32 bits.
pub(super) const GUARD_BAND: f32 = 2048.0;

thread_local! {
    static POLYGON: RefCell<Vec<DVec4>> = const { RefCell::new(Vec::new()) };
}

/// The far plane needs no clipping: depths beyond it are negative, and fail the depth test.
#[inline(never)]
pub(super) fn fill<S: Simd, const SAMPLES: usize>(
    simd: S,
    job: &Job,
    triangle: [DVec4; 3],
    facing: Facing,
    identity: Identity,
    target: &mut Target,
) {
    let (band, [width, height]) = (f64::from(GUARD_BAND), job.view.size.map(f64::from));
    let planes = [
        dvec4(0.0, 0.0, -1.0, 1.0),
        dvec4(1.0, 0.0, 0.0, band),
        dvec4(-1.0, 0.0, 0.0, width + band),
        dvec4(0.0, 1.0, 0.0, band),
        dvec4(0.0, -1.0, 0.0, height + band),
    ];
    POLYGON.with_borrow_mut(|polygon| {
        polygon.clear();
        polygon.extend(triangle);
        clip_polygon(polygon, &planes);
        for next in 2..polygon.len() {
            let corners = [0, next - 1, next].map(|index| snap(polygon[index], job));
            fill_large::fill::<S, SAMPLES>(simd, corners, facing, identity, target);
        }
    });
}
