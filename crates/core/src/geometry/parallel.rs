//! Parallel projections, into OpenGL's canonical cube.

pub use glam::dcamera::rh::proj::opengl::orthographic;
use glam::{DAffine3, DMat4, DVec3, dvec3};

use super::{active, viewing};

/// The `depth_scale` that keeps lengths along the depth axis: projectors meet the picture at 45°.
pub const CAVALIER: f64 = 1.0;
/// The `depth_scale` that halves them: projectors meet the picture at atan 2.
pub const CABINET: f64 = 0.5;

/// The shear that makes an orthographic projection oblique; multiply it on the right.
///
/// A point that lies d behind the picture plane, which is `plane` ahead of the eye, moves by
/// d · `depth_scale` · (cos `angle`, sin `angle`).
pub fn oblique_shear(depth_scale: f64, angle: f64, plane: f64) -> DMat4 {
    let (sin, cos) = libm::sincos(angle);
    let slant = active::shear(0.0, -depth_scale * cos, 0.0, -depth_scale * sin, 0.0, 0.0);
    active::about(dvec3(0.0, 0.0, -plane), slant.matrix3).into()
}

/// The directions from which a technical drawing sees an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StandardView {
    /// From +Y, with -Z up the page.
    Plan,
    /// From +Z.
    Elevation,
    /// From +X.
    Side,
    /// From (1, 1, 1), which shortens all three axes alike.
    Isometric,
}

impl StandardView {
    /// The camera's pose at `distance` from `target`.
    pub fn pose(self, target: DVec3, distance: f64) -> DAffine3 {
        let (azimuth, elevation) = match self {
            Self::Plan => (0.0, 90f64.to_radians()),
            Self::Elevation => (0.0, 0.0),
            Self::Side => (-90f64.to_radians(), 0.0),
            Self::Isometric => (-45f64.to_radians(), libm::atan(0.5f64.sqrt())),
        };
        DAffine3::from_translation(target) * viewing::polar_pose(distance, azimuth, elevation, 0.0)
    }
}
