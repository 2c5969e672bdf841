//! Meshes, textures, materials and shapes: what is drawn, with no knowledge of entities.

pub(crate) mod cluster;
mod color;
pub(crate) mod lookup;
mod material;
mod mesh;
mod normals;
pub mod shapes;
mod terrain;
mod texture;

pub use color::Color;
pub(crate) use color::{linear_from_srgb, srgb_from_linear};
pub use material::{Alpha, Map, Material, Shading, Wireframe, Wrap};
pub(crate) use mesh::Sides;
pub use mesh::{Mesh, MeshData};
pub(crate) use texture::{CHANNEL_BITS, Picture, Pyramid, TEXEL_ONE};
pub use texture::{Encoding, Texture};
