//! Changing how the scene looks.

use armillary::render::{LightKind, Look};
use armillary::{Light, Visual};
use pyo3::prelude::*;

use super::World;
use crate::errors::refuse;
use crate::settings::{Given, Setting};

const NO_MESH: &str = "neither this node nor any under it has a mesh to colour";

#[pymethods]
impl World {
    /// Makes all of these settings, or none if one cannot be read.
    fn restyle(&mut self, settings: Vec<Given>) -> PyResult<()> {
        let settings = Setting::read_all(&settings)?;
        settings.iter().try_for_each(|setting| setting.apply(&mut self.stage))
    }

    /// The nodes that take a colour for this one: itself if it has a mesh or a light, or else the meshes under it.
    fn colored_by(&self, id: u32) -> PyResult<Vec<u32>> {
        let root = self.stage.entity(id)?;
        let world = self.engine().world();
        if world.entity(root).contains::<Visual>() || world.entity(root).contains::<Light>() {
            return Ok(vec![id]);
        }
        let mut nodes = self.subtree(root);
        nodes.retain(|node| world.entity(*node).contains::<Visual>());
        if nodes.is_empty() {
            return refuse("name", NO_MESH);
        }
        Ok(self.ids_of(nodes))
    }

    /// Those that take a material for it.
    fn meshes_of(&self, id: u32) -> PyResult<Vec<u32>> {
        let nodes = self.engine().meshes_of(self.stage.entity(id)?);
        if nodes.is_empty() {
            return refuse("name", NO_MESH);
        }
        Ok(self.ids_of(nodes))
    }

    /// Whether a node's light is a spot. It must have one.
    fn is_spot(&self, id: u32) -> PyResult<bool> {
        match self.engine().world().get::<Light>(self.stage.entity(id)?) {
            Some(light) => Ok(matches!(light.kind, LightKind::Spot { .. })),
            None => refuse("name", "this node is not a light"),
        }
    }

    /// Whether the scene has a panorama.
    fn has_panorama(&self) -> bool {
        self.engine().world().resource::<Look>().panorama.is_some()
    }
}
