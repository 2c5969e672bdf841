//! Which axis of a world points up, as a resource. The libraries have the same choice as a plain value.

use armillary_core::geometry::Up as PlainUp;
use bevy_ecs::resource::Resource;
use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

/// Which axis points up. Space is right-handed either way, and cameras and lights still face their own -Z.
///
/// The sky, the lights of a scene that has none, framing and steering are all worked out in the *level frame*, in
/// which +Y is up and the front of a scene faces +Z.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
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
        self.plain().axis()
    }

    /// The exact turn that stands something made with +Y up upright in this world.
    pub fn world_from_level(self) -> DMat3 {
        self.plain().world_from_level()
    }

    /// The inverse of [`world_from_level`](Self::world_from_level).
    pub fn level_from_world(self) -> DMat3 {
        self.plain().level_from_world()
    }

    /// A vector without its height.
    pub(crate) fn flattened(self, vector: DVec3) -> DVec3 {
        match self {
            Self::Y => vector.with_y(0.0),
            Self::Z => vector.with_z(0.0),
        }
    }

    pub(crate) fn from_plain(plain: PlainUp) -> Self {
        match plain {
            PlainUp::Y => Self::Y,
            PlainUp::Z => Self::Z,
        }
    }

    pub(crate) fn plain(self) -> PlainUp {
        match self {
            Self::Y => PlainUp::Y,
            Self::Z => PlainUp::Z,
        }
    }
}
