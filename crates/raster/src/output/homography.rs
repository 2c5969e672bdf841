//! From a pixel back to what a 3x3 matrix put there: a point of a plane, or a direction.

use glam::{DMat3, DVec3, Vec4};

/// Takes the x, y and w rows of a matrix to the screen, and gives the rows of the one from the pixels of a tile.
pub(super) fn from_pixel_of_tile([x, y, w]: [DVec3; 3], origin: [i32; 2]) -> [Vec4; 3] {
    let x_in_tile = x - w * f64::from(origin[0]);
    let y_in_tile = y - w * f64::from(origin[1]);
    // These rows go in as columns, so the inverse's rows come out as columns too.
    let inverse = DMat3::from_cols(x_in_tile, y_in_tile, w).inverse();
    [inverse.x_axis, inverse.y_axis, inverse.z_axis].map(|row| row.as_vec3().extend(0.0))
}
