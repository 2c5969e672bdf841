//! A node's matrix in the world.

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3};

use crate::geometry::{passive, viewing};

/// `world_from_local`, written by [`propagate`](super::propagate).
///
/// At Neptune's distance an f64 steps by a millimetre, which a camera beside a robot would see. So the translation
/// also keeps what rounding dropped, and the methods that compare two poses put it back.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
pub struct GlobalTransform {
    rounded: DAffine3,
    dropped: DVec3,
}

impl GlobalTransform {
    /// The world's own frame.
    pub const IDENTITY: Self = Self {
        rounded: DAffine3::IDENTITY,
        dropped: DVec3::ZERO,
    };

    /// The matrix that takes a point in the entity's frame to the world.
    pub fn affine(&self) -> DAffine3 {
        DAffine3::from_mat3_translation(self.rounded.matrix3, self.translation())
    }

    /// Where the local origin is in the world.
    pub fn translation(&self) -> DVec3 {
        self.rounded.translation + self.dropped
    }

    /// The world matrix of a child with this local matrix.
    #[inline(always)]
    pub fn then(&self, local: &DAffine3) -> Self {
        let base = self.rounded.translation;
        let offset = self.rounded.matrix3 * local.translation;
        // Knuth's two-sum gives the exact error of the addition.
        let sum = base + offset;
        let offset_taken = sum - base;
        let error = (base - (sum - offset_taken)) + (offset - offset_taken);
        let rounded = DAffine3::from_mat3_translation(self.rounded.matrix3 * local.matrix3, sum);
        Self {
            rounded,
            dropped: self.dropped + error,
        }
    }

    /// The matrix in a world whose origin has moved to `other`'s, with the axes unchanged.
    #[inline(always)]
    pub fn centred_on(&self, other: &Self) -> DAffine3 {
        let offset = (self.rounded.translation - other.rounded.translation) + (self.dropped - other.dropped);
        DAffine3::from_mat3_translation(self.rounded.matrix3, offset)
    }

    /// A point near its origin, and its matrix in a world whose origin has moved there. No digit is lost.
    #[inline]
    pub(crate) fn split(&self) -> (DVec3, DAffine3) {
        let rest = DAffine3::from_mat3_translation(self.rounded.matrix3, self.dropped);
        (self.rounded.translation, rest)
    }

    /// The same origin, with square right-handed axes of unit length that keep the direction of Z.
    pub(crate) fn rigid(&self) -> Self {
        let axes = self.rounded.matrix3;
        let upright = viewing::look_along(self.rounded.translation, -axes.z_axis, axes.y_axis);
        Self {
            rounded: upright.unwrap_or(DAffine3::from_translation(self.rounded.translation)),
            ..*self
        }
    }

    /// `other_from_local`: this pose in another node's frame. `None` when that frame is singular.
    pub fn in_frame_of(&self, other: &Self) -> Option<DAffine3> {
        passive::pose_in_frame(&self.centred_on(other), &other.centred_on(other))
    }
}

impl From<DAffine3> for GlobalTransform {
    fn from(world_from_local: DAffine3) -> Self {
        Self {
            rounded: world_from_local,
            dropped: DVec3::ZERO,
        }
    }
}
