//! Stands a camera back until it sees all of a subject.

use glam::{DAffine3, DMat3, DVec3};

use super::{Camera, FreeCamera, Projection};
use crate::geometry::Bounds;

const FOV_Y_DEGREES: f64 = 35.0;
/// The share of the picture that the subject fills.
const FILL: f64 = 0.88;
/// However thin the subject is, the camera stays this many of its radii from its middle.
const LEAST_RADII: f64 = 1.1;
/// Where the camera stands when there is nothing to see.
const EMPTY_DISTANCE: f64 = 3.0;
/// The near plane lies at the subject's distance over this.
const NEAR_DIVISOR: f64 = 1000.0;

/// A camera, turned as given, that stands just far enough back to see every box whole.
pub(crate) fn framing(boxes: &[Bounds], rotation: DMat3, aspect: f64) -> FreeCamera {
    let usable = |bounds: &&Bounds| !bounds.is_empty() && bounds.radius().is_finite();
    let corners = || {
        boxes
            .iter()
            .filter(usable)
            .flat_map(Bounds::corners)
            .map(|corner| rotation.transpose() * corner)
    };
    let seen = Some(Bounds::around(corners())).filter(|seen| !seen.is_empty());
    let (centre, radius) = seen.map_or((DVec3::ZERO, 0.0), |seen| (seen.centre(), seen.radius()));
    let slope = libm::tan(FOV_Y_DEGREES.to_radians() / 2.0) * FILL;
    let needed = |corner: DVec3| corner.z + (corner.x.abs() / aspect).max(corner.y.abs()) / slope;
    let distance = corners()
        .map(|corner| needed(corner - centre))
        .fold(radius * LEAST_RADII, f64::max);
    let distance = if distance > 0.0 { distance } else { EMPTY_DISTANCE };
    let camera = Camera::new(
        Projection::FovY(FOV_Y_DEGREES.to_radians()),
        distance / NEAR_DIVISOR,
        f64::INFINITY,
    );
    let position = rotation * (centre + DVec3::Z * distance);
    FreeCamera::new(camera, DAffine3::from_mat3_translation(rotation, position), distance)
}
