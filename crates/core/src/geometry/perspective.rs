//! Perspective projections, into OpenGL's canonical cube. `near` and `far` are positive distances, and `far` may be
//! infinite.

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, DVec4, dvec3, dvec4};

use super::{homogeneous, parallel};
use crate::error::{Result, ensure};

/// `glFrustum`: the four sides are measured on the near plane, and need not be centred.
pub fn frustum(left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> DMat4 {
    let mut matrix = glam::dcamera::rh::proj::opengl::frustum(left, right, bottom, top, near, far);
    if far.is_infinite() {
        matrix.z_axis.z = -1.0;
        matrix.w_axis.z = -2.0 * near;
    }
    matrix
}

/// A centred frustum. `aspect` is width over height.
pub fn symmetric(fov_y: f64, aspect: f64, near: f64, far: f64) -> DMat4 {
    let top = near * libm::tan(fov_y / 2.0);
    frustum(-top * aspect, top * aspect, -top, top, near, far)
}

/// The textbook's P, which squeezes a frustum into a box. Here `n` and `f` are z coordinates, so negative.
pub fn frustum_to_box(n: f64, f: f64) -> DMat4 {
    DMat4::from_cols(
        DVec4::X * n,
        DVec4::Y * n,
        dvec4(0.0, 0.0, n + f, 1.0),
        DVec4::Z * (-f * n),
    )
}

/// The textbook's ortho · P, with `n` and `f` negative. It takes the near plane to +1 and the far plane to -1.
pub fn textbook(left: f64, right: f64, bottom: f64, top: f64, n: f64, f: f64) -> DMat4 {
    parallel::orthographic(left, right, bottom, top, -f, -n) * frustum_to_box(n, f)
}

/// The field of view that fills the image with `height` at `distance`.
///
/// Holding `height` while the camera backs away is a dolly zoom. Its limit is the orthographic projection.
pub fn fov_for_height(height: f64, distance: f64) -> f64 {
    2.0 * libm::atan(height / (2.0 * distance))
}

/// Where lines along `direction` meet, in normalised device coordinates. `None` when they stay parallel.
pub fn vanishing_point(clip_from_world: &DMat4, direction: DVec3) -> Option<DVec2> {
    let clip = *clip_from_world * homogeneous::direction(direction);
    (clip.w.abs() > 1e-9 * clip.length()).then(|| clip.truncate().truncate() / clip.w)
}

/// How many of a model's three axes have a finite vanishing point: one-, two- or three-point perspective, or 0 for a
/// parallel projection.
pub fn vanishing_point_count(clip_from_model: &DMat4) -> usize {
    DVec3::AXES
        .iter()
        .filter_map(|axis| vanishing_point(clip_from_model, *axis))
        .count()
}

/// A camera as OpenCV describes it: x right, y down, z ahead, and pixel centres at whole numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pinhole {
    /// (fx, fy), in pixels.
    pub focal: DVec2,
    /// (cx, cy), in pixels.
    pub centre: DVec2,
}

impl Pinhole {
    /// Reads an intrinsic matrix K, which must have no skew.
    pub fn from_intrinsic_matrix(matrix: &DMat3) -> Result<Self> {
        let pinhole = Self {
            focal: DVec2::new(matrix.x_axis.x, matrix.y_axis.y),
            centre: matrix.z_axis.truncate(),
        };
        ensure!(
            pinhole.intrinsic_matrix() == *matrix && pinhole.focal.min_element() > 0.0,
            "expected the rows (fx, 0, cx), (0, fy, cy) and (0, 0, 1), with fx and fy above 0, but found {:?}",
            matrix.transpose().to_cols_array_2d()
        );
        Ok(pinhole)
    }

    /// The intrinsic matrix K.
    pub fn intrinsic_matrix(&self) -> DMat3 {
        DMat3::from_cols(
            DVec3::X * self.focal.x,
            DVec3::Y * self.focal.y,
            self.centre.extend(1.0),
        )
    }

    /// The 3x4 matrix K [R t], for a camera whose view matrix follows this library's axes.
    pub fn camera_matrix(&self, view_from_world: &DAffine3) -> DAffine3 {
        DAffine3::from_mat3(self.intrinsic_matrix()) * DAffine3::from_scale(dvec3(1.0, -1.0, -1.0)) * *view_from_world
    }

    /// The pixel that sees a world point. `None` in the plane of the eye.
    pub fn project(&self, view_from_world: &DAffine3, point: DVec3) -> Option<DVec2> {
        homogeneous::divide_2d(self.camera_matrix(view_from_world).transform_point3(point))
    }

    /// The off-axis frustum that draws the same picture on an image of `size` pixels.
    pub fn frustum(&self, size: DVec2, near: f64, far: f64) -> DMat4 {
        let before = (self.centre + 0.5) * near / self.focal;
        let after = (size - self.centre - 0.5) * near / self.focal;
        frustum(-before.x, after.x, -after.y, before.y, near, far)
    }
}
