//! The geometry of a file, without its hierarchy.

use armillary_core::asset::Part;
use glam::DAffine3;

use crate::Step;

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
