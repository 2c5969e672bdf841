//! All that one call of `mjr_render` works from.

use std::sync::Arc;

use armillary::asset::Texture;
use armillary::glam::DVec3;
use armillary::{Error, Result};
use pyo3::prelude::*;

use super::assets::MeshAsset;
use super::geom::{Geom, Kinds, Layout, Texturing};
use super::inputs::{Behaviour, Settings, View};
use super::primitives::Primitives;
use super::textures::TextureAsset;

/// What a context holds of its model, by MuJoCo's ids. Where one is `None`, MuJoCo draws nothing, or no texture.
#[derive(FromPyObject)]
pub struct Assets {
    pub layout: Layout,
    pub kinds: Kinds,
    pub behaviour: Behaviour,
    pub primitives: Py<Primitives>,
    /// Each mesh, and after it its convex hull.
    pub meshes: Vec<Option<Py<MeshAsset>>>,
    pub planes: Vec<Option<Py<MeshAsset>>>,
    pub height_fields: Vec<Option<Py<MeshAsset>>>,
    pub skins: Vec<Option<Py<MeshAsset>>>,
    pub textures: Vec<Option<Py<TextureAsset>>>,
    #[pyo3(from_py_with = texturings)]
    pub materials: Vec<Option<Texturing>>,
    /// The id of its texture.
    pub skybox: Option<usize>,
}

fn texturings(materials: &Bound<PyAny>) -> PyResult<Vec<Option<Texturing>>> {
    let texturing = |(texture, is_uniform, repeat): (i32, bool, [f32; 2])| {
        Some(Texturing {
            texture: texture.try_into().ok()?,
            is_uniform,
            repeat: repeat.into(),
        })
    };
    Ok(materials.extract::<Vec<_>>()?.into_iter().map(texturing).collect())
}

impl Assets {
    pub fn texture(&self, id: usize) -> Result<Option<Arc<Texture>>> {
        let missing = || {
            Error::new(format_args!(
                "texture {id} is not in the model that the context was made for"
            ))
        };
        let asset = self.textures.get(id).ok_or_else(missing)?;
        asset.as_ref().map(|asset| asset.get().0.get().cloned()).transpose()
    }
}

pub struct Frame<'a> {
    pub assets: &'a Assets,
    pub geoms: Vec<Geom>,
    pub view: View,
    pub settings: Settings,
    pub head: DVec3,
}
