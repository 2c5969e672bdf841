//! Foreign files to one description of nodes, and the one way in which every file is found and read.

pub(crate) mod built_in;
mod code_pages;
mod files;
mod flaws;
mod formats;
mod materials;
mod model;
mod options;
mod paths;
mod polygon;
mod record;
mod step;
mod surface;
mod surroundings;
mod text;
mod transcript;
pub(crate) mod values;
mod xml;

use std::path::Path;

use armillary_core::error::{Error, ErrorKind, Result};
pub(crate) use files::Files;
pub use files::Warning;
pub use formats::calibration::CalibrationOptions;
pub(crate) use formats::{calibration, panorama, trajectory, xacro};
use formats::{collada, gltf, obj, ply, stl, urdf};
use glam::DAffine3;
pub(crate) use model::{Extras, Follows, Grip, Model, Node, check_limits};
pub use options::LoadOptions;
pub(crate) use record::{Clips, Record, Reference, identity};
pub(crate) use step::Step;
pub(crate) use text::{Source, offset_in};
pub(crate) use transcript::{Transcript, text_of};

use crate::render::Part;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Scene,
    Urdf,
    Gltf,
    Obj,
    Stl,
    Ply,
    Collada,
}

impl Format {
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
            "gltf" | "glb" => Ok(Self::Gltf),
            "obj" => Ok(Self::Obj),
            "stl" => Ok(Self::Stl),
            "ply" => Ok(Self::Ply),
            "dae" => Ok(Self::Collada),
            _ => Err(
                Error::new("expected a .ron, .urdf, .xacro, .gltf, .glb, .obj, .stl, .ply or .dae file")
                    .with_kind(ErrorKind::Unsupported)
                    .in_file(path),
            ),
        }
    }

    /// [`of`](Self::of), but a robot is known by its contents too, since they are published under many names.
    pub fn of_model(files: &Files, path: &Path) -> Result<Self> {
        Self::of(path).or_else(|unknown| {
            if files.holds_a_robot(path) {
                Ok(Self::Urdf)
            } else {
                Err(unknown)
            }
        })
    }

    /// Whether the format knows which way is up, so that its reader can stand a model upright with +Y up.
    pub fn has_an_up(self) -> bool {
        !matches!(self, Self::Obj | Self::Stl | Self::Ply)
    }
}

/// The geometry of a file, without its hierarchy.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    pub parts: Vec<ShapePart>,
    /// What stands it upright when it is opened alone.
    pub upright: Option<Step>,
}

impl Shape {
    fn new(parts: Vec<ShapePart>) -> Self {
        Self { parts, upright: None }
    }
}

/// One mesh of a file, with its material.
#[derive(Clone)]
pub(crate) struct ShapePart {
    pub part: Part,
    /// Whether the material is the author's choice, and not a stand-in that a URDF's colour may replace.
    pub is_authored: bool,
}

impl ShapePart {
    fn moved(&self, by: DAffine3) -> Self {
        Self {
            part: self.part.clone().moved(by),
            ..*self
        }
    }
}

pub(crate) fn read_shape(files: &Files, path: &Path) -> Result<Shape> {
    let shape = match Format::of(path)? {
        Format::Obj => obj::read(files, path),
        Format::Stl => stl::read(files, path),
        Format::Ply => ply::read(files, path),
        Format::Collada => collada::read(files, path),
        Format::Gltf => gltf::read(files, path, Some("none"), None).map(gltf::Contents::into_shape),
        Format::Scene | Format::Urdf => Err(Error::new("this is not a mesh; place it with `model`")),
    };
    let shape = shape.map_err(|error| error.in_contents_of(path))?;
    if shape.parts.is_empty() {
        files.warn(nothing_to_draw(path));
    }
    Ok(shape)
}

fn nothing_to_draw(path: &Path) -> Error {
    Error::new("it holds nothing to draw").in_contents_of(path)
}

/// Reads any format but a scene.
pub(crate) fn read_model(files: &Files, path: &Path, options: &LoadOptions) -> Result<Model> {
    let model = match Format::of_model(files, path)? {
        Format::Urdf => urdf::read(files, path, options),
        Format::Gltf => {
            let for_the_whole_file = files.chosen_clip(path);
            let is_a_nodes_choice = for_the_whole_file.is_none() && files.record().root != path;
            let chosen = for_the_whole_file.unwrap_or_else(|| options.clip.clone());
            gltf::read(files, path, chosen.as_deref(), options.variant.as_deref()).map(|contents| {
                let gltf::Contents {
                    model,
                    clips: names,
                    variants,
                    ..
                } = contents;
                // A scene may well place a file for its frames, its cameras or its lights alone.
                let is_alone = files.record().root == path;
                if is_alone && !model.has_anything_to_draw() {
                    files.warn(nothing_to_draw(path));
                }
                if is_alone {
                    files.record().variants = variants;
                }
                files.record().clips.insert(
                    identity(path),
                    Clips {
                        names,
                        chosen,
                        is_a_nodes_choice,
                    },
                );
                model
            })
        }
        _ => read_shape(files, path).and_then(|shape| {
            let mut node = Node::new(shape.upright.into_iter().collect())?;
            node.name = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
            node.visual = Some(shape.parts.into_iter().map(|shape_part| shape_part.part).collect());
            Ok(Model { nodes: vec![node] })
        }),
    };
    model.map_err(|error| error.in_contents_of(path))
}
