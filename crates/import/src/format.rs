//! The formats, and how a file's is told.

use std::path::Path;

use armillary_core::error::{Error, ErrorKind, Result};

use crate::Files;

/// The kinds of file that can be opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Armillary's own RON, which the engine reads.
    Scene,
    /// A robot, as URDF or xacro.
    Urdf,
    /// glTF 2.0, as text or binary.
    Gltf,
    /// Wavefront OBJ.
    Obj,
    /// STL, as text or binary.
    Stl,
    /// A PLY mesh or point cloud.
    Ply,
    /// COLLADA.
    Collada,
    /// MuJoCo's MJCF.
    Mjcf,
}

impl Format {
    /// By the extension.
    pub fn of(path: &Path) -> Result<Self> {
        match path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
            .as_str()
        {
            "ron" => Ok(Self::Scene),
            "urdf" | "xacro" => Ok(Self::Urdf),
            "mjcf" => Ok(Self::Mjcf),
            "gltf" | "glb" => Ok(Self::Gltf),
            "obj" => Ok(Self::Obj),
            "stl" => Ok(Self::Stl),
            "ply" => Ok(Self::Ply),
            "dae" => Ok(Self::Collada),
            _ => Err(
                Error::new("expected a .ron, .urdf, .xacro, .gltf, .glb, .obj, .stl, .ply or .dae file, or MJCF")
                    .with_kind(ErrorKind::Unsupported)
                    .in_file(path),
            ),
        }
    }

    /// [`of`](Self::of), but a robot is known by its contents too, since they are published under many names.
    pub fn of_model(files: &Files, path: &Path) -> Result<Self> {
        match Self::of(path) {
            Ok(Self::Urdf) => Ok(files.format_of_robot(path).unwrap_or(Self::Urdf)),
            Err(unknown) => files.format_of_robot(path).ok_or(unknown),
            known => known,
        }
    }

    /// Whether the format knows which way is up, so that its reader can stand a model upright with +Y up.
    pub fn has_an_up(self) -> bool {
        !matches!(self, Self::Obj | Self::Stl | Self::Ply)
    }
}
