//! The class that Python's `Engine` wraps. Each file here has one group of its methods.

mod contacts;
mod editing;
mod labelling;
mod looks;
mod names;
mod posing;
mod seeing;
mod shapes;

use std::collections::HashMap;

use armillary::asset::PliableMesh;
use armillary::bevy_ecs::prelude::Entity;
use armillary::render::Look;
use armillary::{Children, Engine, Name, Up};
use pyo3::prelude::*;

use crate::joints::Joints;
use crate::pool;
use crate::source::Source;
use crate::stage::{Stage, up_from};

/// A scene that can be changed and drawn. Only one thread may use it at a time.
#[pyclass(module = "armillary._native")]
pub struct World {
    stage: Stage,
    /// The engine looks through all of its nodes for a name, which is too slow for a loop over thousands.
    ids_by_name: HashMap<String, u32>,
    joints: Joints,
    /// For each mesh whose vertices have been set.
    pliable: HashMap<u32, PliableMesh>,
}

impl World {
    fn engine(&self) -> &Engine {
        self.stage.engine()
    }

    fn name_of(&self, node: Entity) -> Option<String> {
        Some(self.engine().world().get::<Name>(node)?.0.clone())
    }

    /// A node's name, or else that of the nearest named node above it.
    fn label_of(&self, node: Entity) -> Option<String> {
        self.stage.ancestry(node).find_map(|node| self.name_of(node))
    }

    fn ids_of(&self, nodes: impl IntoIterator<Item = Entity>) -> Vec<u32> {
        nodes.into_iter().map(|node| self.engine().id_of(node)).collect()
    }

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

    /// Makes new nodes known by id and by name, with their joints.
    fn register(&mut self, nodes: Vec<Entity>) {
        for node in nodes {
            let id = self.engine().id_of(node);
            self.stage.entities.insert(id, node);
            self.joints.add(self.stage.engine(), node);
            if let Some(name) = self.name_of(node) {
                self.ids_by_name.insert(name, id);
            }
        }
    }
}

#[pymethods]
impl World {
    /// Holds a scene, or nothing. With no `up`, that is the scene's own.
    #[new]
    fn new(py: Python, source: Option<&Source>, up: Option<&str>) -> PyResult<Self> {
        let up = up.map(up_from).transpose()?;
        pool::run(py, || {
            let engine = match (source, up) {
                (Some(source), Some(up)) => Engine::from_scene(&source.scene.clone().with_up(up)),
                (Some(source), None) => Engine::from_scene(&source.scene),
                (None, _) => {
                    let mut engine = Engine::with_up(up.unwrap_or_default());
                    *engine.look_mut() = Look::studio();
                    engine
                }
            };
            let mut world = Self {
                joints: Joints::default(),
                stage: Stage::new(engine),
                ids_by_name: HashMap::new(),
                pliable: HashMap::new(),
            };
            world.register(world.stage.entities.values().copied().collect());
            Ok(world)
        })
    }

    /// `y` or `z`.
    fn up(&self) -> &'static str {
        if self.engine().up() == Up::Z { "z" } else { "y" }
    }
}
