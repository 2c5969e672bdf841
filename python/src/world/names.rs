//! From names to ids, and back.

use armillary::bevy_ecs::prelude::Entity;
use pyo3::prelude::*;

use super::World;
use crate::errors::OrRaise;

#[pymethods]
impl World {
    /// The id of the node with this name, or of the only one whose name ends in `/name`.
    fn node(&self, argument: &str, name: &str) -> PyResult<u32> {
        match self.ids_by_name.get(name) {
            Some(id) => Ok(*id),
            None => Ok(self.engine().id_of(self.engine().node(name).or_raise(argument)?)),
        }
    }

    /// The same, among the cameras.
    fn camera(&self, name: &str) -> PyResult<u32> {
        Ok(self.engine().id_of(self.engine().camera(name).or_raise("camera")?))
    }

    /// The id of the node that a joint moves.
    fn joint(&self, name: &str) -> PyResult<u32> {
        Ok(self.engine().id_of(self.engine().joint(name).or_raise("joints")?))
    }

    /// Whether a node has this very name.
    fn has_name(&self, name: &str) -> bool {
        self.ids_by_name.contains_key(name)
    }

    /// Each node's id, and its name or else that of the nearest named node above it.
    fn labels(&self) -> Vec<(u32, Option<String>)> {
        let label = |(id, node): (&u32, &Entity)| (*id, self.label_of(*node));
        let mut labels: Vec<_> = self.stage.entities.iter().map(label).collect();
        labels.sort_unstable();
        labels
    }

    /// The ids of a node and of all under it.
    fn ids_under(&self, id: u32) -> PyResult<Vec<u32>> {
        Ok(self.ids_of(self.subtree(self.stage.entity(id)?)))
    }

    /// The names of the nodes, in the order of their ids.
    fn names(&self) -> Vec<&str> {
        let mut named: Vec<(u32, &str)> = self.ids_by_name.iter().map(|(name, id)| (*id, &name[..])).collect();
        named.sort_unstable();
        named.into_iter().map(|(_, name)| name).collect()
    }

    /// The names of the cameras that have one.
    fn camera_names(&self) -> Vec<String> {
        let cameras = self.engine().cameras().into_iter();
        cameras.filter_map(|camera| self.name_of(camera)).collect()
    }
}
