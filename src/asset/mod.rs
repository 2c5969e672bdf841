//! Meshes, textures, materials and shapes: what is drawn, with no knowledge of entities.

mod panorama;
mod photograph;
mod wallpaper;

pub use armillary_core::asset::{
    Alpha, Color, Detail, Encoding, Extensions, Map, Material, Mesh, MeshData, Picture, PliableMesh, Shading, Texture,
    Wireframe, Wrap, shapes,
};
pub use panorama::Panorama;
pub use photograph::Photograph;
pub use wallpaper::Wallpaper;
