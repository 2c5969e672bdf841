//! Adding and removing nodes, and changing how the scene looks.

use armillary::asset::{Alpha, Material};
use armillary::bevy_ecs::prelude::Entity;
use armillary::render::{HiddenSubtree, Look};
use armillary::{Children, Light, Name, NodeId, Parent, Transform, Visual};
use pyo3::prelude::*;

use super::World;
use crate::arrays::{Rows, affine_from};
use crate::contents::{Content, Rgba, color_from};
use crate::errors::{OrRaise, refuse};
use crate::pool;
use crate::source::Source;
use crate::stage::turn_of;

#[pymethods]
impl World {
    /// Adds a node, and perhaps a model under it. The id must be above all others, since the model's follow it.
    fn add(
        &mut self,
        py: Python,
        place: (u32, String, Option<u32>, Rows),
        content: &Content,
        model: Option<&Source>,
    ) -> PyResult<()> {
        let (id, name, parent, pose) = place;
        let parent = parent.map(|parent| self.stage.entity(parent)).transpose()?;
        let parent_turn = parent.map(|parent| self.stage.turn_of(parent)).unwrap_or_default();
        let mut node = self.stage.engine_mut().world_mut().spawn((NodeId(id), Name(name)));
        if let Some(parent) = parent {
            node.insert(Parent(parent));
        }
        if let Some(visual) = &content.visual {
            node.insert(visual.clone());
        }
        if let Some(light) = content.light {
            node.insert(light);
        }
        if let Some(camera) = content.camera {
            node.insert(camera);
        }
        if let Some(lidar) = &content.lidar {
            node.insert(lidar.clone());
        }
        let local = parent_turn * affine_from(&pose) * turn_of(node.as_readonly());
        let node = node.insert(Transform(local)).id();
        self.register(vec![node]);

        let Some(model) = model else { return Ok(()) };
        pool::run(py, || {
            let nodes = self
                .stage
                .engine_mut()
                .spawn_numbered(&model.scene, node, NodeId(id + 1))
                .or_raise("model")?;
            self.register(nodes);
            Ok(())
        })
    }

    /// Removes a node and all under it, and returns their ids and the names of their joints.
    fn remove(&mut self, id: u32) -> PyResult<(Vec<u32>, Vec<String>)> {
        let root = self.stage.entity(id)?;
        let mut ids = Vec::new();
        for node in self.subtree(root) {
            let id = self.engine().id_of(node);
            self.stage.entities.remove(&id);
            if let Some(name) = self.name_of(node)
                && self.ids_by_name.get(&name) == Some(&id)
            {
                self.ids_by_name.remove(&name);
            }
            ids.push(id);
        }
        let world = self.stage.engine_mut().world_mut();
        world.despawn(root);
        // bevy_ecs keeps word of each removal until the next tick, and Python runs none.
        world.clear_trackers();
        let joint_names = ids.iter().filter_map(|id| self.joints.remove(*id)).collect();
        Ok((ids, joint_names))
    }

    /// Hides or shows a node and all under it.
    fn set_hidden(&mut self, id: u32, is_hidden: bool) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let mut node = self.stage.engine_mut().world_mut().entity_mut(node);
        if is_hidden {
            node.insert(HiddenSubtree);
        } else {
            node.remove::<HiddenSubtree>();
        }
        Ok(())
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
            return refuse("name", "neither this node nor any under it has a mesh to colour");
        }
        Ok(nodes.into_iter().map(|node| self.engine().id_of(node)).collect())
    }

    /// Recolours a node's own meshes and light.
    fn set_color(&mut self, id: u32, color: Rgba) -> PyResult<()> {
        let node = self.stage.entity(id)?;
        let engine = self.stage.engine_mut();
        engine.change_materials(node, |material| repaint(material, color));
        if let Some(mut light) = engine.world_mut().get_mut::<Light>(node) {
            light.color = color_from(color);
        }
        Ok(())
    }

    /// Shows a plain colour where nothing is.
    fn set_background(&mut self, color: Rgba) {
        let look = self.stage.engine_mut().look_mut();
        look.background = color_from(color).with_alpha(1.0);
        look.hide_backdrop();
        drop_idle_sky(look);
    }

    /// Puts even light from all around in place of the sky's.
    fn set_ambient(&mut self, color: Rgba) {
        let look = self.stage.engine_mut().look_mut();
        look.ambient = color_from(color);
        if let Some(sky) = &mut look.environment {
            sky.intensity = 0.0;
        }
        look.panorama = None;
        drop_idle_sky(look);
    }
}

impl World {
    /// A node and all under it.
    fn subtree(&self, root: Entity) -> Vec<Entity> {
        let mut found = Vec::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            found.push(node);
            if let Some(children) = self.engine().world().get::<Children>(node) {
                pending.extend_from_slice(children);
            }
        }
        found
    }
}

/// A sky that neither shows nor shines would still dim the rig's fill light. Both of the calls that can leave it so
/// drop it, since a pickle repeats them in any order.
fn drop_idle_sky(look: &mut Look) {
    look.environment.take_if(|sky| !sky.visible && sky.intensity == 0.0);
}

/// Gives a material one plain colour.
fn repaint(material: &mut Material, rgba: Rgba) {
    material.color = color_from(rgba);
    material.texture = None;
    material.alpha = if material.color.alpha() < 1.0 {
        Alpha::Blend
    } else {
        Alpha::Opaque
    };
}
