//! Shaders of your own, in safe Rust.
//!
//! A shader is a function from [`Fragments`] to their colours. It is written as if for one pixel, but each number in
//! it is [`Floats`]: sixteen of them, one for each of sixteen pixels. So it runs on the processor's vector
//! instructions, and gives the same bytes on each. In place of `if`, there is [`Mask::select`].
//!
//! ```
//! use armillary_core::asset::Material;
//! use armillary_raster::shader::{Fragments, Rgba, Shader};
//!
//! /// Lambert's law, which is what `Shading::Lambert` does.
//! #[inline(always)]
//! fn matt(fragments: &Fragments) -> Rgba {
//!     let mut light = fragments.ambient();
//!     for lamp in fragments.lights() {
//!         light += lamp.color * lamp.shadow * fragments.normal().dot(lamp.direction).max(0.0);
//!     }
//!     (fragments.color() * light).opaque()
//! }
//!
//! let material = Material::default().with_shader(matt.into_handle());
//! ```
//!
//! A shader changes only colours. Depths, ids, normals, shadows and cut-outs still come from the mesh and its material.

mod floats;
pub(crate) mod fragments;
pub(crate) mod program;
mod vectors;

pub use floats::{Floats, LANES, Mask};
pub use fragments::{Fragments, IncomingLight};
pub use program::Shader;
pub use vectors::{Rgba, Vec2s, Vec3s};
