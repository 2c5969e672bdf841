//! From a file's own red, green and blue to those of sRGB.

use glam::{DMat3, DVec2, DVec3, Mat3A, dvec2};

/// The CIE x and y of red, green, blue and white.
pub(super) type Primaries = [DVec2; 4];

const SRGB: Primaries = [
    dvec2(0.64, 0.33),
    dvec2(0.3, 0.6),
    dvec2(0.15, 0.06),
    dvec2(0.3127, 0.329),
];
/// X, Y and Z themselves, with a white of equal energy.
pub(super) const CIE_XYZ: Primaries = [DVec2::X, DVec2::Y, DVec2::ZERO, DVec2::splat(1.0 / 3.0)];
/// Files give three or four digits.
const SAME: f64 = 1e-3;
/// From XYZ to the responses in which Bradford's method adapts one white to another, column by column.
const CONES_FROM_XYZ: DMat3 = DMat3::from_cols_array(&[
    0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296,
]);

/// White stays white. `None` if there is nothing to do, or if they span no colours, as the zeros of some programs.
pub(super) fn to_srgb(own: Primaries) -> Option<Mat3A> {
    if own.iter().zip(SRGB).all(|(own, usual)| own.abs_diff_eq(usual, SAME)) {
        return None;
    }
    let gains = (CONES_FROM_XYZ * white_of(SRGB)) / (CONES_FROM_XYZ * white_of(own));
    let adaptation = CONES_FROM_XYZ.inverse() * DMat3::from_diagonal(gains) * CONES_FROM_XYZ;
    let matrix = xyz_from(SRGB).inverse() * adaptation * xyz_from(own);
    matrix.is_finite().then(|| matrix.as_mat3().into())
}

fn with_z(chromaticity: DVec2) -> DVec3 {
    chromaticity.extend(1.0 - chromaticity.element_sum())
}

/// In XYZ, with a luminance of 1.
fn white_of([.., white]: Primaries) -> DVec3 {
    with_z(white) / white.y
}

/// Each primary is as bright as it must be for the three to add up to white.
fn xyz_from(primaries: Primaries) -> DMat3 {
    let [red, green, blue, _] = primaries.map(with_z);
    let directions = DMat3::from_cols(red, green, blue);
    directions * DMat3::from_diagonal(directions.inverse() * white_of(primaries))
}
