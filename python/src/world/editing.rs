//! Adding and removing nodes.

use armillary::labels::Instance;
use armillary::render::HiddenSubtree;
use armillary::{Name, NodeId, Parent, Transform};
use pyo3::prelude::*;

use super::World;
use crate::arrays::{Rows, affine_from};
use crate::contents::Content;
use crate::errors::OrRaise;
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
        let mut node = self
            .stage
            .engine_mut()
            .world_mut()
            .spawn((NodeId(id), Name(name), Instance));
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
            self.pliable.remove(&id);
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
}
