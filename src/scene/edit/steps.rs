//! From a matrix to steps that a person would have written.

use armillary_import::Step;
use glam::{DAffine3, DQuat, DVec3, EulerRot};

use crate::scene::{rounded, rounded_to_digits};

/// Numbers that differ by less than this share are the same, but for rounding errors.
const SAME: f64 = 1e-9;

/// A move, turns and a scale with so many decimals, without those that do nothing. A shear stays a matrix.
pub(super) fn steps_for(matrix: DAffine3, decimals: i32) -> Vec<Step> {
    let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
    let again = DAffine3::from_scale_rotation_translation(scale, rotation.normalize(), translation);
    if !again
        .matrix3
        .abs_diff_eq(matrix.matrix3, SAME * scale.abs().max_element())
    {
        return vec![Step::from_matrix(matrix.into())];
    }
    let translation = translation.map(|length| rounded(length, decimals));
    let scale = scale.map(|factor| rounded_to_digits(factor, decimals));

    let mut steps = Vec::new();
    steps.extend((translation != DVec3::ZERO).then(|| Step::translate(translation)));
    steps.extend(turns(rotation.normalize(), decimals));
    steps.extend((scale != DVec3::ONE).then_some(Step::Scale(scale.x, scale.y, scale.z)));
    steps
}

/// As few turns about x, y and z as any order of them comes to.
fn turns(rotation: DQuat, decimals: i32) -> Vec<Step> {
    use Step::{RotateX, RotateY, RotateZ};
    type Order = [fn(f64) -> Step; 3];
    let orders: [(EulerRot, Order); 4] = [
        (EulerRot::YXZ, [RotateY, RotateX, RotateZ]),
        (EulerRot::XYZ, [RotateX, RotateY, RotateZ]),
        (EulerRot::ZXY, [RotateZ, RotateX, RotateY]),
        (EulerRot::ZYX, [RotateZ, RotateY, RotateX]),
    ];
    let spelt = orders.map(|(order, steps)| {
        let degrees = <[f64; 3]>::from(rotation.to_euler(order)).map(|angle| rounded(angle.to_degrees(), decimals));
        let turns = degrees.into_iter().zip(steps).filter(|(angle, _)| *angle != 0.0);
        turns.map(|(angle, step)| step(angle)).collect::<Vec<_>>()
    });
    spelt.into_iter().min_by_key(Vec::len).unwrap_or_default()
}
