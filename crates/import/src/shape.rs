//! The geometry of a file, without its hierarchy.

use std::sync::Arc;

use armillary_core::asset::{Color, Material, Part, Shading, shapes};
use armillary_core::error::Result;
use glam::{DAffine3, DVec3};

use crate::{Files, Step};

/// Of a robot's round shapes.
pub(crate) const SEGMENTS: u32 = 48;
const COLLISION_COLOR: u32 = 0xe8_9a_3c;
const PLACEHOLDER_COLOR: u32 = 0xff_00_ff;
const PLACEHOLDER_SIZE: f64 = 0.06;

/// The geometry of a file, without its hierarchy.
#[derive(Clone, Default)]
pub struct Shape {
    /// Its meshes.
    pub parts: Vec<ShapePart>,
    /// What stands it upright when it is opened alone.
    pub upright: Option<Step>,
}

impl Shape {
    pub(crate) fn new(parts: Vec<ShapePart>) -> Self {
        Self { parts, upright: None }
    }
}

/// One mesh of a file, with its material.
#[derive(Clone)]
pub struct ShapePart {
    /// The mesh and the material.
    pub part: Part,
    /// Whether the material is the author's choice, and not a stand-in that a URDF's colour may replace.
    pub is_authored: bool,
}

impl ShapePart {
    pub(crate) fn moved(&self, by: DAffine3) -> Self {
        Self {
            part: self.part.clone().moved(by),
            ..*self
        }
    }
}

/// Of a robot's collision shapes.
pub(crate) fn collision_material() -> Arc<Material> {
    Arc::new(Material::new(Shading::Pbr, Color::srgb(COLLISION_COLOR)))
}

/// A cube that stands where a robot's mesh is missing or broken.
pub(crate) fn placeholder(files: &Files) -> Result<Part> {
    let cube = files.mesh(shapes::cuboid(DVec3::splat(PLACEHOLDER_SIZE), 0.0))?;
    Ok(Part::new(
        cube,
        Material::new(Shading::Lambert, Color::srgb(PLACEHOLDER_COLOR)),
    ))
}
