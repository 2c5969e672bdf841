//! The highlight of classic lighting.

use crate::simd::*;

/// Blinn's form of Phong's highlight: brightest where the normal lies halfway between the lamp and the viewer.
///
/// All three vectors are of unit length.
#[inline(always)]
pub(crate) fn highlight<S: Simd>(
    normal: Vec3x16<S>,
    towards_lamp: Vec3x16<S>,
    view: Vec3x16<S>,
    shininess: f32,
) -> Floats<S> {
    let halfway = towards_lamp + view;
    let cosine = normal.dot(halfway) / halfway.dot(halfway).at_least(1e-36).sqrt();
    power(saturate(cosine), shininess)
}
