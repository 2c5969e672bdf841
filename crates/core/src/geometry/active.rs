//! Transforms that move an object within a fixed frame.
//!
//! Translation, scaling and rotation about the origin are glam's own: see [`DAffine3`].

use glam::{DAffine3, DMat3, DVec3, dvec3};

/// Applies `linear` as if `centre` were the origin: T(centre) · linear · T(-centre).
pub fn about(centre: DVec3, linear: DMat3) -> DAffine3 {
    DAffine3::from_mat3_translation(linear, centre - linear * centre)
}

/// Turns counter-clockwise around an axis of any length through a point. `None` for a zero axis.
pub fn rotate(axis: DVec3, angle: f64, through: DVec3) -> Option<DAffine3> {
    Some(about(through, DMat3::from_axis_angle(axis.try_normalize()?, angle)))
}

/// The identity plus the six entries off its diagonal: `xy` adds that much y to x.
pub fn shear(xy: f64, xz: f64, yx: f64, yz: f64, zx: f64, zy: f64) -> DAffine3 {
    DAffine3::from_mat3(DMat3::from_cols(
        dvec3(1.0, yx, zx),
        dvec3(xy, 1.0, zy),
        dvec3(xz, yz, 1.0),
    ))
}

/// Mirrors in the plane through a point. `None` for a zero normal.
pub fn reflect(normal: DVec3, through: DVec3) -> Option<DAffine3> {
    scale_along(normal, -1.0, through)
}

/// Projects squarely onto the plane through a point; the result is singular. `None` for a zero normal.
pub fn flatten(normal: DVec3, through: DVec3) -> Option<DAffine3> {
    scale_along(normal, 0.0, through)
}

fn scale_along(axis: DVec3, factor: f64, through: DVec3) -> Option<DAffine3> {
    let n = axis.try_normalize()?;
    Some(about(
        through,
        DMat3::IDENTITY + DMat3::from_cols(n * n.x, n * n.y, n * n.z) * (factor - 1.0),
    ))
}

/// Ry(yaw) Rx(pitch) Rz(roll): the attitude of a craft that faces -Z with +Y up.
pub fn yaw_pitch_roll(yaw: f64, pitch: f64, roll: f64) -> DAffine3 {
    DAffine3::from_rotation_y(yaw) * DAffine3::from_rotation_x(pitch) * DAffine3::from_rotation_z(roll)
}

/// T(position) Rz(yaw) Rx(pitch) Ry(roll): an aircraft in a Z-up polar world. The pilot's view is its inverse.
pub fn aircraft_pose(position: Spherical, yaw: f64, pitch: f64, roll: f64) -> DAffine3 {
    DAffine3::from_translation(position.to_cartesian())
        * DAffine3::from_rotation_z(yaw)
        * DAffine3::from_rotation_x(pitch)
        * DAffine3::from_rotation_y(roll)
}

/// The same motion, written for axes whose z points the other way.
pub fn change_handedness(transform: DAffine3) -> DAffine3 {
    let flip = DAffine3::from_scale(dvec3(1.0, 1.0, -1.0));
    flip * transform * flip
}

/// A position by distance and two angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spherical {
    /// Distance from the origin.
    pub rho: f64,
    /// Angle down from +Z.
    pub theta: f64,
    /// Angle around Z, from +X towards +Y.
    pub phi: f64,
}

impl Spherical {
    /// rho (sin θ cos φ, sin θ sin φ, cos θ).
    pub fn to_cartesian(self) -> DVec3 {
        let (sin_theta, cos_theta) = libm::sincos(self.theta);
        let (sin_phi, cos_phi) = libm::sincos(self.phi);
        self.rho * dvec3(sin_theta * cos_phi, sin_theta * sin_phi, cos_theta)
    }

    /// The inverse, with θ in [0, π] and φ in [-π, π].
    pub fn from_cartesian(point: DVec3) -> Self {
        let theta = libm::atan2(point.truncate().length(), point.z);
        Self {
            rho: point.length(),
            theta,
            phi: libm::atan2(point.y, point.x),
        }
    }
}
