//! Armillary's rasterizer: draws in, pixels out. It knows no ECS, and reads no files.
//!
//! ```
//! use armillary_core::asset::{Color, Material, Mesh, Shading, shapes};
//! use armillary_core::geometry::perspective;
//! use armillary_raster::{Buffers, Draw, Frame, Renderer, ScreenView};
//! use glam::{DAffine3, DVec3};
//!
//! let ball = Mesh::new(shapes::sphere(1.0, 32))?;
//! let orange = Material::new(Shading::Unlit, Color::srgb(0xff8000));
//! let draws = [Draw::new(&ball, &orange, DAffine3::from_translation(DVec3::Z * -5.0), 1)];
//! let view = ScreenView::new([65, 65], DAffine3::IDENTITY, perspective::symmetric(0.9, 1.0, 0.1, 100.0));
//!
//! let mut pixels = vec![[0; 4]; 65 * 65];
//! Renderer::default().draw(&Frame::new(view, &draws), Buffers::default().with_color(&mut pixels))?;
//! assert_eq!(pixels[32 * 65 + 32], [0xff, 0x80, 0x00, 0xff]);
//! # Ok::<(), armillary_core::Error>(())
//! ```
//!
//! The image is cut into tiles, and each tile runs the whole pipeline while its buffers are in cache. Each module
//! uses only those below it in this table.
//!
//! | Module | Job |
//! | --- | --- |
//! | `fixed_function` | A second way to colour what is visible: that of OpenGL's fixed-function pipeline |
//! | `renderer` | Draws a frame, and runs its post effects |
//! | `effects` | Has the built-in ones |
//! | `lens` | Draws through a lens that bends straight lines |
//! | `rays` | Traces rays, for those lenses and for the engine |
//! | `passes` | Runs the tiles, after the shadows, mirrors and other pictures that they read |
//! | `shading` | Finds the colour of what is visible |
//! | `shader` | Is what a program's own shaders are written with |
//! | `output` | Turns colours into pixels |
//! | `frame` | Says what is to be drawn, and into what |
//! | `lighting` | Has the lights, their shadows and the BRDF |
//! | `visibility` | Finds the triangle that each sample sees |
//! | `surface` | Interpolates vertices and reads textures |
//! | `placement` | Finds the tiles that each draw touches |
//! | `scene` | Has the view and the draws |
//! | `grid` | Cuts the picture up |
//! | `simd` | Has the vectors that all kernels are written in, and all the `unsafe` |
//!
//! | Term | Meaning |
//! | --- | --- |
//! | draw | One instance of a mesh, with its material and its matrix |
//! | meshlet | Up to 64 vertices and 128 triangles of a mesh, which are culled and shaded together |
//! | group | Up to sixteen meshlets that lie together, whose boxes are tested side by side |
//! | tile | 128x64 pixels: one thread's piece of work |
//! | band | A row of tiles |
//! | block | 4x4 pixels, one in each lane of a vector |
//! | sample | A point in a pixel at which coverage and depth are tested: its centre, or one of four |
//! | cell | The depths and triangle ids of one sample of each pixel in a block |
//! | slot | A meshlet of a draw, numbered in the order in which a tile drew it |
//! | fragment | One surface in one pixel, to be shaded once for all the samples that it covers |
//! | run | Sixteen pixels or fragments that are shaded side by side |
//! | batch | Up to eight runs, which go through each step of shading together |
//!
//! Every kernel works on sixteen lanes with plain IEEE operations, whatever the CPU offers, and no tile depends on
//! another. So the bytes do not depend on the SIMD level or the number of threads.
//!
//! Items that these pages hide are for Armillary's other crates, and may change in any release.

pub mod effects;
pub mod fixed_function;
mod frame;
mod grid;
mod lens;
mod lighting;
mod output;
mod passes;
mod placement;
#[doc(hidden)]
pub mod rays;
mod renderer;
mod scene;
pub mod shader;
mod shading;
mod simd;
mod surface;
#[cfg(test)]
mod tests;
mod visibility;

pub use frame::backdrop::{Backdrop, Skybox};
pub use frame::exposure::{Exposure, ToneMap};
pub use frame::outputs::{Buffers, Images, Output, OutputImages};
pub use frame::target::{Effect, Target};
pub use frame::{Frame, Lighting, RealLens, Sampling};
pub use lighting::environment::Environment;
pub use lighting::fog::Fog;
pub use lighting::lamp::{Lamp, PlacedLight};
pub use lighting::panorama::PlacedPanorama;
pub use lighting::ssao::Ssao;
pub use passes::shadows::Shadows;
pub use renderer::Renderer;
pub use scene::draw::Draw;
pub use scene::marks::Stroke;
pub use scene::sector::Sector;
pub use scene::view::{Samples, ScreenView};
pub use simd::SimdLevel;
#[doc(hidden)]
pub use {
    frame::backdrop::{GroundPlane, GroundShadow, Halo, HaloKind, MAJOR_EVERY},
    lens::cache::Lenses,
    lighting::eclipse::{Occluder, OccluderShape, RING_SAMPLES},
    output::{blit, false_color},
    passes::shadows::soft::{SoftShadow, Softness},
    scene::draw::Ball,
    scene::marks::Cloud,
};
