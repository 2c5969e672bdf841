//! Meshes, textures, materials and shapes: what is drawn, with no knowledge of entities.

mod color;
#[doc(hidden)]
pub mod deformable;
mod environment_map;
mod extensions;
#[doc(hidden)]
pub mod features;
mod float_image;
#[doc(hidden)]
pub mod lookup;
mod map;
mod material;
mod mesh;
mod mesh_data;
#[doc(hidden)]
pub mod meshlet;
mod normals;
mod part;
mod pliable;
#[doc(hidden)]
pub mod ray_bvh;
mod shader_handle;
pub mod shapes;
mod solid;
mod strays;
mod terrain;
mod texture;

pub use color::Color;
#[doc(hidden)]
pub use color::{linear_from_srgb, srgb_from_linear};
pub use environment_map::EnvironmentMap;
#[doc(hidden)]
pub use environment_map::{Gatherer, PANORAMA_BIAS, PANORAMA_MANTISSA_BITS};
pub use extensions::Extensions;
#[doc(hidden)]
pub use float_image::FloatImage;
pub use map::{Map, Wrap};
pub use material::{Alpha, Detail, Material, Shading, Wireframe};
#[doc(hidden)]
pub use mesh::Sides;
pub use mesh::{CollisionShape, Mesh};
pub use mesh_data::MeshData;
pub use part::Part;
pub use pliable::PliableMesh;
pub use shader_handle::ShaderHandle;
pub use solid::Solid;
pub use texture::{Encoding, Picture, Texture};
#[doc(hidden)]
pub use texture::{Pyramid, RIMS, STRIP, texel};
