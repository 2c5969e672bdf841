//! Between glam's types and parry's, which come from another version of glam.

use glam::{DAffine3, DQuat, DVec3};
use parry3d_f64::math::{Pose, Rotation, Vector};

#[inline]
pub fn to_parry(vector: DVec3) -> Vector {
    Vector::from_array(vector.to_array())
}

#[inline]
pub fn from_parry(vector: Vector) -> DVec3 {
    DVec3::from_array(vector.to_array())
}

/// The matrix must be rigid.
pub fn pose_to_parry(matrix: &DAffine3) -> Pose {
    let rotation = DQuat::from_mat3(&matrix.matrix3).normalize();
    Pose::from_parts(to_parry(matrix.translation), Rotation::from_array(rotation.to_array()))
}

pub fn pose_from_parry(pose: &Pose) -> DAffine3 {
    DAffine3::from_rotation_translation(
        DQuat::from_array(pose.rotation.to_array()),
        from_parry(pose.translation),
    )
}
