//! The methods of [`Transform`] that a user of Bevy expects, in f64.
//!
//! A `Transform` is a whole matrix. So its `translation` is a field, but its rotation and its scale are methods.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::Transform;
use crate::geometry::viewing;

impl Transform {
    /// Moved to a point, unturned and unscaled.
    pub fn from_translation(translation: DVec3) -> Self {
        Self(DAffine3::from_translation(translation))
    }

    /// Turned about the origin.
    pub fn from_rotation(rotation: DQuat) -> Self {
        Self(DAffine3::from_quat(rotation))
    }

    /// Scaled along each axis.
    pub fn from_scale(scale: DVec3) -> Self {
        Self(DAffine3::from_scale(scale))
    }

    /// The same at another point.
    pub fn with_translation(mut self, translation: DVec3) -> Self {
        self.0.translation = translation;
        self
    }

    /// The same with another rotation. See [`set_rotation`](Self::set_rotation).
    pub fn with_rotation(mut self, rotation: DQuat) -> Self {
        self.set_rotation(rotation);
        self
    }

    /// The same with another scale. See [`set_scale`](Self::set_scale).
    pub fn with_scale(mut self, scale: DVec3) -> Self {
        self.set_scale(scale);
        self
    }

    /// The same, facing along a direction. See [`look_to`](Self::look_to).
    pub fn looking_to(mut self, direction: DVec3, up: DVec3) -> Self {
        self.look_to(direction, up);
        self
    }

    /// How it is turned. A matrix that is flattened counts as unturned.
    pub fn rotation(&self) -> DQuat {
        let (_, rotation, _) = self.0.to_scale_rotation_translation();
        if rotation.is_finite() {
            rotation.normalize()
        } else {
            DQuat::IDENTITY
        }
    }

    /// The lengths of its axes. A mirror makes x negative.
    pub fn scale(&self) -> DVec3 {
        let DMat3 { x_axis, y_axis, z_axis } = self.0.matrix3;
        let sign = if self.0.matrix3.determinant() < 0.0 { -1.0 } else { 1.0 };
        DVec3::new(sign * x_axis.length(), y_axis.length(), z_axis.length())
    }

    /// Replaces its rotation. It keeps its place and its scale, and loses any shear.
    pub fn set_rotation(&mut self, rotation: DQuat) {
        self.0 = DAffine3::from_scale_rotation_translation(self.scale(), rotation, self.0.translation);
    }

    /// Replaces its scale. It keeps its place and its rotation, and loses any shear.
    pub fn set_scale(&mut self, scale: DVec3) {
        self.0 = DAffine3::from_scale_rotation_translation(scale, self.rotation(), self.0.translation);
    }

    /// Turns its -Z to a point of its parent's frame. See [`look_to`](Self::look_to).
    pub fn look_at(&mut self, target: DVec3, up: DVec3) {
        self.look_to(target - self.0.translation, up);
    }

    /// Turns its -Z along a direction, with its +Y as near to `up` as can be. A direction of zero changes nothing.
    pub fn look_to(&mut self, direction: DVec3, up: DVec3) {
        // A gaze along `up` needs some other way up.
        let mut ups = [up, DVec3::NEG_Z, DVec3::Y].into_iter();
        if let Some(pose) = ups.find_map(|up| viewing::look_along(DVec3::ZERO, direction, up)) {
            self.0.matrix3 = pose.matrix3 * DMat3::from_diagonal(self.scale());
        }
    }

    /// Turns it where it stands, about its parent's axes.
    pub fn rotate(&mut self, rotation: DQuat) {
        self.0.matrix3 = DMat3::from_quat(rotation) * self.0.matrix3;
    }

    /// Turns it by radians about a unit axis of its parent.
    pub fn rotate_axis(&mut self, axis: DVec3, angle: f64) {
        self.rotate(DQuat::from_axis_angle(axis, angle));
    }

