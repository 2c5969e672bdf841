//! Turns what MuJoCo lists in an `mjvScene` into a scene of the classic pipeline, as its own renderer would draw it.
//!
//! | Part | File |
//! | --- | --- |
//! | MuJoCo's structures, as they come from Python | `inputs`, `geom` |
//! | A model's meshes and textures, built when they are first drawn | `assets`, `builder`, `terrain`, `primitives`, `revolve`, `textures` |
//! | One picture | `render`, `frame` |
//! | From a geom to its meshes and its material | `pieces`, `deformables`, `materials` |
//! | The camera and the lights; the skybox and the haze | `optics`, `sky` |
//! | Letters for labels and overlays | `text` |

mod assets;
mod builder;
mod deformables;
mod frame;
mod geom;
mod inputs;
mod materials;
mod optics;
mod pieces;
mod primitives;
mod render;
mod revolve;
mod sky;
mod terrain;
mod text;
mod textures;
mod twins;

pub use assets::{MeshAsset, digest};
pub use primitives::Primitives;
pub use render::MujocoAssets;
pub use text::lettering;
pub use textures::TextureAsset;
