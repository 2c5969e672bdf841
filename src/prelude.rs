//! What most programs need, with `use armillary::prelude::*;`.
//!
//! It has all of bevy_ecs's prelude too. So its `Name`, `Children` and `Result` are Bevy's, and the first two agree
//! with the engine's own.

pub use bevy_ecs::prelude::*;
pub use glam::{DAffine3, DQuat, DVec2, DVec3, IVec2, Vec2, Vec3, Vec3Swizzles, Vec4, dvec2, dvec3, ivec2, vec2, vec3};

pub use crate::asset::{Alpha, Color, Encoding, Map, Material, Mesh, MeshData, Picture, Shading, Texture, shapes};
pub use crate::contact::{Collider, CollisionQuery, CollisionShape};
pub use crate::geometry::Ray;
pub use crate::hierarchy::LookingAt;
pub use crate::input::{Cursor, Input, Key, MouseButton, PadButton};
pub use crate::motion::{Clock, Joint, Time};
pub use crate::physics::{ContactEvent, RigidBody};
pub use crate::raycast::{Hit, RayCaster, RayOptions};
pub use crate::render::{
    Bloom, Effect, Hidden, HiddenSubtree, Images, Inset, Label, LightKind, Look, Part, ScreenRectangle, ScreenText,
    Sketch, Target,
};
pub use crate::scene::LoadOptions;
pub use crate::shader::{Floats, Fragments, Mask, Rgba, Shader, Vec2s, Vec3s};
// Bevy's derive macros look for their crate by this name.
pub use crate::{
    Camera, Engine, EngineCommands, GlobalTransform, Light, NodeCommands, Parent, Quit, Scene, Stage, Transform,
    Visual, bevy_ecs,
};
#[cfg(feature = "viewer")]
pub use crate::{egui, viewer::Viewer};