    /// Turns it by radians about its parent's x.
    pub fn rotate_x(&mut self, angle: f64) {
        self.rotate(DQuat::from_rotation_x(angle));
    }

    /// Turns it by radians about its parent's y.
    pub fn rotate_y(&mut self, angle: f64) {
        self.rotate(DQuat::from_rotation_y(angle));
    }

    /// Turns it by radians about its parent's z.
    pub fn rotate_z(&mut self, angle: f64) {
        self.rotate(DQuat::from_rotation_z(angle));
    }

    /// Turns it where it stands, about its own axes.
    pub fn rotate_local(&mut self, rotation: DQuat) {
        self.set_rotation(self.rotation() * rotation);
    }

    /// Turns it by radians about its own x.
    pub fn rotate_local_x(&mut self, angle: f64) {
        self.rotate_local(DQuat::from_rotation_x(angle));
    }

    /// Turns it by radians about its own y.
    pub fn rotate_local_y(&mut self, angle: f64) {
        self.rotate_local(DQuat::from_rotation_y(angle));
    }

    /// Turns it by radians about its own z.
    pub fn rotate_local_z(&mut self, angle: f64) {
        self.rotate_local(DQuat::from_rotation_z(angle));
    }

    /// Carries it around a point of its parent's frame, without turning it.
    pub fn translate_around(&mut self, point: DVec3, rotation: DQuat) {
        self.0.translation = point + rotation * (self.0.translation - point);
    }

    /// Carries it around a point of its parent's frame, and turns it by as much.
    pub fn rotate_around(&mut self, point: DVec3, rotation: DQuat) {
        self.translate_around(point, rotation);
        self.rotate(rotation);
    }

    /// Its -Z in its parent's frame, with a length of 1.
    pub fn forward(&self) -> DVec3 {
        -self.0.matrix3.z_axis.normalize_or(DVec3::Z)
    }

    /// Its +Z in its parent's frame, with a length of 1.
    pub fn back(&self) -> DVec3 {
        self.0.matrix3.z_axis.normalize_or(DVec3::Z)
    }

    /// Its +X in its parent's frame, with a length of 1.
    pub fn right(&self) -> DVec3 {
        self.0.matrix3.x_axis.normalize_or(DVec3::X)
    }

    /// Its -X in its parent's frame, with a length of 1.
    pub fn left(&self) -> DVec3 {
        -self.0.matrix3.x_axis.normalize_or(DVec3::X)
    }

    /// Its +Y in its parent's frame, with a length of 1.
    pub fn up(&self) -> DVec3 {
        self.0.matrix3.y_axis.normalize_or(DVec3::Y)
    }

    /// Its -Y in its parent's frame, with a length of 1.
    pub fn down(&self) -> DVec3 {
        -self.0.matrix3.y_axis.normalize_or(DVec3::Y)
    }

    /// The same as [`right`](Self::right).
    pub fn local_x(&self) -> DVec3 {
        self.right()
    }

    /// The same as [`up`](Self::up).
    pub fn local_y(&self) -> DVec3 {
        self.up()
    }

    /// The same as [`back`](Self::back).
    pub fn local_z(&self) -> DVec3 {
        self.back()
    }

    /// Takes a point from its own frame to its parent's.
    pub fn transform_point(&self, point: DVec3) -> DVec3 {
        self.0.transform_point3(point)
    }

    /// The same as `self * first`.
    pub fn mul_transform(&self, first: Self) -> Self {
        *self * first
    }
}

/// Bevy's `Transform::from_xyz(..).looking_at(target, up)`. It is in the [`prelude`](crate::prelude).
///
/// It is a trait because [`Transform::looking_at`] is already a constructor, which takes an eye and a target.
pub trait LookingAt {
    /// The same, with its -Z turned to a point. See [`Transform::look_at`].
    fn looking_at(self, target: DVec3, up: DVec3) -> Self;
}

impl LookingAt for Transform {
    fn looking_at(mut self, target: DVec3, up: DVec3) -> Self {
        self.look_at(target, up);
        self
    }
}
