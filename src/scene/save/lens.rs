//! A camera's lens, as a scene writes it.

use crate::camera::{Camera, Projection, Sides};
use crate::geometry::Calibration;
use crate::geometry::perspective::Pinhole;

pub(super) fn lens(camera: &Camera) -> String {
    let sides = |Sides {
                     left,
                     right,
                     bottom,
                     top,
                 }| { format!("left: {left:?}, right: {right:?}, bottom: {bottom:?}, top: {top:?}") };
    let intrinsics = |Pinhole { focal, centre }, size: glam::DVec2| {
        format!(
            "Intrinsics(fx: {:?}, fy: {:?}, cx: {:?}, cy: {:?}, width: {:?}, height: {:?}",
            focal.x, focal.y, centre.x, centre.y, size.x, size.y
        )
    };
    let opening = match camera.projection {
        Projection::FovY(angle) => format!("Perspective(fov_y: {:?}", angle.to_degrees()),
        Projection::FovX(angle) => format!("Perspective(fov_x: {:?}", angle.to_degrees()),
        Projection::DollyZoom { height, subject } => {
            format!("DollyZoom(height: {height:?}, subject: {:?}", subject.to_array())
        }
        Projection::Frustum(edges) => format!("Frustum({}", sides(edges)),
        Projection::Window(edges) => format!("Window({}", sides(edges)),
        Projection::Orthographic(height) => format!("Orthographic(height: {height:?}"),
        Projection::Box(edges) => format!("Orthographic({}", sides(edges)),
        Projection::Oblique {
            height,
            depth_scale,
            angle,
            plane,
        } => format!(
            "Oblique(height: {height:?}, depth_scale: {depth_scale:?}, angle: {:?}, plane: {plane:?}",
            angle.to_degrees()
        ),
        Projection::Intrinsics { pinhole, size } => intrinsics(pinhole, size),
        Projection::Lens(lens) => intrinsics(lens.pinhole, lens.size) + &lens_fields(&lens),
    };
    let Camera { near, far, .. } = camera;
    if far.is_finite() {
        format!("{opening}, near: {near:?}, far: {far:?})")
    } else {
        format!("{opening}, near: {near:?})")
    }
}

/// What a real lens has beyond its pinhole.
fn lens_fields(lens: &Calibration) -> String {
    let distortion = lens.distortion;
    let mut fields = format!(
        ", distortion: {:?}, fisheye: {}",
        distortion.coefficients(),
        distortion.is_fisheye()
    );
    if distortion.skew() != 0.0 {
        fields += &format!(", skew: {:?}", lens.matrix().y_axis.x);
    }
    if let Some(turn) = distortion.rectification() {
        fields += &format!(", rectification: {:?}", turn.transpose().to_cols_array());
    }
    fields
}
