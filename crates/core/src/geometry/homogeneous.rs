//! Points and directions with one more coordinate, so that translation and perspective become matrices.
//!
//! ```
//! use armillary_core::geometry::homogeneous::{direction, divide};
//! use armillary_core::glam::{DVec3, dvec3, dvec4};
//!
//! assert_eq!(divide(dvec4(2.0, 4.0, 6.0, 2.0)), Some(dvec3(1.0, 2.0, 3.0)));
//! assert_eq!(divide(direction(DVec3::X)), None);
//! ```

use glam::{DVec2, DVec3, DVec4};

/// A position: w = 1, so translation moves it.
pub fn point(position: DVec3) -> DVec4 {
    position.extend(1.0)
}

/// A direction, or point at infinity: w = 0, so translation leaves it alone.
pub fn direction(vector: DVec3) -> DVec4 {
    vector.extend(0.0)
}

/// The ordinary point, or `None` for one at infinity.
pub fn divide(point: DVec4) -> Option<DVec3> {
    Some(point.truncate() / point.w).filter(|divided| divided.is_finite())
}

/// Whether one is a non-zero multiple of the other, to a relative `tolerance`.
pub fn same_point(a: DVec4, b: DVec4, tolerance: f64) -> bool {
    let units = a.try_normalize().zip(b.try_normalize());
    units.is_some_and(|(a, b)| a.abs_diff_eq(b, tolerance) || a.abs_diff_eq(-b, tolerance))
}

/// [`point`] in the plane, for 3x3 matrices.
pub fn point_2d(position: DVec2) -> DVec3 {
    position.extend(1.0)
}

/// [`direction`] in the plane.
pub fn direction_2d(vector: DVec2) -> DVec3 {
    vector.extend(0.0)
}

/// [`divide`] in the plane.
pub fn divide_2d(point: DVec3) -> Option<DVec2> {
    Some(point.truncate() / point.z).filter(|divided| divided.is_finite())
}

/// [`same_point`] in the plane.
pub fn same_point_2d(a: DVec3, b: DVec3, tolerance: f64) -> bool {
    same_point(a.extend(0.0), b.extend(0.0), tolerance)
}
