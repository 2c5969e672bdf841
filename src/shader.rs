//! Shaders of your own, in safe Rust.
//!
//! A shader is a function from [`Fragments`] to their colours. It is written as if for one pixel, but each number in
//! it is [`Floats`]: sixteen of them, one for each of sixteen pixels. So it runs on the processor's vector
//! instructions, and gives the same bytes on each. In place of `if`, there is [`Mask::select`].
//!
//! Give one to a [`Material`](crate::asset::Material), or register it under a name that a scene's materials can use:
//!
//! ```
//! use armillary::prelude::*;
//!
//! #[inline(always)]
//! fn stripes(fragments: &Fragments) -> Rgba {
//!     let is_dark = (fragments.position().y * 4.0).fract().less_than(0.5);
//!     (fragments.color() * is_dark.select(0.2, 1.0)).opaque()
//! }
//!
//! let mut options = LoadOptions::default();
//! options.shaders.register("stripes", stripes);
//! let text = r#"Scene(nodes: [(mesh: Sphere(radius: 1), material: (shader: "stripes", color: "gold"))])"#;
//! Engine::from_scene(&Scene::from_ron_with(text, &options)?).render();
//! # Ok::<(), armillary::Error>(())
//! ```
//!
//! A shader changes only colours. Depths, ids, normals, shadows and cut-outs still come from the mesh and its material.

use std::collections::BTreeMap;

pub use armillary_core::asset::ShaderHandle;
pub use armillary_raster::shader::{Floats, Fragments, IncomingLight, LANES, Mask, Rgba, Shader, Vec2s, Vec3s};

use crate::error::{Error, Result, ensure};

/// The shaders that a scene's materials can name, as [`LoadOptions::shaders`](crate::scene::LoadOptions::shaders).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shaders(BTreeMap<String, ShaderHandle>);

impl Shaders {
    /// Adds one, in place of any that has this name.
    pub fn register(&mut self, name: impl Into<String>, shader: impl Shader) -> &mut Self {
        self.0.insert(name.into(), shader.into_handle());
        self
    }

    /// The one that has this name.
    pub fn get(&self, name: &str) -> Result<ShaderHandle> {
        ensure!(
            !self.0.is_empty(),
            UnknownName: "unknown shader `{name}`; a shader is Rust code, and this program has registered none"
        );
        let unknown = || Error::unknown("shader", name, self.0.keys().map(String::as_str));
        self.0.get(name).cloned().ok_or_else(unknown)
    }
}
