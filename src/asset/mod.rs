//! Meshes, textures, materials and shapes: what is drawn, with no knowledge of entities.

mod color;
mod extensions;
mod float_image;
pub(crate) mod lookup;
mod map;
mod material;
mod mesh;
mod mesh_data;
pub(crate) mod meshlet;
mod normals;
mod panorama;
pub mod shapes;
mod terrain;
mod texture;

pub use color::Color;
pub(crate) use color::{linear_from_srgb, srgb_from_linear};
pub use extensions::Extensions;
pub(crate) use float_image::FloatImage;
pub use map::{Map, Wrap};
pub use material::{Alpha, Detail, Material, Shading, Wireframe};
pub use mesh::Mesh;
pub(crate) use mesh::Sides;
pub use mesh_data::MeshData;
pub use panorama::Panorama;
pub(crate) use panorama::{PANORAMA_BIAS, PANORAMA_MANTISSA_BITS, PanoramaLevels};
pub use texture::{Encoding, Texture};
pub(crate) use texture::{Picture, Pyramid, RIMS, STRIP, texel};
