//! Meshes, textures, materials and shapes: what is drawn, with no knowledge of entities.

mod panorama;

pub use armillary_core::asset::{
    Alpha, Color, Detail, Encoding, Extensions, Map, Material, Mesh, MeshData, Picture, Shading, Texture, Wireframe,
    Wrap, shapes,
};
pub use panorama::Panorama;
