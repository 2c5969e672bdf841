//! Which nodes count as one thing.

use bevy_ecs::entity::{EntityHashMap, EntityHashSet};
use bevy_ecs::prelude::*;
use foldhash::HashMap;
use glam::{DAffine3, DMat3};

use crate::hierarchy::{NodeId, Parent, select};
use crate::render::Visual;

/// Makes a node and all under it one thing in labels, up to the next node that has this. A root is one without it.
///
/// A node gets it when a scene is spawned under it. In a scene that is opened, so does each node that places a model or
/// a prefab, each rigid body, and each child of an MJCF file's world.
#[derive(Component, Clone, Copy, Debug, Default)]
// Nodes are drawn and moved table by table, and a mark should not split those.
#[component(storage = "SparseSet")]
pub struct Instance;

/// On a node that places a file with another axis up: the turn from the file's axes to the node's.
#[derive(Component, Clone, Copy, Debug)]
#[component(storage = "SparseSet")]
pub(crate) struct FileAxes(pub DMat3);

pub(crate) fn node_from_file(world: &World, node: Entity) -> DAffine3 {
    world
        .get(node)
        .map_or(DAffine3::IDENTITY, |FileAxes(turn)| DAffine3::from_mat3(*turn))
}

/// The [`Instance`] that each node with a mesh belongs to.
#[derive(Clone, Debug)]
pub struct Instances(HashMap<u32, (Entity, u32)>);

impl Instances {
    /// If some nodes are `chosen`, they take the place of those that have the mark.
    pub(crate) fn new(world: &World, chosen: Option<&EntityHashSet>) -> Self {
        let id_of = |node: Entity| NodeId::in_images(world.get(node), node);
        let mut instances = EntityHashMap::default();
        let mut by_id = HashMap::default();
        let mut path = Vec::new();
        for (node, _) in select::<(Entity, &Visual)>(world) {
            // Each node is climbed through once. One that is met again on the same climb closes a cycle.
            let mut top = node;
            while !instances.contains_key(&top) {
                instances.insert(top, top);
                path.push(top);
                let is_instance = match chosen {
                    Some(chosen) => chosen.contains(&top),
                    None => world.get::<Instance>(top).is_some(),
                };
                top = world
                    .get::<Parent>(top)
                    .filter(|_| !is_instance)
                    .map_or(top, |parent| parent.0);
            }
            let instance = instances[&top];
            instances.extend(path.drain(..).map(|below| (below, instance)));
            by_id.insert(id_of(node), (instance, id_of(instance)));
        }
        Self(by_id)
    }

    /// The entity and the id of the instance that a value of an id image belongs to.
    pub fn of(&self, id: u32) -> Option<(Entity, u32)> {
        self.0.get(&id).copied()
    }

    /// Turns an image of the ids of nodes into one of the ids of their instances.
    pub fn relabel(&self, ids: &mut [u32]) {
        for run in ids.chunk_by_mut(|one, next| one == next) {
            run.fill(self.of(run[0]).map_or(0, |(_, id)| id));
        }
    }
}
