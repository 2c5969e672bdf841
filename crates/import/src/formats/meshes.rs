//! Hands a file of meshes to its reader, for a scene or a robot that names it.

use std::path::Path;

use armillary_core::error::{Error, Result};

use super::{collada, gltf, obj, ply, stl};
use crate::{Files, Format, Shape};

/// Reads the geometry of any format but a robot or a scene.
pub fn read_shape(files: &Files, path: &Path) -> Result<Shape> {
    let shape = match Format::of(path)? {
        Format::Obj => obj::read(files, path),
        Format::Stl => stl::read(files, path),
        Format::Ply => ply::read(files, path),
        Format::Collada => collada::read(files, path),
        Format::Gltf => gltf::read(files, path, gltf::Playing::Never, None).map(gltf::Contents::into_shape),
        Format::Scene | Format::Urdf | Format::Mjcf => Err(Error::new("this is not a mesh; place it with `model`")),
    };
    let shape = shape.map_err(|error| error.in_contents_of(path))?;
    if shape.parts.is_empty() {
        files.warn(nothing_to_draw(path));
    }
    Ok(shape)
}

pub(crate) fn nothing_to_draw(path: &Path) -> Error {
    Error::new("it holds nothing to draw").in_contents_of(path)
}
