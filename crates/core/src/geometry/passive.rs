//! Transforms that leave an object where it is and describe it from another frame.
//!
//! A frame is held as its pose, `world_from_frame`. The passive transform is the inverse of that active one.

use glam::{DAffine3, DMat3, DVec3};

/// The pose of a frame with this origin and these axes, which may be skewed or scaled.
pub fn frame(origin: DVec3, x: DVec3, y: DVec3, z: DVec3) -> DAffine3 {
    DAffine3::from_cols(x, y, z, origin)
}

/// The orthonormal frame at `origin` whose x points at `on_x`, with `in_xy` on the +y side of its xy plane.
/// `None` when the points are in line.
pub fn frame_from_points(origin: DVec3, on_x: DVec3, in_xy: DVec3) -> Option<DAffine3> {
    let x = (on_x - origin).try_normalize()?;
    let z = x.cross(in_xy - origin).try_normalize()?;
    Some(frame(origin, x, z.cross(x), z))
}

/// The inverse, or `None` for a singular transform.
pub fn try_inverse(transform: &DAffine3) -> Option<DAffine3> {
    let m = transform.matrix3;
    // Rounding leaves a flattening matrix with a tiny determinant, not with zero.
    let rounding = 8.0 * f64::EPSILON * m.x_axis.length() * m.y_axis.length() * m.z_axis.length();
    (m.determinant().abs() > rounding)
        .then(|| transform.inverse())
        .filter(DAffine3::is_finite)
}

/// The coordinates that a world point has in a frame. `None` for a singular frame.
pub fn point_in_frame(point: DVec3, world_from_frame: &DAffine3) -> Option<DVec3> {
    Some(try_inverse(world_from_frame)?.transform_point3(point))
}

/// `frame_from_object`: an object's pose as seen from a frame. `None` for a singular frame.
pub fn pose_in_frame(world_from_object: &DAffine3, world_from_frame: &DAffine3) -> Option<DAffine3> {
    Some(try_inverse(world_from_frame)? * *world_from_object)
}

/// Takes `vector` onto +X in two turns: about X into the xy plane, then about Z. `None` for a zero vector.
pub fn align_with_x_by_turns(vector: DVec3) -> Option<DMat3> {
    let v = vector.try_normalize()?;
    let into_plane = DMat3::from_rotation_x(-libm::atan2(v.z, v.y));
    Some(DMat3::from_rotation_z(-libm::atan2(libm::hypot(v.y, v.z), v.x)) * into_plane)
}

/// Takes `vector` onto +X with no angles: the rows are an orthonormal basis. `None` for a zero vector.
pub fn align_with_x_by_cross_products(vector: DVec3) -> Option<DMat3> {
    let first = vector.try_normalize()?;
    let second = first.cross(DVec3::X).try_normalize().unwrap_or(DVec3::Y);
    Some(DMat3::from_cols(first, second, first.cross(second)).transpose())
}
