//! A node's matrix in its parent's frame.

use std::ops::{Deref, DerefMut, Mul};

use bevy_ecs::prelude::*;
use glam::{DAffine3, DVec3, dvec3};

use super::GlobalTransform;
use crate::geometry::viewing;

/// `parent_from_local`: any affine map, so shear and uneven scale compose exactly.
///
/// In `a * b`, `b` acts on points first.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq)]
#[require(GlobalTransform)]
pub struct Transform(pub DAffine3);

impl Transform {
    /// Sits exactly on its parent.
    pub const IDENTITY: Self = Self(DAffine3::IDENTITY);

    /// Places an entity at this point of its parent's frame, unturned and unscaled.
    pub fn from_xyz(x: f64, y: f64, z: f64) -> Self {
        Self(DAffine3::from_translation(dvec3(x, y, z)))
    }

    /// Stands at `eye` with -Z towards `target`, and +Y up unless the gaze is vertical.
    pub fn looking_at(eye: DVec3, target: DVec3) -> Self {
        let pose = [DVec3::Y, DVec3::NEG_Z]
            .into_iter()
            .find_map(|up| viewing::look_at(eye, target, up));
        Self(pose.unwrap_or(DAffine3::from_translation(eye)))
    }
}

impl From<DAffine3> for Transform {
    fn from(parent_from_local: DAffine3) -> Self {
        Self(parent_from_local)
    }
}

impl Mul for Transform {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        Self(self.0 * first.0)
    }
}

impl Deref for Transform {
    type Target = DAffine3;

    fn deref(&self) -> &DAffine3 {
        &self.0
    }
}

impl DerefMut for Transform {
    fn deref_mut(&mut self) -> &mut DAffine3 {
        &mut self.0
    }
}
