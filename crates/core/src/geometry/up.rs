//! Which axis of a world points up.

use glam::{DMat3, DVec3};

/// Which axis points up. Space is right-handed either way. In the *level frame*, +Y is up whatever this says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Up {
    /// As in glTF and most of graphics.
    #[default]
    Y,
    /// As in URDF and most of robotics. What is (x, y, z) here is (x, z, -y) with Y up.
    Z,
}

impl Up {
    /// The unit vector that points up.
    pub fn axis(self) -> DVec3 {
        self.world_from_level().y_axis
    }

    /// The exact turn that stands something made with +Y up upright in this world.
    pub fn world_from_level(self) -> DMat3 {
        match self {
            Self::Y => DMat3::IDENTITY,
            Self::Z => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y),
        }
    }

    /// The inverse of [`world_from_level`](Self::world_from_level).
    pub fn level_from_world(self) -> DMat3 {
        self.world_from_level().transpose()
    }
}
