//! The box around a cloud, without the few points that a scanner throws far away.

use glam::{DVec3, Vec3};

use super::MeshData;
use crate::geometry::Bounds;

/// At each end of each axis, up to one point in this many may be a stray.
const POINTS_FOR_A_STRAY: usize = 50;
/// No more than about this many are sorted to find where most lie.
const MOST_SAMPLED: usize = 1 << 14;

/// A stray lies further from the box around most points than that box is wide. `None` if it is not a cloud.
pub(super) fn bounds_without_strays(cloud: &MeshData) -> Option<Bounds> {
    if cloud.points.len() < POINTS_FOR_A_STRAY || !cloud.triangles.is_empty() || !cloud.lines.is_empty() {
        return None;
    }
    let positions = || cloud.points.iter().map(|vertex| cloud.positions[*vertex as usize]);
    // An odd step does not keep to one column of a depth image.
    let mut sample: Vec<Vec3> = positions().step_by((cloud.points.len() / MOST_SAMPLED) | 1).collect();
    let skipped = sample.len() / POINTS_FOR_A_STRAY;
    let [mut low, mut high] = [DVec3::ZERO; 2];
    for axis in 0..3 {
        sample.sort_unstable_by(|one, other| one[axis].total_cmp(&other[axis]));
        low[axis] = sample[skipped][axis].into();
        high[axis] = sample[sample.len() - 1 - skipped][axis].into();
    }
    let reach = Some((high - low).max_element()).filter(|reach| *reach > 0.0)?;
    let is_near = |point: &DVec3| point.cmpge(low - reach).all() && point.cmple(high + reach).all();
    Some(Bounds::around(positions().map(Vec3::as_dvec3).filter(is_near)))
}
