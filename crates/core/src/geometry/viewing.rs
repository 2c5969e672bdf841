//! Where a camera stands. A camera faces its own -Z, and its view matrix is the inverse of its pose.

use glam::{DAffine3, DVec3};

use super::passive;

/// The pose at `eye` that faces `target`. `None` when they coincide or `up` lies along the gaze.
pub fn look_at(eye: DVec3, target: DVec3, up: DVec3) -> Option<DAffine3> {
    look_along(eye, target - eye, up)
}

/// The pose at `eye` that faces along `gaze`. `None` when `gaze` is zero or `up` lies along it.
pub fn look_along(eye: DVec3, gaze: DVec3, up: DVec3) -> Option<DAffine3> {
    let back = -gaze.try_normalize()?;
    let across = up.try_normalize()?.cross(back);
    let right = (across.length() > 1e-12).then(|| across.normalize())?;
    Some(passive::frame(eye, right, back.cross(right), back))
}

/// The pose of a camera that circles the origin: Ry(-azimuth) Rx(-elevation) Rz(twist) T(0, 0, distance).
pub fn polar_pose(distance: f64, azimuth: f64, elevation: f64, twist: f64) -> DAffine3 {
    super::active::yaw_pitch_roll(-azimuth, -elevation, twist) * DAffine3::from_translation(DVec3::Z * distance)
}

/// `view_from_world` for a camera with this pose, wherever in a hierarchy it rides. `None` for a singular pose.
pub fn view_matrix(world_from_camera: &DAffine3) -> Option<DAffine3> {
    passive::try_inverse(world_from_camera)
}
